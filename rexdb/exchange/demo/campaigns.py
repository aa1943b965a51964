"""One simulated test campaign of each kind. Their parameters stand in seed/demo-campaigns.toml."""

import math
import tomllib
from collections.abc import Callable, Iterator
from typing import Any

from rexdb import resources
from rexdb.errors import Refusal
from rexdb.exchange.demo.chance import Chance
from rexdb.records.journal import Journal
from rexdb.records.operations import Drafts, save_many, save_one

Values = dict[str, Any]

_KELVINS_PER_EV, _ZERO_CELSIUS = 11604.518, 273.15
_STEP_FIELDS = ("kind", "level", "level_unit", "outcome", "weakness", "corrective_action")


def load_campaigns(journal: Journal, seed: int) -> None:
    text = (resources.folder("seed") / "demo-campaigns.toml").read_text("utf-8")
    for campaign in tomllib.loads(text)["campaign"]:
        truth, kind = campaign.pop("truth"), campaign["kind"]
        save_one(journal, "campaigns", campaign)
        records, simulate = _SIMULATIONS[kind]
        drawn = simulate(campaign, truth, Chance(seed, "campaign", campaign["campaign"]))
        rows = [row | {"campaign": campaign["campaign"]} for row in drawn]
        names = dict.fromkeys(name for row in rows for name in row)
        drafts = Drafts({name: [row.get(name) for row in rows] for name in names})
        for problem in save_many(journal, records, drafts).problems:
            raise Refusal(problem.message)


def _weibull(truth: Values, chance: Chance) -> float:
    return float(truth["scale"] * chance.wait(1) ** (1 / truth["shape"]))


def _ending(life: float, end: float) -> Values:
    time = math.ceil(min(life, end))
    return {"outcome": "failure" if life < end else "suspension", "time": time}


def _labels(count: int) -> list[str]:
    return [f"U{number:02}" for number in range(1, count + 1)]


def _life(campaign: Values, truth: Values, chance: Chance) -> Iterator[Values]:
    lives = {unit: _weibull(truth, chance) for unit in _labels(campaign["planned_units"])}
    results = [
        {"unit": u} | _ending(life, campaign["planned_duration"]) for u, life in lives.items()
    ]
    yield from sorted(results, key=lambda result: result["time"])


def _trials(campaign: Values, truth: Values, chance: Chance) -> Iterator[Values]:
    for unit in _labels(truth.get("so_far") or campaign["planned_units"]):
        yield {
            "unit": unit,
            "outcome": "pass" if chance.happens(truth["reliability"]) else "failure",
        }


def _accelerated(campaign: Values, truth: Values, chance: Chance) -> Iterator[Values]:
    units, levels = _labels(campaign["planned_units"]), truth["levels"]
    for at, unit in enumerate(units):
        level = levels[at * len(levels) // len(units)]
        gap = 1 / (campaign["settings"]["use"] + _ZERO_CELSIUS) - 1 / (level + _ZERO_CELSIUS)
        life = _weibull(truth, chance) / math.exp(truth["energy"] * _KELVINS_PER_EV * gap)
        yield {"unit": unit, "stress": level} | _ending(life, campaign["planned_duration"])


def _sudden_death(campaign: Values, truth: Values, chance: Chance) -> Iterator[Values]:
    size = campaign["settings"]["set_size"]
    for rig in range(1, campaign["planned_units"] // size + 1):
        life, place = min((_weibull(truth, chance), place) for place in range(1, size + 1))
        yield {"unit": f"R{rig}-{place}", "set": f"R{rig}"} | _ending(life, math.inf)


def _growth(_campaign: Values, truth: Values, chance: Chance) -> Iterator[Values]:
    expected = time = 0.0
    while time < truth["so_far"]:
        expected += chance.wait(1)
        time = truth["scale"] * expected ** (1 / truth["shape"])
        yield {"unit": "P1"} | _ending(time, truth["so_far"])


def _degradation(campaign: Values, truth: Values, chance: Chance) -> Iterator[Values]:
    margin = campaign["settings"]["threshold"] - truth["start"]
    for unit in _labels(campaign["planned_units"]):
        life = _weibull(truth, chance)
        for time in range(0, campaign["planned_duration"] + 1, truth["every"]):
            value = chance.around(truth["start"] + margin * time / life, truth["noise"])
            yield {"unit": unit, "time": time, "value": round(value, 2)}


def _halt(_campaign: Values, truth: Values, _chance: Chance) -> Iterator[Values]:
    for step in truth["steps"]:
        yield dict(zip(_STEP_FIELDS, step, strict=False), dwell=truth["dwell"])


_SIMULATIONS: dict[str, tuple[str, Callable[[Values, Values, Chance], Iterator[Values]]]] = {
    "life": ("test-results", _life),
    "static": ("test-results", _trials),
    "sequential": ("test-results", _trials),
    "accelerated": ("test-results", _accelerated),
    "sudden-death": ("test-results", _sudden_death),
    "growth": ("test-results", _growth),
    "degradation": ("test-measurements", _degradation),
    "halt": ("halt-steps", _halt),
}

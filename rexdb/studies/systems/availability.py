"""The long-run share of time that a repaired system works."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from rexdb.i18n import _
from rexdb.stats.family import exponential
from rexdb.stats.results import Floats, Quantity, normal_margin
from rexdb.stats.systems import Life, System, Timed
from rexdb.stats.systems.draws import DRAWS
from rexdb.stats.systems.lives import Drawn
from rexdb.stats.systems.prediction import quantities
from rexdb.studies.notes import Note, some_of
from rexdb.studies.systems.model import Model
from rexdb.studies.systems.sources import BlockSource


@dataclass(frozen=True)
class Upkeep:
    """In hours. There is no `mtbf` for a block that never fails."""

    mtbf: float | None
    repair: float
    availability: float


@dataclass(frozen=True)
class Availability:
    up: Quantity | None = None
    down: Quantity | None = None
    is_lower_bound: bool = False
    blocks: dict[str, Upkeep] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class _Repaired:
    """As a life that time does not change. `odds` is time down over time up."""

    odds: float
    drawn_odds: Floats | None = None

    @property
    def draws(self) -> int:
        return 0 if self.drawn_odds is None else len(self.drawn_odds)

    def cumulative_hazard(self, times: Floats, drawn: Drawn = None) -> Floats:
        if drawn is None or self.drawn_odds is None:
            return np.full((1, len(times)), np.log1p(self.odds))
        return np.repeat(np.log1p(self.drawn_odds[drawn])[:, None], len(times), axis=1)


def steady_availability(model: Model, confidence: float) -> Availability:
    timed, hours = model.timed, model.clock.hours if model.clock else 1.0
    if not timed:
        return Availability()
    repairs = {name: _repair_hours(model.sources[name]) for name in timed}
    if hours is None:
        text = _("There is no availability, because the system's clock does not count time.")
        return Availability(notes=(Note("no-availability", text, warning=False),))
    if lacking := [name for name, repair in repairs.items() if repair.value is None]:
        text = _(
            "There is no availability, because these blocks have no repair time (repair_hours): "
            "%(names)s.",
            names=some_of(lacking),
        )
        return Availability(notes=(Note("no-availability", text, warning=False),))
    lives: dict[str, Life] = dict(model.lives)
    blocks = {}
    for name, life in timed.items():
        source, repair = model.sources[name], repairs[name].value or 0.0
        rate = _rate(source, life) * life.pace / hours
        odds, factors = rate * repair, _factors(source, repairs[name], confidence)
        lives[name] = _Repaired(odds, None if factors is None else odds * factors)
        blocks[name] = Upkeep(1 / rate if rate else None, repair, 1 / (1 + odds))
    system, now = System(model.system.structure, lives), np.zeros(1)
    hazard = system.cumulative_hazard(now)[0]
    drawn = system.cumulative_hazard(now, slice(None)) if system.draws else None
    (up,) = quantities(np.exp(-hazard), None if drawn is None else np.exp(-drawn), confidence)
    (down,) = quantities(
        -np.expm1(-hazard), None if drawn is None else -np.expm1(-drawn), confidence
    )
    return Availability(up, down, bool(system.structure.standbys), blocks, tuple(_notes(model)))


def _repair_hours(source: BlockSource) -> Quantity:
    typed = source.block.repair_hours
    if typed is None and source.shared:
        return source.shared.rates.mean_repair_hours
    return Quantity(typed, typed, typed)


def _rate(source: BlockSource, life: Timed) -> float:
    """A fitted law's mean is the time between failures only if each repair renews. What the
    population was seen to do holds however it is repaired, and at the ages that it has."""
    if source.shared:
        return source.shared.rates.rate.value or 0.0
    with np.errstate(all="ignore"):
        y = life.family.mean_y(life.theta)
    return 1 / max(exponential(y) if life.family.logarithmic else y, 1e-100)


def _factors(source: BlockSource, repair: Quantity, confidence: float) -> Floats | None:
    """Draws of what multiplies the odds, which reproduce the bounds of the rate and the repair."""
    if source.shared is None:
        return None
    random, logs = np.random.default_rng(source.shared.own_seed), np.zeros(DRAWS)
    for known in (source.shared.rates.rate, repair):
        steps = random.standard_normal(DRAWS) / normal_margin(confidence)
        if known.value and known.lower and known.upper:
            ratio = np.where(steps > 0, known.upper, known.lower) / known.value
            logs += abs(steps) * np.log(ratio)
    return np.exp(np.minimum(logs, 200))


def _notes(model: Model) -> Iterator[Note]:
    text = _(
        "Availability takes each block to be repaired at once and on its own. A population fails "
        "as often as its records show, and a typed law once in each mean life."
    )
    if len(model.timed) < len(model.lives):
        text += " " + _("A fixed reliability stands for that block's availability.")
    yield Note("availability", text, warning=False)
    if model.clock is None:
        text = _("For the availability, the typed rates and lives are taken to be in hours.")
        yield Note("hours-assumed", text, warning=False)
    elif model.clock.meter:
        text = _("The availability is a share of the time that the system is meant to run.")
        yield Note("running-availability", text, warning=False)
    if model.system.structure.standbys:
        text = _(
            "The availability is a lower bound: it lets a cold spare fail while it waits, as if "
            "it were running."
        )
        yield Note("availability-bound", text, warning=False)

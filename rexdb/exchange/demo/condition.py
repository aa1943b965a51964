"""Simulated measurements on some pumps. Their parameters stand in seed/demo-condition.toml."""

import math
import tomllib
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from rexdb import resources
from rexdb.errors import Refusal
from rexdb.exchange.demo.chance import Chance
from rexdb.exchange.demo.paperwork import Values
from rexdb.exchange.demo.period import DAY, HOUR, YEAR
from rexdb.exchange.demo.stay import World
from rexdb.records.catalogue import Catalogue
from rexdb.records.journal import Journal
from rexdb.records.operations import Drafts, save_many
from rexdb.records.operations.catalogue import CatalogueEditor

_FIELDS = ("equipment", "indicator", "date", "value")


def add_measurements(journal: Journal, world: World) -> None:
    """After the fleet's records are saved."""
    plan = tomllib.loads((resources.folder("seed") / "demo-condition.toml").read_text("utf-8"))
    indicators = {code: wear for code, wear in plan.items() if isinstance(wear, dict)}
    editor, pump = CatalogueEditor(journal), Catalogue(journal.session).classes["pump"]
    rows: list[Values] = []
    for code, wear in indicators.items():
        values = {
            name: wear[name] for name in ("unit", "threshold", "path", "part") if name in wear
        }
        values |= {f"label_{language}": text for language, text in wear.get("label", {}).items()}
        editor.save_indicator(pump.id, code, values | {"falls": wear["threshold"] < wear["new"]})
        for name in _measured_pumps(world, plan):
            rows += _measurements(world, name, code, wear, plan["years"])
    drafts = Drafts({name: [row[name] for row in rows] for name in _FIELDS})
    if problems := save_many(journal, "measurements", drafts).problems:
        raise Refusal(problems[0].message)


def _measured_pumps(world: World, plan: dict[str, Any]) -> list[str]:
    rows = world.paperwork.rows
    known = {
        row["equipment"] for row in rows["equipment"] if row["class"] == "pump" and row["age_known"]
    }
    standing = {
        row["equipment"]
        for row in rows["installations"]
        if row["end"] is None and f"-{plan['system']}-" in row["position"]
    }
    return sorted(known & standing)[: plan["pumps"]]


def _measurements(
    world: World, name: str, code: str, wear: dict[str, Any], years: float
) -> Iterator[Values]:
    rows, end = world.paperwork.rows, world.period.end
    stays = [(r["start"], r["end"] or end) for r in rows["installations"] if r["equipment"] == name]
    renewals = [
        row["date"]
        for row in rows["events"]
        if row["equipment"] == name
        and (row.get("renewed") or wear["part"] in (row.get("replaced") or "").split("|"))
    ]

    def served(until: datetime) -> timedelta:
        return sum((min(to, until) - at for at, to in stays if at < until), timedelta())

    latest = world.period.reading_rounds[-1] - 12 * DAY + 9 * HOUR
    for back in reversed(range(int(years * YEAR / DAY / wear["every_days"]))):
        instant = latest - back * wear["every_days"] * DAY
        if any(start < instant < to for start, to in stays):
            before = [renewal for renewal in renewals if renewal < instant]
            age = served(instant) - (served(max(before)) if before else timedelta())
            of_life = Chance(world.seed, "condition", name, code, len(before))
            worn = age / YEAR / of_life.around(wear["median_years"], wear["spread"])
            error = Chance(world.seed, "measurement", name, code, back).around(1, wear["error"])
            if wear["path"] == "linear":
                value = wear["new"] + worn * (wear["threshold"] - wear["new"]) + math.log(error)
            else:
                value = wear["new"] * (wear["threshold"] / wear["new"]) ** worn * error
            yield {"equipment": name, "indicator": code, "date": instant, "value": round(value, 2)}

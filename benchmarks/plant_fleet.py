"""A simulated plant of any size, as the CSV files that rexdb imports.

    python -m benchmarks.plant_fleet FOLDER --items 100000 --events 1000000 [--load DATABASE]

About half of the events are failures, each of which renews its item, with Weibull lives between
them. The rest renew nothing. The site `STUDY_SITE` holds the same number of pumps in every fleet
of 10,000 items or more: about 5,000 lives, at ten events to an item.
"""

import argparse
import math
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rexdb import resources
from rexdb.exchange.importing import ImportOptions, import_file
from rexdb.exchange.mapping import Mapping
from rexdb.records.database import Database, Location
from rexdb.records.roles import Actor

KINDS = ("sites", "positions", "equipment", "events")
SIZES = {"tenth": (10_000, 100_000), "full": (100_000, 1_000_000)}  # items, events
STUDY_SITE = "Harbour"
SHAPE = 1.8

_STUDY_PUMPS = 830
_SITES = {
    STUDY_SITE: "Europe/Paris",
    "Refinery": "Europe/Paris",
    "Delta": "America/Chicago",
    "Highland": "Europe/London",
    "Outback": "Australia/Perth",
    "Terminal": "UTC",
}
_CLASSES = {"pump": 0.7, "motor": 0.12, "valve": 0.1, "compressor": 0.04, "heat-exchanger": 0.04}
_END = np.datetime64("2025-01-01T00:00", "m")
_DAY = 24 * 60
_REMARKS = {
    "failure": ("Found leaking on the round", "Tripped on high vibration", "Noisy, stripped down"),
    "maintenance": ("Greased and aligned", "Oil changed, filter cleaned", "Bolts tightened"),
    "inspection": ("Nothing to report", "Slight weeping, to be watched", "Readings taken"),
}


def write(folder: Path, items: int, events: int, seed: int = 9) -> None:
    """One file for each of `KINDS`. The same arguments give the same bytes."""
    chance = np.random.default_rng(seed)
    fleet = _fleet(chance, items)
    sites = {"site": list(_SITES), "timezone": list(_SITES.values()), "records_until": "2024-12-31"}
    tables = {
        "sites": pd.DataFrame(sites),
        "positions": fleet[["position", "site", "description", "duty"]],
        "equipment": fleet.drop(columns=["description", "duty"]),
        "events": _work_orders(chance, fleet, events),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for kind, table in tables.items():
        table.to_csv(folder / f"{kind}.csv", index=False)


def load(folder: Path, location: Location, kinds: tuple[str, ...] = KINDS) -> None:
    """Make a database, and import the files into it."""
    with Database.create(location) as database:
        actor = Actor.system_account("import")
        for kind in kinds:
            file = folder / f"{kind}.csv"
            result = import_file(database, actor, kind, file, Mapping(), ImportOptions())
            if result.refused:
                raise RuntimeError(f"{file} was refused: {result.problems[0]}")


def _fleet(chance: np.random.Generator, count: int) -> pd.DataFrame:
    studied = np.arange(count) < min(_STUDY_PUMPS, count // 10)
    classes = np.where(
        studied, "pump", chance.choice(list(_CLASSES), count, p=[*_CLASSES.values()])
    )
    numbers = pd.Series(np.arange(1, count + 1)).astype(str).str.zfill(6)
    letters = pd.Series(classes).str[0].str.upper()
    days = chance.integers(5 * 365, 20 * 365, count)
    return pd.DataFrame(
        {
            "equipment": letters + "-" + numbers,
            "class": classes,
            "manufacturer": chance.choice(["Aldous", "Brandt", "Corvin", "Dessau"], count),
            "model": letters + chance.choice([f"X{size}0" for size in range(1, 13)], count),
            "serial": "SN" + numbers,
            "fluid": np.where(classes == "pump", chance.choice(list("ADEFGI"), count), ""),
            "in_service": np.datetime_as_string(_END - days * _DAY, "D"),
            "position": "TAG-" + numbers,
            "site": np.where(studied, STUDY_SITE, chance.choice(list(_SITES)[1:], count)),
            "description": "Unit " + numbers.str[:4] + ", line " + numbers.str[4:],
            "duty": chance.choice([0.5, 0.9, 1.0], count),
        }
    )


def _work_orders(chance: np.random.Generator, fleet: pd.DataFrame, count: int) -> pd.DataFrame:
    starts = fleet["in_service"].to_numpy(dtype=str).astype("datetime64[m]")
    # The last week is left free, so that every repair ends within the records.
    spans = (_END - starts).astype(int) - 7 * _DAY
    each = count / len(fleet) / 2
    scale = spans.mean() / (each + 1 / 3) / math.gamma(1 + 1 / SHAPE)
    lives = np.ceil(scale * chance.weibull(SHAPE, (len(fleet), int(4 * each) + 10)))
    ages = lives.cumsum(axis=1).astype(int)
    failed, nth = (index[:count] for index in np.nonzero(ages < spans[:, None]))
    served = chance.choice(len(fleet), count - len(failed), p=spans / spans.sum())

    item = np.concatenate([failed, served])
    dates = starts[item] + np.concatenate([ages[failed, nth], chance.integers(1, spans[served])])
    order = np.argsort(dates, kind="stable")
    item, dates, is_failure = item[order], dates[order], order < len(failed)
    kinds = np.where(is_failure, "failure", chance.choice(["maintenance", "inspection"], count))
    hours = np.ceil(4 * chance.lognormal(1.2, 0.7, count)).clip(1, 400) / 4

    def of_failures(values: Any) -> Any:
        return np.where(is_failure, values, "")

    parts = _codes(chance, fleet["class"].to_numpy()[item], "parts")
    remarks = np.empty(count, dtype=object)
    for kind, texts in _REMARKS.items():
        remarks[kinds == kind] = chance.choice(texts, np.count_nonzero(kinds == kind))
    permits = pd.Series(chance.integers(10_000, 100_000, count)).astype(str)
    return pd.DataFrame(
        {
            "ref": "WO-" + pd.Series(np.arange(count) + 4_000_001).astype(str),
            "equipment": fleet["equipment"].to_numpy()[item],
            "date": _clock(dates),
            "kind": kinds,
            "mode": of_failures(_codes(chance, fleet["class"].to_numpy()[item], "modes")),
            "part": of_failures(parts),
            "severity": of_failures(chance.choice(["critical", "degraded", "incipient"], count)),
            "cause": of_failures(chance.choice(["ageing", "operation", "unknown"], count)),
            "renewed": np.where(is_failure, "yes", "no"),
            "replaced": np.where(is_failure & (chance.random(count) < 0.5), parts, ""),
            "repair_hours": hours,
            "cost": (hours * 85 + chance.lognormal(5, 1, count)).round(2),
            "comment": pd.Series(remarks, dtype=str) + "; permit " + permits,
        }
    )


def _codes(chance: np.random.Generator, classes: Any, which: str) -> Any:
    """For each row, one of the first modes or parts of its class in the standard catalogue."""
    codes = np.empty(len(classes), dtype=object)
    for file in sorted((resources.folder("seed") / "catalogue").glob("*.toml")):
        for name, lists in tomllib.loads(file.read_text("utf-8")).get("class", {}).items():
            rows = classes == name
            codes[rows] = chance.choice(list(lists[which])[:6], np.count_nonzero(rows))
    return codes


def _clock(dates: Any) -> Any:
    return pd.Series(np.datetime_as_string(dates, "m")).str.replace("T", " ")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a simulated plant as CSV files.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--items", type=int, default=SIZES["full"][0])
    parser.add_argument("--events", type=int, default=SIZES["full"][1])
    parser.add_argument("--load", metavar="DATABASE", help="also import them into a new database")
    arguments = parser.parse_args()
    write(arguments.folder, arguments.items, arguments.events)
    if arguments.load:
        load(arguments.folder, arguments.load)

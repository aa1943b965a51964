"""What one would write without rexdb: read the failures, take the gaps, and fit with SurPyval.

    python benchmarks/plain_fit.py DATABASE CLASS

It knows the simulated plant: one installation to an item, and every failure a renewal.
"""

import json
import sqlite3
import sys
from typing import Any

import numpy as np
import pandas as pd
import surpyval

_OF_CLASS = (
    "JOIN equipment ON equipment.id = equipment_id "
    "JOIN equipment_class ON equipment_class.id = class_id"
)


def connect(location: str) -> Any:
    if "://" not in location:
        return sqlite3.connect(location)
    from sqlalchemy import create_engine

    return create_engine(location.replace("postgresql://", "postgresql+psycopg://"))


def fit(location: str, item_class: str) -> dict[str, float]:
    database, wanted = connect(location), f"equipment_class.code = '{item_class}'"
    failures = pd.read_sql(
        f"SELECT equipment_id, occurred_at AS at FROM event {_OF_CLASS} "
        f"WHERE {wanted} AND kind = 'failure'",
        database,
    )
    stays = pd.read_sql(
        f"SELECT equipment_id, started_at, records_until AS at FROM installation {_OF_CLASS} "
        f"JOIN position ON position.id = position_id JOIN site ON site.id = site_id WHERE {wanted}",
        database,
    )
    for table, column in ((failures, "at"), (stays, "at"), (stays, "started_at")):
        table[column] = pd.to_datetime(table[column], utc=True)

    ends = pd.concat(
        [failures.assign(censored=0), stays[["equipment_id", "at"]].assign(censored=1)]
    )
    ends = ends.sort_values(["equipment_id", "at"], ignore_index=True)
    installed = ends["equipment_id"].map(stays.set_index("equipment_id")["started_at"])
    starts = ends.groupby("equipment_id")["at"].shift().fillna(installed)
    hours = ((ends["at"] - starts) / np.timedelta64(1, "h")).to_numpy()
    model = surpyval.Weibull.fit(hours[hours > 0], c=ends["censored"].to_numpy()[hours > 0])
    return {"shape": float(model.beta), "scale": float(model.alpha), "failures": len(failures)}


if __name__ == "__main__":
    print(json.dumps(fit(*sys.argv[1:])))

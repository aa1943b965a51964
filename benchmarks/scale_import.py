"""Fills the fleet's database with `rexdb import`, beside a plain load of the events by pandas."""

import json
import sys
from collections.abc import Iterator

from sqlalchemy import create_engine

from benchmarks.scale_measures import REXDB, Fleet, Row, Usage, expect, run_process
from rexdb.records.engines import parse_location

TARGET = 4

# No check, no history, and only the two indexes that any table of work orders would have.
_PANDAS = """
import sys
import pandas as pd

file, url = sys.argv[1:]
if url.startswith("sqlite"):
    import sqlite3
    connection = sqlite3.connect(url.removeprefix("sqlite:///"))
    execute = connection.execute
else:
    import sqlalchemy
    connection = sqlalchemy.create_engine(url).connect()
    execute = connection.exec_driver_sql
events = pd.read_csv(file, parse_dates=["date"])
events.head(0).to_sql("event", connection, index=False)
execute("CREATE UNIQUE INDEX by_ref ON event (ref)")
execute("CREATE INDEX by_item ON event (equipment, date)")
events.to_sql("event", connection, index=False, if_exists="append", chunksize=10_000)
connection.commit()
"""


def measure(fleet: Fleet) -> Iterator[Row]:
    run_process(*REXDB, "--db", fleet.location, "init")
    _load(fleet, "sites")
    _load(fleet, "positions")
    equipment = _load(fleet, "equipment")
    _expect_rows(fleet.location, "equipment", fleet.items)
    yield Row("import equipment", equipment)

    events = _load(fleet, "events")
    _expect_rows(fleet.location, "event", fleet.events)
    expect(json.loads(events.output)["created"] == fleet.events, "the import miscounted its events")
    bare = fleet.new_location()
    url = parse_location(bare).render_as_string(hide_password=False)
    plain = run_process(sys.executable, "-c", _PANDAS, fleet.files / "events.csv", url)
    _expect_rows(bare, "event", fleet.events)
    yield Row("import events", events, "pandas read_csv and to_sql", plain, TARGET)


def _load(fleet: Fleet, kind: str) -> Usage:
    file = fleet.files / f"{kind}.csv"
    return run_process(*REXDB, "--db", fleet.location, "import", kind, file, "--json")


def _expect_rows(location: str, table: str, count: int) -> None:
    engine = create_engine(parse_location(location))
    with engine.connect() as connection:
        found = connection.exec_driver_sql(f"SELECT count(*) FROM {table}").scalar()
    engine.dispose()
    expect(found == count, f"the table {table} holds {found} rows instead of {count}")

"""What each release wrote, as tools/make_release_sample.py kept it, still opens whole."""

import gzip
import hashlib
import json
import math
import sqlite3
from collections import defaultdict
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
from scipy.optimize import brentq
from sqlalchemy import select

from rexdb.exchange.backup.tables import TRANSIENT
from rexdb.records import schema
from rexdb.records.database import Database
from rexdb.records.models import Base
from rexdb.web import create_app
from tests.support import save
from tests.web.visitor import Visitor

HERE = Path(__file__).parent

# By the revision that does it: a function that changes recorded rows, by table, as it changes the
# stored ones. A migration that only adds tables, indexes or empty columns needs none.
MIGRATED = {}


def recorded(revision):
    tables = defaultdict(list)
    for line in (HERE / revision / "rows.jsonl").read_text("utf-8").split("\n")[:-1]:
        name, row = json.loads(line)
        tables[name].append(row)
    for later in sorted(MIGRATED):
        if later > revision:
            MIGRATED[later](tables)
    return tables


def as_recorded(value):
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%d %H:%M:%S.%f")
    return int(value) if isinstance(value, bool) else value


def in_order(rows):
    filled = ({k: as_recorded(v) for k, v in row.items() if v is not None} for row in rows)
    return sorted(json.dumps(row, sort_keys=True) for row in filled)


def unpacked(revision, path):
    path.write_bytes(gzip.decompress((HERE / revision / "database.sqlite3.gz").read_bytes()))
    return path


def layout(path):
    with closing(sqlite3.connect(path)) as connection:
        entries = connection.execute("SELECT name, sql FROM sqlite_master").fetchall()
    # A table's constraints come in no fixed order.
    return {name: {line.strip(", \t") for line in (sql or "").split("\n")} for name, sql in entries}


def test_every_revision_has_its_sample():
    assert {file.parent.name for file in HERE.glob("*/facts.json")} == set(schema.revisions())


def test_the_latest_sample_has_this_schema_and_a_row_in_every_table(sqlite_template, tmp_path):
    """It also fails if a released migration is edited, which would reach no existing database."""
    latest = schema.revisions()[-1]
    assert layout(unpacked(latest, tmp_path / "sample.sqlite3")) == layout(sqlite_template)
    assert set(recorded(latest)) == set(Base.metadata.tables)


@pytest.mark.parametrize("revision", schema.revisions())
@pytest.mark.parametrize(
    ("way", "backend"), [("upgrade", "sqlite"), ("restore", "sqlite"), ("restore", "postgresql")]
)
def test_a_sample_opens_whole(revision, way, empty_location, command, compiled_templates):
    expected = recorded(revision)
    if way == "upgrade":
        result = command("--db", unpacked(revision, Path(empty_location)), "upgrade")
    else:
        result = command("--db", empty_location, "restore", HERE / revision / "backup.zip")
        expected |= {name: [] for name in TRANSIENT}
    assert result.exit_code == 0, result.output

    with Database.open(empty_location) as database:
        with database.reading() as session:
            for name, rows in expected.items():
                found = session.execute(select(Base.metadata.tables[name])).mappings()
                assert in_order(found) == in_order(rows), name
        app = create_app(database)
        app.testing, app.jinja_env.bytecode_cache = True, compiled_templates
        use_it(app, json.loads((HERE / revision / "facts.json").read_text()))
        save(database, "equipment", "equipment,class,in_service\nP7,pump,2022-01-01")


def use_it(app, facts):
    visitor = Visitor(client := app.test_client())
    bearer = {"Authorization": f"Bearer {facts['token']}"}
    assert client.get("/api/v1/events/1", headers=bearer).json["ref"] == "WO-1"
    assert visitor.submit("/sign-in", name=facts["account"], password=facts["password"]).path == "/"
    assert hashlib.sha256(client.get("/photos/1").data).hexdigest() == facts["photo"]
    for url, words in {
        "/saved/1": "Pumps to 2021",
        "/saved/1/anew": "Pumps to 2021",
        "/systems/1": "Sea water intake",
        "/campaigns/1": "Endurance",
        "/changes": "Reported by both shifts",
    }.items():
        page = visitor.open(url)
        assert (page.status, words in page.text) == (200, True), url

    # The six pumps, by hand: 5 failures in 4 x 731 + 350 + 331 days.
    today = "/study.json?question=rates&class=pump&age=days&until=2021-12-31"
    for url in ("/saved/1/result.json", today):
        study = client.get(url).json
        assert (study["failures"], study["exposure"]) == (5, 3605)
    # Two such pumps in parallel, for 90 days. A fit knows one failure only to within 30 days.
    rate = brentq(lambda rate: 4 / rate + 30 / math.expm1(30 * rate) - (3605 - 30), 1e-4, 1e-2)
    system = client.get("/systems/1/result.json").json["reliability"][0]["value"]
    assert system == pytest.approx(1 - (1 - math.exp(-90 * rate)) ** 2)

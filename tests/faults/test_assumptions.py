"""What rexdb needs of either database, and the settings that must not matter."""

import sqlite3
from datetime import UTC, date, datetime

import pytest
from sqlalchemy import make_url
from sqlalchemy.exc import IntegrityError

from rexdb.errors import Refusal
from rexdb.records import engines
from rexdb.records.database import Database
from rexdb.records.models import Event, Installation
from tests.faults.looking import on_postgresql, on_sqlite
from tests.records.stored import column, submit
from tests.support import TESTER


def test_an_old_sqlite_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(Refusal, match=r"SQLite 3\.32 or later, and this is 3\.31\.1"):
        Database.create(tmp_path / "new.sqlite3")
    assert list(tmp_path.iterdir()) == []


@on_postgresql
def test_an_old_postgresql_is_refused(monkeypatch, postgres, location):
    major = int(postgres.execute("SHOW server_version_num")) // 10_000
    monkeypatch.setattr(engines, "_OLDEST_POSTGRESQL", (major + 1,))
    with pytest.raises(Refusal, match=f"PostgreSQL {major + 1} or later, and this is {major}"):
        Database.open(location)


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_another_encoding_is_refused(postgres, encoding):
    name = f"in_{encoding.lower()}"
    postgres.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING {encoding}")
    with pytest.raises(Refusal, match=f"is in {encoding}, and rexdb needs UTF-8"):
        Database.create(url := postgres.url(f"postgresql:///{name}"))
    postgres.drop(url)


@on_postgresql
def test_the_servers_own_settings_change_no_value(plant, location, postgres):
    for setting in (
        "TimeZone = 'Asia/Kathmandu'",
        "DateStyle = 'German'",
        "extra_float_digits = -10",
        "client_encoding = 'LATIN1'",
        "default_transaction_isolation = 'serializable'",
    ):
        postgres.execute(f"ALTER DATABASE {make_url(location).database} SET {setting}")
    plant.close()
    event = {"equipment": "P6", "kind": "failure", "date": date(2021, 2, 3)}
    submit(plant, "events", event | {"cost": 0.1 + 0.2, "comment": "Ω 😀"})
    stored = [column(plant, each)[-1] for each in (Event.occurred_at, Event.cost, Event.comment)]
    assert stored == [datetime(2021, 2, 3, tzinfo=UTC), 0.1 + 0.2, "Ω 😀"]


@on_sqlite
def test_foreign_keys_hold_on_a_database_just_made(empty_location):
    orphan = {"equipment_id": 9, "position_id": 9, "started_at": datetime(2020, 1, 1, tzinfo=UTC)}
    with (
        Database.create(empty_location) as database,
        pytest.raises(IntegrityError, match="FOREIGN KEY"),
        database.writing(TESTER) as journal,
    ):
        journal.create(Installation, orphan)


def test_a_nul_or_a_wildcard_in_an_address_is_no_fault(plant, visitor):
    for path in ("/equipment?q=", "/events?q=", "/positions?q=", "/changes?who=", "/report?q="):
        assert visitor.open(f"{path}a%00b").status in (200, 400), path
    for typed, found in {"wO-1": True, "w_-1": False, "w%25-1": False, "wo%5C-1": False}.items():
        assert bool(visitor.open(f"/events?q={typed}").all("a", href="/events/1")) == found


@pytest.mark.parametrize(
    "location",
    ["postgresql://rex:a@hunter2@/plant", "postgresql:/rex:hunter2@db", "user=a password=hunter2"],
)
def test_a_mistyped_address_gives_no_password_away(location):
    with pytest.raises(Refusal) as refusal:
        engines.parse_location(location)
    assert "hunter2" not in str(refusal.value)

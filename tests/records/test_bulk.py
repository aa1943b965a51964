"""Many rows take another way into the database than a few, and must arrive the same."""

import gc

import pytest
from sqlalchemy import select, text
from sqlalchemy.exc import IntegrityError

from rexdb.exchange.importing import ImportOptions, import_file
from rexdb.exchange.mapping import Mapping
from rexdb.records import bulk
from rexdb.records.models import Change, Event, Withdrawn
from rexdb.records.operations.undo import undo_import
from rexdb.records.roles import Actor
from rexdb.records.rows import fetch, fetch_all
from rexdb.records.withdrawal import withdrawn_rows
from tests.records.stored import column, rows, utc
from tests.support import TESTER, attempt, save

MANY = bulk.LARGE + 7
WORDS = ["a\tb\nc", "\\N", "\\.", 'l\'été "chaud" %s ?', "🔧", None]
COSTS = [0.1 + 0.2, 1e-7, 0.0, None]


def event(number):
    return {
        "equipment_id": 1,
        "occurred_at": utc("1750-01-02T03:04:05" if number % 5 else "2021-10-31T00:00"),
        "kind": "inspection",
        "renewed": number % 2 == 0,
        "comment": WORDS[number % len(WORDS)],
        "cost": COSTS[number % len(COSTS)],
        "replaced": None if number % 3 else (1, 2),
    }


def test_many_rows_are_stored_as_a_few_are_and_withdrawn_whole(pumps):
    for count in (60, MANY):
        with pumps.writing(Actor("tester", "import")) as journal:
            made = [journal.create(Event, event(number)) for number in range(count)]
    raw = rows(pumps, text("SELECT occurred_at, renewed, comment, cost FROM event ORDER BY id"))
    assert raw[:60] == raw[60:120]
    with pumps.reading() as session:
        assert fetch_all(session, Event, Event.id > 60) == made
        assert fetch(session, Event.id, range(61, 461, 2)) == made[:400:2]

    with pumps.writing(TESTER) as undoing:
        undo_import(undoing, journal.change_set_id)
    assert column(pumps, Event.id) == list(range(1, 61))
    with pumps.reading() as session:
        gone = sorted(withdrawn_rows(session, Event), key=lambda row: row["id"])
    assert gone == [row | {"site_id": 1} for row in made]
    assert rows(pumps, select(Withdrawn.withdrawn_in).distinct()) == [(undoing.change_set_id,)]


def test_a_constraint_still_stops_them_all(pumps):
    def write():
        with pumps.writing(TESTER) as journal:
            for number in range(MANY):
                journal.create(Event, event(number) | {"equipment_id": 1 if number < 900 else 99})

    with pytest.raises(IntegrityError):
        write()
    assert column(pumps, Event.id) == []


def test_a_long_file_finds_its_refs_and_logs_each_change(pumps):
    def load(cost):
        lines = "".join(f"W{number},A,2021-01-01,inspection,{cost}\n" for number in range(MANY))
        data = f"ref,equipment,date,kind,cost\n{lines}".encode()
        return import_file(pumps, TESTER, "events", data, Mapping(), ImportOptions(update=True))

    assert (load(5).created, load(5).unchanged, load(6).updated) == (MANY, MANY, MANY)
    assert rows(pumps, select(Change.before, Change.after)) == [({"cost": 5}, {"cost": 6})] * MANY
    assert gc.isenabled()


def test_a_code_that_left_with_a_refused_row_is_not_remembered(pumps):
    text = """equipment,date,kind,mode,cost
        A,2021-01-01,failure,NEW,-1
        A,2021-01-02,failure,NEW,1
        A,2021-01-03,failure,NEW,1"""
    outcome = attempt(pumps, "events", text, add_codes=True)
    assert (outcome.counts["created"], outcome.codes_added) == (2, ["mode=NEW"])


def test_a_removal_sees_failures_as_earlier_rows_left_them(pumps):
    head = "ref,equipment,date,kind\n"
    save(pumps, "events", head + "W1,A,2021-06-01,failure")
    moved = head + "W1,A,2021-01-01,failure\n,A,2021-03-01,removal"
    assert len(attempt(pumps, "events", head + ",A,2021-03-01,removal").problems) == 1
    assert attempt(pumps, "events", moved, update=True).problems == []

"""An import checks its rows without the write lock. What others save meanwhile still counts."""

from datetime import date

import pytest
from sqlalchemy import select

from rexdb.exchange.importing import ImportOptions, import_file
from rexdb.exchange.mapping import Mapping
from rexdb.records.models import Change, Equipment, Event, Installation, ReplacedPart
from rexdb.records.operations.undo import undo_import
from tests.records.stored import column, rows, sizes, submit, void
from tests.support import TESTER, save

HEAD = "ref,equipment,date,kind,replaced\n"
FAILURE = {"equipment": "A", "date": date(2021, 3, 1), "kind": "failure"}


@pytest.fixture
def pump(database):
    save(database, "equipment", "equipment,class,in_service\nA,pump,2020-01-01")
    return database


def load(database, text, meanwhile, kind="events", **options):
    """The result, and how many times the rows were checked."""
    stages = []

    def watch(progress):
        if progress.stage == "waiting":
            meanwhile()
        if stages[-1:] != [progress.stage]:
            stages.append(progress.stage)

    chosen = ImportOptions(**options)
    result = import_file(database, TESTER, kind, text.encode(), Mapping(), chosen, watch=watch)
    return result, stages.count("checking")


def test_a_report_made_meanwhile_costs_no_second_check_and_keeps_its_id(pump):
    save(pump, "events", HEAD + "OLD,A,2020-05-01,failure,")
    text = HEAD + "OLD,A,2020-05-02,failure,\nW1,A,2021-03-01,failure,seal"

    def report():
        submit(pump, "events", FAILURE | {"ref": "F"})
        submit(pump, "events", FAILURE | {"ref": "F", "comment": "Corrected"}, update=True)

    result, checks = load(pump, text, report, update=True)
    assert (result.created, result.updated, checks) == (1, 1, 1)
    assert column(pump, Event.ref) == ["OLD", "F", "W1"]
    assert column(pump, Event.id, Event.created_in == result.change_set) == [3]
    assert rows(pump, select(ReplacedPart.event_id)) == [(3,)]
    assert column(pump, Change.record_id, Change.change_set_id == result.change_set) == [1]


def test_a_ref_taken_meanwhile_is_refused(pump):
    text = HEAD + "W1,A,2021-04-01,failure,"
    result, _ = load(pump, text, lambda: submit(pump, "events", FAILURE | {"ref": "w1"}))
    assert "recorded already" in result.problems[0].cause
    assert column(pump, Event.ref) == ["w1"]


def test_a_row_without_a_ref_finds_its_twin_made_meanwhile(pump):
    result, _ = load(pump, HEAD + ",A,2021-03-01,failure,", lambda: submit(pump, "events", FAILURE))
    assert (result.created, result.unchanged) == (0, 1)


def test_a_removal_cannot_strand_a_failure_reported_meanwhile(pump):
    text = HEAD + ",A,2021-01-01,removal,"
    result, _ = load(pump, text, lambda: submit(pump, "events", FAILURE))
    assert "would then not be installed" in result.problems[0].cause
    assert column(pump, Installation.ended_at) == [None]


def test_a_failure_cannot_follow_a_removal_made_meanwhile(pump):
    removal = {"equipment": "A", "date": date(2021, 1, 1), "kind": "removal"}
    text = HEAD + "W1,A,2021-03-01,failure,"
    result, _ = load(pump, text, lambda: submit(pump, "events", removal))
    assert "was not installed" in result.problems[0].cause


def test_an_item_voided_or_added_meanwhile_is_seen(pump):
    text = HEAD + "W1,A,2021-03-01,failure,"
    assert "is voided" in load(pump, text, lambda: void(pump, Equipment))[0].problems[0].cause
    text = "equipment,class\nB,pump"
    result, _ = load(pump, text, lambda: save(pump, "equipment", text), "equipment")
    assert (result.created, result.unchanged) == (0, 1)


def test_a_reading_must_fit_one_made_meanwhile(pump):
    head = "equipment,meter,date,value\n"
    text, other = head + "A,km,2021-02-01,10", head + "A,km,2021-01-01,50"
    result, _ = load(pump, text, lambda: save(pump, "readings", other), "readings")
    assert "backwards" in result.problems[0].cause


def test_rows_whose_import_is_undone_meanwhile_are_loaded_again(pump):
    data, importer = (HEAD + "W1,A,2021-03-01,failure,").encode(), TESTER.system_account("import")
    first = import_file(pump, importer, "events", data, Mapping(), ImportOptions())

    def undo():
        with pump.writing(TESTER) as journal:
            undo_import(journal, first.change_set)

    assert load(pump, data.decode(), undo)[0].created == 1
    assert column(pump, Event.id) == [2]


def test_a_dry_run_and_a_refusal_never_wait_for_the_lock(pump):
    before = sizes(pump)
    with pump.writing(TESTER):
        assert load(pump, HEAD + "W1,A,2021-03-01,failure,", pytest.fail, dry_run=True)[0].created
        assert load(pump, HEAD + "W1,Z,2021-03-01,failure,", pytest.fail)[0].refused
    assert sizes(pump) == before

import json
from datetime import date
from pathlib import Path

import pytest
from sqlalchemy import func, select

from rexdb.errors import Forbidden, Refusal
from rexdb.records import rows as stored_rows
from rexdb.records.journal import Journal
from rexdb.records.models import (
    ChangeSet,
    Equipment,
    Event,
    Installation,
    Photo,
    Position,
    Reading,
    Withdrawn,
)
from rexdb.records.operations import corrections, save_many, undo_plan, undo_rules
from rexdb.records.operations.fields import PLANT_KINDS
from rexdb.records.operations.undo import Blocked, undo_import
from rexdb.records.queries.change_log import JOURNALED
from rexdb.records.roles import Actor
from rexdb.records.rows import fetch_all
from rexdb.records.withdrawal import withdrawn_rows
from tests.exchange.awkward import contents
from tests.records.stored import column, rows, submit
from tests.support import PLANT, TESTER, counting_queries, drafts
from tests.web.accounts import make_account
from tests.web.records import alter

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


def load(database, kind, text, **options):
    """Import rows that must all stand, and give the log's entry."""
    with database.writing(Actor("tester", "import"), f"{kind}: file.csv") as journal:
        outcome = save_many(journal, kind, drafts(kind, text), **options)
        assert (outcome.problems, outcome.counts["unchanged"]) == ([], 0)
    return journal.change_set_id


def undo(database, entry, actor=TESTER):
    with database.writing(actor) as journal:
        return undo_import(journal, entry)


def obstacles(database, entry):
    """The causes of a refusal, which must leave everything as it was."""
    before = contents(database)
    with pytest.raises(Blocked) as refusal:
        undo(database, entry)
    assert contents(database) == before
    return {key: obstacle.cause for key, obstacle in refusal.value.plan.obstacles.items()}


def records(database):
    with database.reading() as session:
        return {
            table: [row | {"version": 0} for row in fetch_all(session, model)]
            for table, model in JOURNALED.items()
        }


def void(database, kind, record_id, act=corrections.void):
    with database.writing(TESTER) as journal:
        act(journal, kind, record_id)


def failure(database, item="P6", day=date(2022, 6, 1), **values):
    return submit(database, "events", {"equipment": item, "date": day, "kind": "failure"} | values)


IMPORTS = [
    ("sites", "site,timezone\nEast,Asia/Tokyo\nNorth,Europe/Paris"),
    ("positions", "position,site,duty\nE-1,East,1\nN-2,North,0.75"),
    (
        "equipment",
        """equipment,class,serial,fluid,in_service,position
        Q1,pump,,lava,2020-01-01,Q-1
        P1,pump,007,lava,2019-06-01,N-7
        P2,pump,,,2019-01-01,N-1""",
    ),
    (
        "installations",
        "equipment,position,start,end\nP5,S-2,2020-01-01,2022-01-01\nP3,S-2,2022-01-01,",
    ),
    (
        "events",
        """ref,equipment,date,kind,mode,replaced,reason,comment
        WO-1,P2,2020-04-11,failure,NEW,gasket|seal,,moved to P2
        WO-9,P6,2022-01-01,failure,NEW,gasket,,
        WO-10,P6,2022-01-02,removal,,,failure,scrapped""",
    ),
    ("readings", "equipment,meter,date,value\nP1,hours,2020-07-19,4100\nP2,tonnes,2021-01-01,5"),
]


def test_imports_of_every_kind_are_undone_in_turn_and_load_again(plant, monkeypatch):
    monkeypatch.setattr(stored_rows, "_CHUNK", 2)
    states, entries = [], []
    for kind, text in IMPORTS:
        states.append(records(plant))
        entries.append(load(plant, kind, text, update=True, add_codes=True))
    for entry in reversed(entries):
        assert records(plant) != states[-1]
        undo(plant, entry)
        assert records(plant) == states.pop()
    for kind, text in IMPORTS:
        load(plant, kind, text, update=True, add_codes=True)
    assert column(plant, Event.id, Event.ref == "WO-9") == [8]  # 7 is the withdrawn one's


def test_nothing_is_erased_and_the_undo_is_logged(database):
    entries = [load(database, kind, (PLANT / f"{kind}.csv").read_text()) for kind in PLANT_KINDS]
    with database.reading() as session:
        events, items = fetch_all(session, Event), fetch_all(session, Equipment)
    for entry in reversed(entries):
        undo(database, entry)
    with database.reading() as session:
        kept = {model: withdrawn_rows(session, model) for model in (Event, Equipment)}
    assert [row.pop("site_id") for row in kept[Event]] == [2, 2, 2, 3, 3, 3]
    assert kept[Event] == events
    assert kept[Equipment] == [item | {"site_id": None} for item in items]
    assert column(database, ChangeSet.undoes_id) == [None] * 7 + entries[::-1]
    assert rows(database, select(func.count()).select_from(Withdrawn)) == [(2 + 6 + 6 + 7 + 6 + 4,)]
    for number, words in ((entries[0], "undone already"), (1, "not an import"), (2**70, "not an")):
        with pytest.raises(Refusal, match=words):
            undo(database, number)


def test_later_records_are_named_and_once_voided_they_leave_too(plant):
    entry = load(plant, "equipment", "equipment,class,in_service\nQ1,pump,2020-01-01")
    event = failure(plant, "Q1")
    with plant.writing(TESTER) as journal:
        image = {"digest": "d", "media_type": "image/png", "content": b"\0x", "thumbnail": b"y"}
        journal.create(Photo, {"event_id": event, **image})
    assert obstacles(plant, entry) == {("event", event): undo_plan.REFERS}
    void(plant, "events", event)
    assert undo(plant, entry).swept == 2
    with plant.reading() as session:
        assert [row["content"] for row in withdrawn_rows(session, Photo)] == [b"\0x"]


@on_sqlite
def test_codes_positions_and_sites_that_came_into_use_are_in_the_way(plant):
    text = "equipment,date,kind,replaced\nP6,2022-01-01,maintenance,gasket"
    coded = load(plant, "events", text, add_codes=True)
    event = failure(plant, replaced="gasket")
    assert obstacles(plant, coded) == {("event", event): undo_plan.REFERS}
    placed = load(plant, "positions", "position\nX-1")
    stay = submit(
        plant, "installations", {"equipment": "P3", "position": "X-1", "start": date.today()}
    )
    assert obstacles(plant, placed) == {("installation", stay): undo_plan.REFERS}
    sited = load(plant, "sites", "site\nEast")
    account = make_account(plant, "engineer", ["East"])
    assert obstacles(plant, sited) == {("account", account): undo_plan.REFERS}


@on_sqlite
def test_a_later_change_is_in_the_way_unless_it_is_unrelated_or_taken_back(plant):
    entry = load(plant, "events", "ref,equipment,date,kind\nWO-9,P6,2022-01-01,failure")
    alter(plant, Event, 7, cost=5.0)
    assert obstacles(plant, entry) == {("event", 7): undo_plan.CHANGED}
    alter(plant, Event, 7, cost=None)
    undo(plant, entry)

    entry = load(plant, "equipment", "equipment,class,manufacturer\nP1,pump,Acme", update=True)
    alter(plant, Equipment, 1, manufacturer="Bolt", serial="42")
    assert obstacles(plant, entry) == {("equipment", 1): undo_plan.CHANGED}
    alter(plant, Equipment, 1, manufacturer="Acme")
    undo(plant, entry)
    query = select(Equipment.manufacturer, Equipment.serial, Equipment.search_key)
    assert rows(plant, query.where(Equipment.id == 1)) == [(None, "42", "p1\n42\n\n")]


@on_sqlite
def test_a_report_set_aside_as_a_duplicate_is_not_lost(plant):
    report = failure(plant)
    entry = load(plant, "events", "ref,equipment,date,kind\nWO-9,P6,2022-06-02,failure")
    with plant.writing(TESTER) as journal:
        corrections.mark_duplicate(journal, report, report + 1)
    assert obstacles(plant, entry) == {("event", report): undo_plan.DUPLICATE}
    void(plant, "events", report, corrections.restore)
    undo(plant, entry)
    assert column(plant, Event.id, Event.equipment_id == 6, ~Event.voided) == [report]


@on_sqlite
def test_a_removal_is_not_undone_under_the_next_item(plant):
    entry = load(plant, "events", "equipment,date,kind\nP6,2022-01-01,removal")
    stay = submit(
        plant, "installations", {"equipment": "P3", "position": "S-3", "start": date.today()}
    )
    assert obstacles(plant, entry) == {("installation", stay): undo_rules.OVERLAPS}
    void(plant, "installations", stay)
    undo(plant, entry)
    assert column(plant, Installation.ended_at, Installation.equipment_id == 6) == [None]


@on_sqlite
def test_no_failure_is_left_outside_an_installation(plant):
    entry = load(plant, "installations", "equipment,position,start\nP3,N-3,2022-01-01")
    event = failure(plant, "P3")
    assert obstacles(plant, entry) == {("event", event): undo_rules.NOT_INSTALLED}
    void(plant, "equipment", 3)
    assert obstacles(plant, entry) == {("equipment", 3): undo_rules.VOIDED}

    entry = load(
        plant, "events", "ref,equipment,date,kind\nWO-5,P5,2021-05-01,failure", update=True
    )
    submit(plant, "events", {"equipment": "P5", "date": date(2021, 5, 2), "kind": "removal"})
    assert obstacles(plant, entry) == {("event", 5): undo_rules.NOT_INSTALLED}


@on_sqlite
def test_no_meter_is_left_running_backwards(plant):
    reading = {"equipment": "P1", "meter": "hours"}
    entry = load(plant, "readings", "equipment,meter,date,value,reset\nP1,hours,2022-01-01,0,yes")
    later = submit(plant, "readings", reading | {"date": date(2022, 2, 1), "value": 10.0})
    assert obstacles(plant, entry) == {("reading", later): undo_rules.METER}

    text = "equipment,meter,date,value\nP1,hours,2020-07-19,3500"
    entry = load(plant, "readings", text, update=True)
    later = submit(plant, "readings", reading | {"date": date(2020, 8, 1), "value": 3700.0})
    assert obstacles(plant, entry) == {("reading", later): undo_rules.METER}
    assert column(plant, Reading.value, Reading.id == 1) == [3500]


@on_sqlite
def test_no_event_is_left_with_the_mode_of_another_class(plant):
    entry = load(plant, "equipment", "equipment,class\nP6,valve", update=True)
    event = failure(plant, mode="FTC")
    assert obstacles(plant, entry) == {("event", event): undo_rules.OTHER_CLASS}


@on_sqlite
def test_a_record_does_not_go_back_to_what_has_been_withdrawn(plant):
    first = load(plant, "positions", "position,site\nX-1,South")
    alter(plant, Installation, 7, position_id=7)
    second = load(
        plant, "installations", "equipment,position,start\nP6,S-3,2020-01-01", update=True
    )
    undo(plant, first)
    assert obstacles(plant, second) == {("installation", 7): undo_rules.NO_WAY_BACK}


@on_sqlite
@pytest.mark.parametrize(
    ("kind", "text", "refused", "allowed"),
    [
        ("events", "equipment,date,kind\nP6,2022-01-01,failure", ("technician",), ("engineer", 3)),
        ("events", "equipment,date,kind\nP6,2022-01-01,removal", ("engineer", 2), ("engineer", 3)),
        (
            "events",
            "ref,equipment,date,kind\nWO-1,P6,2020-04-10,failure",
            ("engineer", 3),
            ("engineer", 2, 3),
        ),
        (
            "readings",
            "equipment,meter,date,value\nP6,km,2022-01-01,1",
            ("engineer", 2),
            ("engineer", 3),
        ),
        (
            "readings",
            "equipment,meter,date,value\nP6,new,2022-01-01,1",
            ("engineer",),
            ("administrator",),
        ),
        ("equipment", "equipment,class,model\nP6,pump,X", ("engineer", 2), ("engineer", 3)),
        ("positions", "position,site\nX,South", ("administrator", 2), ("engineer", 3)),
        ("sites", "site,timezone\nSouth,Asia/Tokyo", ("engineer",), ("administrator", 3)),
        ("sites", "site\nEast", ("administrator", 3), ("administrator",)),
    ],
)
def test_an_undo_takes_the_role_and_the_sites_that_the_import_would(
    plant, kind, text, refused, allowed
):
    def actor(role, *sites):
        return Actor("someone", "form", role, None, frozenset(sites))

    before = records(plant)
    entry = load(plant, kind, text, update=True, add_codes=True)
    with pytest.raises(Forbidden):
        undo(plant, entry, actor(*refused))
    undo(plant, entry, actor(*allowed))
    assert records(plant) == before


@on_sqlite
def test_it_is_one_transaction_with_a_fixed_number_of_queries(plant, monkeypatch):
    counts = []
    for size in (2, 200):
        lines = [f"Q{number},pump,G,2020-01-01" for number in range(size)]
        entry = load(plant, "equipment", "\n".join(["equipment,class,fluid,in_service", *lines]))
        with counting_queries(plant) as statements:
            undo(plant, entry)
        counts.append(len(statements))
    assert counts[0] == counts[1]

    entry = load(plant, "equipment", "equipment,class,in_service\nQ,pump,2020-01-01")
    before, withdraw = contents(plant), Journal.withdraw

    def failing_late(journal, model, ids):
        if model is Position:
            raise OSError("the disk is full")
        withdraw(journal, model, ids)

    monkeypatch.setattr(Journal, "withdraw", failing_late)
    with pytest.raises(OSError, match="full"):
        undo(plant, entry)
    assert contents(plant) == before


@on_sqlite
def test_the_command_lists_names_what_is_in_the_way_and_undoes(database, run):
    Path("pumps.csv").write_text("equipment,class,in_service\nQ1,pump,2020-01-01\n")
    Path("orders.csv").write_text("ref,equipment,date,kind\nWO-1,Q1,2021-02-03,failure\n")
    assert "Nothing has been imported" in run("undo").stdout
    run("import", "equipment", "pumps.csv")
    run("import", "events", "orders.csv")
    refused = run("undo", "2", "--json")
    assert refused.exit_code == 1
    assert "Failure of Q1 on 2021-02-03: It refers to" in refused.stderr
    assert "Undo these later imports first: 3 (events: orders.csv)" in refused.stderr
    assert json.loads(refused.stdout)["later_imports"] == [3]
    assert "Events: 1 record withdrawn" in run("undo", "3", "--dry-run").stdout
    assert column(database, Event.ref) == ["WO-1"]
    assert run("undo", "3", "--reason", "Wrong month").exit_code == 0
    assert column(database, ChangeSet.reason)[-1] == "Wrong month"
    assert "events: orders.csv  (undone)" in run("undo").stdout
    done = json.loads(run("undo", "2", "--json").stdout)
    assert done["withdrawn"] == {"equipment": 1, "position": 1, "installation": 1}
    for kind, name in (("equipment", "pumps.csv"), ("events", "orders.csv")):
        assert json.loads(run("import", kind, name, "--json").stdout)["created"] == 1

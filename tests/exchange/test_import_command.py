import json
from datetime import UTC, datetime
from pathlib import Path

import pytest
from sqlalchemy import func, select

from rexdb.cli.importing import KINDS
from rexdb.records.catalogue import Catalogue
from rexdb.records.catalogue_file import load_catalogue
from rexdb.records.models import ChangeSet, Equipment, Event, Position, SheetValue
from rexdb.records.operations.fields import PLANT_KINDS
from tests.support import PLANT, TESTER

FILES = Path(__file__).parent / "files"
MIXED = """equipment,Date,kind,mode,renewed
P6,2021-03-01,failure,NOI,
P9,2021-03-01,failure,NOI,
P6,2021-02-30,failure,NOI,perhaps
P6,2021-03-02,failure,ZZZ,
P6,2021-03-03,failure,NOI,no,extra
"""
# The days of the six events in seed/examples/plant.
DAYS = ["2020-04-10", "2020-07-19", "2020-10-27", "2021-02-04", "2021-05-15", "2021-08-23"]


@pytest.fixture
def load(run):
    def load(kind, text, *flags):
        Path("file.csv").write_text(text, encoding="utf-8")
        return run("import", kind, "file.csv", *flags)

    return load


@pytest.fixture
def register(run, database):
    for kind in KINDS[:4]:
        assert run("import", kind, PLANT / f"{kind}.csv").exit_code == 0
    return database


def counts(result):
    document = json.loads(result.stdout)
    return [document[name] for name in ("created", "updated", "unchanged", "skipped", "rejected")]


def stored(database, *columns):
    with database.reading() as session:
        return [tuple(row) for row in session.execute(select(*columns).order_by(columns[0]))]


def test_every_kind_loads_and_loading_again_changes_nothing(run):
    for kind in PLANT_KINDS:
        path = PLANT / f"{kind}.csv"
        rows = len(path.read_text().splitlines()) - 1
        assert counts(run("import", kind, path, "--json")) == [rows, 0, 0, 0, 0]
        assert counts(run("import", kind, path, "--json")) == [0, 0, rows, 0, 0]


def test_one_bad_row_writes_nothing_and_all_are_listed(plant, load):
    result = load("events", MIXED, "--json")
    assert (result.exit_code, counts(result)) == (1, [0, 0, 0, 0, 4])
    places = [(fault["line"], fault["column"]) for fault in json.loads(result.stdout)["problems"]]
    assert places == [(3, "equipment"), (4, "Date"), (4, "renewed"), (5, "mode"), (6, None)]
    assert "--skip-bad" in result.stderr
    assert len(stored(plant, Event.id)) == 6


def test_skip_bad_loads_the_rest(plant, load):
    result = load("events", MIXED, "--skip-bad")
    assert result.exit_code == 0
    assert 'line 4, column renewed: "perhaps" is neither yes nor no' in result.stderr
    assert len(stored(plant, Event.id)) == 7


def test_a_dry_run_counts_and_leaves_no_trace(database, load):
    before = stored(database, func.count(ChangeSet.id))
    result = load("positions", "Tag;Duty\nA-1;50 %\n", "--dry-run", "--json")
    assert (result.exit_code, counts(result)) == (0, [1, 0, 0, 0, 0])
    assert stored(database, Position.tag) == []
    assert stored(database, func.count(ChangeSet.id)) == before


def test_a_change_needs_update(database, load):
    load("positions", "Tag;Duty\nA-1;50 %\n")
    assert "--update" in load("positions", "position,duty\na-1,0.25\n").stderr
    assert stored(database, Position.duty) == [(0.5,)]
    result = load("positions", "position,duty\na-1,0.25\n", "--update", "--json")
    assert (counts(result), stored(database, Position.duty)) == ([0, 1, 0, 0, 0], [(0.25,)])


def test_a_french_spreadsheet(register, run):
    assert run("import", "events", FILES / "french-excel.csv").exit_code == 0
    events = stored(register, Event.ref, Event.occurred_at, Event.repair_hours, Event.renewed)
    assert [event[1].date().isoformat() for event in events] == DAYS
    assert [event[2] for event in events] == [4.5, 6, 31.25, 8, 2, 24]
    assert [event[0] for event in events if event[3]] == ["WO-3", "WO-6"]
    fifth = stored(register, Event.ref, Event.last_ok, Event.comment)[4]
    assert fifth == ("WO-5", datetime(2021, 4, 15, tzinfo=UTC), "Trouvée à l'essai\nmensuel")


def test_a_tabbed_export_with_its_own_headings(register, run):
    result = run(
        *("import", "events", FILES / "sap-tabs.xls", "--json"),
        *("--map", "ref=Notification", "--map", "date=Malfunct. start+Start Malfn (T)"),
        *("--map", "kind=Typ", "--value", "kind:M2=failure", "--value", "kind:M3=maintenance"),
        *("--skip", "System status=DLFL"),
    )
    assert counts(result) == [6, 0, 0, 1, 0]
    events = stored(register, Event.ref, Event.occurred_at)
    assert events[0][0] == "000010004710"
    assert [event[1].date().isoformat() for event in events] == DAYS
    assert json.loads(result.stdout)["unused_columns"][:2] == ["Description #4", "Description #5"]


def test_sheet_attributes_by_label_and_by_the_kind_that_each_class_gives(database, load):
    with database.writing(TESTER) as journal:
        load_catalogue(
            journal,
            b'[class.pipe.attributes.bore]\nkind = "number"\nlabel = { fr = "Calibre" }\n'
            b'[class.hose.attributes.bore]\nkind = "text"\n',
        )
    text = "equipment;Classe;Calibre;Nature du fluide\nA;pipe;1 200,5;\nB;hose;1.5;\nC;Pompe;;G\n"
    assert load("equipment", text).exit_code == 0
    with database.reading() as session:
        sea_water = Catalogue(session).classes["pump"].attributes["fluid"].codes["G"].id
    answers = stored(
        database, SheetValue.equipment_id, SheetValue.number, SheetValue.words, SheetValue.code_id
    )
    assert [answer[1:] for answer in answers] == [
        (1200.5, None, None),
        (None, "1.5", None),
        (None, None, sea_water),
    ]
    unused = load("equipment", "equipment,class,bore\nD,pump,12\n").stdout
    assert "Columns not used: bore" in unused


def test_the_summary_counts_positions_and_codes(database, load):
    text = "equipment,fluid,in_service,Colour\n007,brine,2020-01-01,red\n"
    assert "--add-codes" in load("equipment", text, "--set", "class=pump").stderr
    result = load("equipment", text, "--set", "class=pump", "--add-codes")
    words = " ".join(result.stdout.split())
    for part in ("Created 1", "Positions made 1", "Codes added 1", "fluid=brine", "used: Colour"):
        assert part in words
    assert stored(database, Equipment.identifier) == [("007",)]


@pytest.mark.parametrize("backend", ["sqlite"])
def test_text_from_the_file_cannot_steer_the_terminal(load):
    result = load("equipment", 'equipment,class,[red]\x1b]0;x\nA,"[/b]\x1b]0;y\nCreated 9",\n')
    assert "\x1b" not in result.output
    assert "\nCreated 9" not in result.output
    assert "[/b]" in result.stderr
    assert "[red]" in result.stdout


@pytest.mark.parametrize("backend", ["sqlite"])
@pytest.mark.parametrize(
    ("text", "says", "line"),
    [
        ("equipment,date,kind\nP6,03/04/2020,failure\n", "--dates", 2),
        ("equipment,date\nP6,2020-04-03\n", "--map kind=", None),
        ("date,kind\n2020-04-03,failure\n", "--map equipment=", None),
    ],
)
def test_a_file_refused_whole_still_gives_json(load, text, says, line):
    result = load("events", text, "--json", "--skip-bad")
    (problem,) = json.loads(result.stdout)["problems"]
    assert (result.exit_code, problem["line"]) == (1, line)
    assert says in problem["message"]
    assert says in result.stderr


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_missing_file_is_a_refusal(run):
    result = run("import", "sites", "absent.csv")
    assert result.exit_code == 1
    assert "absent.csv cannot be read" in result.stderr


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        (["--map", "date"], "FIELD=COLUMN"),
        (["--value", "kind=failure"], "FIELD:RAW=CODE"),
        (["--set", "kind=a", "--set", "Kind=b"], "twice"),
        (["--decimal", ";"], "comma"),
    ],
)
def test_a_malformed_flag_is_a_wrong_call(command, flags, says):
    result = command("import", "events", "file.csv", *flags)
    assert result.exit_code == 2
    assert says in result.stderr

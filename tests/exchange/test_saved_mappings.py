"""`--save-mapping`, `--mapping`, `rexdb mapping`, and the command's progress bar."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from sqlalchemy import select

from rexdb.exchange.importing import ImportOptions, import_file
from rexdb.exchange.mapping import Mapping
from rexdb.records.models import Event
from tests.support import TESTER

pytestmark = pytest.mark.usefixtures("plant")
sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])

HEAD = "Order;Asset;Day;Type;Paid\n"
FLAGS = [
    *("--map", "ref=Order", "--map", "equipment=#2", "--map", "date=Day", "--map", "kind=Type"),
    *("--map", "cost=Paid", "--value", "kind:CM=failure", "--skip", "Type=XX"),
]


@pytest.fixture
def load(run):
    def imported(text, *flags):
        Path("in.csv").write_text(text)
        return run("import", "events", "in.csv", *flags)

    return imported


@pytest.fixture
def saved(plant, load):
    assert load(f"{HEAD}A;P1;25/03/2021;CM;4,5\n", *FLAGS, "--save-mapping", "SAP").exit_code == 0


def stored(database, ref):
    with database.reading() as session:
        event = session.scalars(select(Event).where(Event.ref == ref)).one()
        return event.occurred_at.date().isoformat(), event.kind, event.cost


def listed(run):
    return json.loads(run("mapping", "list", "--json").stdout)["mappings"]


@pytest.mark.usefixtures("saved")
def test_a_mapping_reads_next_months_file_and_can_be_listed_and_deleted(load, run, plant):
    moved = "Type;Paid;Order;Asset;Day\nCM;1.250;B;P2;03/04/2021\nXX;;C;P2;\n"
    done = load(moved, "--mapping", "sap")
    assert stored(plant, "B") == ("2021-04-03", "failure", 1250)
    assert "like the file that the mapping was made for: day first" in done.stdout

    assert "--value kind:cm=failure" in run("mapping", "list").stdout
    assert [(each["name"], each["columns"]["equipment"]) for each in listed(run)] == [
        ("SAP", "Asset")
    ]
    assert run("mapping", "delete", "Sap").exit_code == 0
    assert listed(run) == []
    assert 'There is no mapping "SAP"' in load(moved, "--mapping", "SAP").stderr


@sqlite_only
@pytest.mark.usefixtures("saved")
def test_what_a_file_shows_outweighs_the_habit_and_a_mixture_is_still_refused(load, plant):
    load(f"{HEAD}B;P2;03/04/2021;CM;1.250\nC;P2;04/25/2021;CM;2.5\n", "--mapping", "SAP")
    assert stored(plant, "B") == ("2021-03-04", "failure", 1.25)
    mixed = load(f"{HEAD}D;P2;25/04/2021;CM;\nE;P2;04/26/2021;CM;\n", "--mapping", "SAP")
    assert (mixed.exit_code, "month first" in mixed.stderr) == (1, True)


@sqlite_only
@pytest.mark.usefixtures("saved")
def test_flags_overrule_it_and_saving_under_its_own_name_changes_it(load, plant):
    flags = ["--mapping", "SAP", "--value", "kind:PM=maintenance"]
    load(f"{HEAD}B;P2;03/04/2021;PM;\n", *flags, "--save-mapping", "SAP")
    load(f"{HEAD}C;P2;03/04/2021;PM;\nD;P2;05/04/2021;CM;\n", "--mapping", "SAP")
    overruled = ["--mapping", "SAP", "--dates", "mdy", "--set", "kind=inspection"]
    load(f"{HEAD}E;P2;03/04/2021;CM;\n", *overruled)
    assert [stored(plant, ref)[:2] for ref in "CDE"] == [
        ("2021-04-03", "maintenance"),
        ("2021-04-05", "failure"),
        ("2021-03-04", "inspection"),
    ]


@sqlite_only
@pytest.mark.usefixtures("saved")
def test_another_mapping_is_never_overwritten_and_nothing_is_saved_without_a_load(load, run):
    text = f"{HEAD}B;P2;26/03/2021;CM;\n"
    clash = load(text, *FLAGS, "--value", "kind:PM=maintenance", "--save-mapping", "sap")
    assert (clash.exit_code, "Another mapping is called" in clash.stderr) == (1, True)
    assert "not saved" in load(text, *FLAGS, "--save-mapping", "Dry", "--dry-run").stderr
    assert "not saved" in load(text.replace("P2", "P9"), *FLAGS, "--save-mapping", "Bad").stderr
    assert load(text, *FLAGS, "--save-mapping", " ").exit_code == 1
    assert [(each["name"], each["values"]) for each in listed(run)] == [
        ("SAP", {"kind": {"cm": "failure"}})
    ]
    same = load(text, *FLAGS, "--save-mapping", "SAP", "--json")
    assert json.loads(same.stdout)["created"] == 1


@sqlite_only
@pytest.mark.usefixtures("saved")
def test_a_refusal_points_at_a_mapping_that_fits_and_one_of_another_kind_is_refused(load, run):
    assert 'give --mapping "SAP"' in load(f"{HEAD}B;P2;26/03/2021;CM;\n").stderr
    assert "--mapping" not in load("Order;Asset\nB;P2\n").stderr
    assert "is for events" in run("import", "readings", "in.csv", "--mapping", "SAP").stderr


def test_progress_passes_through_each_stage_and_reaches_its_total(plant):
    rows = "".join(f"R{n},P1,inspection,2021-04-01\n" for n in range(4500))
    data, told = f"ref,equipment,kind,date\n{rows}".encode(), []
    import_file(plant, TESTER, "events", data, Mapping(), ImportOptions(), watch=told.append)
    latest = {progress.stage: (progress.done, progress.total) for progress in told}
    assert list(latest.items()) == [
        ("reading", (4501, 4501)),
        ("checking", (4000, 4500)),
        ("waiting", (0, None)),
        ("writing", (4500, 4500)),
    ]


@sqlite_only
def test_the_bar_is_drawn_on_a_terminal_only(load, location):
    pty = pytest.importorskip("pty")
    assert load(f"{HEAD}A;P1;25/03/2021;CM;\n", *FLAGS, "--dry-run").stderr == ""
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "rexdb", "--db", location, "import", "events", "in.csv"]
    with subprocess.Popen(
        [*command, *FLAGS, "--json"],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
    ) as process:
        os.close(theirs)
        drawn = b""
        with open(ours, "rb", buffering=0) as terminal, suppress(OSError):  # noqa: PTH123
            while piece := terminal.read(4096):
                drawn += piece
        assert json.load(process.stdout)["created"] == 1
    assert b"Writing the records" in drawn

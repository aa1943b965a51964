import csv
import errno
import io
import json
from datetime import datetime
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from rexdb.exchange import workbook_writing
from rexdb.exchange.fields import Field, Type
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.reader import open_file
from rexdb.exchange.workbook_writing import new_workbook
from rexdb.records.models import Event
from rexdb.records.operations import FIELDS
from rexdb.records.queries import record_rows
from rexdb.text import trimmed
from tests.exchange.awkward import CATALOGUE, contents, load_awkward_plant
from tests.support import save
from tests.web.records import alter

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])
ROWS = {
    "sites": 5,
    "positions": 9,
    "equipment": 9,
    "installations": 10,
    "events": 34,
    "readings": 7,
    "measurements": 3,
    "campaigns": 5,
    "test-units": 8,
    "test-results": 9,
    "test-measurements": 2,
    "halt-steps": 2,
}


@pytest.fixture
def awkward(database):
    load_awkward_plant(database)
    return database


def done(result):
    assert result.exit_code == 0, result.output
    return result.stdout


def table(path):
    return list(csv.DictReader(io.StringIO(Path(path).read_text("utf-8-sig"))))


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_every_kind_imports_again_unchanged(awkward, run, extension, monkeypatch):
    monkeypatch.setattr(record_rows, "CHUNK", 2)
    before = contents(awkward)
    for kind in FIELDS:
        written = json.loads(done(run("export", kind, "-o", f"out.{extension}", "--json")))
        read = json.loads(done(run("import", kind, f"out.{extension}", "--json")))
        assert written["rows"] == read["unchanged"] == ROWS[kind]
        assert (read["unused_columns"], read["notices"]) == ([], [])
    assert contents(awkward) == before


@on_sqlite
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_new_database_gets_the_same_records_and_lives(awkward, run, command, extension):
    Path("fan.toml").write_text(CATALOGUE)
    done(command("init", "--timezone", "America/Lima"))
    done(command("catalog", "load", "fan.toml"))
    for kind in FIELDS:
        done(run("export", kind, "-o", f"old.{extension}"))
        done(command("import", kind, f"old.{extension}", *["--update"] * (kind == "sites")))
        done(run("export", kind, "-o", "old.csv"))
        done(command("export", kind, "-o", "new.csv"))
        assert table("new.csv") == table("old.csv")
    for population in (["pump", "--clock", "hours"], ["fan"]):
        study = ["lives", "--until", "2023-12-31", "--class", *population]
        new, old = (list(csv.DictReader(io.StringIO(done(on(*study))))) for on in (command, run))
        assert len(old) > 3
        numbers = {"event_id": "", "renewal_id": ""}  # these are each database's own
        assert [row | numbers for row in new] == [row | numbers for row in old]


@on_sqlite
def test_what_a_csv_file_holds(awkward, run):
    for kind in FIELDS:
        done(run("export", kind, "-o", f"{kind}.csv"))
    assert Path("sites.csv").read_bytes().startswith(b"\xef\xbb\xbfsite,timezone,")
    until = {row["site"]: row["records_until"] for row in table("sites.csv")}
    assert (until["Paris"], until["'=Tokyo"]) == ("2023-06-30", "2023-01-01 12:00:00")
    assert [(row["date"], row["value"]) for row in table("readings.csv")[4:]] == [
        ("2021-10-31 02:30:00", "100.1250"),
        ("2021-10-31 02:30:00+01:00", "101.1250"),
        ("2020-01-01 00:00:00+09:00", "123456789.12345679"),
    ]
    items = {row["equipment"]: (row["type"], row["fluid"]) for row in table("equipment.csv")}
    assert (items["P1"], items["007"], items["7"]) == (("02", "G"), ("", "0.0"), ("", "-1.2340"))
    assert "Ghost" not in items
    assert "WRONG" not in [row["ref"] for row in table("events.csv")]


@on_sqlite
def test_a_workbook_has_dates_numbers_and_text_but_no_formula(awkward, run):
    done(run("export", "events", "-o", "events.XLSX"))
    headings, *rows = openpyxl.load_workbook("events.XLSX").active.iter_rows()
    cells = {top.value: column for top, *column in zip(headings, *rows, strict=True)}
    assert {cell.data_type for row in rows for cell in row} == {"s", "n", "d"}
    comments = {cell.value: cell for cell in cells["comment"]}
    for text in ("=1+1", "+33 1", "-5", "@home"):
        assert (comments[text].quotePrefix, comments[text].number_format) == (True, "@")
    assert {"'plain", "007", "two\nlines\nand a third"} <= comments.keys()
    assert {0.30000000000000004, 0, 1e-7, None} == {cell.value for cell in cells["cost"]}
    dates = {cell.value for cell in cells["date"]}
    assert {datetime(2021, 10, 31, 2, 30), "2021-10-31 02:30:00+01:00"} <= dates


@settings(max_examples=15, phases=[Phase.explicit, Phase.generate])
@example(
    [("_x000A_x0041_", 0.1 + 0.2, datetime(1905, 7, 1)), ("<r></r>", 1e15, datetime(2020, 3, 4))]
)
@example([("a", 0.0, datetime(1890, 5, 13)), ("b", 0.0, datetime(2020, 3, 4))])
@given(
    st.lists(
        st.tuples(
            st.lists(
                st.sampled_from([*"a '\"=+-@\n\t&<é\x01", "<r>", "</r>", "_x0041_", "_x000A"]),
                max_size=6,
            ).map(lambda pieces: trimmed("".join(pieces))),
            st.floats(-1e300, 1e300),
            st.datetimes(datetime(1890, 1, 1), datetime(2100, 1, 1)).map(
                lambda moment: moment.replace(microsecond=0)
            ),
        ),
        min_size=10,
        max_size=20,
    )
)
def test_any_cell_of_a_workbook_is_read_back(rows):
    fields = [Field("comment"), Field("cost", Type.NUMBER), Field("date", Type.DATE)]
    with workbook_writing.new_workbook(stream := io.BytesIO()) as book:
        writer = workbook_writing.SheetWriter(book, "events")
        writer.add_headings([field.name for field in fields])
        for row in rows:
            writer.add(row)
    file = open_file(stream.getvalue(), Mapping(), fields)
    read = file.read(fields, file.match(fields))
    texts, numbers, dates = (read.typed(field.name, field.type).array() for field in fields)
    assert read.problems == []
    moments = [datetime.fromisoformat(day.isoformat()) for day in dates]
    assert list(zip([text or "" for text in texts], numbers, moments, strict=True)) == rows


@on_sqlite
def test_too_many_rows_for_a_sheet_are_refused_and_the_old_file_stays(plant, run, monkeypatch):
    monkeypatch.setattr(workbook_writing, "SHEET_ROWS", 7)
    done(run("export", "events", "-o", "out.xlsx"))
    before = Path("out.xlsx").read_bytes()
    refused = run("export", "installations", "-o", "out.xlsx")
    assert refused.exit_code == 1
    assert "holds 6 rows, and there are 7. Export them as CSV" in refused.stderr
    assert Path("out.xlsx").read_bytes() == before
    assert not list(Path().glob(".*"))


@on_sqlite
@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_fault_half_way_leaves_no_file(plant, run, monkeypatch, name):
    def failing(_session):
        yield ["N-1", "North", None, 1.0]
        raise OSError(28, "No space left on device")

    monkeypatch.setitem(
        record_rows._PLAIN, "positions", ("position site description duty", failing)
    )
    result = run("export", "positions", "-o", name)
    assert result.exit_code == 1
    assert f"{name} cannot be written (No space left on device)" in result.stderr
    assert [path for path in Path().iterdir() if "sqlite3" not in path.name] == []


@on_sqlite
def test_wrong_calls_name_the_way_out(run):
    Path("folder.csv").mkdir()
    for arguments, code, words in [
        (["-o", "out.txt"], 2, ".csv or .xlsx"),
        (["-o", "out.csv", "--blank"], 2, "with .xlsx"),
        (["-o", "out.csv", "--class", "pump"], 2, "go with --blank"),
        (["-o", "out.xlsx", "--blank", "--class", "cow"], 1, "not a known class"),
        (["-o", "nowhere/out.csv"], 1, "nowhere/out.csv cannot be written"),
        (["-o", "folder.csv"], 1, "not an ordinary file"),
    ]:
        result = run("export", "events", *arguments)
        assert (result.exit_code, words in result.stderr) == (code, True), result.output


@on_sqlite
def test_events_that_an_import_would_merge_are_pointed_out(plant, run):
    save(
        plant,
        "events",
        "equipment,date,kind,cost\nP6,2021-01-01,failure,1\nP6,2021-01-01,failure,2",
    )
    assert run("export", "events", "-o", "out.csv").stderr == ""
    alter(plant, Event, 8, cost=1.0)
    assert "1 event has no ref and repeats" in run("export", "events", "-o", "out.csv").stderr


def test_a_workbook_that_finds_the_disk_full_leaves_no_archive_open():
    class Full(io.BytesIO):
        def write(self, _data):
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space") as caught, new_workbook(Full()) as book:
        book.add_worksheet().write_string(0, 0, "a")
    held = (value for entry in caught.traceback for value in entry.locals.values())
    assert {value.fp for value in held if isinstance(value, ZipFile)} == {None}

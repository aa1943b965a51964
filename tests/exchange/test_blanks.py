import json
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

from rexdb.records.models import Equipment, Event, Position, SheetValue
from rexdb.records.operations import FIELDS
from tests.exchange.awkward import CATALOGUE
from tests.records.stored import column, sizes, utc
from tests.support import save

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

FIRST = object()  # the first entry of the cell's drop-down list
DAY, LATER = date(2020, 3, 4), datetime(2020, 5, 6, 7, 8)
ROWS = {
    "sites": ["Lyon", "Europe/Paris", DAY, date(2021, 1, 2)],
    "positions": ["001", FIRST, "Intake", 0.125],
    "equipment": ["007", FIRST, "Acme", "10", "0042", FIRST, DAY, "001", FIRST, *[FIRST] * 5],
    "installations": ["007", "002", date(2019, 1, 2), date(2019, 2, 1), FIRST, FIRST],
    "events": [
        *("007", "001", LATER, FIRST, "0099", *[FIRST] * 6, DAY, FIRST, FIRST, LATER, 1.125, 1250),
        *(None, "Leak", None, FIRST),
    ],
    "readings": ["007", FIRST, LATER, 1.125, FIRST],
    "measurements": ["007", FIRST, LATER, 1.125],
    "campaigns": ["01", FIRST, FIRST, "Show 1000 h", "Leak", "Water", 5, 1000, "hours"],
    "test-units": ["01", "007", 80],
    "test-results": ["01", "007", "failure", 1.125, 1, "Crack"],
}


def blank(run, kind, *flags):
    result = run("export", kind, "--blank", "-o", "blank.xlsx", *flags)
    assert result.exit_code == 0, result.output
    return openpyxl.load_workbook("blank.xlsx")


def lists(book):
    """The entries of each drop-down list, by heading."""
    found, sheet = {}, book.worksheets[0]
    for rule in sheet.data_validations.dataValidation:
        name, cells = rule.formula1.replace("$", "").split("!")
        [span] = rule.sqref.ranges
        assert (span.min_row, span.max_row) == (2, 2**20)
        entries = book[name.strip("'")][cells if ":" in cells else f"{cells}:{cells}"]
        found[sheet.cell(1, span.min_col).value] = [cell.value for (cell,) in entries]
    return found


def fill_and_import(run, book, kind, row):
    sheet, offered = book.worksheets[0], lists(book)
    for top, value in zip(sheet[1], row, strict=False):
        sheet.cell(2, top.column, offered[top.value][0] if value is FIRST else value)
    book.save("filled.xlsx")
    result = run("import", kind, "filled.xlsx", "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_each_blank_once_filled_imports_with_no_flags(database, run, language):
    for kind, row in ROWS.items():
        read = fill_and_import(run, blank(run, kind, "--language", language), kind, row)
        assert read["created"] == 1
        assert {field.name for field in FIELDS[kind]} <= read["columns"].keys()
    assert column(database, Equipment.serial) == ["0042"]
    assert column(database, Position.duty) == [0.125, None]
    assert column(database, Event.occurred_at) == [utc("2020-05-06 07:08")]
    assert column(database, Event.repair_hours) == [1.125]
    assert sizes(database)[SheetValue.__tablename__] == 5


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_blanks_of_a_halt_and_of_a_degradation_test_import_too(database, run, language):
    save(database, "campaigns", "campaign,class,kind\nH,pump,halt\nD,pump,degradation")
    rows = {
        "halt-steps": ["H", 1, FIRST, -40, "°C", 10, FIRST],
        "test-measurements": ["D", "007", 0, 1.125],
    }
    for kind, row in rows.items():
        read = fill_and_import(run, blank(run, kind, "--language", language), kind, row)
        assert (read["created"], read["unused_columns"]) == (1, [])


def test_a_blank_of_one_class_has_its_labels_and_keeps_ids_as_text(run):
    book = blank(run, "equipment", "--class", "pump", "--language", "fr")
    sheet, help_sheet, hidden = book.worksheets
    offered = {heading.lower(): entries for heading, entries in lists(book).items()}
    assert offered["classe"] == ["Pompe"]
    assert [entry.lower() for entry in offered["type de pompe"]] == [
        *("volumétrique", "centrifuge", "hélicoïdale", "autre")
    ]
    assert offered["âge connu"] == ["oui", "non"]
    assert (sheet["A1"].value, sheet.column_dimensions["A"].number_format) == ("Équipement", "@")
    assert (sheet.max_row, hidden.sheet_state) == (1, "hidden")
    assert {top.value for top in sheet[1]} <= {cell.value for cell in help_sheet["A"]}


def test_retired_codes_and_labels_that_could_mislead_are_not_offered(database, run):
    more = """
        [class.fan.attributes.location]
        kind = "text"
        [class.fan.attributes.maker_code]
        label = { en = "Manufacturer" }
        codes = { A = { en = "B" }, B = { en = "Bolt" } }
    """
    Path("fan.toml").write_text(CATALOGUE + more)
    run("catalog", "load", "fan.toml")
    book = blank(run, "equipment", "--class", "fan", "--language", "fr")
    assert (lists(book)["Type"], lists(book)["maker_code"]) == (["Seven", "Odd"], ["A", "Bolt"])
    row = ["F1", FIRST, "Acme", *[None] * 3, DAY, "F-1", None, 2.5, FIRST, "x", "roof", FIRST]
    assert fill_and_import(run, book, "equipment", row)["unused_columns"] == []
    assert column(database, Position.tag) == ["F-1"]

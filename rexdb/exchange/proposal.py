"""A first look at a file: its columns, a few values of each, and the field that each may feed."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from rexdb.errors import Refusal
from rexdb.exchange import reason_column
from rexdb.exchange.columns import clean
from rexdb.exchange.fields import Field
from rexdb.exchange.import_fields import likely_headings, record_fields
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.matching import find_joined, match_columns
from rexdb.exchange.open_records import every_field, open_any, open_records
from rexdb.exchange.reader import OpenFile
from rexdb.records.catalogue import Catalogue

SAMPLES = 3
_SAMPLE_ROWS = 1000

Found = dict[str, tuple[int, ...]]


@dataclass(frozen=True)
class Proposal:
    headings: list[str]
    heading_line: int
    samples: dict[int, list[str]]  # by column, less those with neither heading nor value
    found: Found
    lost: list[str]  # columns that the mapping names, and the file lacks
    sheet: str | None
    sheets: tuple[str, ...]


def propose(data: bytes, kind: str, mapping: Mapping, catalogue: Catalogue) -> Proposal:
    """Refuses only a file that cannot be opened. What is doubtful is left for the user."""
    fields = every_field(kind, catalogue)
    names = {field.name for field in fields}
    # A saved mapping may name an attribute that has been renamed since.
    columns = {name: column for name, column in mapping.columns.items() if name in names}
    file = open_any(data, replace(mapping, columns=columns, constants={}, values={}), fields)
    found: Found = {}
    lost = []
    for name, column in columns.items():
        try:
            found[name] = find_joined(file.headings, column)
        except Refusal:
            lost.append(column)
    if not mapping.exact:
        fields = record_fields(kind)
        with suppress(Refusal):
            fields = (
                open_records(data, kind, mapping, catalogue).fields
                if kind == "equipment"
                else fields
            )
        found = _recognised(file.headings, fields, likely_headings(kind))
    grid = file.grid
    return Proposal(
        file.headings, grid.heading_line, _samples(file), found, lost, grid.sheet, grid.sheets
    )


def _recognised(headings: list[str], fields: list[Field], maybe: dict[str, str]) -> Found:
    found: Found = {}

    def only(field: Field, *, usual: bool = True) -> tuple[int, ...]:
        taken = {at for columns in found.values() for at in columns}
        free = ["" if at in taken else text for at, text in enumerate(headings)]
        with suppress(Refusal):  # several would fit
            return match_columns(free, [field], Mapping(), usual=usual).get(field.name, ())
        return ()

    likely = {name: Field(name, usual=usual) for name, usual in maybe.items()}
    guesses = [likely[field.name] for field in fields if field.name in likely]
    for candidates, usual in ((fields, False), (fields, True), (guesses, True)):
        for field in candidates:
            if field.name not in found and (column := only(field, usual=usual)):
                found[field.name] = column
    if "date" in found:
        found["date"] += only(likely["time"])
    if any(field.name == "cost" for field in fields):
        costs = only(likely["labour"]) + only(likely["material"])
        if len(costs) == 2:
            found.setdefault("cost", costs)
    return found


def _samples(file: OpenFile) -> dict[int, list[str]]:
    rows = list(islice((row for block in file.grid.blocks for row in block.rows), _SAMPLE_ROWS))
    samples = {}
    for at, heading in enumerate(file.headings):
        cells = dict.fromkeys(clean(row[at]).replace("\0", "") for row in rows if at < len(row))
        shown = list(islice((cell for cell in cells if cell and cell != heading), SAMPLES))
        if (heading or shown) and not reason_column.is_heading(heading):
            samples[at] = shown
    return samples

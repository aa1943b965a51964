"""The data in a request, as a file's text or as rows. Never a file's path."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from marshmallow import ValidationError

from rexdb import limits
from rexdb.errors import Invalid, Refusal
from rexdb.exchange.mapping import DecimalMark, Mapping
from rexdb.exchange.problems import BadRows, Problem
from rexdb.exchange.writing import write_csv
from rexdb.i18n import _
from rexdb.studies.testing.data_file import DataFile
from rexdb.text import tidy
from rexdb.web.api.parsing import rejection
from rexdb.web.api.routing import Arguments, Fields
from rexdb.web.api.values import ByName, Cell, Choice, Pairs, Several, Text, Value, Word

MOST_ROWS = 100_000

_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ",", ".": ".", ",": ","}
_FIRST_ROW_LINE = 3  # under the separator's line and the headings
_FILE_TEXT = Text(longest=limits.API_REQUEST_BYTES)


class _Entry(Cell):
    def read(self, value: Any) -> Any:
        if isinstance(value, bool):
            return value
        cell = super().read(value)
        # On one line, so that a line names its row; and 3 stays 3, for a column of codes.
        return tidy(cell) if isinstance(cell, str) else value

    def described(self) -> dict[str, Any]:
        return super().described() | {"type": ["string", "number", "boolean"]}


class _Rows(Value):
    _row = ByName(_Entry(allow_none=True))

    def read(self, value: Any) -> str | list[Arguments]:
        if isinstance(value, str):
            return _FILE_TEXT.read(value)
        if not isinstance(value, list) or not 0 < len(value) <= MOST_ROWS:
            message = _("Give CSV text, or a list of 1 to %(most)s rows.", most=MOST_ROWS)
            raise ValidationError(message)
        return [self._read_row(index, row) for index, row in enumerate(value)]

    def _read_row(self, index: int, row: Any) -> Arguments:
        try:
            cells: Arguments = self._row.deserialize(row)
            if all(cell in (None, "") for cell in cells.values()):  # the reader would pass over it
                raise self.make_error("null")
        except ValidationError as fault:
            raise ValidationError({index: fault.messages}) from None
        return cells

    def described(self) -> dict[str, Any]:
        row = self._row.json_schema()
        return {"type": ["string", "array"], "items": row, "minItems": 1, "maxItems": MOST_ROWS}


# Each is keyed by the name that `DataFile` or `Mapping` gives it.
PICKING_FIELDS: dict[str, Value] = {
    "where": Pairs("Keep these values of each attribute; LOW..HIGH for a number."),
    "modes": Several(Word(), "Count only these modes.", least=1, data_key="mode"),
}
DATA_FIELDS: dict[str, Value] = {
    "data": _Rows("The content of a file as text, or its rows as objects."),
    "data_name": Word("What the result calls the data.", limits.NAME_CHARACTERS),
    "columns": ByName(Text(), "The column of each field.", data_key="map"),
    "constants": ByName(Text(), "A field's value in every row.", data_key="set"),
    "values": ByName(ByName(Text()), "For each field, spellings and codes.", data_key="value"),
    "skips": Pairs("Pass over the rows with these values in a column.", data_key="skip"),
    "decimal": Choice(_MARKS),
}


def data_file(sent: Arguments) -> DataFile:
    data = sent["data"]
    as_rows = isinstance(data, list)
    decimal = _MARKS.get(sent.get("decimal", "point" if as_rows else ""))
    if as_rows and decimal != ".":
        raise Invalid("decimal", _("The numbers of JSON rows have a decimal point."))
    text = _as_csv(data) if as_rows else data
    reading = {
        name: sent[name] for name in ("columns", "constants", "values", "skips") if name in sent
    }
    return DataFile(
        # With the mark, the bytes are known for text, whatever they start with.
        text.removeprefix("\ufeff").encode("utf-8-sig"),
        sent.get("data_name", "data"),
        Mapping(**reading, decimal=decimal),
        sent.get("where", ()),
        sent.get("modes", ()),
    )


@contextmanager
def data_faults(sent: Arguments) -> Iterator[None]:
    """A refusal within this that blames no other argument blames the data."""
    try:
        yield
    except BadRows as bad:
        as_rows = isinstance(sent["data"], list)
        raise rejection(_fault(problem, as_rows) for problem in bad.problems) from None
    except Invalid:
        raise
    except Refusal as refusal:
        raise Invalid("data", str(refusal)) from None


def refuse_any(sent: Arguments, fields: Fields, message: str) -> None:
    if given := [field.data_key or name for name, field in fields.items() if name in sent]:
        raise rejection((name, [message]) for name in given)


def _as_csv(rows: list[Arguments]) -> str:
    names = list(dict.fromkeys(name for row in rows for name in row))
    if len(names) > limits.FILE_COLUMNS:
        raise Refusal(_("Give at most %(count)s columns.", count=limits.FILE_COLUMNS))
    text = io.StringIO()
    text.write("sep=,\n")
    write_csv([tidy(name) for name in names], (map(row.get, names) for row in rows), text)
    return text.getvalue()


def _fault(problem: Problem, as_rows: bool) -> tuple[str, list[str]]:
    """A row is known by its index from 0, and text by its line from 1."""
    place = problem.line - _FIRST_ROW_LINE if as_rows else f"line {problem.line}"
    field = ".".join(str(part) for part in ("data", place, problem.column) if part is not None)
    return field, [problem.cause]

"""Writes workbooks, a row at a time, whose cells the reader takes back unchanged."""

import re
import tempfile
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from typing import IO, Any
from zipfile import ZipFile

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from rexdb.exchange.columns import clean
from rexdb.exchange.fields import Type
from rexdb.exchange.writing import FORMULA

SHEET_ROWS = 1_048_576
MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

# Spreadsheets have no dates before 1900, and one in 1905 is mostly a year typed as a day number.
_FIRST_YEAR = 1906
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})|^<(?=r>)")
_WIDTHS = {Type.DATE: 20, Type.TEXT: 24, Type.ID: 16}


class _EveryDigit(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, _spec: str) -> str:
        return repr(float(self))


class _EveryText(Worksheet):  # type: ignore[misc]
    """XlsxWriter misses an _x0041_ that overlaps another, and may pass <r>...</r> on as XML."""

    @staticmethod
    def _escape_control_characters(text: str) -> str:
        return _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


@contextmanager
def new_workbook(stream: IO[bytes]) -> Iterator[Any]:
    """Rows wait in a temporary folder, not in memory, so write each sheet from the top down."""
    with tempfile.TemporaryDirectory(prefix="rexdb-") as folder:
        book = Workbook(stream, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        try:
            yield book
            book.close()
        except FileCreateError as error:
            _close_archive(error.args[0])
            raise error.args[0] from None  # the OSError that it wraps
        finally:
            for sheet in book.worksheets():
                sheet.row_data_fh.close()


def _close_archive(error: OSError) -> None:
    """XlsxWriter leaves it open, and its finaliser would print a traceback after our message."""
    for frame, _line in traceback.walk_tb(error.__traceback__):
        for value in list(frame.f_locals.values()):
            if isinstance(value, ZipFile):
                with suppress(OSError, ValueError):
                    value.close()


class SheetWriter:
    def __init__(self, book: Any, name: str) -> None:
        self.sheet = book.add_worksheet(name, _EveryText)
        self.rows = 0
        self._text = book.add_format({"num_format": "@"})
        # Without the prefix, a spreadsheet may take the text for a formula once it is edited.
        self._like_formula = book.add_format({"num_format": "@", "quote_prefix": True})
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self._heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E3EFF0"})

    def start_table(self, headings: Sequence[str], types: Sequence[Type]) -> None:
        """Whole columns get their format, so that an id typed later keeps its zeros too."""
        formats = {Type.ID: self._text, Type.TEXT: self._text, Type.DATE: self._moment}
        for at, (heading, kind) in enumerate(zip(headings, types, strict=True)):
            width = max(_WIDTHS.get(kind, 10), len(heading) + 3)
            self.sheet.set_column(at, at, width, formats.get(kind))
        self.sheet.freeze_panes(1, 0)
        self.add_headings(headings)

    def add_headings(self, headings: Sequence[str]) -> None:
        for at, heading in enumerate(headings):
            self._write_text(at, heading, self._heading)
        self.rows += 1

    def add(self, cells: Iterable[Any], style: Any = None) -> None:
        """`style` is for the cells that are text."""
        for at, value in enumerate(cells):
            if value is None or value == "":
                continue
            if isinstance(value, str):
                usual = self._like_formula if FORMULA.match(value) else self._text
                self._write_text(at, value, style or usual)
            elif isinstance(value, bool):
                self._write_text(at, "yes" if value else "no", self._text)
            elif isinstance(value, date):
                self._write_date(at, value)
            else:
                self.sheet.write_number(self.rows, at, _EveryDigit(value))
        self.rows += 1

    def _write_date(self, at: int, value: date) -> None:
        if value.year < _FIRST_YEAR:  # the slashes tell the reader that this was never a date cell
            self._write_text(at, str(value).replace("-", "/", 2), self._text)
        elif getattr(value, "tzinfo", None):
            self._write_text(at, str(value), self._text)
        else:
            style = self._moment if isinstance(value, datetime) else self._day
            self.sheet.write_datetime(self.rows, at, value, style)

    def _write_text(self, at: int, text: str, style: Any) -> None:
        if FORMULA.match(text) and clean(text) != text:
            text = "'" + text  # the reader would take '=1 or ="01" for another program's guard
        self.sheet.write_string(self.rows, at, text, style)

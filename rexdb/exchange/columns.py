"""Columns that hold each distinct value once, so that it is stored and parsed once."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rexdb import limits
from rexdb.errors import Refusal
from rexdb.exchange.cells import Merged
from rexdb.exchange.grid import Block, Grid
from rexdb.exchange.problems import Problem
from rexdb.exchange.writing import GUARDED_FORMULA
from rexdb.i18n import _
from rexdb.text import trimmed

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]

_MOST_INDEXED = 50_000
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep a spreadsheet off leading zeros


@dataclass(frozen=True)
class Column:
    """Row `n` holds `distinct[codes[n]]`. Nothing relies on a value being there only once."""

    distinct: list[Any]
    codes: Integers

    def array(self, dtype: Any = object) -> NDArray[Any]:
        """One value per row. As floats, None becomes NaN."""
        return np.fromiter(self.distinct, object, len(self.distinct)).astype(dtype)[self.codes]

    def where(self, test: Callable[[Any], object]) -> Mask:
        return np.array([bool(test(value)) for value in self.distinct], dtype=bool)[self.codes]

    def map(self, change: Callable[[Any], Any]) -> "Column":
        return Column([change(value) for value in self.distinct], self.codes)

    def take(self, rows: Mask) -> "Column":
        """Some rows, without the values that only the others held."""
        if rows.all():
            return self
        held, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column([self.distinct[code] for code in held.tolist()], codes)

    def pair(self, other: "Column", join: Callable[[Any, Any], Any]) -> "Column":
        size = len(other.distinct)
        pairs, codes = np.unique(self.codes * size + other.codes, return_inverse=True)
        return Column(
            [join(self.distinct[at // size], other.distinct[at % size]) for at in pairs.tolist()],
            codes,
        )


def clean(cell: str) -> str:
    """A cell without the spaces around it, or the marks that kept a spreadsheet off it."""
    if type(cell) is not str:
        return Merged(clean(str(cell))) if isinstance(cell, Merged) else cell
    cell = cell.strip()
    if not cell.isprintable():
        cell = trimmed(cell)
    if cell[:1] == "'" and GUARDED_FORMULA.match(cell):
        return cell[1:].strip()
    if cell[:1] == "=" and (formula := _TEXT_FORMULA.fullmatch(cell)):
        return formula[1].strip()
    return cell


class _ColumnBuilder:
    def __init__(self) -> None:
        self._distinct: list[str] = []
        self._code_of: dict[Any, int] = defaultdict(count().__next__)
        self._codes: list[Integers] = []

    def add(self, cells: Iterable[Any]) -> None:
        self._codes.append(np.fromiter(map(self._code_of.__getitem__, cells), np.int64))
        # Where nothing repeats, as in a column of references, a huge index only slows things down.
        if len(self._code_of) > _MOST_INDEXED:
            self._forget()

    def finish(self) -> Column:
        self._forget()
        return Column(self._distinct, np.concatenate(self._codes))

    def _forget(self) -> None:
        self._distinct += self._cleaned()
        self._code_of.clear()

    def _cleaned(self) -> Iterable[str]:
        return map(clean, self._code_of)


class _SheetColumnBuilder(_ColumnBuilder):
    """Keeps the number 1.234 apart from the text "1.234", to which it is equal as a string."""

    def add(self, cells: Iterable[Any]) -> None:
        super().add((cell, type(cell)) for cell in cells)

    def _cleaned(self) -> Iterable[str]:
        return (clean(cell) for cell, _type in self._code_of)


def collect(grid: Grid, wanted: Iterable[int]) -> tuple[dict[int, Column], Integers, list[Problem]]:
    """Read a grid to its end: the wanted columns by index, each row's line, and the bad lines."""
    build = _ColumnBuilder if grid.sheet is None else _SheetColumnBuilder
    builders = {at: build() for at in wanted}
    lines: list[Integers] = []
    problems: list[Problem] = []
    total = 0
    for block in grid.blocks:
        rows, numbers = _filled_rows(block, len(grid.headings))
        problems += block.problems
        total += len(block.rows) + len(block.problems)
        if total > limits.FILE_ROWS:
            raise Refusal(
                _(
                    "The file has more than the limit of %(limit)s rows. Split it into smaller "
                    "files.",
                    limit=limits.FILE_ROWS,
                )
            )
        lines.append(numbers)
        for at, builder in builders.items():
            builder.add(map(itemgetter(at), rows))
    columns = {at: builders.pop(at).finish() for at in list(builders)}
    return columns, np.concatenate(lines), problems


def _filled_rows(block: Block, width: int) -> tuple[list[list[str]], Integers]:
    """The rows that hold something, none of them shorter than the headings."""
    rows, lines = block.rows, np.array(block.lines, dtype=np.int64)
    filled = ["".join(row).strip().strip("\0\x1a") != "" for row in rows]
    if not all(filled):
        rows, lines = [row for row, keep in zip(rows, filled, strict=True) if keep], lines[filled]
    if min(map(len, rows), default=width) < width:
        rows = [row + [""] * (width - len(row)) for row in rows]
    return rows, lines

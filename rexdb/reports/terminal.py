"""Draws a layout in a terminal. All text goes in as `Text`, so that none is read as markup."""

import shutil
import sys

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from rexdb.i18n import _
from rexdb.reports.layout import Cell, Column, Layout, Table, cell_lines
from rexdb.text import printable

# Beyond this a table is no longer read, and drawing it takes minutes.
_MOST_ROWS = 2000
# What a page folds away must not scroll the answer off the screen.
_MOST_FOLDED_ROWS = 40


def print_layout(layout: Layout) -> None:
    _print(Console(highlight=False, width=shutil.get_terminal_size((100, 24)).columns), layout)


def _print(console: Console, layout: Layout) -> None:
    console.print(_text(layout.title, "bold underline"))
    if layout.headline:
        console.print(_text(layout.headline, "bold"))
    if layout.figures:
        console.print(_text("   ".join(f"{name}: {value}" for name, value in layout.figures)))
    for table in layout.tables:
        _print_table(console, table)
    if layout.notes or layout.facts:
        console.print()
    for note in layout.notes:
        mark = _text(_("Warning: "), "yellow") if note.warning else _text(_("Note: "))
        console.print(mark + _text(note.text))
    for name, value in layout.facts:
        console.print(_text(f"{name}: {value}", "dim"))
    for section in layout.sections:
        console.print()
        _print(console, section)


def _print_table(console: Console, table: Table) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in table.columns:
        grid.add_column(_text(column.heading), justify="right" if column.numeric else "left")
    rows = table.rows[: _MOST_FOLDED_ROWS if table.folded else _MOST_ROWS]
    stacked = any(isinstance(cell, tuple) for row in rows for cell in row)
    for row in rows:
        grid.add_row(*(_cell(*pair, stacked) for pair in zip(row, table.columns, strict=True)))
    console.print()
    console.print(_text(table.title, "bold"))
    # A figure cut short to fit would be a wrong figure, so a wide table overflows instead.
    roomy = console.options.update(width=sys.maxsize >> 40)
    width, console.width = console.width, console.measure(grid, options=roomy).maximum
    console.print(grid)
    console.width = width
    if len(table.rows) > len(rows):
        console.print(
            _text(_("Only the first %(rows)s rows are shown. --json gives all.", rows=len(rows)))
        )
    if table.caption:
        console.print(_text(table.caption, "dim"))


def _cell(cell: Cell, column: Column, stacked: bool) -> Text:
    lines = []
    for value, bounds in cell_lines(cell, column):
        line = _text(value)
        if bounds:
            line += _text(f"\n{bounds}" if stacked else f" ({bounds})", "dim")
        lines.append(line)
    return Text("\n").join(lines)


def _text(text: str, style: str = "") -> Text:
    return Text().append(printable(text), style)

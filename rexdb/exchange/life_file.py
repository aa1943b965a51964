"""Reads a file of life data, for the analyses that need no database."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from rexdb.errors import Refusal
from rexdb.exchange.cells import Number
from rexdb.exchange.columns import Column
from rexdb.exchange.fields import Field
from rexdb.exchange.headings import split_unit
from rexdb.exchange.life_layouts import (
    COUNTS,
    GROUPED,
    LIVES,
    read_grouped,
    read_lives,
    read_totals,
)
from rexdb.exchange.mapping import DecimalMark, Mapping
from rexdb.exchange.numbers import settle_decimal_mark
from rexdb.exchange.problems import BadRows, Unsettled, quoted
from rexdb.exchange.reader import OpenFile, open_file
from rexdb.exchange.summary_rows import reject_closing_summaries
from rexdb.exchange.table import Table
from rexdb.i18n import _
from rexdb.text import key

COLUMNS = ["time", "entry", "last_ok", "failed", "count", "age_known", "equipment", "mode", "line"]


@dataclass(frozen=True)
class LifeFile:
    rows: pd.DataFrame  # with `COLUMNS`; a row whose count is zero is left out
    attributes: pd.DataFrame  # the other columns as text, by heading, with the same index
    edges: tuple[float, ...] | None  # of the grouped layout
    status_assumed: bool  # some rows are failures only because nothing says otherwise
    headings: dict[str, str]  # the column that each field was read from
    skipped: int
    decimal: DecimalMark | None = None  # as the user named it
    counts_only: bool = False


def read_life_file(source: Path | bytes, mapping: Mapping) -> LifeFile:
    file = open_file(source, mapping, (*LIVES, *GROUPED, COUNTS[1]))
    fields, found = _choose_layout(file)
    table = file.read(fields, found, others=True)
    _check_units(table)
    _reject_summary_row(table)
    read = read_grouped if fields is GROUPED else read_totals if fields is COUNTS else read_lives
    lives = read(table)
    attributes = {
        heading: _attribute(table, heading, column)
        for heading, column in table.others.items()
        if any(column.distinct) or heading in table.unused
    }
    if table.problems:
        raise BadRows(table.problems)
    counted = lives.columns["count"] > 0
    if not counted.any():
        raise Refusal(_("The file holds no lives. Check the rows below its headings, and --skip."))
    origin = lives.origin[counted]
    columns = {name: column[counted] for name, column in lives.columns.items()}
    defaults = {"age_known": True, "equipment": "", "mode": ""}
    rows = pd.DataFrame({**defaults, **columns, "line": table.lines[origin]})[COLUMNS]
    return LifeFile(
        rows,
        pd.DataFrame({name: texts[origin] for name, texts in attributes.items()}, index=rows.index),
        lives.edges,
        lives.status_assumed,
        table.headings,
        table.skipped,
        mapping.decimal,
        fields is COUNTS,
    )


def _attribute(table: Table, heading: str, column: Column) -> NDArray[Any]:
    """Plain text: an error is one more value, and stored numbers take the mark of those typed."""
    mark = table.mapping.decimal
    if mark is None and any(isinstance(text, Number) for text in column.distinct):
        with suppress(Unsettled):
            mark = settle_decimal_mark(column.distinct)

    def plain(text: str) -> str:
        return text.replace(".", ",") if mark == "," and isinstance(text, Number) else str(text)

    return table.parsed(heading, column.map(plain), str).map(lambda text: text or "").array()


def _choose_layout(file: OpenFile) -> tuple[Sequence[Field], dict[str, tuple[int, ...]]]:
    mapping = file.mapping
    flagged = {*mapping.columns, *mapping.constants, *mapping.values}
    named = {field.name for field in LIVES if any(map(field.is_named, file.headings))} | flagged
    usual = {
        field.name for field in GROUPED + COUNTS if any(map(field.is_usually, file.headings))
    } | flagged
    grouped = "time" not in named and "failures" in usual and bool(usual & {"start", "end"})
    counts = "time" not in named and usual >= {"failures", "exposure"}
    fields = COUNTS if counts else GROUPED if grouped else LIVES
    for name in sorted(flagged - {field.name for field in fields}):
        raise Refusal(
            _(
                "The field %(field)s does not belong to this file's layout. Name one of: "
                "%(fields)s.",
                field=name,
                fields=", ".join(field.name for field in fields),
            )
        )
    # In a file that rexdb wrote, a motor's "frequency" is an attribute and not a count.
    found = file.match(fields, usual=not named >= {"time", "status", "entry", "age_known"})
    required = ("start", "end", "failures") if grouped else ("time",)
    for name in ("failures", "exposure") if counts else required:
        if name not in found and name not in mapping.constants:
            raise file.missing(name)
    _refuse_overlooked(file, fields, found)
    return fields, found


def _refuse_overlooked(
    file: OpenFile, fields: Sequence[Field], found: dict[str, tuple[int, ...]]
) -> None:
    """One --map turns usual headings off, which must not drop the survivors or counts unseen."""
    if not file.mapping.columns:
        return
    taken = {at for columns in found.values() for at in columns}
    free = [heading for at, heading in enumerate(file.headings) if at not in taken]
    absent = {"count", "entry", "last_ok", "suspensions"} - {*found, *file.mapping.constants}
    for field in fields:
        if field.name in absent and (heading := next(filter(field.is_usually, free), None)):
            raise Refusal(
                _(
                    "The column %(column)s may be the field %(field)s. If it is, give "
                    "--map %(field)s=COLUMN with its heading. If it is not, give --set %(field)s= "
                    "to leave the field empty.",
                    column=quoted(heading),
                    field=field.name,
                )
            )


def _check_units(table: Table) -> None:
    ages = ("time", "entry", "last_ok", "start", "end")
    headings = [table.headings[name] for name in ages if name in table.headings]
    by_unit = {key(unit): heading for heading in headings if (unit := split_unit(heading)[1])}
    if len(by_unit) > 1:
        first, second, *_more = by_unit.values()
        raise Refusal(
            _(
                "The columns %(first)s and %(second)s name different units. Give all ages in one.",
                first=quoted(first),
                second=quoted(second),
            )
        )


def _reject_summary_row(table: Table) -> None:
    """A total under the times would pass for one very long life."""
    labels = {name: table.texts[name] for name in ("equipment", "mode") if name in table.texts}
    reject_closing_summaries(table, labels | table.others)

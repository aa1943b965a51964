"""Reads a file of a signal, of snapshots of a signal, or of features already worked out."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rexdb.errors import Refusal
from rexdb.exchange.columns import Column, Integers
from rexdb.exchange.fields import Field, Type
from rexdb.exchange.headings import looks_like_data
from rexdb.exchange.life_cells import Floats
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.problems import BadRows
from rexdb.exchange.reader import open_file
from rexdb.exchange.summary_rows import reject_closing_summaries
from rexdb.exchange.table import Table
from rexdb.i18n import _
from rexdb.text import key

FIELDS = (
    Field("value", usual="signal|amplitude|valeur", any_unit=True),
    Field("time", usual="t|age|hours|days|cycles|temps|âge|heures|jours", any_unit=True),
    Field("equipment", usual="unit|item|asset|specimen|équipement|matériel|unité|éprouvette"),
)
# Squares of these stay within the range of a float.
_SMALLEST, _LARGEST = 1e-100, 1e100


@dataclass(frozen=True)
class SignalFile:
    value: Floats | None
    time: Floats | None
    equipment: Column  # of "" where the file names none
    others: dict[str, Column]  # as text, by heading
    lines: Integers
    table: Table

    def numbers(self) -> dict[str, Floats]:
        """The other columns that hold mostly numbers, with NaN for an empty cell."""
        found, problems = {}, []
        for heading, column in self.others.items():
            table = replace(self.table, problems=[])
            numbers = _numbers(table, heading, column)
            if np.isfinite(numbers).sum() > len(table.problems):
                found[heading] = numbers
                problems += table.problems
        if problems:
            raise BadRows(problems)
        return found


def read_signal_file(source: Path | bytes, mapping: Mapping) -> SignalFile:
    file = open_file(source, mapping, FIELDS)
    found = file.match(FIELDS)
    if not found and len(file.headings) == 1:
        if looks_like_data(file.headings[0]):
            raise Refusal(_("The samples have no heading. Add a first line that reads: value"))
        found = {"value": (0,)}
    if not found.keys() & {"value", "time"}:
        raise file.missing("value")
    table = file.read(FIELDS, found, others=True)
    value, time = _required(table, "value"), _required(table, "time")
    equipment = _names(table)
    reject_closing_summaries(table, {"equipment": equipment, **table.others})
    if table.problems:
        raise BadRows(table.problems)
    if not len(table.lines):
        message = _("The file holds no readings. Check the rows below its headings, and --skip.")
        raise Refusal(message)
    others = {name: column for name, column in table.others.items() if any(column.distinct)}
    return SignalFile(value, time, equipment, others, table.lines, table)


def _required(table: Table, name: str) -> Floats | None:
    if name not in table.texts:
        return None
    table.reject_empty(name)
    return _numbers(table, name, table.texts[name])


def _numbers(table: Table, name: str, column: Column) -> Floats:
    numbers: Floats = table.typed(name, Type.NUMBER, column).array(float)
    cause = _("The number is too large or too near zero to compute with. Check it.")
    sizes = np.abs(numbers)
    table.reject((sizes > _LARGEST) | ((sizes > 0) & (sizes < _SMALLEST)), name, cause)
    return numbers


def _names(table: Table) -> Column:
    """Spellings that differ only in case or spaces are one unit, named as it first was."""
    if "equipment" not in table.texts or not any(table.texts["equipment"].distinct):
        return Column([""], np.zeros(len(table.lines), np.int64))
    table.reject_empty("equipment")
    first: dict[str, str] = {}
    names = table.typed("equipment", Type.ID)
    return names.map(lambda name: first.setdefault(key(name or ""), name or ""))

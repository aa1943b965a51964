"""A file's rows, by field, and what is wrong with them."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from rexdb.errors import Refusal
from rexdb.exchange import values
from rexdb.exchange.columns import Column, Integers, Mask
from rexdb.exchange.fields import Type
from rexdb.exchange.grid import DAY_ZERO
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.problems import BadValue, Problem, Unsettled
from rexdb.i18n import _


class UnsettledColumn(Refusal):
    """No row can be trusted until a flag says how a column is written."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


@dataclass
class Table:
    """A file's rows as text, by field. Typing a column adds its bad cells to `problems`."""

    mapping: Mapping
    texts: dict[str, Column]  # by field, after --set and --value
    headings: dict[str, str]  # by field, for those that come from the file
    others: dict[str, Column]  # by heading, if they were asked for
    unused: list[str]
    lines: Integers
    skipped: int
    problems: list[Problem]
    point_is_decimal: bool
    day_zero: date = DAY_ZERO
    sheet: str | None = None  # the one that was read, in a format that has sheets

    def typed(self, name: str, kind: Type, texts: Column | None = None) -> Column:
        """A field's values, with None for a cell that is empty or bad."""
        column = texts or self.texts[name]
        try:
            parse = values.parser(
                kind,
                column.distinct,
                self.mapping,
                point_is_decimal=self.point_is_decimal,
                day_zero=self.day_zero,
                in_sheet=self.sheet is not None,
            )
        except Unsettled as doubt:
            example = doubt.example
            line = int(self.lines[column.where(lambda text: example in text).argmax()])
            raise UnsettledColumn(Problem(line, self.heading(name), str(doubt))) from None
        return self.parsed(name, column, parse)

    def parsed(self, name: str, column: Column, parse: Callable[[str], Any]) -> Column:
        results: list[Any] = [None] * len(column.distinct)
        causes: dict[int, str] = {}
        for code, text in enumerate(column.distinct):
            if text:
                try:
                    values.check_text(text)
                    results[code] = parse(text)
                except BadValue as fault:
                    causes[code] = str(fault)
        if causes:
            bad, heading = np.isin(column.codes, list(causes)), self.heading(name)
            places = zip(self.lines[bad].tolist(), column.codes[bad].tolist(), strict=True)
            self.problems += [Problem(line, heading, causes[code]) for line, code in places]
        return Column(results, column.codes)

    def heading(self, name: str) -> str:
        return self.headings.get(name, name)

    def reject(self, rows: Mask, name: str, cause: str) -> None:
        heading = self.heading(name)
        self.problems += [Problem(line, heading, cause) for line in self.lines[rows].tolist()]

    def reject_empty(self, name: str, texts: Column | None = None) -> None:
        empty = (texts or self.texts[name]).where(lambda text: not text)
        self.reject(empty, name, _("The cell is empty. Fill it in."))

    def good_rows(self) -> Mask:
        return ~np.isin(self.lines, [problem.line for problem in self.problems])

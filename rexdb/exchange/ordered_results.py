"""Reads the results of a sequential test: a row for each, in the order in which they came."""

from pathlib import Path

import numpy as np

from rexdb.errors import Refusal
from rexdb.exchange.columns import Mask
from rexdb.exchange.fields import Field
from rexdb.exchange.life_cells import read_ages, read_counts
from rexdb.exchange.life_layouts import LIVES
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.problems import BadRows, BadValue, quoted
from rexdb.exchange.reader import open_file
from rexdb.exchange.table import Table
from rexdb.i18n import _
from rexdb.text import loose_key

_RESULT = Field("result", usual="results|outcome|status|state|failed|résultat|statut|état|issue")
_TIME = Field(
    "time",
    usual="exposure|accumulated time|cumulative time|total time|hours|cycles|failure time|"
    "temps|temps cumulé|exposition|heures",
    any_unit=True,
)
_COUNT = next(field for field in LIVES if field.name == "count")

# Not S, 1 or yes: each is a pass for some people and a failure for others.
_PASSES = "pass|passed|p|ok|success|running|survived|suspension|reussi|reussite|succes|conforme"
_FAILURES = "fail|failed|failure|f|nok|ko|echec|echoue|defaillance|defaillant|panne|non conforme"
_WORDS = dict.fromkeys(_PASSES.split("|"), False) | dict.fromkeys(_FAILURES.split("|"), True)


def is_failure(word: str) -> bool | None:
    """None for a word that is neither a pass nor a failure."""
    return _WORDS.get(loose_key(word))


def read_results(source: Path | bytes, mapping: Mapping) -> list[bool]:
    """Whether each unit failed."""
    table = _table(source, mapping, _RESULT)
    failed = _failed(table)
    if table.problems:
        raise BadRows(table.problems)
    return list(map(bool, failed))


def read_failure_times(source: Path | bytes, mapping: Mapping) -> tuple[list[float], float]:
    """The accumulated time at each failure, and at the last row, which may be no failure."""
    table = _table(source, mapping, _TIME, _RESULT)
    times = read_ages(table, "time", required=True)
    if "result" in table.texts:
        failed = _failed(table)
    else:
        _refuse_overlooked_results(table)
        failed = np.ones(len(times), dtype=bool)
    table.reject(
        np.diff(times, prepend=0.0) < 0,
        "time",
        _("The time is less than the one before. Give the time accumulated by all units so far."),
    )
    if table.problems:
        raise BadRows(table.problems)
    return times[failed].tolist(), float(times.max(initial=0))


def _table(source: Path | bytes, mapping: Mapping, needed: Field, *others: Field) -> Table:
    fields = (needed, *others, _COUNT)
    file = open_file(source, mapping, fields)
    found = file.match(fields)
    if needed.name not in found:
        raise file.missing(needed.name)
    table = file.read(fields, found, others=True)
    table.reject(
        read_counts(table, "count", default=1) != 1,
        "count",
        _("The order of the results decides, so give each its own row."),
    )
    return table


def _failed(table: Table) -> Mask:
    texts = table.texts["result"]
    table.reject(texts.where(lambda text: not text), "result", _("The cell is empty. Fill it in."))
    return table.parsed("result", texts, _parse_result).where(bool)


def _parse_result(text: str) -> bool:
    if (failed := is_failure(text)) is None:
        raise BadValue(
            _(
                "%(value)s is not a result. Write pass or fail, or translate it, as in "
                "--value result:WORD=pass.",
                value=quoted(text),
            )
        )
    return failed


def _refuse_overlooked_results(table: Table) -> None:
    for heading, column in table.others.items():
        passes = any(len(text) > 1 and is_failure(text) is False for text in column.distinct)
        if passes or _RESULT.is_usually(heading):
            raise Refusal(
                _(
                    "The column %(column)s may tell which rows are failures. If it does, give "
                    "--map result=COLUMN with its heading. If all are, give --set result=fail.",
                    column=quoted(heading),
                )
            )

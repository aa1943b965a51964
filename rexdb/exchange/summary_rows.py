"""A total or a mean under a file's figures, which would pass for one more of them."""

import re

from rexdb.exchange.columns import Column
from rexdb.exchange.table import Table
from rexdb.i18n import _

_SUMMARY = re.compile(r"(?:(?:grand )?totals?|totaux|sum|somme|mean|average|moyenne) ?:?", re.I)


def reject_summaries(table: Table, name: str, column: Column) -> None:
    cause = _("The row sums up the others. Remove it, or use --skip.")
    table.reject(column.where(_SUMMARY.fullmatch), name, cause)


def reject_closing_summaries(table: Table, columns: dict[str, Column]) -> None:
    """Only in the last two rows, and as a minority: elsewhere the word may be a value."""
    for name, column in columns.items():
        summary = column.where(_SUMMARY.fullmatch)
        if 0 < summary.sum() == summary[-2:].sum() < len(summary) / 2:
            reject_summaries(table, name, column)

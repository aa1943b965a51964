"""The ages and counts of a life-data file, whatever its layout."""

import numpy as np
from numpy.typing import NDArray

from rexdb import limits
from rexdb.exchange.columns import Column
from rexdb.exchange.fields import Type
from rexdb.exchange.table import Table
from rexdb.i18n import _

Floats = NDArray[np.float64]

LARGEST_COUNT = 10**9


def read_ages(
    table: Table, name: str, *, required: bool = False, texts: Column | None = None
) -> Floats:
    """A column of numbers that are not negative, with NaN where there is none."""
    if name not in table.texts:
        return np.full(len(table.lines), np.nan)
    texts = texts or table.texts[name]
    numbers = table.typed(name, Type.NUMBER, texts).array(float)
    if required:
        table.reject_empty(name, texts)
    negative = numbers < 0
    table.reject(negative, name, _("The number is negative. Give zero or more."))
    extreme = (numbers > limits.LARGEST_AGE) | ((numbers > 0) & (numbers < limits.SMALLEST_AGE))
    table.reject(
        extreme, name, _("The number is too large or too near zero to compute with. Check it.")
    )
    return np.where(negative | extreme, np.nan, numbers)


def read_counts(table: Table, name: str, *, default: int) -> NDArray[np.int64]:
    counts = np.nan_to_num(read_ages(table, name), nan=default)
    wrong = (counts % 1 != 0) | (counts > LARGEST_COUNT)
    table.reject(wrong, name, _("A count is a whole number, of a billion at most. Correct it."))
    return np.where(wrong, default, counts).astype(np.int64)

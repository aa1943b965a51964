"""The chance that few enough units fail, and the units that make it small."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincc

from rexdb.stats.results import Floats

# Floats hold whole numbers exactly only a little further.
MOST_UNITS = 1e15
# So that an exact tie, such as 0.1 x 0.1 against 0.01, is not lost to rounding.
TIE = 1 + 1e-12


def at_most(failures: ArrayLike, units: ArrayLike, chance: ArrayLike) -> Floats:
    """That no more than `failures` fail, of a larger number of `units` that each have `chance`."""
    allowed = np.asarray(failures, np.float64)
    others = np.asarray(units, np.float64) - allowed
    return np.asarray(betaincc(allowed + 1, others, np.asarray(chance, np.float64)), np.float64)


def least_units(failures: ArrayLike, chance: float, risk: float) -> Floats:
    """The fewest units with which `at_most` is within `risk`. Infinite past `MOST_UNITS`."""
    allowed = np.asarray(failures, np.float64)

    def enough(units: Floats) -> np.ndarray:
        return at_most(allowed, np.maximum(units, allowed + 1), chance) <= risk * TIE

    low, high = allowed, np.minimum(np.ceil((allowed + 1) / max(chance, 1e-16)), MOST_UNITS)
    while (short := ~enough(high) & (high < MOST_UNITS)).any():
        low, high = np.where(short, high, low), np.minimum(high * (1 + short), MOST_UNITS)
    while (high - low > 1).any():
        middle = np.ceil((low + high) / 2)
        holds = enough(middle)
        low, high = np.where(holds, low, middle), np.where(holds, middle, high)
    return np.where(enough(high), high, np.inf)

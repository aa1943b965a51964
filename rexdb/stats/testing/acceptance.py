"""Fixed-length plans that tell a good design from a bad one, within two risks."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainccinv, gammaincc, gammainccinv, gammaincinv

from rexdb.stats.results import Floats
from rexdb.stats.testing.binomial import TIE, at_most, least_units

MOST_FAILURES = 5000


@dataclass(frozen=True, slots=True)
class FixedPlan:
    """`size` is an accumulated time if the plan is `timed`, and otherwise a number of units."""

    size: float
    reject_at: int
    timed: bool

    def accepts(self, truth: ArrayLike) -> Floats:
        """The chance of accepting a design of each true MTTF, or reliability."""
        true = np.asarray(truth, np.float64)
        if self.timed:
            return np.asarray(gammaincc(self.reject_at, self.size / true))
        return at_most(self.reject_at - 1, self.size, 1 - true)

    def accepted_with(self, chance: ArrayLike) -> Floats:
        """The inverse of `accepts`."""
        chances, others = np.asarray(chance, np.float64), self.size - self.reject_at + 1
        if self.timed:
            return np.asarray(self.size / gammainccinv(self.reject_at, chances), np.float64)
        return np.asarray(1 - betainccinv(self.reject_at, others, chances), np.float64)


def plan_on_time(good: float, bad: float, alpha: float, beta: float) -> FixedPlan | None:
    """None if it would take more than `MOST_FAILURES`."""

    def tells_apart(failures: int) -> bool:
        return bool(gammaincinv(failures, alpha) / gammainccinv(failures, beta) >= bad / good)

    failures = 1 + bisect_left(range(1, MOST_FAILURES + 1), True, key=tells_apart)
    if failures > MOST_FAILURES:
        return None
    return FixedPlan(bad * float(gammainccinv(failures, beta)), failures, timed=True)


def plan_on_passes(desired: float, minimum: float, alpha: float, beta: float) -> FixedPlan | None:
    """The fewest units. A count that works may be followed by one that does not, so try each."""
    first = 0
    while first < MOST_FAILURES:
        allowed = np.arange(first, min(2 * first + 16, MOST_FAILURES))
        units = least_units(allowed, 1 - minimum, beta)
        works = 1 - at_most(allowed, units, 1 - desired) <= alpha * TIE
        if works.any():
            size = float(units[works.argmax()])
            plan = FixedPlan(size, int(allowed[works.argmax()]) + 1, timed=False)
            return plan if math.isfinite(size) else None
        first += len(allowed)
    return None

"""A life test at a constant failure rate."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammainccinv, gammaincinv, ndtr

from rexdb.stats.data import LifeData
from rexdb.stats.results import Floats, Integers, Quantity, ReadOnlyArrays
from rexdb.stats.trend import Laplace


@dataclass(frozen=True, slots=True)
class Totals:
    """With `equal_df`, a test that ended at a time has 2r + 2 degrees of freedom on both sides."""

    failures: int
    exposure: float
    ended_at_failure: bool
    equal_df: bool = False

    @property
    def lower_df(self) -> int:
        return 2 * self.failures + (0 if self.ended_at_failure else 2)

    @property
    def upper_df(self) -> int:
        return self.lower_df if self.equal_df else 2 * self.failures

    def one_sided(self, confidence: float) -> Quantity:
        """The MTTF, each of whose bounds holds alone at the confidence."""
        return self._mttf(1 - confidence)

    def mttf(self, confidence: float) -> Quantity:
        """Two-sided. With no failure there is only the one-sided lower bound."""
        return self._mttf((1 - confidence) / (2 if self.failures else 1))

    def confidence_in(self, required: float) -> float:
        """The one-sided confidence with which the test shows an MTTF."""
        return float(gammainc(self.lower_df / 2, self.exposure / required))

    def _mttf(self, tail: float) -> Quantity:
        lower = self.exposure / float(gammainccinv(self.lower_df / 2, tail))
        if not self.failures:
            return Quantity(None, lower)
        upper = self.exposure / float(gammaincinv(self.upper_df / 2, tail))
        return Quantity(self.exposure / self.failures, lower, upper)


def exposure_to_show(mttf: float, failures: int, confidence: float) -> float:
    """The accumulated time in which so many failures still show an MTTF, one-sided."""
    return mttf * float(gammaincinv(failures + 1, confidence))


def reliability_at(mttf: Quantity, time: float) -> Quantity:
    ends = (mttf.value, mttf.lower, mttf.upper)
    return Quantity(*(math.exp(-time / end) if end else None for end in ends))


@dataclass(frozen=True, eq=False)
class TimeOnTest(ReadOnlyArrays):
    """At each time of failure: the time that all units had accumulated, and those that failed."""

    time: Floats
    exposure: Floats
    failures: Integers


def time_on_test(data: LifeData) -> TimeOnTest:
    ages, place = np.unique(np.concatenate((data.entry, data.time)), return_inverse=True)
    entered, left = place.reshape(2, -1)
    change = np.bincount(entered, data.count, len(ages)) - np.bincount(left, data.count, len(ages))
    exposure = np.append(0.0, np.cumsum(np.cumsum(change)[:-1] * np.diff(ages)))
    failures = np.bincount(left, data.count * data.failed, len(ages)).astype(np.int64)
    return TimeOnTest(ages[failures > 0], exposure[failures > 0], failures[failures > 0])


def constant_rate_test(path: TimeOnTest, totals: Totals) -> Laplace | None:
    """At a constant rate, failures fall evenly over the accumulated time. z > 0 if they are late.

    A failure that ended the test is at the end by design, so it is left out.
    """
    count = totals.failures - totals.ended_at_failure
    if count < 2:
        return None
    places = float(path.failures @ (path.exposure / totals.exposure)) - totals.ended_at_failure
    z = (places - count / 2) / math.sqrt(count / 12)
    return Laplace(z, 2 * float(ndtr(-abs(z))))

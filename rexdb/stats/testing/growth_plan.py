"""The idealized growth curve: flat through a first phase, then a power of the test time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rexdb.stats.family import exponential
from rexdb.stats.results import Floats


@dataclass(frozen=True)
class IdealizedCurve:
    """What is too large for a float is infinite."""

    initial_mtbf: float
    initial_time: float
    growth_rate: float

    def cumulative_mtbf(self, times: ArrayLike) -> Floats:
        past = np.log(np.maximum(times, self.initial_time)) - math.log(self.initial_time)
        with np.errstate(over="ignore"):
            mtbf: Floats = np.exp(math.log(self.initial_mtbf) + self.growth_rate * past)
        return mtbf

    def mtbf(self, times: ArrayLike) -> Floats:
        """It steps up as the first phase ends, when the first fixes go in."""
        grown = self.cumulative_mtbf(times) / (1 - self.growth_rate)
        return np.where(np.asarray(times) > self.initial_time, grown, self.initial_mtbf)

    def failures(self, times: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(times, np.float64) / self.cumulative_mtbf(times)

    def time_to(self, target: float) -> float:
        """The test time after which the MTBF is at least the target."""
        if target <= self.initial_mtbf:
            return 0.0
        gain = math.log(target) - math.log(self.initial_mtbf) + math.log1p(-self.growth_rate)
        if gain <= 0:
            return self.initial_time
        return exponential(math.log(self.initial_time) + gain / self.growth_rate)


def rate_needed(initial_mtbf: float, initial_time: float, target: float, duration: float) -> float:
    """For a target above the initial MTBF, and a duration past the initial time."""
    gain = math.log(target) - math.log(initial_mtbf)
    span = math.log(duration) - math.log(initial_time)
    low, high = 0.0, 1.0
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if middle * span - math.log1p(-middle) < gain else (low, middle)
    return high

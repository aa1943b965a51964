"""The units and time that show a goal, for a Weibull life of known shape."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betaincinv, gammaincc, gammainccinv, gammaincinv

from rexdb.stats.testing.binomial import MOST_UNITS, TIE, at_most, least_units


def _exp(log: float) -> float:
    return math.exp(log) if log < 709 else math.inf


@dataclass(frozen=True, slots=True)
class Goal:
    """The life that only just meets a goal. In logs, since a small shape overflows the scale."""

    log_scale: float
    shape: float

    @classmethod
    def of_reliability(cls, reliability: float, mission: float, shape: float) -> Self:
        return cls(math.log(mission) - math.log(-math.log(reliability)) / shape, shape)

    @classmethod
    def of_mttf(cls, mttf: float, shape: float) -> Self:
        return cls(math.log(mttf) - math.lgamma(1 + 1 / shape), shape)

    @property
    def mttf(self) -> float:
        return _exp(self.log_scale + math.lgamma(1 + 1 / self.shape))

    def hazard(self, time: float) -> float:
        """Cumulative."""
        return _exp(self.shape * (math.log(time) - self.log_scale))

    def time_at(self, hazard: float) -> float:
        return _exp(self.log_scale + math.log(hazard) / self.shape)

    def reliability(self, time: float) -> float:
        return math.exp(-self.hazard(time))

    def times(self, margin: float) -> "Goal":
        """A life so many times as long."""
        return Goal(self.log_scale + math.log(margin), self.shape)

    def share(self, parts: int) -> "Goal":
        """Of each of so many parts in series, whose reliability is R^(1/parts)."""
        return Goal(self.log_scale + math.log(parts) / self.shape, self.shape)


@dataclass(frozen=True, slots=True)
class Demonstration:
    """A test that passes with at most `failures`. Units are `replaced` only at a constant rate."""

    goal: Goal
    confidence: float
    failures: int
    replaced: bool

    @property
    def _expected(self) -> float:
        """The failures that a design which only just meets the goal must be given time for."""
        return float(gammaincinv(self.failures + 1, self.confidence))

    def units_for(self, duration: float) -> int | None:
        """None if they are past counting."""
        hazard = self.goal.hazard(duration)
        if hazard * MOST_UNITS < self._expected:
            return None
        if self.replaced or not self.failures:
            return max(math.ceil(self._expected / hazard / TIE), 1)
        units = float(least_units(self.failures, -math.expm1(-hazard), 1 - self.confidence))
        return int(units) if math.isfinite(units) else None

    def duration_for(self, units: int) -> float:
        if self.replaced or not self.failures:
            return self.goal.time_at(self._expected / units)
        survivors = units - self.failures
        share = float(betaincinv(self.failures + 1, survivors, self.confidence))
        if share < 0.5:
            return self.goal.time_at(-math.log1p(-share))
        # Near 1 the share that fails has lost its digits, and the share that survives has not.
        left = betaincinv(survivors, self.failures + 1, 1 - self.confidence)
        return self.goal.time_at(-math.log(left))

    def passes(self, margin: float, units: int, duration: float) -> float:
        """The chance for a design that lasts `margin` times as long as the goal."""
        hazard = self.goal.times(margin).hazard(duration)
        if self.replaced:
            return float(gammaincc(self.failures + 1, units * hazard))
        return float(at_most(self.failures, units, -np.expm1(-hazard)))

    def margin_for(self, chance: float, units: int, duration: float) -> float:
        """The inverse of `passes`."""
        if self.replaced:
            hazard = float(gammainccinv(self.failures + 1, chance)) / units
        else:
            hazard = -math.log1p(-betaincinv(self.failures + 1, units - self.failures, 1 - chance))
        return _exp(math.log(duration) - self.goal.log_scale - math.log(hazard) / self.goal.shape)

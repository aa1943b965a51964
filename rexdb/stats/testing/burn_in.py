"""What running new units for a while does to those that survive it, under a Weibull law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, gammaincc

from rexdb import limits
from rexdb.stats.family import exponential

# Beyond this, the incomplete gamma function underflows and its series in 1/hazard is exact enough.
_MOST_HAZARD = 500
_MOST_UNITS = 1e15


@dataclass(frozen=True)
class BurnIn:
    """Each figure is that after a burn-in of `duration`. What is too large is infinite."""

    shape: float
    scale: float
    mission: float

    def hazard(self, duration: float) -> float:
        return exponential(self._log_hazard(duration)) if duration else 0.0

    def share_lost(self, duration: float) -> float:
        return -math.expm1(-self.hazard(duration))

    def mission_hazard(self, duration: float) -> float:
        """H(duration + mission) - H(duration), without taking one from the other."""
        if not duration:
            return self.hazard(self.mission)
        log_ratio = math.log(self.mission) - math.log(duration)
        if log_ratio < -40:
            return exponential(self._log_hazard(duration) + math.log(self.shape) + log_ratio)
        rise = self.shape * float(np.logaddexp(0, log_ratio))
        return exponential(self._log_hazard(duration) + rise + math.log(-math.expm1(-rise)))

    def reliability(self, duration: float) -> float:
        return math.exp(-self.mission_hazard(duration))

    def mean_remaining_life(self, duration: float) -> float:
        order, borne = 1 / self.shape, self.hazard(duration)
        if borne > _MOST_HAZARD:
            series = 1 + np.cumprod((order - np.arange(1, 40)) / borne).sum()
            log_life = (order - 1) * self._log_hazard(duration) + math.log(order * series)
        else:
            log_life = math.lgamma(1 + order) + borne + math.log(gammaincc(order, borne))
        return exponential(math.log(self.scale) + log_life)

    def least_duration(self, reliability: float) -> float:
        """Infinite where no burn-in reaches the goal."""
        allowed = -math.log(reliability)
        if self.mission_hazard(0) <= allowed:
            return 0.0
        low, high = math.log(limits.SMALLEST_AGE), math.log(limits.LARGEST_AGE)
        if self.shape >= 1 or self.mission_hazard(math.exp(high)) > allowed:
            return math.inf
        for _ in range(70):
            middle = (low + high) / 2
            too_short = self.mission_hazard(math.exp(middle)) > allowed
            low, high = (middle, high) if too_short else (low, middle)
        return math.exp(high)

    def cost(self, duration: float, per_time: float, per_loss: float, per_failure: float) -> float:
        """For each unit delivered. Every unit started pays for the whole burn-in."""
        started = exponential(self.hazard(duration))
        if started == math.inf:
            return math.inf
        in_service = -math.expm1(-self.mission_hazard(duration))
        return per_time * duration * started + per_loss * (started - 1) + per_failure * in_service

    def cheapest_duration(self, per_time: float, per_loss: float, per_failure: float) -> float:
        """The cost can have a minimum at 0 and another later, so the search starts on a grid."""
        costs = per_time, per_loss, per_failure
        if self.shape >= 1:
            return 0.0
        ends = math.log(self.scale) + np.log([1e-12, 30]) / self.shape
        low, high = np.clip(ends, *np.log([limits.SMALLEST_AGE, limits.LARGEST_AGE]))
        for points in (400, *[21] * 7):
            logs = np.linspace(low, high, points)
            best = int(np.argmin([self.cost(math.exp(log), *costs) for log in logs]))
            low, high = logs[max(best - 1, 0)], logs[min(best + 1, points - 1)]
        found = math.exp(logs[best])
        return found if self.cost(found, *costs) < self.cost(0, *costs) * (1 - 1e-9) else 0.0

    def _log_hazard(self, age: float) -> float:
        return self.shape * (math.log(age) - math.log(self.scale))


def units_to_start(wanted: int, survival: float, confidence: float | None = None) -> int | None:
    """Enough to leave `wanted` on average, or with that probability. None if beyond counting."""
    if wanted > survival * _MOST_UNITS:
        return None
    usual = math.ceil(wanted / survival * (1 - 1e-15))
    if confidence is None:
        return usual
    too_few, enough = wanted - 1, 100 * usual
    while enough - too_few > 1:
        started = (too_few + enough) // 2
        if betainc(wanted, float(started - wanted + 1), survival) >= confidence:
            enough = started
        else:
            too_few = started
    return enough

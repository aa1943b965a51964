"""How often a sequential test accepts, and how long it lasts, by the design's true quality."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, gammainc

from rexdb.stats.results import Floats, ReadOnlyArrays
from rexdb.stats.testing.sequential import WaldTest

# Wald's parameter, which is 1 for the good design and -1 for the bad. At 0 his formulas are 0/0.
_POWERS = np.arange(-35, 36, 2) / 15
GOOD, BAD = (int(np.flatnonzero(power == _POWERS)[0]) for power in (1, -1))
# With more failures than this between the lines, exact sums are slow and overshoot matters little.
_WIDEST = 22
_MOST_STRETCHES = 4000
_UNDECIDED = 1e-7


@dataclass(frozen=True, eq=False)
class Characteristic(ReadOnlyArrays):
    """`truth` is an MTTF or a reliability, and `length` the mean accumulated time or units."""

    truth: Floats
    accept: Floats
    length: Floats
    exact: bool

    @property
    def alpha(self) -> float:
        return 1 - float(self.accept[GOOD])

    @property
    def beta(self) -> float:
        return float(self.accept[BAD])


def characteristic(test: WaldTest) -> Characteristic:
    rise = np.expm1(_POWERS * test.per_failure)
    if test.timed:
        rate = _POWERS * test.per_progress / rise
        truth, drift = 1 / rate, rate * test.per_failure - test.per_progress
    else:
        fall = np.expm1(-_POWERS * test.per_progress)
        rate, truth = fall / (fall - rise), rise / (rise - fall)
        drift = rate * test.per_failure - truth * test.per_progress
    if summed := _summed(test, rate):
        accept, failures = summed
        # Wald's identity: the mean failures are the rate times the mean length.
        return Characteristic(truth, accept, failures / rate, exact=True)
    above, below = np.expm1(_POWERS * test.reject), np.expm1(_POWERS * test.accept)
    accept = above / (above - below)
    length = (accept * test.accept + (1 - accept) * test.reject) / drift
    return Characteristic(truth, accept, length, exact=False)


def _summed(test: WaldTest, rate: Floats) -> tuple[Floats, Floats] | None:
    """The chance of accepting and the mean failures, over all paths. None if that takes too long.

    Progress is cut into stretches over which neither line passes a whole number of failures.
    `going` holds the chance of being undecided with each count from `least` to below `limit`.
    """
    if test.reject - test.accept > _WIDEST * test.per_failure:
        return None
    progress, least, limit = 0.0, 0, test.failures_to_reject(0)
    accepted, failures, nothing = np.zeros(len(rate)), np.zeros(len(rate)), np.zeros((len(rate), 1))
    going = np.tile(np.eye(1, limit), (len(rate), 1))
    for _ in range(_MOST_STRETCHES):
        accepts, widens = test.accepts_from(least), test.rejects_before(limit)
        if (stretch := min(accepts, widens) - progress) > 0:
            going, rejected = _advance(going, rate, stretch, timed=test.timed)
            failures += rejected * limit
            progress += stretch
        if accepts <= widens:
            accepted += going[:, 0]
            failures += going[:, 0] * least
            going, least = going[:, 1:], least + 1
        else:
            going, limit = np.hstack((going, nothing)), limit + 1
        if (going.sum(axis=1) <= _UNDECIDED * np.minimum(failures, 1)).all():
            return np.minimum(accepted, 1), failures
    return None


def _advance(going: Floats, rate: Floats, stretch: float, *, timed: bool) -> tuple[Floats, Floats]:
    """The chances after a stretch, and that of being rejected within it."""
    width, rates = going.shape[1], rate[:, None]
    counts = np.arange(1, width + 1)
    at_least = gammainc(counts, rates * stretch) if timed else betainc(counts, stretch, rates)
    exactly = -np.diff(at_least, prepend=1.0)
    after = np.zeros_like(going)
    for more in range(width):
        after[:, more:] += going[:, : width - more] * exactly[:, more, None]
    return after, (going * at_least[:, ::-1]).sum(axis=1)

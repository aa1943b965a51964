"""Crow-AMSAA: failures by a test time t are Poisson, with mean (t/scale)^shape.

With w the sum of ln(end/time), shape x w is a gamma variable whose order is the number of
failures that did not end the test. All the bounds follow from that.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammainccinv, gammaincinv, gammaln

from rexdb.stats.family import exponential
from rexdb.stats.recurrences import Recurrences
from rexdb.stats.results import Floats, NoEstimate, Quantity, ReadOnlyArrays, Reason

LEAST_FAILURES = 3
DRAWS = 10_000
# A quantile of simulated values needs this many draws beyond it.
_LEAST_IN_TAIL = 10
# From this many failures on, the law of Cramér and von Mises's statistic no longer changes.
_SETTLED = 100


@dataclass(frozen=True, eq=False)
class GrowthTest(ReadOnlyArrays):
    """`times` are those of the failures, in order and above 0, in test time of all units."""

    times: Floats
    end: float
    ended_at_failure: bool

    @property
    def failures(self) -> int:
        return len(self.times)

    @property
    def free(self) -> int:
        """The failures that could have come at any time of the test."""
        return self.failures - self.ended_at_failure

    @property
    def log_shares(self) -> Floats:
        return np.log(self.times) - math.log(self.end)


def pooled(data: Recurrences) -> GrowthTest:
    """Units that ran side by side from time 0, as one system that bears all their test time."""
    order = np.argsort(data.end)
    ends, alike = data.end[order], data.alike[order]
    ages = np.sort(np.repeat(data.age, data.count.astype(np.int64)))
    points = np.append(ages, ends[-1])
    stopped = np.searchsorted(ends, points)
    spent, gone = (np.append(0, np.cumsum(each))[stopped] for each in (ends * alike, alike))
    clock = spent + (alike.sum() - gone) * points
    at_failure = bool((data.closed & (data.age == ends[-1])).any())
    return GrowthTest(clock[:-1], float(clock[-1]), at_failure)


@dataclass(frozen=True)
class CrowAmsaa:
    """`mtbf` is that at the end of the test, and `cumulative_mtbf` that over the whole of it."""

    shape: Quantity
    growth_rate: Quantity
    scale: float
    mtbf: Quantity
    cumulative_mtbf: Quantity


def crow_amsaa(test: GrowthTest, confidence: float, unbiased: bool = False) -> CrowAmsaa:
    n, tail, w = test.failures, (1 - confidence) / 2, -float(test.log_shares.sum())
    if n < LEAST_FAILURES:
        raise NoEstimate(Reason.TOO_FEW_POINTS)
    if w < 1e-9:
        raise NoEstimate(Reason.IDENTICAL_TIMES)
    shape = (test.free - 1 if unbiased else n) / w
    shapes = float(gammaincinv(test.free, tail)) / w, float(gammainccinv(test.free, tail)) / w
    pivots = _product_bounds(n, tail) if test.ended_at_failure else _conditional_bounds(n, tail)
    counts = gammainccinv(n + (not test.ended_at_failure), tail), gammaincinv(n, tail)
    return CrowAmsaa(
        around(shape, *shapes),
        around(1 - shape, 1 - shapes[1], 1 - shapes[0]),
        exponential(math.log(test.end) - math.log(n) / shape),
        around(test.end / (n * shape), test.end * w / pivots[1], test.end * w / pivots[0]),
        around(test.end / n, *(test.end / float(count) for count in counts)),
    )


def around(value: float, lower: float, upper: float) -> Quantity:
    """At a low confidence, exact bounds can both lie on one side of a biased estimate."""
    return Quantity(value, min(lower, value), max(upper, value))


def _product_bounds(n: int, tail: float) -> tuple[float, float]:
    """Ended at a failure, end x w/MTBF is the product of gamma variables of orders n and n - 1."""
    logs = np.linspace(math.log(gammaincinv(n, 1e-20)), math.log(gammainccinv(n, 1e-20)), 400)
    weights = _normalised(n * logs - np.exp(logs))

    def below(log_x: float) -> float:
        return float(weights @ gammainc(n - 1, np.exp(log_x - logs)))

    return _root(lambda x: below(x) - tail, n), _root(lambda x: below(x) - (1 - tail), n)


def _conditional_bounds(n: int, tail: float) -> tuple[float, float]:
    """Ended at a time and given w, k failures weigh x^k/(k! (k - 1)!), with x = end x w/MTBF."""
    reach = 40 + 15 * math.isqrt(n)
    counts = np.arange(max(n - reach, 1), n + reach)
    base = -gammaln(counts + 1) - gammaln(counts)

    def chances(log_x: float) -> Floats:
        return _normalised(base + (counts - n) * log_x)

    return (
        _root(lambda x: float(chances(x)[counts >= n].sum()) - tail, n),
        _root(lambda x: tail - float(chances(x)[counts <= n].sum()), n),
    )


def _normalised(logs: Floats) -> Floats:
    weights: Floats = np.exp(logs - logs.max())
    return weights / float(weights.sum())


def _root(rising: Callable[[float], float], n: int) -> float:
    """The x, somewhere around n squared, at whose log a function crosses 0."""
    low, high = 2 * math.log(n) - 40, 2 * math.log(n) + 10
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return math.exp(high)


def simulated_bounds(draws: Floats, confidence: float) -> tuple[float, float]:
    """NaN where the draws are too few for the confidence."""
    beyond = int((1 - confidence) / 2 * len(draws) + 1e-6)
    if beyond < _LEAST_IN_TAIL:
        return math.nan, math.nan
    ordered = np.sort(draws)
    return float(ordered[beyond - 1]), float(ordered[-beyond])


def time_needed(test: GrowthTest, model: CrowAmsaa, target: float, confidence: float) -> Quantity:
    """How much more test time brings the MTBF to the target, if growth goes on as it has.

    None is never. The bounds carry draws of the two gamma variables through the formula.
    """
    random = np.random.default_rng(0)

    def more(shape: Floats, log_failures: Floats | float) -> Floats:
        gap = math.log(target) - math.log(test.end) + np.log(shape) + log_failures
        with np.errstate(all="ignore"):
            time = np.where(shape < 1, test.end * np.expm1(gap / (1 - shape)), np.inf)
        return np.where(gap <= 0, 0.0, time)

    def bounds(order: int) -> tuple[float, float]:
        shapes = random.gamma(test.free, size=4 * DRAWS) / -test.log_shares.sum()
        failures = random.gamma(order, size=4 * DRAWS)
        return simulated_bounds(more(shapes, np.log(failures)), confidence)

    value = float(more(np.array(model.shape.value), math.log(test.failures)))
    lower, upper = bounds(test.failures)[0], bounds(test.failures + (not test.ended_at_failure))[1]
    return around(value, lower, upper)


@dataclass(frozen=True)
class CramerVonMises:
    statistic: float
    p_value: float


def cramer_von_mises(test: GrowthTest) -> CramerVonMises | None:
    """Its law depends only on the number of failures, so a seeded simulation gives the p-value."""
    if test.free < LEAST_FAILURES:
        return None
    seen = float(_distance(test.log_shares[: test.free]))
    draws = np.random.default_rng(0).exponential(size=(DRAWS, min(test.free, _SETTLED)))
    as_far = int((_distance(np.sort(-draws)) >= seen).sum())
    return CramerVonMises(seen, (as_far + 1) / (DRAWS + 1))


def _distance(log_shares: Floats) -> Floats:
    m = log_shares.shape[-1]
    shape = (m - 1) / -log_shares.sum(axis=-1, keepdims=True)
    gaps = np.exp(shape * log_shares) - (np.arange(m) + 0.5) / m
    distance: Floats = 1 / (12 * m) + (gaps**2).sum(axis=-1)
    return distance

"""Duane's line: the log of the cumulative MTBF against the log of the test time."""

import math
from dataclasses import dataclass

import numpy as np

from rexdb.stats.family import exponential
from rexdb.stats.results import Floats, Quantity
from rexdb.stats.testing.growth import DRAWS, GrowthTest, around, simulated_bounds

MOST_SIMULATED = 1000
_BATCHES = 10


@dataclass(frozen=True)
class Duane:
    """Both MTBFs are those of the line at the end of the test."""

    growth_rate: Quantity
    mtbf: Quantity
    cumulative_mtbf: Quantity


def duane(test: GrowthTest, confidence: float) -> Duane | None:
    """None where all failures share one time. Beyond `MOST_SIMULATED` failures, no bounds.

    Each point holds all those before it, so the usual bounds of a regression are far too narrow.
    But under Crow-AMSAA's model the line's relative errors depend only on the number of failures,
    and are simulated.
    """
    n = test.failures
    if np.ptp(test.log_shares) < 1e-9:
        return None
    shape, log_count = map(float, _line(test.log_shares))
    cumulative = exponential(math.log(test.end) - log_count)
    if n > MOST_SIMULATED:
        return Duane(Quantity(1 - shape), Quantity(cumulative / shape), Quantity(cumulative))
    random = np.random.default_rng(0)
    slopes, log_counts = np.hstack([_unit_lines(test, random) for _ in range(_BATCHES)])
    fewest = random.gamma(n, size=DRAWS)
    # A test that ended at a time was on its way to one more failure.
    most = fewest if test.ended_at_failure else fewest + random.exponential(size=DRAWS)

    def bounded(value: float, log_errors: Floats) -> Quantity:
        lower = simulated_bounds(log_errors - np.log(most), confidence)[0]
        upper = simulated_bounds(log_errors - np.log(fewest), confidence)[1]
        return around(value, value * exponential(lower), value * exponential(upper))

    return Duane(
        around(1 - shape, *simulated_bounds(1 - shape / slopes, confidence)),
        bounded(cumulative / shape, log_counts + np.log(slopes)),
        bounded(cumulative, log_counts),
    )


def _unit_lines(test: GrowthTest, random: np.random.Generator) -> Floats:
    """The lines of tests like this one, were the shape 1."""
    log_shares = np.zeros((DRAWS // _BATCHES, test.failures))
    log_shares[:, : test.free] = np.sort(-random.exponential(size=(len(log_shares), test.free)))
    return np.array(_line(log_shares))


def _line(log_shares: Floats) -> tuple[Floats, Floats]:
    """The slope of ln(failures so far), which is 1 - the growth rate, and its height at the end."""
    log_ranks = np.log(np.arange(1, log_shares.shape[-1] + 1))
    centred = log_shares - log_shares.mean(axis=-1, keepdims=True)
    slope = centred @ (log_ranks - log_ranks.mean()) / (centred**2).sum(axis=-1)
    return slope, log_ranks.mean() - slope * log_shares.mean(axis=-1)

"""The log-likelihood of any law that can give its own gradients."""

from abc import abstractmethod
from typing import Protocol

import numpy as np

from rexdb.stats.data import LifeData
from rexdb.stats.family import Family
from rexdb.stats.results import Floats

Scored = tuple[Floats, Floats]
"""A value at each age, and its gradient, with a row for each coordinate of theta."""

# In an interval narrower than this share of its age, a difference of H has lost more digits than
# the density at the midpoint times the width.
_NARROW = 1e-6
_COARSE_AGES = 600


class Scores(Protocol):
    def scored_hazard(self, theta: Floats, ages: Floats) -> Scored:
        """H = -ln R, at ages above 0."""

    def scored_density(self, theta: Floats, ages: Floats) -> Scored:
        """ln f."""

    def units(self, theta: Floats) -> Floats: ...


class ScoredFamily(Family):
    @abstractmethod
    def scored_hazard(self, theta: Floats, ages: Floats) -> Scored: ...

    @abstractmethod
    def scored_density(self, theta: Floats, ages: Floats) -> Scored: ...

    def cumulative_hazard(self, theta: Floats, ages: Floats) -> Floats:
        return self.scored_hazard(theta, ages)[0]

    def z(self, theta: Floats, ages: Floats) -> Floats:
        return np.log(self.cumulative_hazard(theta, ages))

    def log_hazard(self, theta: Floats, ages: Floats) -> Floats:
        return self.scored_density(theta, ages)[0] + self.cumulative_hazard(theta, ages)


def weibull_hazard(theta: Floats, log_ages: Floats) -> Scored:
    """For the laws that are built of Weibull's, whose theta is (ln scale, -ln shape)."""
    shape, z = _standardised(theta, log_ages)
    hazard = np.exp(z) * (z > -700)
    return hazard, np.array([-shape * hazard, -z * hazard])


def weibull_density(theta: Floats, log_ages: Floats) -> Scored:
    shape, z = _standardised(theta, log_ages)
    hazard = np.exp(z)
    return z - hazard - theta[1] - log_ages, np.array([shape * (hazard - 1), z * (hazard - 1) - 1])


def _standardised(theta: Floats, log_ages: Floats) -> tuple[float, Floats]:
    shape = np.exp(-theta[1])
    # A finite z keeps a part with no weight from turning a sum into NaN.
    return shape, np.minimum(np.maximum((log_ages - theta[0]) * shape, -1e6), 300.0)


class Surface:
    """For compact data. A `coarse` one rounds many ages to a few hundred, for a first search."""

    def __init__(self, data: LifeData, law: Scores, coarse: bool = False) -> None:
        self.law = law
        count, gap = data.count.astype(np.float64), data.time - data.last_ok
        wide = gap >= _NARROW * data.time
        exact = data.failed & ~wide
        narrow = exact & ~np.isnan(gap)
        self._constant = float(count[narrow] @ np.log(gap[narrow]))
        alive = np.where(wide, data.last_ok, data.time)[~exact]
        # Rows with the same ages are one term, and the two ends of a split life cancel.
        terms = [
            ([np.concatenate((alive, data.entry))], np.concatenate((-count[~exact], count))),
            ([np.where(narrow, data.time - gap / 2, data.time)[exact]], count[exact]),
            ([data.time[wide], data.last_ok[wide]], count[wide]),
        ]
        merged = [_merged(ages, weight) for ages, weight in terms]
        self.is_rounded = coarse and sum(len(weight) for _, weight in merged) > 3 * _COARSE_AGES
        if self.is_rounded:
            step = float(np.ptp(np.log(data.time))) / _COARSE_AGES or 1e-3
            merged = [_merged(_rounded(ages, step), weight) for ages, weight in merged]
        self._survived, self._exact, self._intervals = merged

    def __call__(self, theta: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient."""
        value, gradient = self._constant, np.zeros(len(theta))
        for scored, (ages, weight) in (
            (self.law.scored_hazard, self._survived),
            (self.law.scored_density, self._exact),
            (self._scored_interval, self._intervals),
        ):
            if len(weight):
                terms, slopes = scored(theta, *ages)
                value, gradient = value + float(terms @ weight), gradient + slopes @ weight
        return value, gradient

    def _scored_interval(self, theta: Floats, *ends: Floats) -> Scored:
        (top, top_slopes), (bottom, bottom_slopes) = (
            self.law.scored_hazard(theta, ages) for ages in ends
        )
        gain = top - bottom
        return np.log(-np.expm1(-gain)), (top_slopes - bottom_slopes) / np.expm1(gain)


def _merged(ages: list[Floats], weight: Floats) -> tuple[list[Floats], Floats]:
    order = np.argsort(ages[0]) if len(ages) == 1 else np.lexsort(ages)  # several times quicker
    ages = [column[order] for column in ages]
    new = np.any([np.diff(column, prepend=-1.0) != 0 for column in ages], axis=0)
    totals = np.bincount(np.cumsum(new) - 1, weight[order]).astype(np.float64)
    kept = (totals != 0) & (ages[0][new] > 0)
    return [column[new][kept] for column in ages], totals[kept]


def _rounded(ages: list[Floats], step: float) -> list[Floats]:
    """To steps of log age. The two ends of an interval are rounded apart."""
    ways: list[np.ufunc] = [np.ceil, np.floor] if len(ages) == 2 else [np.rint]
    return [np.exp(way(np.log(end) / step) * step) for way, end in zip(ways, ages, strict=True)]

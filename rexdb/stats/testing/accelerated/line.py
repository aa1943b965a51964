"""A stress model at its maximum, where log life is linear in all that is unknown."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rexdb.stats.data import LifeData
from rexdb.stats.laws import Law
from rexdb.stats.regression import profile
from rexdb.stats.regression.design import Design, NoRegression, Number
from rexdb.stats.regression.likelihood import AgeScale, Likelihood, Point
from rexdb.stats.regression.mean import MeanLikelihood
from rexdb.stats.regression.newton import Climb, maximum
from rexdb.stats.results import Floats, Integers, Reason
from rexdb.stats.testing.stress import Relation

# A log life past this is no bound: a float could not hold the life.
_FARTHEST_LOG = 700.0
# Columns that agree this closely are one column, but for rounding.
_DEPENDENT = 1e-7


@dataclass(frozen=True, eq=False)
class StressedLives:
    """Compact lives, with a row of `stresses` for each. A level is a distinct row."""

    data: LifeData
    stresses: Floats

    @cached_property
    def _distinct(self) -> tuple[Floats, Integers]:
        conditions, level = np.unique(self.stresses, axis=0, return_inverse=True)
        return conditions, level.ravel()

    @property
    def conditions(self) -> Floats:
        return self._distinct[0]

    @property
    def level(self) -> Integers:
        """Each row's place among the conditions."""
        return self._distinct[1]

    @cached_property
    def failures(self) -> Integers:
        return np.bincount(self.level, self.data.count * self.data.failed).astype(np.int64)


@dataclass(frozen=True)
class Estimand:
    """A figure that is `origin` + `unit` x `inner`, with all that the search for a bound needs."""

    inner: float
    error: float
    held: profile.Held
    peak: Point
    limit: float
    unit: float = 1.0
    origin: float = 0.0

    @property
    def value(self) -> float:
        return self.origin + self.unit * self.inner

    def wald(self, margin: float) -> float:
        """The bound so many standard errors above the value, or below if `margin` is negative."""
        return self.value + margin * self.error * abs(self.unit)

    def by_likelihood(self, margin: float) -> float:
        """Likewise. Infinite where the data set no bound that can be found."""
        if not math.isfinite(self.value + self.error):
            return math.copysign(math.inf, margin)
        if abs(margin) < 1e-3 or self.error == 0:
            return self.wald(margin)
        step, peak = margin * math.copysign(self.error, self.unit), self.peak
        found = profile.bound(
            self.held, peak, self.inner, step, peak.value, abs(margin), self.limit
        )
        return math.copysign(math.inf, margin) if found is None else self.origin + self.unit * found


Question = Callable[["Line"], Estimand]


class Line:
    """Raises NoRegression, with the cause. The caller silences numpy."""

    def __init__(self, lives: StressedLives, law: Law, relation: Relation) -> None:
        self.law, self.relation = law, relation
        columns, offset = relation.columns(lives.conditions), relation.offset(lives.conditions)
        if not (np.isfinite(columns).all() and np.isfinite(offset).all()):
            raise OverflowError("the stresses are too large for this model")
        # Two stresses raised in step would be told apart only by the slight bend of 1/T.
        if lives.stresses.shape[1] > 1:
            _whitened(lives.conditions, lives.failures)
        self._centre, self._whitening = _whitened(columns, lives.failures)
        scaled = ((columns - self._centre) @ self._whitening)[lives.level]
        terms = [Number(f"x{at}", column, 0.0, 1.0) for at, column in enumerate(scaled.T)]
        design = Design(terms, np.ones(len(scaled), dtype=bool))
        self._scale = AgeScale.of(lives.data, law, offset[lives.level])
        self._likelihood = Likelihood(lives.data, law, design, self._scale, offset[lives.level])
        self._peak, self._covariance = maximum(self._likelihood)
        self._slope = float(self._peak.parameters[-1])
        self.log_likelihood = self._peak.value
        self.sigma = self._scale.spread / self._slope

    def coefficient(self, name: str) -> Estimand:
        row = self._whitening[self.relation.coefficients.index(name)]
        size = float(np.abs(row).max())
        return self._linear(np.append(0.0, row / size), size=size)

    def energy_at(self, second: float) -> Estimand:
        """The activation energy that is felt at this second stress."""
        weights = np.array([1.0, 0.0, -second])[: len(self._whitening)]
        known = -(self.relation.interaction or 0.0) * second
        return self._linear(np.append(0.0, weights @ self._whitening), known)

    def log_sigma(self) -> Estimand:
        error = math.sqrt(self._covariance[-1, -1]) / self._slope
        held, origin = profile.holding_log_slope(self._likelihood), math.log(self._scale.spread)
        return Estimand(math.log(self._slope), error, held, self._peak, _FARTHEST_LOG, -1, origin)

    def log_life(self, condition: ArrayLike, z: float = 0.0) -> Estimand:
        contrast, origin = self._place(condition)
        return self._linear(contrast, origin, z)

    def log_factor(self, use: ArrayLike, condition: ArrayLike) -> Estimand:
        (at_use, use_origin), (there, origin) = self._place(use), self._place(condition)
        return self._linear(at_use - there, use_origin - origin)

    def log_mean(self, condition: ArrayLike) -> Estimand:
        contrast, origin = self._place(condition)
        likelihood, spread = MeanLikelihood(self._likelihood), self._scale.spread
        z, z_per_slope, _bend = likelihood.z_of_mean(self._slope)
        moved = self._peak.parameters + z * np.eye(len(contrast) + 1)[0]
        inner = float(contrast @ moved[:-1]) / self._slope
        error = self._error(np.append(contrast, z_per_slope - inner) / self._slope)
        held = profile.holding_contrast(likelihood, contrast)
        peak = likelihood.at(moved)
        return Estimand(inner, error, held, peak, _FARTHEST_LOG / spread, spread, origin)

    def z(self, condition: ArrayLike, age: float) -> Estimand:
        """Where this age lies in the standard law."""
        contrast, origin = self._place(condition)
        u = (math.log(age) - origin) / self._scale.spread
        gradient = np.append(-contrast, u)

        def held(z: float, near: Point) -> Climb | None:
            return profile.holding_contrast(self._likelihood, contrast, z)(u, near)

        z, error = float(gradient @ self._peak.parameters), self._error(gradient)
        return Estimand(z, error, held, self._peak, _FARTHEST_LOG + 100 * error)

    def _place(self, condition: ArrayLike) -> tuple[Floats, float]:
        """A condition's row of the design, and the part of its log life that is not fitted."""
        scaled = (self.relation.columns(condition)[0] - self._centre) @ self._whitening
        origin = self._scale.centre + float(self.relation.offset(condition)[0])
        return np.append(1.0, scaled), origin

    def _linear(
        self, contrast: Floats, origin: float = 0.0, z: float = 0.0, size: float = 1.0
    ) -> Estimand:
        inner = (float(contrast @ self._peak.parameters[:-1]) + z) / self._slope
        error = self._error(np.append(contrast, -inner) / self._slope)
        held, spread = profile.holding_contrast(self._likelihood, contrast, z), self._scale.spread
        limit = _FARTHEST_LOG / spread * float(np.abs(contrast).max())
        return Estimand(inner, error, held, self._peak, limit, spread * size, origin)

    def _error(self, gradient: Floats) -> float:
        return math.sqrt(max(float(gradient @ self._covariance @ gradient), 0))


def _whitened(columns: Floats, failures: Integers) -> tuple[Floats, Floats]:
    """A centre and a matrix that make the columns unrelated and of size 1 among the failures.

    1/T, a second stress and their product are otherwise so alike that Newton's method stalls.
    """
    seen = failures > 0
    share = failures[seen] / failures.sum()
    centre, size = share @ columns[seen], np.ptp(columns[seen], axis=0)
    if seen.sum() <= columns.shape[1] or (size <= 1e-12 * np.abs(centre)).any():
        raise NoRegression(Reason.CONFOUNDED)
    scaled = (columns[seen] - centre) / size
    if np.linalg.svd(scaled, compute_uv=False)[-1] < _DEPENDENT:
        raise NoRegression(Reason.CONFOUNDED)
    _left, spreads, axes = np.linalg.svd(scaled * np.sqrt(share)[:, None], full_matrices=False)
    whitening = axes.T / spreads / size[:, None]
    if not (np.isfinite(whitening).all() and whitening.any(axis=1).all()):
        raise OverflowError("the stresses are too far from 1 for this model")
    return centre, whitening

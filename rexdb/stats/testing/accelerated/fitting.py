"""The fit of an accelerated test, and its figures at any condition."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rexdb.stats.fitting import usual_bounds
from rexdb.stats.laws import law_named
from rexdb.stats.regression import REGRESSION_LAWS
from rexdb.stats.regression.design import NoRegression
from rexdb.stats.regression.result import exponentiated
from rexdb.stats.results import Floats, Quantity, Reason, normal_margin
from rexdb.stats.testing.accelerated.exponent import ExponentProfile
from rexdb.stats.testing.accelerated.line import Line, Question, StressedLives
from rexdb.stats.testing.stress import Relation

Condition = Sequence[float]


def fit_accelerated(
    lives: StressedLives,
    relation: Relation,
    distribution: str = "weibull",
    *,
    bounds: str | None = None,
    confidence: float = 0.95,
) -> "AcceleratedFit":
    """Fit ln(life) = the relation + sigma z, by maximum likelihood.

    `bounds` is "likelihood" or "wald", by default as for `fit`. Exponential-power without
    an exponent fits one, and has only the first kind. Raises NoRegression, ExponentAtLimit, or
    OverflowError for stresses that the model cannot carry.
    """
    if distribution not in REGRESSION_LAWS:
        raise ValueError(f"distribution must be one of {REGRESSION_LAWS}, not {distribution!r}")
    profiled = relation.model == "exponential-power" and relation.exponent is None
    if bounds not in (None, "likelihood", "wald") or (profiled and bounds == "wald"):
        raise ValueError(f"this model has no {bounds} bounds")
    if not lives.data.failures:
        raise NoRegression(Reason.NO_FAILURE)
    law, margin = law_named(distribution), normal_margin(confidence)
    with np.errstate(all="ignore"):
        found = ExponentProfile(lives, law, margin) if profiled else Line(lives, law, relation)
    if bounds is None and isinstance(found, Line):
        bounds = usual_bounds(lives.data.failures, found.log_sigma().error)
    return AcceleratedFit(lives, found, distribution, bounds or "likelihood", confidence)


class AcceleratedFit:
    """Each bound costs a search, so none is worked out until it is asked for."""

    def __init__(
        self,
        lives: StressedLives,
        found: Line | ExponentProfile,
        distribution: str,
        bounds: str,
        confidence: float,
    ) -> None:
        self.lives, self.distribution = lives, distribution
        self.bounds, self.confidence = bounds, confidence
        self._profile = found if isinstance(found, ExponentProfile) else None
        self._line = found.best if isinstance(found, ExponentProfile) else found
        self.law, self.relation, self.sigma = self._line.law, self._line.relation, self._line.sigma
        self.log_likelihood, self.fits_exponent = self._line.log_likelihood, bool(self._profile)
        # Those that place the levels' lives: the constant, the coefficients, a fitted exponent.
        self.scale_parameters = 1 + len(self.relation.coefficients) + self.fits_exponent
        self.free_parameters = self.scale_parameters + (self.law.fixed_sigma is None)

    @property
    def aic(self) -> float:
        return 2 * self.free_parameters - 2 * self.log_likelihood

    @cached_property
    def model_parameters(self) -> dict[str, Quantity]:
        """Those of the relation. One that was given has no bounds."""
        found = {name: self._coefficient(name) for name in self.relation.coefficients}
        if self._profile:
            with np.errstate(all="ignore"):
                found["exponent"] = self._profile.exponent
        elif self.relation.exponent is not None:
            found["exponent"] = Quantity(self.relation.exponent)
        if self.relation.interaction is not None:
            found["interaction"] = Quantity(self.relation.interaction)
        return found

    def law_parameters(self, condition: Condition) -> dict[str, Quantity]:
        mu = self._answer(lambda line: line.log_life(condition))
        if self.distribution == "exponential":
            return {"rate": exponentiated(mu, -1)}
        if self.distribution == "weibull":
            return {"shape": exponentiated(self._log_sigma, -1), "scale": exponentiated(mu)}
        return {"mu": mu, "sigma": exponentiated(self._log_sigma)}

    def energy_at(self, second: float = 0.0) -> Quantity:
        return self._answer(lambda line: line.energy_at(second))

    def factor(self, use: Condition, condition: Condition) -> Quantity:
        """Life in use over life at the condition."""
        return exponentiated(self._answer(lambda line: line.log_factor(use, condition)))

    def b_life(self, condition: Condition, percent: float, rough: bool = False) -> Quantity:
        z = self._z_at(percent)
        return exponentiated(self._answer(lambda line: line.log_life(condition, z), rough))

    def mean(self, condition: Condition) -> Quantity:
        """A log-logistic law has no mean from a sigma of 1, so no bound may reach that far."""
        if not math.isfinite(self.law.mean_offset(self.sigma)):
            return Quantity(None)
        upper = self._log_sigma.upper if self.distribution == "loglogistic" else -1.0
        # The search for a bound that does not exist would take seconds to give up.
        signs = (-1,) if upper is None or upper >= 0 else (-1, 1)
        return exponentiated(self._answer(lambda line: line.log_mean(condition), signs=signs))

    def z(self, condition: Condition, age: float, rough: bool = False) -> Quantity:
        """Where an age above 0 lies in the standard law: its height on probability paper."""
        return self._answer(lambda line: line.z(condition, age), rough)

    def reliability(self, condition: Condition, age: float) -> Quantity:
        if age == 0:
            return Quantity(1.0, 1.0, 1.0)
        z = self.z(condition, age)
        with np.errstate(all="ignore"):
            ends = np.array([z.value, z.upper, z.lower], dtype=np.float64)
            return Quantity(*np.exp(-self.law.standard.cumulative_hazard(ends)[0]))

    def log_life(self, condition: Condition, percent: float) -> float:
        """The log of a B-life, without the cost of bounds."""
        return self._location(condition) + self.sigma * self._z_at(percent)

    def cumulative_hazard(self, condition: Condition, ages: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            z = (np.log(ages) - self._location(condition)) / self.sigma
            return self.law.standard.cumulative_hazard(np.atleast_1d(z))[0]

    def _location(self, condition: Condition) -> float:
        with np.errstate(all="ignore"):
            return self._line.log_life(condition).value

    def _z_at(self, percent: float) -> float:
        return float(self.law.standard.z_at(np.array([-math.log1p(-percent / 100)]))[0])

    @cached_property
    def _log_sigma(self) -> Quantity:
        return self._answer(Line.log_sigma)

    def _coefficient(self, name: str) -> Quantity:
        return self._answer(lambda line: line.coefficient(name))

    def _answer(
        self, question: Question, rough: bool = False, signs: Sequence[int] = (-1, 1)
    ) -> Quantity:
        margin = normal_margin(self.confidence)
        with np.errstate(all="ignore"):
            figure = question(self._line)
            if self._profile:
                ends = [self._profile.bound(question, sign, rough) for sign in signs]
            else:
                bound = figure.wald if self.bounds == "wald" else figure.by_likelihood
                ends = [bound(sign * margin) for sign in signs]
        return Quantity(figure.value, *ends)

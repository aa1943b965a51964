"""The life of a population, from a Weibull fit to the first failures of its sets."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rexdb.stats.family import exponential
from rexdb.stats.fitting import Fit
from rexdb.stats.results import Floats, Quantity


@dataclass(frozen=True)
class SuddenDeath:
    """A set bears `set_size` times the hazard of one unit, so the sets' fit bounds every figure."""

    sets: Fit
    set_size: int

    @property
    def percent(self) -> float:
        """How much of the population has failed at the median of the first failures."""
        return -100 * math.expm1(-math.log(2) / self.set_size)

    @property
    def shape(self) -> Quantity:
        return self.sets.parameters["shape"]

    @property
    def scale(self) -> Quantity:
        return self._life(lambda theta: self._of_units(theta)[:1])

    @property
    def mean(self) -> Quantity:
        return self._life(lambda theta: np.array([self.sets.family.mean_y(self._of_units(theta))]))

    def b_life(self, percent: float) -> Quantity:
        hazard = np.array([-math.log1p(-percent / 100)])
        return self._life(lambda theta: self.sets.family.y_at(self._of_units(theta), hazard))

    def log_hazard(self, ages: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """ln(-ln R), the height on Weibull paper, then its lower and upper bounds."""
        points = np.asarray(ages, np.float64)
        return self.sets.range_of(lambda theta: self.sets.family.z(self._of_units(theta), points))

    def reliability(self, age: float) -> Quantity:
        value, upper, lower = (math.exp(-exponential(z[0])) for z in self.log_hazard([age]))
        return Quantity(value, lower, upper)

    def _of_units(self, theta: Floats) -> Floats:
        """A Weibull law's theta is ln(scale), then ln(1/shape)."""
        return np.array([theta[0] + np.exp(theta[1]) * math.log(self.set_size), theta[1]])

    def _life(self, log_life: Callable[[Floats], Floats]) -> Quantity:
        return Quantity(*(exponential(y[0]) for y in self.sets.range_of(log_life)))

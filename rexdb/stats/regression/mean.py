"""A regression's likelihood in parameters where holding a mean life is a linear constraint."""

import math

import numpy as np

from rexdb.stats.regression.likelihood import Likelihood, Point
from rexdb.stats.results import Floats

# Relative to the slope. Differences over this step keep about eight digits.
_STEP = 1e-4


class MeanLikelihood(Likelihood):
    """The intercept places the mean life, where it otherwise places the age at which z is 0."""

    def __init__(self, plain: Likelihood) -> None:
        vars(self).update(vars(plain))

    def z_of_mean(self, slope: float) -> tuple[float, float, float]:
        """With its first two derivatives in the slope. Not finite where the law has no mean."""
        step = _STEP * slope
        sigmas = (self.scale.spread / (slope + move) for move in (-step, 0, step))
        below, z, above = (self.law.mean_offset(sigma) / sigma for sigma in sigmas)
        return z, (above - below) / (2 * step), (above - 2 * z + below) / step / step

    def at(self, parameters: Floats) -> Point:
        z, first, second = self.z_of_mean(float(parameters[-1]))
        jacobian = np.eye(len(parameters))
        if not math.isfinite(z + first + second):
            return Point(parameters, -math.inf, np.zeros(len(parameters)), -jacobian)
        plain = super().at(parameters - z * jacobian[0])
        jacobian[0, -1] = -first
        hessian = jacobian.T @ plain.hessian @ jacobian
        hessian[-1, -1] -= second * plain.gradient[0]
        return Point(parameters, plain.value, plain.gradient @ jacobian, hessian)

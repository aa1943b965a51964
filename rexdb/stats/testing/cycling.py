"""Life in normal use, where only the number of cycles ages a unit."""

import math

import numpy as np

from rexdb.stats.estimate import Estimate
from rexdb.stats.fitted import Fitted
from rexdb.stats.laws import WEIBULL
from rexdb.stats.results import Quantity


def known_weibull(shape: float, scale: float) -> Fitted:
    """A law that is given, so that its figures have no bounds."""
    theta = np.array([math.log(scale), -math.log(shape)])
    estimate = Estimate(WEIBULL, theta)
    return Fitted(bounds=None, confidence=0.95, side=None, theta=theta, estimate=estimate)


def stretched(life: Quantity, factor: float) -> Quantity:
    numbers = life.value, life.lower, life.upper
    return Quantity(*(None if each is None else each * factor for each in numbers))

"""Reliability at one time, from passes and failures."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainccinv, betaincinv

from rexdb.stats.results import Floats, Quantity
from rexdb.stats.testing.binomial import at_most, least_units


def reliability(units: int, failures: int, tail: float) -> Quantity:
    """With Clopper and Pearson's bounds, the truth lying beyond each with the chance `tail`."""
    passes = units - failures
    lower = betaincinv(passes, failures + 1, tail) if passes else 0.0
    upper = betainccinv(passes + 1, failures, tail) if failures else 1.0
    return Quantity(passes / units, float(lower), float(upper))


def confidence_in(units: int, failures: int, required: ArrayLike) -> Floats:
    """The one-sided confidence with which the test shows each `required` reliability."""
    chance = 1 - np.asarray(required, np.float64)
    return 1 - at_most(failures, units, chance) if failures < units else np.zeros_like(chance)


def more_units(units: int, failures: int, required: float, confidence: float) -> int | None:
    """Further passes in a row that would show `required`. None if they are past counting."""
    needed = float(least_units(failures, 1 - required, 1 - confidence))
    return max(int(needed) - units, 0) if math.isfinite(needed) else None

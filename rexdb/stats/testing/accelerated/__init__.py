"""Lives at several stresses under one likelihood, and the life that follows at any other."""

from rexdb.stats.testing.accelerated.checks import SameShape, lack_of_fit, same_shape
from rexdb.stats.testing.accelerated.exponent import EXPONENTS, ExponentAtLimit
from rexdb.stats.testing.accelerated.fitting import AcceleratedFit, fit_accelerated
from rexdb.stats.testing.accelerated.line import StressedLives

__all__ = [
    "EXPONENTS",
    "AcceleratedFit",
    "ExponentAtLimit",
    "SameShape",
    "StressedLives",
    "fit_accelerated",
    "lack_of_fit",
    "same_shape",
]

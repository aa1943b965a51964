"""A law from the parameters that a fit would report."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import logit

from rexdb.stats.family import Family
from rexdb.stats.gamma import Gamma
from rexdb.stats.laws import LAWS
from rexdb.stats.limited import LimitedWeibull
from rexdb.stats.mixture import WeibullMixture
from rexdb.stats.results import Floats
from rexdb.stats.threshold import ThresholdWeibull

_FAMILIES: dict[str, Family] = {
    **LAWS,
    "gamma": Gamma(),
    "weibull3": ThresholdWeibull(1.0),
    "weibull-limited": LimitedWeibull(),
    "weibull-mixture": WeibullMixture(),
}
PARAMETERS = {name: tuple(family.parameters) for name, family in _FAMILIES.items()}


class BadParameter(ValueError):
    """`wanted` is "finite", "positive", "not-negative" or "share"."""

    def __init__(self, name: str, wanted: str) -> None:
        super().__init__(f"{name} must be {wanted}")
        self.name, self.wanted = name, wanted


def named_law(distribution: str, parameters: Mapping[str, float]) -> tuple[Family, Floats]:
    """The family and its theta. `parameters` has each of the law's `PARAMETERS`."""
    given = {name: _checked(name, parameters[name]) for name in PARAMETERS[distribution]}
    if distribution == "weibull-mixture" and given["fraction"] == 1:
        return named_law("weibull", {"shape": given["shape1"], "scale": given["scale1"]})
    family = _FAMILIES[distribution]
    if distribution == "weibull3":
        # Its theta counts the threshold as a share of the first failure, which is here twice it.
        family = ThresholdWeibull(2 * given["threshold"] or 1.0)
    coordinates = [_coordinate(distribution, name, value) for name, value in given.items()]
    weights = np.array([parameter.weights for parameter in family.parameters.values()], float)
    return family, np.linalg.pinv(weights).round(12) @ np.array(coordinates)


def _coordinate(distribution: str, name: str, value: float) -> float:
    if name in ("mu", "mean"):
        return value
    if name == "threshold":
        return math.log(2) if value else 0.0
    if (distribution, name) == ("weibull-mixture", "fraction"):
        return float(logit(value))
    return math.log(value)


def _checked(name: str, value: float) -> float:
    if not math.isfinite(value):
        raise BadParameter(name, "finite")
    if name == "fraction" and not 0 < value <= 1:
        raise BadParameter(name, "share")
    if name == "threshold" and value < 0:
        raise BadParameter(name, "not-negative")
    if name not in ("mu", "mean", "threshold") and value <= 0:
        raise BadParameter(name, "positive")
    return value

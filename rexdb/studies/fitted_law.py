"""The figures asked of a fitted law, each marked if the data do not reach it.

Bounds can cost a search each, so they are worked out only when a report reads them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from rexdb import stats
from rexdb.i18n import N_, _

LAW_NAMES = {
    "exponential": N_("Exponential"),
    "weibull": N_("Weibull"),
    "normal": N_("Normal"),
    "lognormal": N_("Lognormal"),
    "loglogistic": N_("Log-logistic"),
    "gumbel": N_("Gumbel"),
    "gamma": N_("Gamma"),
    "weibull3": N_("Weibull with a threshold"),
    "weibull-limited": N_("Weibull of a limited fraction"),
    "weibull-mixture": N_("Mixture of two Weibulls"),
}
METHOD_NAMES = {
    "mle": N_("Maximum likelihood"),
    "rry": N_("Least squares of y on x"),
    "rrx": N_("Least squares of x on y"),
}
PARAMETER_NAMES = {
    "rate": N_("rate"),
    "shape": N_("shape"),
    "scale": N_("scale"),
    "mean": N_("mean"),
    "sd": N_("sd"),
    "threshold": N_("threshold"),
    "fraction": N_("fraction"),
    "shape1": N_("shape 1"),
    "scale1": N_("scale 1"),
    "shape2": N_("shape 2"),
    "scale2": N_("scale 2"),
}


@dataclass(frozen=True)
class Asked:
    """`survived` is the age that a unit has reached, for figures of its remaining life."""

    b_lives: tuple[float, ...]
    ages: tuple[float, ...]
    survived: float | None

    @property
    def later_ages(self) -> tuple[float, ...]:
        return tuple(age for age in self.ages if self.survived is not None and age > self.survived)


@dataclass(frozen=True)
class Figure:
    """A life or a reliability, with the percentage or the age that was `asked`."""

    work_out: Callable[[], stats.Quantity]
    extrapolated: bool
    asked: float = 0.0

    @cached_property
    def quantity(self) -> stats.Quantity:
        return self.work_out()


@dataclass(frozen=True)
class Figures:
    mean: Figure
    b_lives: tuple[Figure, ...]
    reliability: tuple[Figure, ...]
    remaining_life: Figure | None
    later_reliability: tuple[Figure, ...]

    @property
    def all(self) -> tuple[Figure, ...]:
        remaining = (self.remaining_life,) if self.remaining_life else ()
        return (self.mean, *self.b_lives, *self.reliability, *remaining, *self.later_reliability)

    @property
    def any_extrapolated(self) -> bool:
        return any(figure.extrapolated for figure in self.all)


@dataclass(frozen=True)
class FittedLaw(Figures):
    fit: stats.Fit

    @property
    def name(self) -> str:
        return _(LAW_NAMES[self.fit.distribution])

    @cached_property
    def goodness(self) -> stats.Goodness:
        return stats.goodness_of_fit(self.fit)


def figures_of(law: stats.Fitted, watched: stats.WatchedAges, asked: Asked) -> Figures:
    reach, survived = stats.extrapolation(law, watched), asked.survived

    def b_life(percent: float) -> Figure:
        age = float(law.age_at(-math.log1p(-percent / 100))[0])
        return Figure(partial(law.b_life, percent), reach.affects_age(age), percent)

    def reliability(age: float) -> Figure:
        return Figure(partial(law.reliability, age), reach.affects_age(age), age)

    remaining, later = None, []
    if survived is not None:
        beyond = reach.affects_remaining_life(survived)
        remaining = Figure(partial(law.mean_remaining_life, survived), beyond, survived)
        later = [
            Figure(partial(law.reliability, age, survived), reach.affects_span(survived, age), age)
            for age in asked.later_ages
        ]
    return Figures(
        Figure(lambda: law.mean, reach.affects_mean),
        tuple(map(b_life, asked.b_lives)),
        tuple(map(reliability, asked.ages)),
        remaining,
        tuple(later),
    )


def fitted_law(fit: stats.Fit, watched: stats.WatchedAges, asked: Asked) -> FittedLaw:
    return FittedLaw(**vars(figures_of(fit, watched, asked)), fit=fit)

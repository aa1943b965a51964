"""What an accelerated test finds. Bounds cost a search each, so they wait until they are read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rexdb.stats import LifeData, Quantity
from rexdb.stats.regression import ChiSquare
from rexdb.stats.testing.accelerated import AcceleratedFit, SameShape, lack_of_fit, same_shape
from rexdb.stats.testing.stress import THERMAL
from rexdb.studies.notes import Note, Unit
from rexdb.studies.sample import Sample
from rexdb.studies.testing.accelerated_lives import StressedSample

# More than this are measured stresses, not planned levels.
MOST_LEVELS = 30


@dataclass(frozen=True)
class Level:
    """`factor` is life in use over life here.

    `own_shape` is the Weibull shape, or else the sigma, of this level's lives alone.
    """

    condition: tuple[float, ...]
    label: str
    data: LifeData
    factor: Quantity
    median: Quantity
    own_shape: float | None


@dataclass(frozen=True)
class AcceleratedResult:
    """Lives, reliabilities and the law's parameters are those in `use`."""

    stressed: StressedSample
    fit: AcceleratedFit
    use: tuple[float, ...]
    percents: tuple[float, ...]
    ages: tuple[float, ...]
    unit: Unit
    annotate: Callable[["AcceleratedResult"], tuple[Note, ...]]

    def reliability_at(self, ages: Iterable[float]) -> list[Quantity]:
        """The predicted reliability in use, with its bounds, at any ages from 0."""
        return [self.fit.reliability(self.use, float(age)) for age in ages]

    @property
    def sample(self) -> Sample:
        return self.stressed.sample

    @property
    def model(self) -> str:
        return self.stressed.model

    @property
    def use_label(self) -> str:
        return self.stressed.named(self.use)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        return self.annotate(self)

    @cached_property
    def parameters(self) -> dict[str, Quantity]:
        return self.fit.model_parameters | self.fit.law_parameters(self.use)

    @cached_property
    def energy_in_use(self) -> Quantity | None:
        """The activation energy, which an interaction ties to the second stress."""
        return self.fit.energy_at(*self.use[1:]) if self.model in THERMAL else None

    @cached_property
    def mean(self) -> Quantity:
        return self.fit.mean(self.use)

    @cached_property
    def b_lives(self) -> dict[float, Quantity]:
        return {percent: self.fit.b_life(self.use, percent) for percent in self.percents}

    @cached_property
    def reliability(self) -> dict[float, Quantity]:
        return dict(zip(self.ages, self.reliability_at(self.ages), strict=True))

    @property
    def has_many_levels(self) -> bool:
        return len(self.fit.lives.conditions) > MOST_LEVELS

    @cached_property
    def same_shape(self) -> SameShape | None:
        return None if self.has_many_levels else same_shape(self.fit)

    @cached_property
    def lack_of_fit(self) -> ChiSquare | None:
        return None if self.has_many_levels else lack_of_fit(self.fit)

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """In order of stress. Of too many, those with most failures."""
        most = np.argsort(-self.fit.lives.failures, kind="stable")[:MOST_LEVELS]
        return tuple(map(self._level, sorted(most.tolist())))

    def _level(self, place: int) -> Level:
        fit, lives = self.fit, self.fit.lives
        condition = tuple(lives.conditions[place].tolist())
        sigma = self.same_shape.sigmas.get(place) if self.same_shape else None
        return Level(
            condition,
            self.stressed.named(condition),
            lives.data.select(lives.level == place),
            fit.factor(self.use, condition),
            fit.b_life(condition, 50),
            1 / sigma if sigma and fit.distribution == "weibull" else sigma,
        )

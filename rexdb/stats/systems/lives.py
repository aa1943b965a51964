"""The life of a block, as its cumulative hazard H = -ln R over the system's time."""

import math
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from rexdb.stats.family import Family
from rexdb.stats.laws import Law
from rexdb.stats.results import Floats

Drawn = slice | None
"""Which draws of the uncertain parameters to use. None is the estimate."""

FOREVER = 1e90


class Life(Protocol):
    @property
    def draws(self) -> int:
        """How many there are. 0 for a life that is taken as known."""

    def cumulative_hazard(self, times: Floats, drawn: Drawn = None) -> Floats:
        """A row for each draw, or a single row that stands for them all."""


@dataclass(frozen=True)
class Fixed:
    """It lasts for ever, or fails as it is first needed."""

    reliability: float
    draws = 0

    def __post_init__(self) -> None:
        if not 0 <= self.reliability <= 1:
            raise ValueError(f"reliability must lie between 0 and 1, not {self.reliability}")

    def cumulative_hazard(self, times: Floats, drawn: Drawn = None) -> Floats:
        hazard = abs(math.log(self.reliability)) if self.reliability else math.inf
        return np.full((1, len(times)), hazard)


@dataclass(frozen=True)
class Timed:
    """It has survived to `age`, and its own clock gains `pace` for each unit of the system's.

    `thetas` has a row for each draw. Blocks that share a fit are given the same array.
    """

    family: Family = field(compare=False)
    theta: Floats = field(compare=False)
    age: float = 0.0
    pace: float = 1.0
    thetas: Floats | None = field(default=None, compare=False)
    _law: object = field(init=False, repr=False)  # so that equal blocks are worked out once

    def __post_init__(self) -> None:
        if not (0 <= self.age < math.inf and 0 <= self.pace < math.inf):
            raise ValueError("age and pace must be finite numbers, 0 or more")
        object.__setattr__(self, "_law", (id(self.family), self.theta.tobytes(), id(self.thetas)))

    @property
    def draws(self) -> int:
        return 0 if self.thetas is None else len(self.thetas)

    def cumulative_hazard(self, times: Floats, drawn: Drawn = None) -> Floats:
        thetas = self.theta[None] if drawn is None or self.thetas is None else self.thetas[drawn]
        ages = self.age + self.pace * np.append(0.0, times)
        with np.errstate(all="ignore"):
            if isinstance(self.family, Law):  # these take every draw at once
                borne = self.family.cumulative_hazard(thetas.T[:, :, None], ages)
            else:
                borne = np.array([self.family.cumulative_hazard(theta, ages) for theta in thetas])
            # A new block keeps the chance that a normal law gives to lives under 0.
            gained = borne[:, 1:] - (borne[:, :1] if self.age else 0.0)
        beyond_floats = np.where(ages[1:] > self.age, np.inf, 0.0)
        return np.where(np.isnan(gained), beyond_floats, np.maximum(gained, 0.0))


def span(life: Life, first: float, last: float) -> tuple[float, float] | None:
    """The log times by which a life has gained the hazard `first`, and `last` or all that it will.

    None if time does nothing to it.
    """
    start, end = life.cumulative_hazard(np.array([0.0, FOREVER]))[0]
    if not end > start * (1 + 1e-9):
        return None
    gain = end - start
    levels = start + np.array([first * min(gain, 1.0), min(last, gain * (1 - 1e-9))])
    low, high = log_times_at(life, levels, rounds=4)
    return float(low) - 1e-3, float(high) + 1e-3


def log_times_at(life: Life, hazards: Floats, rounds: int = 8) -> Floats:
    """When each hazard is reached, to a thirtieth of the bracket in each round."""
    width = 2 * math.log(FOREVER)
    low = np.full(len(hazards), -width / 2)
    for _ in range(rounds):
        width /= 30
        tried = low[:, None] + width * np.arange(1, 30)
        borne = life.cumulative_hazard(np.exp(tried).ravel()).reshape(tried.shape)
        low = low + width * (borne < hazards[:, None]).sum(axis=1)
    middles: Floats = low + width / 2
    return middles

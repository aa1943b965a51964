"""How life depends on stress: six models, each linear in its coefficients on the log of life."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rexdb.stats.results import Floats

KELVIN_PER_EV = 11604.518
ABSOLUTE_ZERO = -273.15

COEFFICIENTS = {
    "power": ("exponent",),
    "exponential": ("coefficient",),
    "exponential-power": ("coefficient",),
    "arrhenius": ("energy",),
    "eyring": ("energy",),
    "generalized-eyring": ("energy", "coefficient", "interaction"),
}
THERMAL = ("arrhenius", "eyring", "generalized-eyring")
_FARTHEST_STRESS = 1e300


@dataclass(frozen=True)
class Relation:
    """ln life = a constant + `columns` . the coefficients + `offset`.

    A condition is a row of stresses: one, or for generalized Eyring the temperature and another.
    `exponent` is that of exponential-power. With an `interaction`, that coefficient is known.
    """

    model: str
    exponent: float | None = None
    interaction: float | None = None

    @property
    def coefficients(self) -> tuple[str, ...]:
        names = COEFFICIENTS[self.model]
        return names if self.interaction is None else names[:-1]

    def columns(self, conditions: ArrayLike) -> Floats:
        stresses = np.atleast_2d(np.asarray(conditions, dtype=np.float64))
        first, second = stresses[:, 0], stresses[:, -1]
        if self.model in THERMAL:
            coldness = KELVIN_PER_EV / (first - ABSOLUTE_ZERO)
            every = np.column_stack((coldness, -second, -second * coldness))
            return every[:, : len(self.coefficients)]
        if self.model == "power":
            return -np.log(stresses)
        return -(stresses ** (1.0 if self.exponent is None else self.exponent))

    def offset(self, conditions: ArrayLike) -> Floats:
        stresses = np.atleast_2d(np.asarray(conditions, dtype=np.float64))
        if self.model not in ("eyring", "generalized-eyring"):
            return np.zeros(len(stresses))
        kelvin = stresses[:, 0] - ABSOLUTE_ZERO
        known = (self.interaction or 0.0) * stresses[:, -1] * KELVIN_PER_EV / kelvin
        return np.asarray(-np.log(kelvin) - known)


@dataclass(frozen=True)
class Acceleration:
    """A model whose parameters are all known, by name, and the condition of use."""

    model: str
    parameters: Mapping[str, float]
    use: tuple[float, ...]

    def log_factors(self, conditions: ArrayLike) -> Floats:
        """ln(life in use/life at each condition). What overflows is not finite."""
        relation = Relation(self.model, self.parameters.get("exponent"))
        coefficients = np.array([self.parameters[name] for name in relation.coefficients])
        with np.errstate(all="ignore"):
            change = relation.columns(self.use) - relation.columns(conditions)
            known = relation.offset(self.use) - relation.offset(conditions)
            return np.asarray(change @ coefficients + known)

    def energy_at(self, second: float = 0.0) -> float:
        """The activation energy that is felt, which an interaction ties to the second stress."""
        return self.parameters["energy"] - self.parameters.get("interaction", 0.0) * second

    def stress_for(self, log_factor: float, second: tuple[float, ...] = ()) -> float | None:
        """The first stress that gives this factor, which must rise with it. None if none does."""
        low, high = least_stress(self.model), _FARTHEST_STRESS
        low = max(math.nextafter(low, math.inf), -high)

        def reached(stress: float) -> float:
            return float(self.log_factors((stress, *second))[0])

        if not reached(low) <= log_factor <= reached(high):
            return None
        # Halving cannot be misled by overflow, and ends when two floats are neighbours.
        while low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if reached(middle) < log_factor else (low, middle)
        return high if math.isclose(reached(high), log_factor, abs_tol=1e-6) else None


def least_stress(model: str) -> float:
    """The first stress must lie above this, though exponential-power may also be at it."""
    if model in THERMAL:
        return ABSOLUTE_ZERO
    return -math.inf if model == "exponential" else 0.0

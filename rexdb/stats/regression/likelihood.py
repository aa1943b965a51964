"""The log-likelihood of a regression, with its exact derivatives.

z = slope x u - X a, where u is the centred and scaled log age. The parameters are the vector a and
then the slope. In these the likelihood is concave unless entry is late, and holding a life ratio
fixed is a linear constraint.
"""

import math
from typing import NamedTuple

import numpy as np

from rexdb.stats.data import LifeData
from rexdb.stats.laws import Law
from rexdb.stats.likelihood import interval_terms
from rexdb.stats.regression.design import Design
from rexdb.stats.results import Floats, Integers
from rexdb.stats.standard import SmallestExtreme, WithDerivatives

# In an interval narrower than this share of the spread, a difference of H has lost more digits
# than the density at the midpoint times the width.
_NARROW = 1e-5


class Point(NamedTuple):
    parameters: Floats
    value: float
    gradient: Floats
    hessian: Floats

    @property
    def is_sound(self) -> bool:
        return math.isfinite(self.value + self.gradient.sum() + self.hessian.sum())


class AgeScale(NamedTuple):
    """u = (ln age - centre)/spread."""

    centre: float
    spread: float

    @classmethod
    def of(cls, data: LifeData, law: Law, offset: Floats | float = 0.0) -> "AgeScale":
        """Where the failures lie, widened so that exp(u) stays small for every survivor."""
        y = np.log(data.time) - offset
        top = float(y.max())
        if law.fixed_sigma is not None:
            return cls(top, law.fixed_sigma)
        share = data.count * data.failed / data.failures
        depth = float(share @ (top - y))
        sd = math.sqrt(share @ (top - y - depth) ** 2)
        return cls(top - depth, max(sd, depth / 6) or 1.0)


class _Ages(NamedTuple):
    """Scaled ages, the rows that they belong to, and their weights."""

    rows: Integers
    u: Floats
    weight: Floats

    def terms(self, function: WithDerivatives) -> tuple[Floats, ...]:
        """f, f', u f', f'', u f'' and u² f'', each weighted."""
        value, first, second = (self.weight * each for each in function)
        return value, first, first * self.u, second, second * self.u, second * self.u**2


class Likelihood:
    """For compact data. Far from the maximum a point may overflow, and is then not sound.

    `offset` is a part of each row's log life that is known beforehand.
    """

    def __init__(
        self,
        data: LifeData,
        law: Law,
        design: Design,
        scale: AgeScale,
        offset: Floats | None = None,
    ) -> None:
        self.design, self.law, self.scale = design, law, scale
        self._failures = data.failures
        # Weibull's stays concave with late entry, in the slope and the log of the hazard.
        self.has_one_peak = not data.has_late_entry or isinstance(law.standard, SmallestExtreme)
        count = data.count.astype(np.float64)

        def ages(picked: np.ndarray, values: Floats, sign: int = 1) -> _Ages:
            centre = scale.centre if offset is None else scale.centre + offset[picked]
            u = (np.log(values[picked]) - centre) / scale.spread
            return _Ages(np.flatnonzero(picked), u, sign * count[picked])

        gap = data.time - data.last_ok
        narrow = gap / data.time < min(_NARROW * scale.spread, 0.5)
        wide = ~np.isnan(gap) & ~narrow
        alive = np.where(narrow, data.time - gap / 2, np.fmin(data.last_ok, data.time))
        lived, exact = alive > data.entry, data.failed & ~wide
        parts = ages(lived, alive, -1), ages(lived & (data.entry > 0), data.entry)
        columns: list[np.ndarray] = [np.concatenate(pair) for pair in zip(*parts, strict=True)]
        self._stretches = _Ages(*columns)
        self._exact = ages(exact, alive)
        self._exact_count = float(count[exact].sum())

        # A last_ok of 0 is left censoring: the interval has no lower end.
        self._closes = ages(wide, data.time)
        self._opens = ages(wide, np.where(data.last_ok > 0, data.last_ok, data.time)).u
        self._open_below = np.where(data.last_ok[wide] > 0, 0.0, -np.inf)
        self._rows = np.concatenate((self._stretches.rows, self._exact.rows, self._closes.rows))
        # From densities of u to densities of age, and from those to narrow intervals.
        self._constant = float(count[narrow] @ np.log(gap[narrow])) - float(
            count[exact] @ (np.log(alive[exact]) + math.log(scale.spread))
        )

    def first_guess(self) -> Floats:
        """No effects, a slope of 1, and about as many failures expected as seen."""
        standard, stretches = self.law.standard, self._stretches
        guess = np.append(np.zeros(self.design.width), 1.0)
        expected = -float(stretches.weight @ standard.cumulative_hazard(stretches.u)[0])
        if expected > 0:
            wanted = standard.cumulative_hazard(np.zeros(1))[0] * self._failures / expected
            guess[0] = np.clip(-standard.z_at(wanted)[0], -30, 30)
        return guess

    def at(self, parameters: Floats) -> Point:
        design, standard, slope = self.design, self.law.standard, float(parameters[-1])
        location = design.times(parameters[:-1])

        def z(ages: _Ages) -> Floats:
            return slope * ages.u - location[ages.rows]

        parts = (
            self._stretches.terms(standard.cumulative_hazard(z(self._stretches))),
            self._exact.terms(standard.log_hazard(z(self._exact))),
            self._interval_terms(slope, location[self._closes.rows]),
        )
        value, first, first_u, second, second_u, second_uu = map(
            np.concatenate, zip(*parts, strict=True)
        )

        def by_row(terms: Floats) -> Floats:
            return np.bincount(self._rows, terms, design.rows).astype(np.float64, copy=False)

        exact = self._exact_count
        hessian = np.empty((len(parameters), len(parameters)))
        hessian[:-1, :-1] = design.products(by_row(second))
        hessian[-1, :-1] = hessian[:-1, -1] = -design.sums(by_row(second_u))
        hessian[-1, -1] = second_uu.sum() - exact / slope / slope
        gradient = np.append(-design.sums(by_row(first)), first_u.sum() + exact / slope)
        total = float(value.sum()) + exact * math.log(slope) + self._constant
        return Point(parameters, total, gradient, hessian)

    def _interval_terms(self, slope: float, location: Floats) -> tuple[Floats, ...]:
        """The terms of ln(1 - exp(-gain)), worked out from the log of the hazard gained."""
        if not len(location):
            return (location,) * 6
        ends = self._opens, self._closes.u, self._open_below
        terms = interval_terms(self.law.standard, location, slope, *ends)
        return tuple(self._closes.weight * term for term in terms)

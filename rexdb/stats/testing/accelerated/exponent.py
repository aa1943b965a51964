"""The exponent of the exponential-power model, by profile likelihood."""

import math
from functools import cached_property

import numpy as np

from rexdb.stats.laws import Law
from rexdb.stats.regression.design import NoRegression
from rexdb.stats.results import Quantity
from rexdb.stats.testing.accelerated.line import Line, Question, StressedLives
from rexdb.stats.testing.stress import Relation

# Below, the model is the power law to within a drawing. Above, only the top level feels a stress.
EXPONENTS = (0.01, 20.0)
_SCANNED = 12
_ANGLES = np.linspace(-math.pi / 2, math.pi / 2, 21)


class ExponentAtLimit(ValueError):
    """The likelihood still rises at the least or at the greatest exponent."""

    def __init__(self, least: bool) -> None:
        super().__init__(f"No estimate: the best exponent is not within {EXPONENTS}.")
        self.least = least


class ExponentProfile:
    """A line for each exponent n, found by its `place`, ln(1 + n). The caller silences numpy."""

    def __init__(self, lives: StressedLives, law: Law, margin: float) -> None:
        from scipy.optimize import minimize_scalar

        self._lives, self._law, self._margin = lives, law, margin
        self._lines: dict[float, Line | NoRegression] = {}
        low, high = map(math.log1p, EXPONENTS)
        self._scan: list[float] = np.linspace(low, high, _SCANNED).tolist()
        best = int(np.argmax([self._height(place) for place in self._scan]))
        if isinstance(refusal := self._line(self._scan[best]), NoRegression):
            raise refusal
        around = self._scan[max(best - 1, 0)], self._scan[min(best + 1, _SCANNED - 1)]
        self._place = float(
            minimize_scalar(
                lambda place: -self._height(place),
                bounds=around,
                method="bounded",
                options={"xatol": 1e-7},
            ).x
        )
        if isinstance(line := self._line(self._place), NoRegression):
            raise line
        self.best = line
        least, greatest = self._height(self._scan[0]), self._height(self._scan[-1])
        if max(least, greatest) > line.log_likelihood - 1e-7:
            raise ExponentAtLimit(least >= greatest)

    @property
    def exponent(self) -> Quantity:
        """A bound that lies outside EXPONENTS is left out."""
        limits = self._scan[0], self._scan[-1]
        lower, upper = (None if end in limits else math.expm1(end) for end in self._ends)
        return Quantity(math.expm1(self._place), lower, upper)

    def bound(self, question: Question, sign: int, rough: bool) -> float:
        """The farthest that a figure goes with any exponent, in the likelihood that this leaves.

        That is the likelihood-ratio bound with the exponent free. A `rough` one, for a chart,
        tries only a grid of exponents.
        """
        from scipy.optimize import minimize_scalar

        def reach(angle: float, by_likelihood: bool = True) -> float:
            # Towards either end the room shrinks as a square root, which the sine smooths.
            low, high = self._ends
            place = low + (high - low) * (1 + math.sin(angle)) / 2
            if isinstance(line := self._line(place), NoRegression):
                return math.inf
            margin, figure = sign * math.sqrt(max(self._room(place), 0)), question(line)
            return sign * (figure.by_likelihood(margin) if by_likelihood else figure.wald(margin))

        at = int(np.argmax([reach(angle, False) for angle in _ANGLES]))
        farthest = reach(_ANGLES[at])
        for step in (1, -1):
            while 0 <= at + step < len(_ANGLES) and (far := reach(_ANGLES[at + step])) > farthest:
                at, farthest = at + step, far
        if not rough and math.isfinite(farthest):
            around = _ANGLES[max(at - 1, 0)], _ANGLES[min(at + 1, len(_ANGLES) - 1)]
            found = minimize_scalar(
                lambda angle: -reach(angle),
                bounds=around,
                method="bounded",
                options={"xatol": 0.01},
            )
            farthest = max(farthest, -float(found.fun))
        return sign * max(farthest, sign * question(self.best).value)

    @cached_property
    def _ends(self) -> tuple[float, float]:
        """The least and the greatest place that the data allow."""
        from scipy.optimize import brentq

        places = sorted({*self._scan, self._place})
        allowed = [at for at, place in enumerate(places) if self._room(place) >= 0]

        def end(at: int, outside: int) -> float:
            if not 0 <= outside < len(places):
                return places[at]
            return float(brentq(self._room, places[at], places[outside], xtol=1e-8))

        return end(allowed[0], allowed[0] - 1), end(allowed[-1], allowed[-1] + 1)

    def _room(self, place: float) -> float:
        """The squared margin that is left for other parameters."""
        return self._margin**2 - 2 * (self.best.log_likelihood - self._height(place))

    def _height(self, place: float) -> float:
        line = self._line(place)
        return line.log_likelihood if isinstance(line, Line) else -1e100

    def _line(self, place: float) -> Line | NoRegression:
        if place not in self._lines:
            relation = Relation("exponential-power", math.expm1(place))
            try:
                self._lines[place] = Line(self._lives, self._law, relation)
            except NoRegression as refusal:
                self._lines[place] = refusal
        return self._lines[place]

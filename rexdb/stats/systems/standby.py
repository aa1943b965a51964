"""The life of a cold standby group: the sum of its members' lives, by convolution.

Lives are tabulated as ln H at even steps of ln t, where a Weibull law is a straight line.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rexdb.stats.results import Floats
from rexdb.stats.systems.decisions import hazard_of
from rexdb.stats.systems.lives import Drawn, Life, span

_LEAST_HAZARD, _MOST_HAZARD = 1e-40, 700.0
# Points in a table and cells in an integral. Both double until the result stands still.
_POINTS, _CELLS, _MOST_DOUBLINGS, _SETTLED = 128, 16, 5, 2e-6
_DRAWN_POINTS, _DRAWN_CELLS = 72, 10
_MOST_WORK = 6e6
# The rough tables suit lives whose middle 80% spans this much of ln t: a Weibull shape of 3.
_BROAD, _MOST_SHARPENINGS = 1.03, 3


@dataclass(frozen=True)
class Cold:
    members: tuple[Life, ...]
    switch: float

    @property
    def draws(self) -> int:
        return max(member.draws for member in self.members)

    @property
    def error(self) -> float:
        """How much the reliability moved when the table was last made finer, or still jumps."""
        table, error = self._settled
        if self.draws and self._sharpness_needed > _MOST_SHARPENINGS:
            return max(error, table.distance(self._rough))
        return error

    def cumulative_hazard(self, times: Floats, drawn: Drawn = None) -> Floats:
        if self._span is None:
            return np.repeat(self._timeless(drawn), len(times), axis=1)
        exact = self._settled[0].at(times)
        if drawn is None or not self.draws:
            return exact
        # Draws get a rough table, and are relieved of the error that it makes on the estimate.
        rough = self._drawn_table(drawn).at(times)
        with np.errstate(all="ignore"):
            correction = exact / self._rough.at(times)
        return rough * np.clip(np.nan_to_num(correction, nan=1.0), 0.8, 1.25)

    @property
    def sharpness(self) -> int:
        """The doublings that a rough table gets, to follow the most nearly certain life."""
        return min(self._sharpness_needed, _MOST_SHARPENINGS)

    def hazard_by(self, time: float, sharpness: int = 0) -> float:
        """At a single time, without the cost of a whole settled table."""
        if self._span is None or time == 0:
            return float(self._timeless(None)[0, 0])
        high = math.log(time)
        low = min(max(self._span[0], high - 12), high - 2)
        # It is asked for once for each member.
        affordable = _MOST_WORK / (2 * _POINTS * _CELLS * len(self.members) ** 2)
        doublings = min(sharpness, max(int(math.log(affordable, 4)), 0))
        table = self._table(low, high, _POINTS << doublings, 2 * _CELLS << doublings)
        return float(table.at(np.array([time]))[0, 0])

    @cached_property
    def _widths(self) -> list[float]:
        spans = [found for life in set(self.members) if (found := span(life, 0.105, 2.3))]
        return [high - low for low, high in spans] or [_BROAD]

    @property
    def _sharpness_needed(self) -> int:
        return max(math.ceil(math.log2(_BROAD / min(self._widths))), 0)

    @cached_property
    def _span(self) -> tuple[float, float] | None:
        return self._covering(1e-7, 40.0, 0.0)

    @cached_property
    def _drawn_span(self) -> tuple[float, float]:
        found = self._covering(1e-2, 20.0, min(2 * max(self._widths), 2.0))
        assert found
        return found

    def _covering(self, first: float, last: float, margin: float) -> tuple[float, float] | None:
        spans = [found for life in set(self.members) if (found := span(life, first, last))]
        if not spans:
            return None
        lows, highs = zip(*spans, strict=True)
        return min(lows), max(highs) + math.log(len(self.members)) + margin

    @cached_property
    def _rough(self) -> "_Table":
        return self._drawn_table(None)

    def _drawn_table(self, drawn: Drawn) -> "_Table":
        low, high = self._drawn_span
        points = math.ceil(12 * (high - low) / min(self._widths))
        points = min(max(points, _DRAWN_POINTS), _DRAWN_POINTS << self.sharpness)
        return self._table(low, high, points, _DRAWN_CELLS << self.sharpness, drawn)

    @cached_property
    def _settled(self) -> tuple["_Table", float]:
        if self._span is None:
            return _Table(0, 1, np.zeros((1, 4)), np.zeros((1, 1))), 0.0
        table, error = self._table(*self._span, _POINTS, _CELLS), 1.0
        for doubling in range(1, _MOST_DOUBLINGS + 1):
            points, cells = _POINTS << doubling, _CELLS << doubling
            if error < _SETTLED or points * cells * (len(self.members) - 1) > _MOST_WORK:
                break
            rough, table = table, self._table(*self._span, points, cells)
            # Both errors fall sixteen-fold with a doubling, unless a law has a corner.
            error = table.distance(rough) / 4
            # Two tables that both step over a sudden fall can agree, and both be wrong. A smooth
            # fall looks sixteen times less sudden after a doubling; such a one does not.
            jump = table.jump(cells)
            if jump > max(_SETTLED, rough.jump(cells // 2) / 8):
                error = max(error, jump)
        return table, error

    def _timeless(self, drawn: Drawn) -> Floats:
        return self._at_once([life.cumulative_hazard(np.zeros(1), drawn) for life in self.members])

    def _at_once(self, hazards: Sequence[Floats]) -> Floats:
        """At time 0, when only the members that are dead on arrival have failed."""
        works, fails = np.exp(-hazards[-1]), -np.expm1(-hazards[-1])
        for hazard in reversed(hazards[:-1]):
            dead = -np.expm1(-hazard)
            works = np.exp(-hazard) + dead * self.switch * works
            fails = dead * (1 - self.switch + self.switch * fails)
        return hazard_of(works, fails)

    def _table(
        self, low: float, high: float, points: int, cells: int, drawn: Drawn = None
    ) -> "_Table":
        times = np.append(0.0, np.exp(np.linspace(low, high, points)))
        step = (high - low) / (points - 1)
        own = {life: life.cumulative_hazard(times, drawn) for life in set(self.members)}
        tables = [_Table.of(low, step, own[life][:, 1:], own[life][:, :1]) for life in self.members]
        rest = tables[-1]
        for first in reversed(tables[:-1]):
            works, fails = _sum(first, rest, times[1:], cells)
            alone = first.at(times[1:])
            works = self.switch * works + (1 - self.switch) * np.exp(-alone)
            fails = self.switch * fails - (1 - self.switch) * np.expm1(-alone)
            start = self._at_once([first.start, rest.start])
            rest = _Table.of(low, step, hazard_of(works, fails), start)
        return rest


@dataclass(frozen=True)
class _Table:
    low: float
    step: float
    log_hazards: Floats
    start: Floats  # the hazard at time 0

    @classmethod
    def of(cls, low: float, step: float, hazards: Floats, start: Floats) -> "_Table":
        rising = np.maximum.accumulate(np.clip(hazards, _LEAST_HAZARD, _MOST_HAZARD), axis=1)
        return cls(low, step, np.log(rising), start)

    def distance(self, other: "_Table") -> float:
        """The most that their reliabilities differ, at this one's points."""
        times = np.exp(self.low + self.step * np.arange(self.log_hazards.shape[1]))
        return float(abs(np.exp(-other.at(times)) - np.exp(-self.at(times))).max())

    def jump(self, cells: int) -> float:
        """About the height of any fall in reliability too sudden for the steps, or the cells."""
        stride = max(round(1.5 / cells / self.step), 1)  # the widest cell, in steps
        bends = np.exp(-np.exp(self.log_hazards[0]))
        for _order in range(4):
            bends = bends[stride:] - bends[:-stride]
        return float(abs(bends).max(initial=0.0)) / 3

    def at(self, times: Floats) -> Floats:
        """Cubic within the table. Before it H is a power of time, and after it R is."""
        z, last = self.log_hazards, self.log_hazards.shape[1] - 1
        place = (np.log(np.maximum(times, 1e-300)) - self.low) / self.step
        cell = np.clip(place, 0, last - 1).astype(np.intp)
        first = np.clip(cell - 1, 0, last - 3)
        u = np.clip(place, 0, last) - first
        cubic = (
            z[:, first] * ((u - 1) * (u - 2) * (3 - u) / 6)
            + z[:, first + 1] * (u * (u - 2) * (u - 3) / 2)
            + z[:, first + 2] * (u * (u - 1) * (3 - u) / 2)
            + z[:, first + 3] * (u * (u - 1) * (u - 2) / 6)
        )
        hazards: Floats = np.exp(np.clip(cubic, z[:, cell], z[:, cell + 1]))
        if (early := place < 0).any():
            start = np.minimum(self.start, np.exp(z[:, :1]))
            gained = np.maximum(np.exp(z[:, :2]) - start, _LEAST_HAZARD)
            growth = np.log(gained[:, 1:] / gained[:, :1])
            hazards[:, early] = start + gained[:, :1] * np.exp(growth * place[early])
            hazards[:, times == 0] = self.start
        if (late := place > last).any():
            rise = np.diff(np.exp(z[:, -2:]))
            hazards[:, late] += np.where(rise > 1e-7 * self.step, rise, 0) * (place[late] - last)
        return np.where(hazards >= _MOST_HAZARD * 0.999, np.inf, hazards)


def _sum(a: _Table, b: _Table, times: Floats, cells: int) -> tuple[Floats, Floats]:
    """The chances that two lives add up to more than each time, and to no more.

    At most one of them can pass half of the time without the sum doing so, so each is integrated
    over that half only, in cells that crowd towards 0, where a density may be infinite.
    """
    shares = 0.5 * np.linspace(0, 1, cells + 1)[:, None] ** 3

    def chances(table: _Table, parts: Floats) -> tuple[Floats, Floats]:
        hazards = table.at((parts * times).ravel()).reshape(-1, *parts.shape[:1], len(times))
        return np.exp(-hazards), -np.expm1(-hazards)

    (a_works, a_fails), (b_works, b_fails) = chances(a, shares), chances(b, shares)
    works, fails = a_works[:, -1] * b_works[:, -1], -a_fails[:, -1] * b_fails[:, -1]
    for own_works, own_fails, other in ((a_works, a_fails, b), (b_works, b_fails, a)):
        # Late in a life, its fall is known to more digits than its rise.
        rise = np.where(
            own_fails[:, 1:] < 0.5, np.diff(own_fails, axis=1), -np.diff(own_works, axis=1)
        )
        other_works, other_fails = chances(other, 1 - shares)
        works = works + _integral(other_works, own_fails[:, 0], rise)
        fails = fails + _integral(other_fails, own_fails[:, 0], rise)
    return np.clip(works, 0, 1), np.clip(fails, 0, 1)


def _integral(values: Floats, at_once: Floats, rise: Floats) -> Floats:
    """Trapezoids, improved by comparing them with those of twice the width."""
    fine = ((values[:, 1:] + values[:, :-1]) * rise).sum(axis=1) / 2
    rough = ((values[:, 2::2] + values[:, :-2:2]) * (rise[:, ::2] + rise[:, 1::2])).sum(axis=1) / 2
    total: Floats = values[:, 0] * at_once + np.maximum(fine + (fine - rough) / 3, fine / 2)
    return total

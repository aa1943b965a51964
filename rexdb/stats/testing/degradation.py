"""One unit's path by least squares, and the time at which it crosses a threshold.

Each model is a straight line on some paper, where Fieller's bounds on the crossing are exact.
Paris's paper depends on its exponent, so its bounds unite those of every likely exponent.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import exprel, stdtr, stdtrit

from rexdb.stats.results import Flags, Floats, Quantity

FEWEST_READINGS = {"linear": 2, "exponential": 2, "power": 2, "paris": 3}
PARIS_EXPONENTS = (0.0, 20.0)
_ROUNDING = 1e-12

Band = tuple[Floats, Floats, Floats]


@dataclass(frozen=True, eq=False)
class Path:
    """`life` has no value if the path does not head for the threshold, and no upper bound if the
    readings leave that in doubt. Without a reading to spare (`bounded`) it has no bounds at all.

    `curve` gives the path at some times, with its confidence band or NaN.
    """

    parameters: dict[str, float]
    life: Quantity
    bounded: bool
    curve: Callable[[Floats], Band] = field(repr=False)
    bend_p: float | None = None  # of the test that the readings bend away from the path
    wander_z: float | None = None  # how far neighbouring residuals resemble each other


@dataclass(frozen=True, eq=False)
class _Lines:
    """Weighted least squares, of one row of ordinates or of several."""

    weight: Floats
    x: Floats
    y: Floats
    spread: Floats
    slope: Floats
    squares: Floats

    @classmethod
    def through(cls, x: Floats, y: Floats, weights: Floats) -> "_Lines":
        weight = weights.sum(-1)
        mean_x, mean_y = (weights * x).sum(-1) / weight, (weights * y).sum(-1) / weight
        dx, dy = x - mean_x[..., None], y - mean_y[..., None]
        spread = (weights * dx**2).sum(-1)
        slope = (weights * dx * dy).sum(-1) / spread
        # Rounding must not tilt a level path, whose life would then be finite.
        slope = np.where(np.abs(slope) > _ROUNDING * np.abs(y).max(-1), slope, 0.0)
        squares = (weights * (dy - slope[..., None] * dx) ** 2).sum(-1)
        return cls(weight, mean_x, mean_y, spread, slope, squares)

    def crossings(self, level: Floats | float, sign: int, room: Floats) -> tuple[float, float]:
        """The first and last crossing among the lines that add at most `room` to the squares."""
        gap, slope = sign * (level - self.y), sign * self.slope
        steep, clear = slope**2 - room / self.spread, gap**2 - room / self.weight
        root = np.sqrt(room * (gap**2 / self.spread + steep / self.weight))
        established, far = (steep > 0) & (slope > 0), slope * gap + root
        unsure = np.where((gap > 0) & (clear > 0), np.where(far > 0, clear / far, np.inf), -np.inf)
        first = np.where(established & (gap <= 0), (slope * gap - root) / steep, unsure)
        first = np.where(established & (gap > 0), clear / far, first)
        last = np.where(established, far / steep, np.inf)
        return float(np.min(self.x + first)), float(np.max(self.x + last))


def usable(model: str, time: Floats, value: Floats) -> Flags:
    """The readings that have a place on the model's paper."""
    return ((value > 0) | (model == "linear")) & ((time > 0) | (model != "power"))


def fit_path(
    model: str, time: Floats, value: Floats, threshold: float, rising: bool, confidence: float
) -> Path | None:
    """From usable readings in order of time. None if they are too few."""
    if len(np.unique(time)) < FEWEST_READINGS[model]:
        return None
    spare = len(time) - FEWEST_READINGS[model]
    # What a rival path may add to the sum of squares, as a share of it.
    leeway = float(stdtrit(spare, (1 - confidence) / 2)) ** 2 / spare if spare else math.nan
    with np.errstate(all="ignore"):
        if model == "paris":
            return _paris(time, value, threshold, leeway)
        return _straight(model, time, value, threshold, 1 if rising else -1, leeway)


def wander_p(paths: Sequence[Path]) -> float | None:
    """The one-sided test, over all units, that residuals follow each other."""
    scores = [path.wander_z for path in paths if path.wander_z is not None]
    return math.erfc(sum(scores) / math.sqrt(2 * len(scores))) / 2 if scores else None


def _same(numbers: Floats | float) -> Floats:
    return np.asarray(numbers)


def _straight(
    model: str, time: Floats, value: Floats, threshold: float, sign: int, leeway: float
) -> Path | None:
    to_x, from_x = (np.log, np.exp) if model == "power" else (_same, _same)
    to_y, from_y = (_same, _same) if model == "linear" else (np.log, np.exp)
    # On a unit square, no sum of squares overflows or vanishes.
    x0, y0 = float(to_x(time[0])), float(to_y(value[0]))
    width, height = float(np.ptp(to_x(time))), float(np.ptp(to_y(value))) or 1.0
    if not width:
        return None
    x, y = (to_x(time) - x0) / width, (to_y(value) - y0) / height
    line = _Lines.through(x, y, np.ones(len(x)))
    level, room = (float(to_y(threshold)) - y0) / height, leeway * line.squares
    crossing = line.x + (level - line.y) / line.slope if sign * line.slope > 0 else math.inf
    ends = np.array([crossing, *line.crossings(level, sign, room)])

    def curve(at: Floats) -> Band:
        with np.errstate(all="ignore"):
            dx = (to_x(at) - x0) / width - line.x
            margin = np.sqrt(room * (1 / line.weight + dx**2 / line.spread))
            middle = line.y + line.slope * dx
            mean, low, high = (from_y(y0 + height * (middle + k * margin)) for k in (0, -1, 1))
        return mean, low, high

    slope = float(line.slope) * height / width
    a = float(from_y(y0 + height * float(line.y - line.slope * line.x) - slope * x0))
    life = _life(from_x(x0 + width * ends), leeway)
    checks = _checks(y, np.vander(x, 3, increasing=True))
    return Path({"a": a, "b": slope}, life, not math.isnan(leeway), curve, *checks)


def _paris(time: Floats, value: Floats, threshold: float, leeway: float) -> Path:
    """Least squares of the logarithm of length, to first order in the residuals.

    With p = 1 - m/2, ((a/a0)^p - 1)/p grows in proportion to time. The path starts from the first
    reading, but its bounds let that reading err like the others.
    """
    start, width = float(time[0]), float(np.ptp(time))
    origin = float(np.log(value[time == start]).mean())
    x, logs, top = (time - start) / width, np.log(value) - origin, math.log(threshold) - origin

    def paper(exponents: Floats) -> tuple[Floats, Floats, Floats]:
        p = 1 - exponents / 2
        tilt = p[:, None] * logs
        return logs * exprel(tilt), np.exp(-2 * tilt), top * exprel(p * top)

    def anchored(exponents: Floats) -> tuple[Floats, Floats]:
        y, weights, _level = paper(exponents)
        rate = (weights * x * y).sum(-1) / (weights * x**2).sum(-1)
        return (weights * (y - rate[:, None] * x) ** 2).sum(-1), rate

    def free(exponents: Floats) -> Floats:
        return _Lines.through(x, *paper(exponents)[:2]).squares

    m = _least(lambda exponents: anchored(exponents)[0])
    p, rate = 1 - float(m[0]) / 2, float(anchored(m)[1][0])
    y, weights, level = (row[0] for row in paper(m))
    crossing = float(level) / rate if rate > _ROUNDING else math.inf
    first = last = math.nan
    if not math.isnan(leeway):
        best = _least(free)
        limit = float(free(best)[0]) * (1 + leeway)
        exponents = _likely(free, best, limit)
        ys, all_weights, levels = paper(exponents)
        lines = _Lines.through(x, ys, all_weights)
        first, last = lines.crossings(levels, 1, np.maximum(limit - lines.squares, 0))

    def curve(at: Floats) -> Band:
        with np.errstate(all="ignore"):
            grown = rate * (at - start) / width
            mean = np.exp(origin + (np.log1p(p * grown) / p if p else grown))
        return mean, mean + np.nan, mean + np.nan

    ends = np.array([crossing, min(first, crossing), max(last, crossing)])
    parameters = {"C": float(rate / width * np.exp(p * origin)), "m": float(m[0])}
    root = np.sqrt(weights)
    checks = _checks(root * y, root[:, None] * np.vander(x, 4, increasing=True))
    life = _life(start + width * ends, leeway)
    return Path(parameters, life, not math.isnan(leeway), curve, *checks)


def _least(squares: Callable[[Floats], Floats]) -> Floats:
    """Paris's exponent, on ever finer grids."""
    low, high = PARIS_EXPONENTS
    for _pass in range(6):
        grid = np.linspace(low, high, 41)
        at = int(np.nan_to_num(squares(grid), nan=np.inf).argmin())
        low, high = grid[max(at - 1, 0)], grid[min(at + 1, 40)]
    return grid[at : at + 1]


def _likely(squares: Callable[[Floats], Floats], best: Floats, limit: float) -> Floats:
    """Exponents spread over all the range in which the squares stay within the limit."""
    low, high = PARIS_EXPONENTS
    for _pass in range(3):
        grid = np.union1d(np.linspace(low, high, 81), best)
        inside = np.flatnonzero((squares(grid) <= limit) | (grid == best))
        low, high = grid[max(inside[0] - 1, 0)], grid[min(inside[-1] + 1, len(grid) - 1)]
    likely: Floats = grid[inside]
    return likely


def _life(ends: Floats, leeway: float) -> Quantity:
    value, lower, upper = np.maximum(ends, 0).tolist()
    return Quantity(value) if math.isnan(leeway) else Quantity(value, lower, upper)


def _checks(y: Floats, columns: Floats) -> tuple[float | None, float | None]:
    """The columns but the last span the model, and the last is a bend that it lacks."""
    spare = len(y) - columns.shape[1]
    if spare < 1 or not (np.isfinite(columns).all() and np.isfinite(y).all()):
        return None, None
    basis, sizes = np.linalg.qr(columns)
    model = basis[:, :-1]
    residuals = y - model @ (model.T @ y)
    squares, bend = float(residuals @ residuals), float(basis[:, -1] @ residuals)
    if squares <= _ROUNDING * float(y @ y) or abs(sizes[-1, -1]) < _ROUNDING:
        return None, None
    rest = max(squares - bend**2, _ROUNDING * squares)
    bend_p = 2 * float(stdtr(spare, -abs(bend) * math.sqrt(spare / rest)))
    expected = -float((model[1:] * model[:-1]).sum()) / (spare + 1)
    likeness = float(residuals[1:] @ residuals[:-1]) / squares
    return bend_p, (likeness - expected) * math.sqrt(len(y))

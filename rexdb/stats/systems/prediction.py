"""A system's figures and curves, with bounds from the draws of its blocks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rexdb.stats.results import Floats, Quantity, normal_margin
from rexdb.stats.systems.lives import FOREVER, log_times_at, span
from rexdb.stats.systems.system import System

_CURVE_POINTS, _GRID_POINTS = 41, 81
# A hazard is the slope of H over this share of the time on either side.
_NUDGE = 1e-4
_LEAST_DRAWS, _DRAWING_WORK, _INTEGRAL_WORK = 300, 6e5, 2e7


@dataclass(frozen=True)
class Prediction:
    """Lists are in the order asked. `draws` is 0 where there are no bounds.

    `lasting` is the reliability that time never takes away; above 0, there is no mean life.
    """

    reliability: tuple[Quantity, ...]
    unreliability: tuple[Quantity, ...]
    hazard: tuple[Quantity, ...]
    mttf: Quantity
    b_lives: tuple[Quantity, ...]
    curve_times: tuple[float, ...]
    reliability_curve: tuple[Quantity, ...]
    hazard_curve: tuple[Quantity, ...]
    lasting: float
    is_timeless: bool
    draws: int


def predict(
    system: System,
    times: Sequence[float],
    percents: Sequence[float] = (10,),
    confidence: float = 0.95,
) -> Prediction:
    normal_margin(confidence)
    if not all(0 <= time < math.inf for time in times):
        raise ValueError("times must be finite numbers, 0 or more")
    if not all(0 < percent < 100 for percent in percents):
        raise ValueError("percents must lie between 0 and 100")
    start, late, end = system.cumulative_hazard(np.array([0.0, FOREVER / 1e9, FOREVER]))[0]
    lasting = math.exp(-end) if end <= late + 1e-9 else 0.0
    shown = span(system, 0.05, 3.0)
    curve: Floats = np.empty(0)
    if shown:
        curve = np.linspace(0, max(math.exp(shown[1]), *times, 0), _CURVE_POINTS)
    if shown and times and 0 < 20 * max(times) < curve[-1]:
        curve = curve * (20 * max(times) / curve[-1])  # or the mission would be lost in a corner
    points = np.concatenate((times, curve))
    levels = -np.log1p(-np.array(percents, dtype=np.float64) / 100)

    def figures(hazards: Floats) -> list[Floats]:
        at, before, after = np.split(hazards, 3, axis=1)
        with np.errstate(all="ignore"):
            slope = np.maximum(after - before, 0) / (2 * _NUDGE * points)
        return [np.exp(-at), -np.expm1(-at), slope]

    nudged = np.concatenate((points, points * (1 - _NUDGE), points * (1 + _NUDGE)))
    values = [row[0] for row in figures(system.cumulative_hazard(nudged))]
    lives = np.where(levels <= start, 0.0, np.exp(log_times_at(system, levels)))
    values.append(np.where(levels < end, lives, np.inf))
    values.append(np.array([math.inf if lasting else _mean_life(system)]))
    draws = min(system.draws, max(int(_DRAWING_WORK / system.effort), _LEAST_DRAWS))
    drawn: list[Floats | None] = [None] * len(values)
    if draws and shown:
        grid, weights = _grid(*shown)
        hazards = system.cumulative_hazard(np.append(nudged, np.exp(grid)), slice(draws))
        on_grid = hazards[:, len(nudged) :]
        drawn = [*figures(hazards[:, : len(nudged)]), _lives_at(grid, on_grid, levels)]
        drawn.append(_means(grid, weights, on_grid)[:, None])
    reliability, unreliability, hazard, b_lives, (mttf,) = (
        quantities(value, each, confidence) for value, each in zip(values, drawn, strict=True)
    )
    asked = len(times)
    return Prediction(
        reliability[:asked],
        unreliability[:asked],
        hazard[:asked],
        mttf if shown else Quantity(None),
        b_lives if shown else (Quantity(None),) * len(levels),
        tuple(points[asked:].tolist()),
        reliability[asked:],
        hazard[asked:],
        lasting=lasting,
        is_timeless=not shown,
        draws=draws if shown else 0,
    )


def _mean_life(system: System) -> float:
    """The integral of R over ln t by Simpson's rule, with halved steps until it stands still."""
    ends = span(system, 1e-9, 36.0)
    if ends is None:
        return math.inf
    grid = np.linspace(*ends, 129)
    hazards = system.cumulative_hazard(np.exp(grid))[0]
    before = math.exp(grid[0] - hazards[0])
    after = float(_tails(grid[-2:], hazards[None, -2:])[0])
    total, mean = np.exp(grid - hazards).sum() - np.exp(grid - hazards)[[0, -1]].sum() / 2, 0.0
    cells = len(grid) - 1
    while True:
        step = (ends[1] - ends[0]) / cells
        middles = ends[0] + step * (np.arange(cells) + 0.5)
        added = np.exp(middles - system.cumulative_hazard(np.exp(middles))[0]).sum()
        rough, mean = mean, float(step * (total + 2 * added) / 3)
        total, cells = total + added, 2 * cells
        if abs(mean - rough) < 1e-9 * mean or cells > min(2**16, _INTEGRAL_WORK / system.effort):
            return before + mean + after


def _tails(grid: Floats, hazards: Floats) -> Floats:
    """The integral of R past the grid, as a power of time. Up to the power 1 it has no end."""
    with np.errstate(all="ignore"):
        power = (hazards[:, -1] - hazards[:, -2]) / (grid[-1] - grid[-2])
        tails = np.where(power > 1 + 1e-6, np.exp(grid[-1] - hazards[:, -1]) / (power - 1), np.inf)
    return np.where(hazards[:, -1] > 700, 0.0, tails)


def _grid(low: float, high: float) -> tuple[Floats, Floats]:
    """Log times that crowd where the estimate falls, yet reach the draws that fall far away."""
    width = (high - low) / 2
    steps, step = np.linspace(-1, 1, _GRID_POINTS, retstep=True)
    reach = math.asinh(4 + 14 / width)
    grid = (low + high) / 2 + width * np.sinh(reach * steps)
    return grid, width * reach * np.cosh(reach * steps) * step


def _means(grid: Floats, weights: Floats, hazards: Floats) -> Floats:
    means: Floats = np.exp(grid - hazards) @ weights + _tails(grid, hazards)
    return means


def _lives_at(grid: Floats, hazards: Floats, levels: Floats) -> Floats:
    logs = np.log(np.clip(hazards, 1e-300, 1e300))
    log_lives = [np.interp(np.log(levels), row, grid, -np.inf, np.inf) for row in logs]
    return np.exp(np.array(log_lives))


def quantities(values: Floats, drawn: Floats | None, confidence: float) -> tuple[Quantity, ...]:
    if drawn is None:
        return tuple(Quantity(value) for value in values.tolist())
    # By rank, since a draw may be infinite. What no float can hold sorts last.
    ranked, place = np.sort(drawn, axis=0), int((1 - confidence) / 2 * len(drawn))
    lower, upper = np.minimum(ranked[place], values), np.maximum(ranked[-1 - place], values)
    return tuple(map(Quantity, values.tolist(), lower.tolist(), upper.tolist()))

"""Likelihood-ratio bounds: how far a figure can be pushed before the likelihood falls too low."""

import math
from collections.abc import Callable

import numpy as np

from rexdb.stats.regression.likelihood import Likelihood, Point
from rexdb.stats.regression.newton import (
    LEAST_SLOPE,
    MOST_SLOPE,
    Climb,
    climb,
    free_directions,
    uphill,
)
from rexdb.stats.results import Floats

_MOST_TRIALS = 60
# On the signed root of the deviance, so in standard errors.
_TOLERANCE = 1e-7

Held = Callable[[float, Point], Climb | None]
"""The best point with a figure held at a value, found from a point nearby. None if out of range."""


def holding_contrast(likelihood: Likelihood, contrast: Floats, z: float = 0.0) -> Held:
    """Holds (contrast . a + z)/slope: a log ratio or a log quantile, in units of the spread."""
    pivot = int(np.abs(contrast).argmax())
    free = free_directions(likelihood)

    def held(value: float, near: Point) -> Climb:
        normal = np.append(contrast, -value) / contrast[pivot]
        directions = free.copy()
        directions[pivot] -= normal @ free
        start = near.parameters.copy()
        start[pivot] -= normal @ start + z / contrast[pivot]
        return _climb_from(likelihood, near, start, np.delete(directions, pivot, axis=1))

    return held


def holding_log_slope(likelihood: Likelihood) -> Held:
    directions = free_directions(likelihood)[:, :-1]

    def held(value: float, near: Point) -> Climb | None:
        if not math.log(LEAST_SLOPE) < value < math.log(MOST_SLOPE):
            return None
        start = np.append(near.parameters[:-1], math.exp(value))
        return _climb_from(likelihood, near, start, directions)

    return held


def _climb_from(likelihood: Likelihood, near: Point, start: Floats, directions: Floats) -> Climb:
    """Begin where the curvature at `near` expects the best point, if that is better."""
    points = [likelihood.at(start)]
    if directions.size:
        gradient = (near.gradient + near.hessian @ (start - near.parameters)) @ directions
        guess = start + directions @ uphill(-directions.T @ near.hessian @ directions, gradient)
        if guess[-1] > start[-1] / 4:
            points.append(likelihood.at(guess))
    best = max(points, key=lambda point: point.value if point.is_sound else -math.inf)
    return climb(likelihood, best, directions)


def bound(
    held: Held, inside: Point, value: float, step: float, top: float, margin: float, limit: float
) -> float | None:
    """Where the likelihood has fallen from `top` by margin²/2, going by `step` from `value`.

    `inside` is the best point at `value`. None if that takes more than `limit`, or if the search
    cannot be trusted.
    """

    def beyond(point: Point) -> float:
        return math.sqrt(2 * max(top - point.value, 0)) - margin

    near, near_miss = 0.0, beyond(inside)
    far, last, last_miss, trial = math.inf, near, near_miss, min(abs(step), limit)
    proven = False
    for _ in range(_MOST_TRIALS):
        place = value + math.copysign(trial, step)
        found = held(place, inside)
        miss = beyond(found.point) if found and found.point.is_sound else math.inf
        settled = found is not None and found.settled
        if settled and abs(miss) < _TOLERANCE:
            return place
        if found and miss < 0:
            near, inside = trial, found.point
        else:
            # A climb that gave up proves nothing, so the search only falls back from it.
            far, proven = trial, settled
        if near >= limit or far - near < (1e-9 if proven else 1e-2) * near:
            return place if proven else None
        secant = math.nan
        if settled and miss != last_miss:
            secant = trial - miss * (trial - last) / (miss - last_miss)
            last, last_miss = trial, miss
        ceiling = min(far, 3 * trial, limit)
        fallback = ceiling if far == math.inf else (near + far) / 2
        trial = secant if near < secant < ceiling else fallback
    return None

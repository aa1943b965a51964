"""How steadily a feature moves with age, within each unit and alike between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from rexdb.stats.results import Floats

LEAST_READINGS = 3
_SHARES_OF_LIFE = np.linspace(0, 1, 101)
_PAIRS_AT_ONCE = 256


@dataclass(frozen=True)
class Steadiness:
    """`trend` is Spearman's correlation with time, and `p_value` tests it, two-sided.

    Units that move in opposite directions cancel out in `monotonicity` and `trend`.
    `trendability` and `prognosability` need several units.
    """

    monotonicity: float
    trend: float
    p_value: float
    trendability: float | None
    prognosability: float | None

    @property
    def score(self) -> float:
        return (self.monotonicity + abs(self.trend)) / 2


def steadiness(paths: Sequence[tuple[Floats, Floats]]) -> Steadiness | None:
    """From each unit's rising times and values, NaN where missing. None if all are too short."""
    known = [(times[~np.isnan(values)], values[~np.isnan(values)]) for times, values in paths]
    known = [(times, _rounded(values)) for times, values in known if len(times) >= LEAST_READINGS]
    if not known:
        return None
    rises = np.mean([np.sign(np.diff(values)).mean() for _times, values in known])
    trends = np.array([_spearman(values) for _times, values in known])
    # In a random order, Spearman's correlation has a variance of exactly 1/(n - 1).
    weights = np.array([len(times) - 1 for times, _values in known])
    z = float(trends @ weights) / math.sqrt(weights.sum())
    several = len(known) > 1
    return Steadiness(
        abs(float(rises)),
        float(trends.mean()),
        2 * float(ndtr(-abs(z))),
        _trendability(known) if several else None,
        _prognosability([values for _times, values in known]) if several else None,
    )


def _rounded(values: Floats) -> Floats:
    """Differences in the last digits are ties."""
    size = float(np.abs(values).max()) or 1.0
    return np.round(values / size, 12) * size


def _spearman(values: Floats) -> float:
    _distinct, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[which]
    order = np.arange(len(values), dtype=np.float64)
    return float(np.clip(np.dot(_unit_length(ranks), _unit_length(order)), -1, 1))


def _unit_length(values: Floats) -> Floats:
    centred: Floats = values - values.mean()
    return centred / float(np.linalg.norm(centred)) if np.ptp(values) else 0 * centred


def _trendability(paths: Sequence[tuple[Floats, Floats]]) -> float:
    """The least correlation between two units, at the same shares of their records; at least 0."""
    shapes = np.array(
        [_unit_length(np.interp(_SHARES_OF_LIFE, (t - t[0]) / np.ptp(t), y)) for t, y in paths]
    )
    starts = range(0, len(shapes), _PAIRS_AT_ONCE)
    least = min((shapes[at : at + _PAIRS_AT_ONCE] @ shapes.T).min() for at in starts)
    return float(np.clip(least, 0, 1))


def _prognosability(paths: Sequence[Floats]) -> float:
    """1 where all units end at one value, and less as their ends spread against the way gone."""
    first, last = np.array([(values[0], values[-1]) for values in paths]).T
    way = float(np.abs(last - first).mean())
    return math.exp(-float((last / way).std(ddof=1))) if way else 0.0

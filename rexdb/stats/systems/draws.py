"""Parameters drawn as likely as the data make them, to carry a fit's uncertainty onward."""

import numpy as np

from rexdb.stats.estimate import Landscape
from rexdb.stats.fitted import Fitted
from rexdb.stats.laws import Law
from rexdb.stats.results import Floats

DRAWS = 2000
_TRIED_FOR_EACH, _MOST_ROUNDS = 2, 3
# The tries have wider tails than a likelihood, which few failures skew.
_DEGREES, _WIDTH = 4, 1.2


def parameter_draws(fit: Fitted, seed: int, count: int = DRAWS) -> Floats | None:
    """A row of theta for each draw, or None for a fit that has no bounds.

    With likelihood bounds, tries are weighed by their likelihood. That gives a constant rate its
    chi-square bounds, and a complete Weibull sample its exact ones.
    """
    estimate, random = fit.estimate, np.random.default_rng(seed)
    if estimate.errors is None or fit.bounds not in ("likelihood", "wald"):
        return None
    if estimate.landscape is None or (fit.bounds == "wald" and isinstance(fit.family, Law)):
        steps = random.standard_normal((count, estimate.errors.shape[1]))
        return fit.theta + steps @ estimate.errors.T
    landscape = estimate.landscape()
    centre, axes = landscape.peak, landscape.axes
    for _ in range(_MOST_ROUNDS):
        places, log_weights = _tries(landscape, centre, axes, count * _TRIED_FOR_EACH, random)
        thetas = np.array([landscape.to_theta(place) for place in places])
        if isinstance(fit.family, Law):
            log_weights += thetas[:, 1]  # from the search's coordinates to even steps of theta
        weights = np.exp(log_weights - log_weights.max())
        # A ridge that never ends would otherwise give a single try all the weight.
        weights = np.minimum(weights, weights.mean() * np.sqrt(len(weights)))
        weights /= weights.sum()
        if 1 / (weights @ weights) > count / 2:
            break
        # Few tries counted, so the next are aimed at where those lay.
        centre = weights @ places
        _, sizes, turn = np.linalg.svd(np.sqrt(weights)[:, None] * (places - centre), False)
        axes = (turn.T * sizes)[:, : axes.shape[1]]
    picked = np.searchsorted(np.cumsum(weights), (np.arange(count) + 0.5) / count)
    drawn: Floats = thetas[random.permutation(picked)]
    return drawn


def _tries(
    landscape: Landscape, centre: Floats, axes: Floats, count: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    size, walls = axes.shape[1], landscape.walls
    steps = random.standard_normal((count, size))
    steps /= np.sqrt(random.chisquare(_DEGREES, (count, 1)) / _DEGREES)
    steps = steps[np.argsort(steps[:, 0])]  # picking at even steps then covers the range evenly
    places = centre + _WIDTH * steps @ axes.T
    inside = ((places >= walls.low) & (places <= walls.high)).all(axis=1)
    places, steps = places[inside], steps[inside]
    with np.errstate(all="ignore"):
        heights = np.array([landscape.height(place)[0] for place in places])
    log_density = -(_DEGREES + size) / 2 * np.log1p((steps**2).sum(axis=1) / _DEGREES)
    return places, np.where(np.isfinite(heights), heights - log_density, -np.inf)

"""Likelihood-ratio checks of the two things that an accelerated fit assumes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rexdb.stats.regression.design import Design, NoRegression, coded
from rexdb.stats.regression.likelihood import AgeScale, Likelihood
from rexdb.stats.regression.newton import highest, maximum
from rexdb.stats.regression.result import ChiSquare
from rexdb.stats.testing.accelerated.fitting import AcceleratedFit

# With fewer, a level's own shape is so biased that the test cries wolf.
FAILURES_FOR_OWN_SHAPE = 5
# A level where the model expects fewer failures than this, and none was seen, tests nothing.
_TELLING = 0.5


@dataclass(frozen=True)
class SameShape(ChiSquare):
    """`sigmas` are those of the levels that took part, by their place."""

    sigmas: dict[int, float]


def same_shape(fit: AcceleratedFit) -> SameShape | None:
    """A shape for each level against one for all. Scales are free, so the model plays no part."""
    if fit.law.fixed_sigma is not None:
        return None
    heights, sigmas = 0.0, {}
    with np.errstate(all="ignore"):
        for level in np.flatnonzero(fit.lives.failures >= FAILURES_FOR_OWN_SHAPE).tolist():
            likelihood = _free_scales(fit, [level])
            try:
                peak, _covariance = maximum(likelihood)
            except NoRegression:
                continue
            heights += peak.value
            sigmas[level] = likelihood.scale.spread / float(peak.parameters[-1])
        if len(sigmas) < 2:
            return None
        together, settled = highest(_free_scales(fit, list(sigmas)))
    chi2 = 2 * (heights - together.value)
    return SameShape(max(chi2, 0.0), len(sigmas) - 1, sigmas) if settled else None


def lack_of_fit(fit: AcceleratedFit) -> ChiSquare | None:
    """A scale for each level against the model's. None if the model has no level to spare.

    The best scale of a level without failures is endless, where it adds 0 to the log-likelihood.
    """
    failed = np.flatnonzero(fit.lives.failures).tolist()
    unfailed = np.flatnonzero(fit.lives.failures == 0).tolist()
    telling = sum(_hazard_gained(fit, level) >= _TELLING for level in unfailed)
    df = len(failed) + telling - fit.scale_parameters
    if df < 1:
        return None
    with np.errstate(all="ignore"):
        free, settled = highest(_free_scales(fit, failed))
    chi2 = 2 * (free.value - fit.log_likelihood)
    return ChiSquare(max(chi2, 0.0), df) if settled and chi2 > -1e-4 else None


def _hazard_gained(fit: AcceleratedFit, level: int) -> float:
    own, condition = fit.lives.data.select(fit.lives.level == level), fit.lives.conditions[level]
    at_end, at_entry = (fit.cumulative_hazard(condition, ages) for ages in (own.time, own.entry))
    return float(own.count @ (at_end - at_entry))


def _free_scales(fit: AcceleratedFit, levels: Sequence[int]) -> Likelihood:
    rows = np.isin(fit.lives.level, levels)
    data, level = fit.lives.data.select(rows), fit.lives.level[rows]
    terms = [coded("level", level, data, None)] if len(levels) > 1 else []
    design = Design(terms, np.ones(len(data), dtype=bool))
    return Likelihood(data, fit.law, design, AgeScale.of(data, fit.law))

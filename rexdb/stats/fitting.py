"""Fitting a law to lives, and choosing among fits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rexdb.stats.data import LifeData
from rexdb.stats.estimate import Estimate
from rexdb.stats.fitted import Fitted
from rexdb.stats.gamma import fit_gamma
from rexdb.stats.laws import LAWS, WEIBULL
from rexdb.stats.least_squares import least_squares
from rexdb.stats.limited import fit_limited
from rexdb.stats.maximum_likelihood import maximum_likelihood
from rexdb.stats.mixture import fit_mixture
from rexdb.stats.results import Flags, Floats, NoEstimate, Quantity, Reason, normal_margin
from rexdb.stats.threshold import fit_threshold

_SEARCHED = {
    "gamma": fit_gamma,
    "weibull3": fit_threshold,
    "weibull-limited": fit_limited,
    "weibull-mixture": fit_mixture,
}
DISTRIBUTIONS = (*LAWS, *_SEARCHED)
METHODS = ("mle", "rry", "rrx")
BOUNDS = ("likelihood", "wald")
# From this many failures on, the two kinds of bounds agree, and Wald's cost nothing.
WALD_FROM_FAILURES = 500
# That many give ln sigma a standard error under 0.05, unless they all entered late. Then the
# likelihood can be a long, bent ridge, which no ellipse follows.
_WALD_UP_TO_ERROR = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Fitted):
    """A law fitted to lives. Bounds are worked out when they are first read."""

    distribution: str
    method: str
    data: LifeData = field(repr=False)
    known_shape: float | None = None
    unbiased: bool = False
    r: float | None = None

    @property
    def failures(self) -> int:
        return self.data.failures

    @property
    def log_likelihood(self) -> float | None:
        return self.estimate.log_likelihood

    @property
    def boundary(self) -> str | None:
        """The parameter that lies at the end of its range, where the law is Weibull's."""
        return self.estimate.boundary

    @property
    def free(self) -> Flags:
        """Which coordinates of `theta` were estimated, and can move both ways."""
        free = np.ones(len(self.theta), dtype=bool)
        free[-1] = self.free_parameters == len(free) and not self.boundary
        return free

    @property
    def free_parameters(self) -> int:
        return len(self.family.parameters) - (self.known_shape is not None)

    @property
    def aic(self) -> float | None:
        return (
            None if self.log_likelihood is None else aic(self.log_likelihood, self.free_parameters)
        )

    @property
    def aicc(self) -> float | None:
        """AIC corrected for the number of failures; None where they are too few."""
        if self.log_likelihood is None:
            return None
        return aicc(self.log_likelihood, self.free_parameters, self.failures)

    @property
    def parameters(self) -> dict[str, Quantity]:
        return dict(self._parameters)

    @cached_property
    def _parameters(self) -> dict[str, Quantity]:
        named = self.family.parameters
        weights = np.array([parameter.weights for parameter in named.values()], dtype=np.float64)
        values = weights @ self.theta
        with np.errstate(all="ignore"):
            ranges = self._region.linear_range(weights) if self._region else [values + np.nan] * 2
        ends = np.minimum(ranges[0], values).tolist(), np.maximum(ranges[1], values).tolist()
        found = {
            name: self._quantity(*(x if math.isnan(x) else parameter.link(x) for x in numbers))
            for (name, parameter), *numbers in zip(
                named.items(), values.tolist(), *ends, strict=True
            )
        }
        if self.known_shape is not None:
            found["shape"] = Quantity(self.known_shape)
        if self.boundary and self.bounds == "wald":
            found[self.boundary] = Quantity(found[self.boundary].value)
        return found


def fit(
    data: LifeData,
    distribution: str,
    *,
    method: str = "mle",
    bounds: str | None = None,
    confidence: float = 0.95,
    side: str | None = None,
    shape: float | None = None,
    unbiased: bool = False,
) -> Fit:
    """Fit a law by maximum likelihood, or by least squares of y on x ("rry") or x on y ("rrx").

    `bounds` are by likelihood ratio under 500 failures or with a vague shape, unless given. With a
    `side`, "lower" or "upper", they are one-sided. `shape` holds a Weibull shape fixed, and
    `unbiased` corrects an estimated one. Raises NoEstimate where the data determine no fit.
    """
    _check_names(distribution, method, bounds)
    _check_shape(distribution, method, shape, unbiased)
    normal_margin(confidence, side)
    data, law, r = data.compact(), LAWS.get(distribution), None
    sigma = 1 / shape if shape is not None else law.fixed_sigma if law else None
    if method != "mle":
        if law is None:
            raise NoEstimate(Reason.NO_STRAIGHT_LINE)
        (estimate, r), bounds = least_squares(data, distribution, method == "rry", sigma), None
    elif shape is not None and len(data) and not data.failures and side != "upper":
        estimate, bounds, side = _least_scale(data, shape, confidence), "exact", "lower"
    else:
        estimate = maximum_likelihood(data, law, sigma) if law else _search(data, distribution)
        error = math.hypot(*estimate.errors[1]) if law and estimate.errors is not None else 0.0
        bounds = bounds or usual_bounds(data.failures, error)
    return Fit(
        distribution=distribution,
        method=method,
        bounds=bounds,
        confidence=confidence,
        side=side,
        data=data,
        estimate=estimate,
        theta=_corrected(data, estimate) if unbiased else estimate.theta,
        known_shape=shape,
        unbiased=unbiased,
        r=r,
    )


def usual_bounds(failures: int, log_sigma_error: float) -> str:
    """The kind of bounds to give when none is asked for."""
    vague = log_sigma_error > _WALD_UP_TO_ERROR
    return "likelihood" if failures < WALD_FROM_FAILURES or vague else "wald"


def aic(log_likelihood: float, parameters: int) -> float:
    return 2 * parameters - 2 * log_likelihood


def aicc(log_likelihood: float, parameters: int, failures: int) -> float | None:
    spare = failures - parameters - 1
    if spare <= 0:
        return None
    return aic(log_likelihood, parameters) + 2 * parameters * (parameters + 1) / spare


def rank_fits(fits: Iterable[Fit]) -> list[Fit]:
    """Fits of the same data, best first: by AICc, by AIC if one has no AICc, or by r."""
    fits = list(fits)
    if len({each.method == "mle" for each in fits}) > 1:
        raise ValueError(
            "fits by least squares and by maximum likelihood cannot be ranked together"
        )
    corrected = all(each.aicc is not None for each in fits)

    def badness(each: Fit) -> float:
        if each.r is not None:
            return -each.r
        criterion = each.aicc if corrected else each.aic
        return math.inf if criterion is None else criterion

    return sorted(fits, key=badness)


def _check_names(distribution: str, method: str, bounds: str | None) -> None:
    for what, name, known in (
        ("distribution", distribution, DISTRIBUTIONS),
        ("method", method, METHODS),
        ("bounds", BOUNDS[0] if bounds is None else bounds, BOUNDS),
    ):
        if name not in known:
            raise ValueError(f"{what} must be one of {', '.join(known)}, not {name!r}")


def _check_shape(distribution: str, method: str, shape: float | None, unbiased: bool) -> None:
    if shape is not None and distribution != "weibull":
        raise ValueError(f"only the weibull distribution takes a known shape, not {distribution}")
    if shape is not None and not 0 < shape < math.inf:
        raise ValueError(f"shape must be a finite number above 0, not {shape}")
    if unbiased and (distribution, method, shape) != ("weibull", "mle", None):
        raise ValueError("unbiased corrects only a weibull shape estimated by maximum likelihood")


def _search(data: LifeData, distribution: str) -> Estimate:
    with np.errstate(all="ignore"):
        return _SEARCHED[distribution](data)


def _corrected(data: LifeData, estimate: Estimate) -> Floats:
    """The shape less its bias, and the best scale for that shape."""
    if data.has_late_entry or data.has_intervals or data.failures < 3:
        raise NoEstimate(Reason.BIAS_NOT_KNOWN)
    r = data.failures
    # With few of the units failed, the factor tends to (r - 2)/r if watching ended at a failure,
    # and otherwise to (r - 1)/r. The usual factor for complete samples would then overcorrect.
    ended_at_failure = (data.time[~data.failed] == data.time[data.failed].max()).all()
    sparse = (r - 1 - bool(ended_at_failure)) / r
    share = r / (r + data.suspensions)
    sigma = math.exp(estimate.theta[1]) / (share * (r - 2) / (r - 0.68) + (1 - share) * sparse)
    return maximum_likelihood(data, WEIBULL, sigma).theta


def _least_scale(data: LifeData, shape: float, confidence: float) -> Estimate:
    """The scale at which seeing no failure has probability 1 - confidence."""
    longest = float(data.time.max())
    hazard = float(data.count @ ((data.time / longest) ** shape - (data.entry / longest) ** shape))
    if hazard <= 0:
        raise NoEstimate(Reason.NO_FAILURE)
    log_scale = math.log(longest) + math.log(hazard / -math.log1p(-confidence)) / shape
    return Estimate(WEIBULL, np.array([log_scale, -math.log(shape)]))

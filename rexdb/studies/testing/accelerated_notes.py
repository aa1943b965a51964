"""What an accelerated fit says about how far it can be trusted."""

import math
from collections.abc import Iterator

import numpy as np

from rexdb.figures import figure, percent, whole
from rexdb.i18n import _, field_name
from rexdb.stats.testing.accelerated import EXPONENTS
from rexdb.studies.law_notes import too_many_parameters
from rexdb.studies.notes import Note, some_of
from rexdb.studies.testing.accelerated_result import MOST_LEVELS, AcceleratedResult
from rexdb.studies.testing.stress_models import temperature_notes

_SIGNIFICANT = 0.05
# Far is a life so many times that of the nearest level, or a stress so many tested spans away.
_FAR_FACTOR, _FAR_SPANS = 100, 2


def accelerated_notes(result: AcceleratedResult) -> tuple[Note, ...]:
    energy = result.energy_in_use
    return (
        *result.sample.notes,
        *_direction(result),
        *_checks(result),
        *_extrapolation(result),
        *_unseen_tail(result),
        *temperature_notes(result.model, result.use[0], energy.value if energy else None),
        *_exponent(result),
        *_thin_data(result),
    )


def _direction(result: AcceleratedResult) -> Iterator[Note]:
    """Each stress from its least tested value to its greatest, with the other at its middle."""
    conditions = result.fit.lives.conditions
    for at, name in enumerate(result.stressed.names):
        ends = np.tile(conditions.mean(axis=0), (2, 1))
        ends[:, at] = conditions[:, at].min(), conditions[:, at].max()
        factor = result.fit.factor(*ends.tolist())
        if factor.value is not None and factor.value < 1:
            text = _(
                "The fitted life rises with %(name)s, so this stress does not speed failure up. "
                "Check the column and its values before using any figure.",
                name=name,
            )
            yield Note("life-rises-with-stress", text)
        elif factor.value is not None and (factor.lower or 0) < 1:
            text = _(
                "The data do not show that %(name)s shortens life: the bounds allow no effect.",
                name=name,
            )
            yield Note("no-clear-effect", text)


def _checks(result: AcceleratedResult) -> Iterator[Note]:
    if result.has_many_levels:
        text = _(
            "There are %(levels)s distinct stresses. All are fitted, but only %(most)s are "
            "listed, and neither the shape nor the model is checked. Round the stresses to "
            "their planned levels for that.",
            levels=whole(len(result.fit.lives.conditions)),
            most=MOST_LEVELS,
        )
        yield Note("many-levels", text)
        return
    if result.same_shape and result.same_shape.p_value < _SIGNIFICANT:
        text = _(
            "The levels do not seem to share one shape, as the model assumes. A harsh level may "
            "have brought in another way of failing: look at the probability plot, and fit "
            "again without it."
        )
        yield Note("shapes-differ", text)
    if not result.same_shape and result.fit.distribution != "exponential":
        text = _(
            "That the levels share one shape could not be checked: it takes two levels with "
            "five failures each, at several ages."
        )
        yield Note("shape-unchecked", text, warning=False)
    if not result.lack_of_fit:
        text = _(
            "The stress model could not be checked: that takes failures at more levels than it "
            "has parameters. Another model may fit as well, and predict another life."
        )
        yield Note("model-unchecked", text)
    elif result.lack_of_fit.p_value < _SIGNIFICANT:
        text = _(
            "The levels' lives stray from the stress model by more than chance explains, so the "
            "life in use may be far out. Try another model, or leave out the harshest level."
        )
        yield Note("lack-of-fit", text)


def _extrapolation(result: AcceleratedResult) -> Iterator[Note]:
    fit = result.fit
    failed = fit.lives.conditions[fit.lives.failures > 0]
    low, high, use = failed.min(axis=0), failed.max(axis=0), np.array(result.use)
    beyond = np.maximum(low - use, use - high)
    if (beyond <= 0).all():
        return
    in_use = fit.log_life(result.use, 50)
    nearest = min(failed.tolist(), key=lambda level: abs(in_use - fit.log_life(level, 50)))
    log_factor = in_use - fit.log_life(nearest, 50)
    if abs(log_factor) > math.log(_FAR_FACTOR) or (beyond > _FAR_SPANS * (high - low)).any():
        text = _(
            "The stress in use is far from those that gave failures: life there is %(factor)s "
            "times that at the nearest (%(level)s). The bounds take the model as true, and "
            "another that fits as well may give a very different life.",
            factor=figure(math.exp(log_factor) if log_factor < 700 else None, 3),
            level=result.stressed.named(nearest),
        )
        yield Note("far-extrapolation", text)
    else:
        text = _(
            "No unit failed at the stress in use, so its figures rest on the model, and on the "
            "same way of failing there as in the test."
        )
        yield Note("extrapolated", text, warning=False)


def _unseen_tail(result: AcceleratedResult) -> Iterator[Note]:
    fit, lives = result.fit, result.fit.lives
    oldest = np.zeros(len(lives.conditions))
    np.maximum.at(oldest, lives.level, lives.data.time)
    failed = np.flatnonzero(lives.failures)
    hazard = max(fit.cumulative_hazard(lives.conditions[at], oldest[at])[0] for at in failed)
    if (reached := -math.expm1(-hazard)) < 0.5:
        text = _(
            "No level ran until more than about %(share)s had failed. The mean life, and any "
            "figure past that share, rest on the law and not on the test.",
            share=percent(reached, 2),
        )
        yield Note("beyond-the-test", text)


def _exponent(result: AcceleratedResult) -> Iterator[Note]:
    exponent = result.fit.model_parameters.get("exponent")
    if result.fit.fits_exponent and exponent and None in (exponent.lower, exponent.upper):
        text = _(
            "The data hardly settle the exponent: its bounds reach an end of the range searched "
            "(%(least)s to %(most)s), and all other bounds hold only within that range. Give "
            "%(name)s if it is known.",
            least=figure(EXPONENTS[0]),
            most=figure(EXPONENTS[1]),
            name=field_name("exponent"),
        )
        yield Note("exponent-unsettled", text)


def _thin_data(result: AcceleratedResult) -> Iterator[Note]:
    fit, lives = result.fit, result.fit.lives
    if not lives.failures.all() and not result.has_many_levels:
        unfailed = lives.conditions[lives.failures == 0].tolist()
        text = _(
            "No unit failed at: %(levels)s. These survivors count in the fit, but show little "
            "of how life depends on stress.",
            levels=some_of(map(result.stressed.named, unfailed)),
        )
        yield Note("level-without-failures", text, warning=False)
    yield from too_many_parameters(lives.data.failures, fit.free_parameters)
    if any(None in (life.lower, life.upper) for life in result.b_lives.values()):
        text = _(
            "At %(confidence)s confidence the data set no limit to some lives in use, so a "
            "bound is missing and the estimate means little.",
            confidence=percent(fit.confidence),
        )
        yield Note("unbounded", text)
    if result.mean.value is None:
        text = _("Lives spread so widely under this law that it has no mean to give.")
        yield Note("no-mean", text, warning=False)

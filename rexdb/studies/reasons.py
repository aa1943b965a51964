"""Why there is no estimate, in words that name the way out."""

from rexdb.i18n import N_, _
from rexdb.stats import Reason

_SENTENCES = {
    Reason.NO_FAILURE: N_(
        "There is no failure to fit. With a known Weibull shape (--shape), the survivors still "
        "give a lower bound on life."
    ),
    Reason.IDENTICAL_TIMES: N_(
        "All failures are at one age, which shows no spread. Give a known Weibull shape (--shape)."
    ),
    Reason.LONE_LAST_FAILURE: N_(
        "The only failure is also the longest life, which shows no spread. Give a known Weibull "
        "shape (--shape)."
    ),
    Reason.NO_FINITE_MAXIMUM: N_(
        "No finite parameters of this law suit these lives best. Try another law, or a known "
        "Weibull shape (--shape)."
    ),
    Reason.NOT_CONVERGED: N_(
        "The search for the best parameters did not settle. Try another law, or a known Weibull "
        "shape (--shape)."
    ),
    Reason.RANKS_NEED_ENTRY_ZERO: N_(
        "Ranks and least squares need every life watched from age 0, and some here enter late. "
        "Use kaplan-meier for a curve, and maximum likelihood (mle) for a fit."
    ),
    Reason.RANKS_NEED_EXACT_TIMES: N_(
        "Ranks and least squares need each failure's exact age, and some here are intervals. Use "
        "turnbull for a curve, and maximum likelihood (mle) for a fit."
    ),
    Reason.THRESHOLD_AT_FIRST_FAILURE: N_(
        "The threshold runs into the first failure, where the likelihood has no maximum. Use the "
        "Weibull law without a threshold."
    ),
    Reason.NO_TWO_PARTS: N_(
        "The likelihood has no maximum with at least five failures in each part, so these lives "
        "do not show two populations. Use a single law."
    ),
    Reason.NO_STRAIGHT_LINE: N_(
        "This law is a straight line on no paper, so least squares cannot fit it. Use maximum "
        "likelihood (mle)."
    ),
    Reason.BIAS_NOT_KNOWN: N_(
        "The shape's bias is known only for three failures or more, at exact ages, among lives "
        "watched from age 0. Leave out the correction (--unbiased)."
    ),
    Reason.HORIZON_TOO_LONG: N_(
        "The horizon is over 100 median lives of this law. Check its unit and the fit, or multiply "
        "the failure rate by the exposure to come."
    ),
    Reason.TOO_FEW_POINTS: N_(
        "A line needs at least two failures. Use maximum likelihood (mle), or a known Weibull "
        "shape (--shape)."
    ),
    Reason.TOO_MANY_POINTS: N_(
        "There are too many failures to rank one by one. Use maximum likelihood (mle)."
    ),
    Reason.NOTHING_TO_COMPARE: N_(
        "At no failure's age are two groups at risk with a survivor among them, so the test has "
        "nothing to compare. A regression (regress) can bridge ages, by assuming a law."
    ),
    Reason.ORDER_UNKNOWN: N_(
        "The log-rank test needs the order of the failures, and some here are known only to lie "
        "within an interval. Use a regression (regress), which carries intervals, or put each "
        "failure at the age when it was found (--as-found)."
    ),
    Reason.CONSTANT_ATTRIBUTE: N_(
        "Every life used has the same value, so there is no effect to find. Leave this attribute "
        "out, or widen the study."
    ),
    Reason.CONFOUNDED: N_(
        "These vary together, so their effects cannot be told apart. Leave one out."
    ),
    Reason.SEPARATION: N_(
        "The effect has no finite estimate, as when some values have only survivors, or only "
        "failures with no survived time. Leave out the attribute or those values, or read a "
        "number as codes by giving it a reference (--reference)."
    ),
    Reason.NO_SPREAD_LEFT: N_(
        "The attributes explain every failure's age exactly, which leaves no spread to estimate. "
        "Use fewer attributes, or the exponential law."
    ),
    Reason.TOO_MANY_LEVELS: N_(
        "There are too many values to give each an effect. Narrow the study, or use compare."
    ),
}


def explain(reason: Reason) -> str:
    return _(_SENTENCES[reason])

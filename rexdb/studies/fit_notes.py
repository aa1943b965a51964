"""What a reader must know before quoting a fit."""

from collections.abc import Iterator, Sequence

from rexdb.figures import figure
from rexdb.i18n import N_, _, ngettext
from rexdb.studies.curving import SEPARATE_MODES, Curving
from rexdb.studies.fitted_law import FittedLaw
from rexdb.studies.law_notes import extrapolation_note, no_failure_note
from rexdb.studies.notes import FEW_FAILURES, Note
from rexdb.studies.sample import Sample
from rexdb.studies.study import side_notes

_DOUBTFUL, _POOR = 0.05, 0.01
_BOUNDARIES = {
    "threshold": N_(
        "The best threshold is 0, the end of its range: that fit is the plain Weibull law."
    ),
    "fraction": N_(
        "The best fraction is 1, the end of its range: nothing shows that some units never fail, "
        "and that fit is the plain Weibull law."
    ),
}


def fit_notes(sample: Sample, laws: Sequence[FittedLaw], curved: Curving | None) -> Iterator[Note]:
    """`laws` are best first."""
    if not laws:
        return
    yield from _precision(sample, laws)
    for law in laws:
        if law.fit.boundary:
            yield Note("boundary", _(_BOUNDARIES[law.fit.boundary]), warning=law is laws[0])
        if law.fit.unbiased:
            text = _(
                "The Weibull shape is corrected for its small-sample bias, and the other figures "
                "follow it. The bounds and the ranking are those of the plain fit."
            )
            yield Note("unbiased", text, warning=False)
    yield from _extrapolation(sample, laws)
    if curved:
        yield Note("curved", _curved(curved), warning=laws[0].fit.distribution == "weibull")
    yield from _poor_fit(laws[0])


def _precision(sample: Sample, laws: Sequence[FittedLaw]) -> Iterator[Note]:
    failures = sample.data.failures
    if not failures:
        yield no_failure_note()
        return
    if laws[0].fit.bounds:
        yield from side_notes(laws[0].fit.side)
    if failures < FEW_FAILURES:
        text = ngettext(
            "With only %(num)s failure the figures are rough, and cannot tell the laws apart.",
            "With only %(num)s failures the figures are rough, and cannot tell the laws apart.",
            failures,
        )
        yield Note("few-failures", text)


def _extrapolation(sample: Sample, laws: Sequence[FittedLaw]) -> Iterator[Note]:
    if sample.watched and any(law.any_extrapolated for law in laws):
        yield extrapolation_note(sample.watched, sample.scope.unit, laws[0].any_extrapolated)


def _curved(curved: Curving) -> str:
    early, middle, late = (figure(shape, 2) for shape in curved.test.shapes)
    seen = _(
        "The Weibull plot curves: its slope is %(early)s among the early failures, then "
        "%(middle)s, then %(late)s.",
        early=early,
        middle=middle,
        late=late,
    )
    if not curved.rivals:
        return seen
    if curved.better is None:
        advice = _("No threshold, mixture or split by mode fits clearly better.")
    elif curved.better.code == SEPARATE_MODES:
        advice = _("Separate modes fit better: study each one (--by mode).")
    else:
        rival = curved.better
        advice = _("This fits better: %(law)s (--dist %(code)s).", law=rival.name, code=rival.code)
    return f"{seen} {advice}"


def _poor_fit(best: FittedLaw) -> Iterator[Note]:
    p_value = best.goodness.p_value
    if p_value is not None and p_value < _DOUBTFUL:
        text = _(
            "Even the best of these laws (%(law)s) departs from the data by more than chance "
            "explains. Look at the plot, and check its figures against the survival curve.",
            law=best.name,
        )
        yield Note("poor-fit", text, warning=p_value < _POOR)

"""A Weibull law fitted to the lives of a test, and the figures asked of it."""

from collections.abc import Iterator
from typing import Any

from rexdb import stats
from rexdb.errors import Invalid, Refusal
from rexdb.i18n import N_, _, field_name, ngettext
from rexdb.studies.fitted_law import Figures
from rexdb.studies.law_notes import extrapolation_note, no_failure_note
from rexdb.studies.notes import FEW_FAILURES, Note, Unit
from rexdb.studies.reasons import explain
from rexdb.studies.sample import Sample
from rexdb.studies.study import check_percents
from rexdb.studies.testing.options import check_positive, option

_POOR_FIT = 0.05
# Beyond these, powers of a shape leave the range of a float.
_LEAST_SHAPE, _MOST_SHAPE = 0.01, 1000


def b_lives_option() -> Any:
    about = N_("Percentages failed, such as 10 for the B10 life.")
    return option(N_("B-lives"), about, default=(10.0, 50.0), flag="b_life")


def check_b_lives(percents: tuple[float, ...]) -> None:
    check_percents("b_life", *percents)


def check_shape(shape: float | None) -> None:
    check_positive("shape", shape)
    if shape is not None and not _LEAST_SHAPE <= shape <= _MOST_SHAPE:
        text = _(
            "%(name)s is far from that of any real Weibull law, which lies between about 0.2 "
            "and 20. Check it.",
            name=field_name("shape"),
        )
        raise Invalid("shape", text)


def fit_weibull(sample: Sample, method: str, shape: float | None, confidence: float) -> stats.Fit:
    if not len(sample.data):
        cause = _("No life is left to analyse, for the reasons below.")
        raise Refusal("\n".join([cause, *(note.text for note in sample.notes)]))
    try:
        return stats.fit(sample.data, "weibull", method=method, shape=shape, confidence=confidence)
    except stats.NoEstimate as refusal:
        raise Refusal(explain(refusal.reason)) from None


def few_failures(failures: int) -> Iterator[Note]:
    if not failures:
        yield no_failure_note()
    elif failures < FEW_FAILURES:
        text = ngettext(
            "With only %(num)s failure the figures are rough.",
            "With only %(num)s failures the figures are rough.",
            failures,
        )
        yield Note("few-failures", text)


def weibull_notes(sample: Sample, fit: stats.Fit, figures: Figures, unit: Unit) -> Iterator[Note]:
    yield from sample.notes
    yield from few_failures(fit.failures)
    if sample.watched and figures.any_extrapolated:
        yield extrapolation_note(sample.watched, unit)
    p_value = stats.goodness_of_fit(fit).p_value
    if p_value is not None and p_value < _POOR_FIT:
        text = _(
            "The failures depart from a Weibull law by more than chance explains. Look at the "
            "plot before quoting these figures."
        )
        yield Note("poor-fit", text)

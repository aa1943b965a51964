"""Reliability from passes and failures."""

import numpy as np

from rexdb.figures import NOTHING, whole
from rexdb.i18n import N_, _, ngettext
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.charts import Plot, Spec
from rexdb.reports.layout import Cell, Chart, Column, Layout, Table
from rexdb.reports.testing import demonstration as say
from rexdb.reports.testing.method import Method
from rexdb.stats.testing import static
from rexdb.studies.testing.demonstration import Verdict
from rexdb.studies.testing.static import Requirement, StaticOptions, StaticResult

_USUAL_CONFIDENCES = (0.6, 0.8, 0.9, 0.95, 0.99)


def lay_out(result: StaticResult) -> Layout:
    options, required = result.options, result.required
    figures = [
        (_("Units"), whole(options.units)),
        (_("Failures"), whole(options.failures)),
        (_("Reliability"), say.share_text(result.reliability.value or 0)),
        (_("One-sided lower bound"), say.share_shown(result.one_sided.lower or 0)),
    ]
    if required:
        figures.append((_("Confidence in the requirement"), say.share_shown(required.confidence)))
    caption = _("The higher the reliability claimed, the less sure the test is of it.")
    chart = Chart(_("What the test shows"), lambda: _chart(result), caption)
    facts = [
        (_("Method"), _("Binomial")),
        (_("Kind of bounds"), _("Clopper-Pearson, exact")),
        (_("Confidence"), say.share_typed(options.confidence)),
    ]
    headline = _verdict(result, required) if required else _estimate(result)
    return Layout(
        _(METHOD.title), headline, figures, [chart], [_table(result)], result.notes, facts
    )


def _estimate(result: StaticResult) -> str:
    options, reliability = result.options, result.reliability
    confidence = say.share_typed(options.confidence)
    if not options.failures:
        return _(
            "No unit failed. The reliability is at least %(lower)s, at %(confidence)s confidence.",
            lower=say.share_shown(result.one_sided.lower or 0),
            confidence=confidence,
        )
    return _(
        "The reliability is %(value)s, between %(lower)s and %(upper)s at %(confidence)s "
        "confidence.",
        value=say.share_text(reliability.value or 0),
        lower=say.share_text(reliability.lower or 0),
        upper=say.share_text(reliability.upper or 0),
        confidence=confidence,
    )


def _verdict(result: StaticResult, required: Requirement) -> str:
    words = {
        "required": say.share_typed(required.reliability),
        "lower": say.share_shown(result.one_sided.lower or 0),
        "upper": say.share_text(result.one_sided.upper or 0),
        "confidence": say.share_typed(result.options.confidence),
    }
    if required.verdict is Verdict.SHOWN:
        return _(
            "The required reliability of %(required)s is shown: at %(confidence)s confidence it "
            "is at least %(lower)s.",
            **words,
        )
    if required.verdict is Verdict.MISSED:
        return _(
            "The required reliability of %(required)s is missed: at %(confidence)s confidence it "
            "is at most %(upper)s.",
            **words,
        )
    verdict = _(
        "The required reliability of %(required)s is not shown: at %(confidence)s confidence the "
        "test shows only %(lower)s.",
        **words,
    )
    if required.more_units is None:
        return verdict
    more = ngettext(
        "%(num)s more pass would show it.",
        "%(num)s more passes in a row would show it.",
        required.more_units,
    )
    return f"{verdict} {more}"


def _table(result: StaticResult) -> Table:
    options = result.options
    rows: list[list[Cell]] = []
    for confidence in sorted({*_USUAL_CONFIDENCES, options.confidence}):
        one, two = (
            static.reliability(options.units, options.failures, (1 - confidence) / sides)
            for sides in (1, 2)
        )
        ends = (one.lower, two.lower, two.upper)
        cells = [NOTHING if end is None else say.share_cell(end) for end in ends]
        rows.append([say.share_typed(confidence), *cells])
    headings = (
        _("Confidence"),
        _("One-sided lower bound"),
        _("Two-sided, from"),
        _("Two-sided, to"),
    )
    caption = _("A requirement is judged by the one-sided bound.")
    return Table(_("Bounds on the reliability"), [Column(each) for each in headings], rows, caption)


def _chart(result: StaticResult) -> Spec:
    options, required = result.options, result.required
    span = static.reliability(options.units, options.failures, 0.002)
    marked = [result.one_sided.lower or 0, *([required.reliability] if required else [])]
    claims = np.union1d(np.linspace(span.lower or 0, span.upper or 1, 120), marked)
    plot = Plot(say.reliability_axis(_("Reliability claimed")), say.chance_axis(_("Confidence")))
    plot.line(
        _("Confidence"), claims, static.confidence_in(options.units, options.failures, claims)
    )
    if options.failures < options.units:
        tips = [say.share_shown(marked[0])]
        plot.points(_("One-sided lower bound"), marked[:1], [options.confidence], tips, bold=True)
    if required:
        plot.line(_("Required reliability"), [required.reliability] * 2, [0, 1])
    return plot.spec()


def as_json(result: StaticResult) -> Json:
    required = result.required
    return {
        "bounds": "clopper-pearson",
        **fields_json(result.options, "confidence", "units", "failures"),
        **fields_json(result, "reliability", "one_sided"),
        "required": required
        and fields_json(required, "reliability", "confidence", "more_units")
        | {"verdict": required.verdict.value, "shown": required.verdict is Verdict.SHOWN},
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    "static",
    N_("Pass or fail test"),
    N_("What reliability do these passes and failures show?"),
    N_(
        "The reliability is the share of units that passed, with Clopper and Pearson's exact "
        "binomial bounds. A requirement is shown when the one-sided lower bound reaches it. Units "
        "are taken to be alike and independent, and the result holds only for the time and "
        "conditions of the test."
    ),
    StaticOptions,
    lay_out,
    as_json,
    {"units": 40, "failures": 1, "confidence": 0.9, "required": 0.9},
)

"""The MTTF that a life test shows."""

from collections.abc import Iterator

from rexdb.figures import figure, whole
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json, quantity_json
from rexdb.reports.layout import Cell, Column, Estimate, Layout, Table
from rexdb.reports.testing import demonstration as say
from rexdb.reports.testing.life_charts import charts
from rexdb.reports.testing.method import Data, Method
from rexdb.studies.testing.data_file import read_lives
from rexdb.studies.testing.demonstration import Verdict
from rexdb.studies.testing.life import LifeOptions, LifeResult, Requirement
from rexdb.studies.testing.life_bench import Ending

_ENDINGS = {
    Ending.COMPLETE: N_("When every unit had failed"),
    Ending.FAILURE: N_("At a failure"),
    Ending.TIME: N_("At a set time"),
}


def lay_out(result: LifeResult) -> Layout:
    required = result.required
    headline = _verdict(result, required) if required else _estimate(result)
    if result.rate_varies:
        headline += " " + _("But this rests on a constant rate, which the failures speak against.")
    return Layout(
        _(METHOD.title),
        headline,
        list(_figures(result)),
        list(charts(result)),
        [_table(result)],
        result.notes,
        [*result.facts, *_facts(result)],
    )


def _estimate(result: LifeResult) -> str:
    unit, mttf, confidence = result.unit, result.mttf, say.share_typed(result.options.confidence)
    if not result.bench.failures:
        return _(
            "No unit failed. The MTTF is at least %(lower)s, at %(confidence)s confidence.",
            lower=say.time_shown(unit, mttf.lower),
            confidence=confidence,
        )
    return _(
        "The MTTF is %(value)s, between %(lower)s and %(upper)s at %(confidence)s confidence.",
        value=unit.of(mttf.value, 4),
        lower=figure(mttf.lower),
        upper=figure(mttf.upper),
        confidence=confidence,
    )


def _verdict(result: LifeResult, required: Requirement) -> str:
    unit = result.unit
    words = {
        "required": unit.of(required.mttf, 8),
        "lower": say.time_shown(unit, result.one_sided.lower),
        "upper": unit.of(result.one_sided.upper, 4),
        "confidence": say.share_typed(result.options.confidence),
    }
    if required.verdict is Verdict.SHOWN:
        return _(
            "The required MTTF of %(required)s is shown: at %(confidence)s confidence it is at "
            "least %(lower)s.",
            **words,
        )
    if required.verdict is Verdict.MISSED:
        return _(
            "The required MTTF of %(required)s is missed: at %(confidence)s confidence it is at "
            "most %(upper)s.",
            **words,
        )
    return _(
        "The required MTTF of %(required)s is not shown: at %(confidence)s confidence the test "
        "shows only %(lower)s. A further accumulated time of %(more)s without a failure would "
        "show it.",
        more=say.time_needed(unit, required.more_exposure),
        **words,
    )


def _figures(result: LifeResult) -> Iterator[tuple[str, str]]:
    bench, unit, required = result.bench, result.unit, result.required
    if bench.units is not None:
        yield _("Units"), whole(bench.units)
    yield _("Failures"), whole(bench.failures)
    if bench.withdrawn:
        yield _("Withdrawn"), whole(bench.withdrawn)
    yield _("Accumulated time"), unit.of(bench.exposure, 6)
    yield _("One-sided lower bound"), say.time_shown(unit, result.one_sided.lower)
    if required:
        yield _("Confidence in the requirement"), say.share_shown(required.confidence)
        if required.verdict is Verdict.NOT_SHOWN and required.more_duration:
            yield (
                _("More time for each running unit"),
                say.time_needed(unit, required.more_duration),
            )


def _table(result: LifeResult) -> Table:
    unit = result.unit
    rows: list[list[Cell]] = [
        [unit.heading(_("MTTF")), Estimate(result.mttf)],
        [unit.per(_("Failure rate")), Estimate(result.rate)],
    ]
    for time in result.options.at:
        name = _("Reliability at %(time)s", time=unit.of(time, 8))
        rows.append([name, Estimate(result.reliability(time), result.is_extrapolated(time))])
    caption = _("With no failure there is no estimate, and only a one-sided bound.")
    if result.bench.failures:
        caption = _("The bounds are two-sided. A requirement is judged by the one-sided bound.")
    columns = [Column(_("Figure"), numeric=False), Column(_("Estimate"))]
    return Table(_("Estimates"), columns, rows, caption)


def _facts(result: LifeResult) -> list[tuple[str, str]]:
    totals = result.totals
    bounds = _("Chi-square, one-sided, with 2 degrees of freedom")
    if totals.failures:
        bounds = _(
            "Chi-square, with %(lower)s degrees of freedom below and %(upper)s above",
            lower=whole(totals.lower_df),
            upper=whole(totals.upper_df),
        )
    return [
        (_("Method"), _("Constant failure rate")),
        (_("End of the test"), _(_ENDINGS[result.bench.ending])),
        (_("Kind of bounds"), bounds),
        (_("Confidence"), say.share_typed(result.options.confidence)),
    ]


def as_json(result: LifeResult) -> Json:
    required, trend = result.required, result.trend
    return {
        **fields_json(result.options, "bounds", "confidence", "replaced"),
        "unit": result.unit.code,
        "ending": result.bench.ending.value,
        **fields_json(result.bench, "units", "failures", "withdrawn", "duration", "exposure"),
        **fields_json(result, "mttf", "rate", "one_sided"),
        "reliability": [
            {"time": time, "extrapolated": result.is_extrapolated(time)}
            | quantity_json(result.reliability(time))
            for time in result.options.at
        ],
        "required": required
        and fields_json(required, "mttf", "confidence", "more_exposure", "more_duration")
        | {"verdict": required.verdict.value, "shown": required.verdict is Verdict.SHOWN},
        "laplace": trend and fields_json(trend, "z", "p_value"),
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    "life",
    N_("Life test"),
    N_("What MTTF does a life test show, and is it the one required?"),
    N_(
        "At a constant failure rate, the MTTF is the accumulated time over the r failures. Its "
        "chi-square bounds have 2r degrees of freedom, or 2r + 2 below if the test ended at a set "
        "time. A requirement is shown when the one-sided lower bound reaches it. Laplace's test "
        "on the accumulated time checks the constant rate, but sees little with few failures."
    ),
    LifeOptions,
    lay_out,
    as_json,
    {
        "units": 20,
        "failures": (310.0, 940.0, 1620.0),
        "duration": 2000.0,
        "confidence": 0.9,
        "required_mttf": 5000.0,
        "at": (500.0,),
        "unit": "hours",
    },
    Data(
        read_lives,
        N_(
            "Instead of typed times, a file of lives: a row for each unit, with its time and its "
            "status (failure or suspension)."
        ),
        required=False,
    ),
)

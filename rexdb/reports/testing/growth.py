"""Reliability growth."""

from collections.abc import Iterator
from dataclasses import asdict

from rexdb.figures import figure, percent, whole
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.analyses.significance import p_text
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Layout, Table, with_bounds
from rexdb.reports.testing.growth_charts import cumulative_chart, mtbf_chart
from rexdb.reports.testing.method import Data, Method
from rexdb.stats import Quantity
from rexdb.studies.notes import Unit
from rexdb.studies.testing.data_file import read_lives
from rexdb.studies.testing.growth import GrowthOptions, GrowthResult

_BEYOND_ANY_TEST = 1000
_FIGURES = ("growth_rate", "mtbf", "cumulative_mtbf")
_TRENDS = {
    "growing": N_("Reliability is growing: the growth rate is %(rate)s."),
    "worsening": N_("Reliability is getting worse: the growth rate is %(rate)s."),
    "unclear": N_("The test shows neither growth nor decline: the growth rate is %(rate)s."),
}
_AGAINST_PLAN = {
    "ahead": N_("That is ahead of the planned %(mtbf)s."),
    "behind": N_("That is behind the planned %(mtbf)s."),
    "consistent": N_("The planned %(mtbf)s lies within these bounds."),
}


def lay_out(result: GrowthResult) -> Layout:
    test, unit = result.test, result.unit
    figures = [
        (_("Failures"), whole(test.failures)),
        (unit.heading(_("Test time")), figure(test.end, 6)),
        (unit.heading(_("Demonstrated MTBF")), figure(result.model.mtbf.value)),
        (_("Shape"), with_bounds(result.model.shape, Unit())),
    ]
    if result.units > 1:
        figures.insert(0, (_("Units"), whole(result.units)))
    charts = [
        Chart(
            _("Cumulative MTBF"),
            lambda: cumulative_chart(result),
            _("Test time over failures so far. Under steady growth the points follow a line."),
        ),
        Chart(
            _("MTBF reached"),
            lambda: mtbf_chart(result),
            _("The MTBF that the design would keep if fixes stopped at that time."),
        ),
    ]
    headline, facts = " ".join(_sentences(result)), [*result.scope.facts, *_facts(result)]
    return Layout(_(METHOD.title), headline, figures, charts, [_table(result)], result.notes, facts)


def _sentences(result: GrowthResult) -> Iterator[str]:
    model, unit, codes = result.model, result.unit, {note.code for note in result.notes}
    if "not-cumulative" in codes:
        yield _("Check the times first: they may be times between failures.")
    yield _(_TRENDS[result.trend], rate=with_bounds(model.growth_rate, Unit()))
    yield _("The MTBF at the end of the test is %(mtbf)s.", mtbf=with_bounds(model.mtbf, unit))
    if result.against_plan:
        yield _(_AGAINST_PLAN[result.against_plan], mtbf=unit.of(result.planned_mtbf))
    if result.time_needed:
        yield _target(result, result.time_needed)
    if "poor-fit" in codes:
        yield _("But the failures do not follow one growth curve, so these figures are in doubt.")


def _target(result: GrowthResult, needed: Quantity) -> str:
    target = result.unit.of(result.options.target, 6)
    if result.target_shown:
        return _("The target of %(target)s is shown.", target=target)
    if needed.value == 0:
        text = N_("The estimate meets the target of %(target)s, but its lower bound does not.")
    elif needed.value is None:
        text = N_("At the estimated rate, the target of %(target)s is never reached.")
    elif needed.value > _BEYOND_ANY_TEST * result.test.end:
        text = N_("At the estimated rate, the target of %(target)s is out of any test’s reach.")
    elif needed.upper is None or needed.upper > _BEYOND_ANY_TEST * max(
        needed.value, result.test.end
    ):
        text = N_(
            "At this rate the target of %(target)s takes about %(time)s more of test time, but it "
            "could take far longer, or never be reached."
        )
    else:
        text = N_("At this rate the target of %(target)s takes %(bounded)s more of test time.")
    time, bounded = result.unit.of(needed.value), with_bounds(needed, result.unit)
    return _(text, target=target, time=time, bounded=bounded)


def _table(result: GrowthResult) -> Table:
    columns = [Column(_("Model"), numeric=False), Column(_("Growth rate"), digits=3)]
    names = _("Demonstrated MTBF"), _("Cumulative MTBF")
    columns += [Column(result.unit.heading(name)) for name in names]
    rows: list[list[Cell]] = [
        [name, *(Estimate(getattr(model, each)) for each in _FIGURES)]
        for name, model in (("Crow-AMSAA", result.model), ("Duane", result.duane))
        if model
    ]
    caption = _(
        "The demonstrated MTBF is that at the end of the test; the cumulative one covers all of "
        "it. Quote Crow-AMSAA: Duane's line leans on the first failures, and is less precise."
    )
    return Table(_("Growth models"), columns, rows, caption)


def _facts(result: GrowthResult) -> Iterator[tuple[str, str]]:
    method = _("Crow-AMSAA by maximum likelihood; Duane by least squares")
    yield _("Method"), method
    if result.options.unbiased:
        yield _("Shape"), _("Corrected for its small-sample bias")
    yield (
        _("End of the test"),
        _("At a failure") if result.test.ended_at_failure else _("At a time"),
    )
    yield _("Bounds"), _("Two-sided: exact for Crow-AMSAA, simulated for Duane and the time needed")
    yield _("Confidence"), percent(result.options.confidence)
    if goodness := result.goodness:
        yield "Cramér-von Mises", f"{figure(goodness.statistic, 3)} ({p_text(goodness.p_value)})"


def as_json(result: GrowthResult) -> Json:
    test = result.test
    return {
        **result.scope.settings,
        **fields_json(result.options, "unit", "confidence", "unbiased", "target"),
        "method": "crow-amsaa",
        "bounds": "exact",
        "failures": test.failures,
        "exposure": test.end,
        "ended": "failure" if test.ended_at_failure else "time",
        **fields_json(result.model, "shape", "scale", *_FIGURES),
        "duane": fields_json(result.duane, *_FIGURES) if result.duane else None,
        "goodness": asdict(result.goodness) if result.goodness else None,
        **fields_json(result, "units", "trend", "planned_mtbf", "against_plan"),
        **fields_json(result, "target_shown", "time_needed"),
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    code="growth",
    title=N_("Reliability growth"),
    question=N_("Do the fixes made during a test raise the MTBF, and how far has it come?"),
    basis=N_(
        "Failures follow a Poisson process whose rate is a power of the test time (Crow-AMSAA), "
        "which holds while faults are fixed as they are found. Duane's line is fitted to the "
        "cumulative MTBF on log axes, and its bounds are simulated under the same process."
    ),
    options=GrowthOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={
        "target": 250.0,
        "initial_mtbf": 25.0,
        "initial_time": 200.0,
        "growth_rate": 0.4,
        "confidence": 0.9,
        "unit": "hours",
    },
    data=Data(
        read_lives,
        N_(
            "A row for each failure, with the test time since the start in a column time. A row "
            "whose status is suspension ends the test. With several units, name each in a column "
            "equipment, and give its own time."
        ),
        example="growth.csv",
    ),
)

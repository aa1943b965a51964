"""The plan of a growth test."""

import math

import numpy as np

from rexdb.figures import figure
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Cell, Chart, Column, Layout, Table
from rexdb.reports.testing.method import Method
from rexdb.studies.testing.growth_plan import GrowthPlanOptions, GrowthPlanResult

_MILESTONES = 5
_MILESTONE_KEYS = ("exposure", "mtbf", "cumulative_mtbf", "failures")
_HEADLINES = {
    "exposure": N_(
        "At a growth rate of %(rate)s, an MTBF of %(target)s takes %(time)s of test time."
    ),
    "mtbf": N_("At a growth rate of %(rate)s, %(time)s of test time bring the MTBF to %(mtbf)s."),
    "growth_rate": N_(
        "An MTBF of %(target)s within %(time)s of test time needs a growth rate of %(rate)s."
    ),
}


def lay_out(result: GrowthPlanResult) -> Layout:
    unit = result.unit
    figures = [
        (unit.heading(_("Test time")), figure(result.exposure)),
        (unit.heading(_("MTBF reached")), figure(result.mtbf)),
        (_("Growth rate"), figure(result.curve.growth_rate, 3)),
        (_("Expected failures"), figure(result.failures, 3)),
    ]
    names = _("Test time"), _("MTBF"), _("Cumulative MTBF")
    columns = [*(Column(unit.heading(name)) for name in names), Column(_("Expected failures"))]
    rows: list[list[Cell]] = [list(row) for row in _milestones(result)]
    caption = _("A test that keeps to the plan passes through these figures.")
    tables = [Table(_("Milestones"), columns, rows, caption)] if rows else []
    caption = _("The step comes at the end of the first phase, when the first fixes go in.")
    charts = [Chart(_("Idealized curve"), lambda: _chart(result), caption)]
    facts = [(_("Method"), _("Idealized curve")), (_("Bounds"), _("None: a plan rests on no data"))]
    return Layout(_(METHOD.title), _headline(result), figures, charts, tables, result.notes, facts)


def _headline(result: GrowthPlanResult) -> str:
    if not result.exposure:
        return _("The initial MTBF already meets the target.")
    answer = _(
        _HEADLINES[result.solved],
        rate=figure(result.curve.growth_rate, 3),
        target=result.unit.of(result.options.target, 6),
        time=result.unit.of(result.exposure, 4),
        mtbf=result.unit.of(result.mtbf),
    )
    count = figure(result.failures, 3)
    return f"{answer} {_('Failures expected on the way: %(count)s.', count=count)}"


def _milestones(result: GrowthPlanResult) -> list[list[float]]:
    curve = result.curve
    if result.exposure <= curve.initial_time:
        return []
    times = np.linspace(0, result.exposure, _MILESTONES + 1)
    times = np.append(curve.initial_time, times[times > curve.initial_time])
    columns = times, curve.mtbf(times), curve.cumulative_mtbf(times), curve.failures(times)
    rows: list[list[float]] = np.column_stack(columns).tolist()
    return rows


def _chart(result: GrowthPlanResult) -> Spec:
    curve, unit, target = result.curve, result.unit, result.options.target
    end = 1.15 * max(result.exposure, curve.initial_time)
    grown = np.linspace(math.nextafter(curve.initial_time, math.inf), end, 120)
    times = np.concatenate(([0, curve.initial_time * (1 - 1e-5)], grown))
    x = Axis(unit.heading(_("Test time")), {"nice": False}, {"tickCount": 6})
    plot = Plot(x, Axis(unit.heading(_("MTBF"))))
    plot.line(_("MTBF"), times, curve.mtbf(times))
    plot.line(_("Cumulative MTBF"), times, curve.cumulative_mtbf(times))
    if target:
        plot.line(_("Target"), [0, end], [target, target])
    tip = f"{unit.of(result.exposure, 4)} · {unit.of(result.mtbf, 4)}"
    plot.points(_("MTBF"), [result.exposure], [result.mtbf], [tip], bold=True)
    return plot.spec()


def as_json(result: GrowthPlanResult) -> Json:
    return {
        **fields_json(result.options, "unit", "initial_mtbf", "initial_time", "target"),
        **fields_json(result, "solved", "exposure", "mtbf", "failures"),
        "growth_rate": result.curve.growth_rate,
        "milestones": [dict(zip(_MILESTONE_KEYS, row, strict=True)) for row in _milestones(result)],
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    code="growth-plan",
    title=N_("Growth plan"),
    question=N_("How long must a test run, with its faults being fixed, to reach a target MTBF?"),
    basis=N_(
        "The idealized curve stays at the initial MTBF up to the initial time t1, and is then "
        "initial × (t/t1)^rate/(1 - rate). It is a plan, and shows nothing about the design."
    ),
    options=GrowthPlanOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={
        "initial_mtbf": 25.0,
        "initial_time": 200.0,
        "growth_rate": 0.4,
        "target": 150.0,
        "unit": "hours",
    },
)

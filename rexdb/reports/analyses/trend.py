"""The trend of failures with age."""

import math
from collections.abc import Sequence

import numpy as np

from rexdb.figures import figure, percent, whole
from rexdb.i18n import _
from rexdb.reports.analyses import common
from rexdb.reports.analyses.common import Json
from rexdb.reports.analyses.significance import p_cell, p_text
from rexdb.reports.charts import MOST_SERIES, Axis, Plot, Spec, thinned
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Layout, Table, bounds_text
from rexdb.stats import Quantity
from rexdb.studies.notes import some_of
from rexdb.studies.study import GroupResult, Study
from rexdb.studies.trend import TrendResult

_MOST_BANDS = 4
_ROW_KEYS = ("time", "at_risk", "failures", "value", "lower", "upper")


def lay_out(study: Study[TrendResult]) -> Layout:
    result, scope = study.whole, study.whole.scope
    figures = [
        (_("Items"), whole(result.data.items)),
        (_("Failures"), whole(result.data.failures)),
        (scope.unit.heading(_("Exposure")), figure(result.data.exposure)),
    ]
    if not result.data.failures:
        return common.unanswered(scope, figures, result.notes)
    tables = [_tests(_("Trend"), None, [GroupResult("", "", result)]), _curve_table(result)]
    drawn, headline = [(_("Observed"), result)], _headline(result)
    caption = _(
        "A curve that bends up means more failures with age, and a straight one a steady rate."
    )
    if study.by and study.groups:
        tables.insert(0, _tests(_("Groups"), study.by.label, study.groups))
        failing = [group for group in study.groups if group.result.data.failures]
        largest = sorted(failing, key=lambda group: -group.result.data.failures)[:MOST_SERIES]
        # In the groups' own order, which gives them the colours of a report's other charts.
        kept = {group.code for group in largest}
        drawn = [(group.label, group.result) for group in failing if group.code in kept]
        if len(largest) < len(failing):
            shown = len(largest)
            caption += " " + _(
                "Only the %(shown)s groups with most failures are drawn.", shown=shown
            )
        together = _("All groups together: %(answer)s", answer=headline)
        headline = f"{_worsening(study.groups)} {together}".strip()
    chart = Chart(_("Failures per item, by age"), lambda: _chart(drawn, not study.groups), caption)
    notes = [*result.notes, *common.group_warnings(study)]
    return Layout(scope.title, headline, figures, [chart], tables, notes, scope.facts)


def _headline(result: TrendResult) -> str:
    if result.laplace is None:
        return _("These failures cannot show a trend.")
    p = p_text(result.laplace.p_value)
    claim = {
        1: _("Failures grow more frequent as items age (Laplace's test, %(p)s).", p=p),
        0: _("The data do not show a trend as items age (Laplace's test, %(p)s).", p=p),
        -1: _("Failures grow rarer as items age (Laplace's test, %(p)s).", p=p),
    }[result.direction]
    if result.power_law is None:
        return claim
    shape = result.power_law.parameters["shape"]
    facts = {"shape": figure(shape.value, 3), "bounds": bounds_text(shape, 3)}
    if not result.direction and not (shape.lower or 0) <= 1 <= (shape.upper or math.inf):
        text = _(
            "Yet the power law, which takes old and new items to be alike, finds one: shape "
            "%(shape)s (%(bounds)s).",
            **facts,
        )
        return f"{claim} {text}"
    return f"{claim} {_('Power-law shape %(shape)s (%(bounds)s).', **facts)}"


def _worsening(groups: Sequence[GroupResult[TrendResult]]) -> str:
    """Among many groups some pass any test by chance, so each must pass a stricter one."""
    tested = [(group, test) for group in groups if (test := group.result.laplace)]
    names = [
        group.label
        for group, test in sorted(tested, key=lambda pair: -pair[1].z)
        if test.z > 0 and test.p_value * len(tested) < 1 - group.result.confidence
    ]
    return _("Getting worse: %(groups)s.", groups=some_of(names)) if names else ""


def _tests(title: str, by: str | None, groups: Sequence[GroupResult[TrendResult]]) -> Table:
    first = groups[0].result
    columns = [Column(by, numeric=False), Column(_("Items")), Column(_("Failures"))] if by else []
    columns += [Column(_("Laplace's z"), digits=3), Column(_("p-value"))]
    columns += [Column(_("Power-law shape")), Column(first.scope.unit.heading(_("Scale")))]
    rows = []
    for group in groups:
        data, test, law = group.result.data, group.result.laplace, group.result.power_law
        row: list[Cell] = [group.label, data.items, data.failures] if by else []
        row += [test.z, p_cell(test.p_value)] if test else [None, None]
        rows.append(row + (list(map(Estimate, law.parameters.values())) if law else [None, None]))
    caption = _(
        "The power law expects (age/scale)^shape failures by an age: a shape above 1 is getting "
        "worse. Its bounds are at %(confidence)s confidence, by likelihood ratio under 500 "
        "failures.",
        confidence=percent(first.confidence),
    )
    return Table(title, columns, rows, caption)


def _curve_table(result: TrendResult) -> Table:
    columns = [Column(result.scope.unit.heading(_("Age")), digits=6), Column(_("At risk"))]
    columns += [Column(_("Failures")), Column(_("Failures per item so far"))]
    rows: list[list[Cell]] = [
        [
            *(row[key] for key in _ROW_KEYS[:3]),
            Estimate(Quantity(*(row[key] for key in _ROW_KEYS[3:]))),
        ]
        for row in common.rows_of(result.mcf, *_ROW_KEYS)
    ]
    caption = _(
        "Nelson's mean cumulative function, with Lawless and Nadeau's bounds at %(confidence)s "
        "confidence. They need several items.",
        confidence=percent(result.confidence),
    )
    return Table(_("Mean cumulative function"), columns, rows, caption, folded=True)


def _chart(curves: Sequence[tuple[str, TrendResult]], with_law: bool) -> Spec:
    unit = curves[0][1].scope.unit
    age = Axis(unit.heading(_("Age")), {"nice": False, "zero": False}, {"tickCount": 6})
    plot = Plot(age, Axis(_("Failures per item so far")))
    for label, result in curves:
        mcf, data = result.mcf, result.data
        shown = thinned(mcf.time, mcf.value)
        ages = np.concatenate(([data.start.min()], mcf.time[shown], [data.end.max()]))
        value, *bounds = (
            np.concatenate(([0], column[shown], column[-1:]))
            for column in (mcf.value, mcf.lower, mcf.upper)
        )
        if len(curves) <= _MOST_BANDS:
            lower, upper = (np.where(np.isnan(bound), value, bound) for bound in bounds)
            plot.band(label, ages, lower, upper, steps=True)
        plot.line(label, ages, value, steps=True)
        if with_law and result.power_law:
            grid = np.linspace(ages[0], ages[-1], 120)
            expected = result.power_law.cumulative_hazard(grid)
            plot.line(_("Power law"), grid, expected - expected[0])
    return plot.spec()


def as_json(study: Study[TrendResult]) -> Json:
    return _json(study.whole) | common.groups_json(study, _json)


def _json(result: TrendResult) -> Json:
    law = result.power_law
    return {
        "confidence": result.confidence,
        **result.scope.settings,
        "unit": result.scope.unit.code,
        **common.fields_json(result.data, "items", "failures", "exposure"),
        **common.fields_json(result, "suspensions", "estimated_exposure"),
        "notes": common.notes_json(result.notes),
        "laplace": result.laplace and common.fields_json(result.laplace, "z", "p_value"),
        "power_law": law
        and {
            "bounds": law.bounds,
            **{name: common.quantity_json(q) for name, q in law.parameters.items()},
        },
        "mcf": common.rows_of(result.mcf, *_ROW_KEYS),
    }

"""The failures to come."""

import math
from collections.abc import Sequence

import numpy as np

from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.analyses import common
from rexdb.reports.analyses.common import Json
from rexdb.reports.analyses.decisions import decision_json, laid_out
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Layout, Table, bounds_text
from rexdb.stats import Quantity
from rexdb.studies.decisions import ForecastResult
from rexdb.studies.study import GroupResult, Study


def lay_out(result: ForecastResult) -> Layout:
    if result.forecast is None:
        return laid_out(result, result.refusal)
    if not result.in_service:
        return laid_out(result, _("No unit is in service, so no failure is to come."))
    found, horizon = result.forecast, result.sample.scope.unit.of(result.horizon)
    headline = _(
        "Failures to expect within %(horizon)s: %(count)s (%(bounds)s). Spares to stock, to "
        "be %(confidence)s sure of having enough: %(spares)s.",
        horizon=horizon,
        count=figure(found.all_failures.value, 3),
        bounds=bounds_text(found.all_failures),
        confidence=percent(result.confidence),
        spares=figure(found.spares, 9),
    )
    chart = Chart(
        _("Chance of failing within %(horizon)s, by age now", horizon=horizon),
        lambda: _chart(result),
    )
    summary = Table(_("Forecast"), _columns(), [_cells(result)], _caption(result))
    return laid_out(result, headline, [chart], [summary, _at_risk(result)])


def _columns() -> list[Column]:
    counts = (Column(name, digits=3) for name in (_("First failures"), _("With repeats")))
    return [Column(_("In service")), *counts, Column(_("Spares"))]


def _cells(result: ForecastResult) -> list[Cell]:
    if (found := result.forecast) is None:
        return [result.in_service, None, None, None]
    counts = map(Estimate, (found.first_failures, found.all_failures))
    return [result.in_service, *counts, found.spares]


def _caption(result: ForecastResult) -> str:
    caption = _(
        "The bounds are on the count itself, at %(confidence)s confidence: they allow for chance "
        "and for the doubt about the law. Every unit is taken to serve the whole horizon, with no "
        "planned replacement, and each failure to take one spare.",
        confidence=percent(result.confidence),
    )
    if "class" in result.sample.scope.settings:
        caption += " " + _("The horizon starts where the window, or a site's records, end.")
    return caption


def _at_risk(result: ForecastResult) -> Table:
    rows, unit = _at_risk_rows(result), result.sample.scope.unit
    columns = {
        "equipment": Column(_("Equipment"), numeric=False),
        "age": Column(unit.heading(_("Age"))),
        "count": Column(_("Number")),
        "probability": Column(_("Chance of failing"), digits=3),
    }
    if not any(row["equipment"] for row in rows):
        del columns["equipment"]
    if all(row["count"] == 1 for row in rows):
        del columns["count"]
    cells = [[row[name] for name in columns] for row in rows]
    caption = _("By age alone: the law takes all units of one age to be alike.")
    return Table(_("Most at risk"), list(columns.values()), cells, caption, item_ids=_ids(rows))


def _ids(rows: Sequence[Json]) -> list[int]:
    return [row["item_id"] for row in rows if "item_id" in row]


def _at_risk_rows(result: ForecastResult) -> list[Json]:
    if result.at_risk is None:
        return []
    names = {"equipment": "equipment", "age": "time", "count": "count"}
    names |= {name: name for name in ("probability", "item_id") if name in result.at_risk}
    columns = [result.at_risk[column].tolist() for column in names.values()]
    rows = [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
    return [row | {"equipment": row["equipment"] or None} for row in rows]


def _chart(result: ForecastResult) -> Spec:
    assert result.law is not None
    unit, law, rows = result.sample.scope.unit, result.law, _at_risk_rows(result)
    plot = Plot(
        Axis(unit.heading(_("Age now")), {"nice": False}, {"tickCount": 6}),
        Axis(_("Chance of failing"), options={"format": "~%"}),
    )
    ages = np.linspace(0, result.sample.data.time.max(), 120)
    with np.errstate(invalid="ignore"):
        gained = law.fit.cumulative_hazard(ages + result.horizon) - law.fit.cumulative_hazard(ages)
    plot.line(law.name, ages, -np.expm1(-gained))
    tips = [
        " · ".join(
            filter(None, [row["equipment"], unit.of(row["age"]), percent(row["probability"])])
        )
        for row in rows
    ]
    now, chances = ([row[name] for row in rows] for name in ("age", "probability"))
    plot.points(_("Most at risk"), now, chances, tips, _ids(rows))
    return plot.spec()


def side_by_side(
    by: str, groups: Sequence[GroupResult[ForecastResult]]
) -> tuple[list[Chart], Table]:
    cells = [_cells(group.result) for group in groups]
    return [], common.group_table(by, groups, _columns(), cells, _caption(groups[0].result))


def contrast(groups: Sequence[GroupResult[ForecastResult]]) -> str:
    return ""


def by_own_laws(study: Study[ForecastResult]) -> str:
    """The headline where the groups' forecasts add up to a count that the whole's rules out."""
    pooled = study.whole.forecast
    counts = [
        group.result.forecast.all_failures.value or 0.0
        for group in study.groups
        if group.result.forecast
    ]
    unfitted = (g for g in study.groups if g.result.sample.data.failures and not g.result.forecast)
    if not pooled or not study.by or study.by.competing or any(unfitted):
        return ""
    count, total = pooled.all_failures, sum(counts)
    if (count.lower or 0) <= total <= (math.inf if count.upper is None else count.upper):
        return ""
    return _(
        "Failures to expect within %(horizon)s, each group by its own law: %(total)s in all. One "
        "law for all the groups gives %(count)s, so they are not alike: plan for each on its own.",
        horizon=study.whole.sample.scope.unit.of(study.whole.horizon),
        total=figure(total, 3),
        count=figure(count.value, 3),
    )


def as_json(result: ForecastResult) -> Json:
    found, nothing = result.forecast, Quantity(None)
    return decision_json(result) | {
        "horizon": result.horizon,
        "in_service": result.in_service,
        "first_failures": common.quantity_json(found.first_failures if found else nothing),
        "all_failures": common.quantity_json(found.all_failures if found else nothing),
        "spares": found and found.spares,
        "at_risk": _at_risk_rows(result),
    }

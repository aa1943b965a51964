"""The best age to replace."""

from collections.abc import Sequence

import numpy as np

from rexdb import stats
from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.analyses import common
from rexdb.reports.analyses.common import Json
from rexdb.reports.analyses.decisions import decision_json, laid_out
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.interval_chart import interval_chart
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Layout, Table, with_bounds
from rexdb.stats.results import Floats
from rexdb.studies.decisions import ReplaceResult
from rexdb.studies.notes import FEW_FAILURES, some_of
from rexdb.studies.study import GroupResult

# Less than this is not worth a maintenance plan.
_LEAST_SAVING = 0.01
_MOST_DRAWN = 30


def lay_out(result: ReplaceResult) -> Layout:
    if result.best is None:
        return laid_out(result, result.refusal)
    caption = _("Where the curve is flat, a round age nearby costs hardly more.")
    chart = Chart(_("Cost by age of replacement"), lambda: _chart(result), caption)
    table = Table(_("Replacement"), _columns(result), [_cells(result)], _caption(result))
    return laid_out(result, _headline(result, result.best), [chart], [table])


def advises_replacing(result: ReplaceResult) -> bool:
    best = result.best
    if best is None or best.age.value is None or not result.wears_out:
        return False
    return best.saving is None or best.saving >= _LEAST_SAVING


def _headline(result: ReplaceResult, best: stats.Replacement) -> str:
    if not result.wears_out:
        return _("Run to failure: the data do not show wear-out.")
    if not advises_replacing(result):
        return _("Run to failure: these wear out, but at these costs no age saves as much as 1%.")
    age = with_bounds(best.age, result.sample.scope.unit)
    if result.extrapolated:
        return _(
            "The law puts the best age to replace at %(age)s, but the records do not reach that.",
            age=age,
        )
    if best.saving is None:
        return _("Replace at the age of %(age)s. After that, repairs cost more.", age=age)
    return _(
        "Replace at the age of %(age)s. That costs %(saving)s less than running to failure.",
        age=age,
        saving=percent(best.saving, 2),
    )


def _columns(result: ReplaceResult) -> list[Column]:
    return [
        Column(_("Advice"), numeric=False),
        Column(result.sample.scope.unit.heading(_("Best age"))),
        Column(result.sample.scope.unit.per(_("Cost"))),
        Column(_("Cost if run to failure")),
        Column(_("Saving")),
    ]


def _cells(result: ReplaceResult) -> list[Cell]:
    if (best := result.best) is None:
        return [None] * 5
    return [
        _("Replace") if advises_replacing(result) else _("Run to failure"),
        Estimate(best.age, result.extrapolated),
        best.cost_rate,
        best.run_to_failure_cost_rate,
        percent(best.saving, 2) if best.saving else None,
    ]


def _caption(result: ReplaceResult) -> str:
    return _(
        "Long-run costs for one unit, where a planned replacement costs %(planned)s and a failure "
        "%(failure)s in all. Bounds at %(confidence)s confidence.",
        planned=figure(result.policy.planned_cost, 6),
        failure=figure(result.policy.failure_cost, 6),
        confidence=percent(result.confidence),
    )


def _curve(result: ReplaceResult) -> tuple[Floats, Floats]:
    assert result.law is not None
    best = result.best and result.best.age.value
    end = 3 * best if best else float(result.sample.data.time.max())
    ages = np.linspace(0, end, 121)[1:]
    rates = stats.cost_rates(result.law.fit, result.policy, ages)
    return ages[np.isfinite(rates)], rates[np.isfinite(rates)]


def _chart(result: ReplaceResult) -> Spec:
    assert result.best is not None
    (ages, rates), best, unit = _curve(result), result.best, result.sample.scope.unit
    # The cost of very early replacement has no limit, and would flatten the rest.
    top = max(2.2 * rates.min(initial=np.inf), 1.15 * (best.run_to_failure_cost_rate or 0))
    plot = Plot(
        Axis(unit.heading(_("Age of replacement")), {"nice": False}, {"tickCount": 6}),
        Axis(result.sample.scope.unit.per(_("Cost")), {"domain": [0, top if len(rates) else 1]}),
    )
    plot.line(_("Planned replacement"), ages, rates)
    if best.run_to_failure_cost_rate and len(ages):
        plot.line(_("Run to failure"), [0, ages[-1]], [best.run_to_failure_cost_rate] * 2)
    if best.age.value and best.cost_rate:
        plot.points(_("Best age"), [best.age.value], [best.cost_rate], [unit.of(best.age.value)])
    return plot.spec()


def side_by_side(
    by: str, groups: Sequence[GroupResult[ReplaceResult]]
) -> tuple[list[Chart], Table]:
    first, cells = groups[0].result, [_cells(group.result) for group in groups]
    table = common.group_table(by, groups, _columns(first), cells, _caption(first))
    ages = [(group.label, group.result.best.age) for group in _advised(groups) if group.result.best]
    ages.sort(key=lambda pair: pair[1].value or 0)
    if not 1 < len(ages) <= _MOST_DRAWN:
        return [], table
    title = first.sample.scope.unit.heading(_("Best age"))
    caption = _("Soonest first. Only the groups whose records show a best age are drawn.")
    return [Chart(_("Best age by group"), lambda: interval_chart(title, ages), caption)], table


def _advised(groups: Sequence[GroupResult[ReplaceResult]]) -> list[GroupResult[ReplaceResult]]:
    return [g for g in groups if advises_replacing(g.result) and not g.result.extrapolated]


def contrast(groups: Sequence[GroupResult[ReplaceResult]]) -> str:
    return " ".join(filter(None, [_ages_apart(groups), _advice_apart(groups)]))


def _advice_apart(groups: Sequence[GroupResult[ReplaceResult]]) -> str:
    """One age for all would be bad advice for a group that is better left to fail."""
    paying = [group.label for group in _advised(groups)]
    idle = [
        group.label
        for group in groups
        if group.result.best and not advises_replacing(group.result)
        if group.result.sample.data.failures >= FEW_FAILURES
    ]
    if not (paying and idle):
        return ""
    return _(
        "Planned replacement pays for %(paying)s, but the data show no gain from it for %(idle)s.",
        paying=some_of(paying),
        idle=some_of(idle),
    )


def _ages_apart(groups: Sequence[GroupResult[ReplaceResult]]) -> str:
    advised = [
        (group.result.best.age, group.label) for group in _advised(groups) if group.result.best
    ]
    if len(advised) < 2:
        return ""
    unit = groups[0].result.sample.scope.unit
    advised.sort(key=lambda pair: pair[0].value or 0)
    (soonest, first), (latest, last) = advised[0], advised[-1]
    if soonest.upper is None or soonest.upper >= (latest.lower or 0):
        return ""
    return _(
        "%(first)s needs replacing soonest, at %(soonest)s. %(last)s can wait until %(latest)s.",
        first=first,
        soonest=with_bounds(soonest, unit),
        last=last,
        latest=with_bounds(latest, unit),
    )


def as_json(result: ReplaceResult) -> Json:
    best = result.best or stats.Replacement(stats.Quantity(None), None, None)
    ages, rates = _curve(result) if result.best else (np.zeros(0), np.zeros(0))
    advice = "replace" if advises_replacing(result) else "run-to-failure"
    return decision_json(result) | {
        **common.fields_json(result.policy, "planned_cost", "failure_cost"),
        "advice": result.best and advice,
        "age": common.quantity_json(best.age) | {"extrapolated": result.extrapolated},
        **common.fields_json(best, "cost_rate", "run_to_failure_cost_rate", "saving"),
        "curve": [
            {"age": age, "cost_rate": rate}
            for age, rate in zip(ages.tolist(), rates.tolist(), strict=True)
        ],
    }

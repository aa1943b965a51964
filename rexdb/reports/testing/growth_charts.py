"""A growth test on log axes, where a steady growth is a straight line."""

import math

import numpy as np

from rexdb.i18n import _
from rexdb.reports.charts import Plot, Spec, thinned
from rexdb.reports.testing.log_axis import log_axis
from rexdb.stats import Quantity
from rexdb.stats.results import Floats
from rexdb.studies.testing.growth import GrowthResult

_Lines = dict[str, tuple[Floats, Floats]]


def cumulative_chart(result: GrowthResult) -> Spec:
    test, model, unit, plan = result.test, result.model, result.unit, result.options.plan
    x = np.log(test.times)
    y = x - np.log(np.arange(1, test.failures + 1))
    span = np.log([test.times[0], test.end])
    lines = {"Crow-AMSAA": _line(result, span, model.cumulative_mtbf, model.growth_rate)}
    if duane := result.duane:
        lines["Duane"] = _line(result, span, duane.cumulative_mtbf, duane.growth_rate)
    if plan:
        times = _with_corner(span, plan.initial_time)
        lines[_("Idealized curve")] = np.log(times), np.log(plan.cumulative_mtbf(times))
    plot = _plot(result, _("Cumulative MTBF"), span, lines, y)
    shown = thinned(x, y)
    tips = [f"{at + 1} · {unit.of(test.times[at], 4)}" for at in shown.tolist()]
    plot.points(_("Failures"), x[shown], y[shown], tips)
    return plot.spec()


def mtbf_chart(result: GrowthResult) -> Spec:
    test, model, options = result.test, result.model, result.options
    ahead = (result.time_needed and result.time_needed.value) or 0
    span = np.log([test.times[0], test.end + min(ahead, 100 * test.end)])
    lines = {"Crow-AMSAA": _line(result, span, model.mtbf, model.growth_rate)}
    if duane := result.duane:
        lines["Duane"] = _line(result, span, duane.mtbf, duane.growth_rate)
    if plan := options.plan:
        times = _with_corner(span, plan.initial_time)
        lines[_("Idealized curve")] = np.log(times), np.log(plan.mtbf(times))
    if options.target:
        lines[_("Target")] = span, np.log([options.target] * 2)
    ends = [each for each in (model.mtbf.lower, model.mtbf.value, model.mtbf.upper) if each]
    plot = _plot(result, _("MTBF"), span, lines, np.log(ends))
    x, name = [math.log(test.end)] * len(ends), _("Demonstrated, with bounds")
    plot.line(name, x, np.log(ends))
    plot.points(name, x, np.log(ends), [result.unit.of(each, 4) for each in ends])
    return plot.spec()


def _line(
    result: GrowthResult, span: Floats, at_end: Quantity, rate: Quantity
) -> tuple[Floats, Floats]:
    level = math.log(at_end.value) if at_end.value else math.nan
    return span, level + (rate.value or 0) * (span - math.log(result.test.end))


def _with_corner(span: Floats, corner: float) -> Floats:
    first, last = np.exp(span)
    return np.unique(np.clip([first, corner, corner * (1 + 1e-5), last], first, last))


def _plot(result: GrowthResult, title: str, span: Floats, lines: _Lines, seen: Floats) -> Plot:
    heights = np.concatenate([seen, *(y for _x, y in lines.values())])
    heights = heights[np.isfinite(heights)]
    plot = Plot(
        log_axis(result.unit.heading(_("Test time")), *span),
        log_axis(result.unit.heading(title), heights.min(), heights.max()),
    )
    for name, (x, y) in lines.items():
        plot.line(name, x, y)
    return plot

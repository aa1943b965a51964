"""The charts of a system's figures."""

from collections.abc import Mapping

import numpy as np

from rexdb.figures import percent
from rexdb.i18n import _
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Chart
from rexdb.reports.systems.wording import chance, named
from rexdb.studies.systems import SystemResult

_MOST_BARS, _BAR_HEIGHT = 12, 26


def curve_charts(results: Mapping[str, SystemResult]) -> list[Chart]:
    """One line for each result, by its name."""
    timed = {name: each for name, each in results.items() if not each.prediction.is_timeless}
    if not timed:
        return []
    first = next(iter(timed.values()))
    unit, caption = first.model.unit, ""
    if any(each.prediction.draws for each in timed.values()):
        confidence = percent(first.options.confidence)
        caption = _("The band holds the bounds, at %(level)s confidence.", level=confidence)
    time = Axis(unit.heading(_("Time from now")), {"nice": False, "domainMin": 0}, {"tickCount": 6})

    def reliability() -> Spec:
        plot = _plot(timed, "reliability_curve", time, Axis(_("Reliability"), {}, {"format": "~%"}))
        for name, each in timed.items():
            values = [quantity.value or 0 for quantity in each.prediction.reliability]
            tips = [f"{unit.of(t)} · {chance(r)}" for t, r in zip(each.times, values, strict=True)]
            plot.points(name, each.times, values, tips, bold=True)
        return plot.spec()

    def hazard() -> Spec:
        # A far bound would flatten the estimate.
        points = [point for each in timed.values() for point in each.prediction.hazard_curve]
        top = max(point.value or 0 for point in points)
        top = min(2 * top, max(top, *(point.upper or 0 for point in points)))
        axis = Axis(unit.per(_("Hazard")), {"domain": [0, top or 1]}, {"format": ".3~g"})
        return _plot(timed, "hazard_curve", time, axis).spec()

    return [Chart(_("Reliability"), reliability, caption), Chart(_("Hazard"), hazard, caption)]


def _plot(results: Mapping[str, SystemResult], curve: str, x: Axis, y: Axis) -> Plot:
    plot = Plot(x, y, list(results))
    for name, result in results.items():
        prediction = result.prediction
        table = [(each.value, each.lower, each.upper) for each in getattr(prediction, curve)]
        value, lower, upper = np.array(table, float).T
        if prediction.draws:
            plot.band(name, prediction.curve_times, lower, upper)
        plot.line(name, prediction.curve_times, value)
    return plot


def importance_chart(result: SystemResult) -> Chart:
    shares = list(result.criticality.items())[:_MOST_BARS]

    def spec() -> Spec:
        values = [
            {"line": at, "name": named(result, name), "x": share, "tip": percent(share)}
            for at, (name, share) in enumerate(shares)
        ]
        title = _("Share of the unreliability")
        axis = {"title": title, "format": "~%", "tickCount": 4}
        x = {"field": "x", "type": "quantitative", "axis": axis}
        y = {"field": "line", "type": "ordinal", "axis": None}
        text = {"type": "text", "align": "right", "dx": -8, "fontSize": 12, "limit": 150}
        tip = {"field": "tip"}
        marks: list[tuple[Spec, Spec]] = [
            (text, {"x": {"value": 0}, "text": {"field": "name"}}),
            ({"type": "bar", "color": "#0072B2", "size": 18}, {"x": x, "tooltip": tip}),
        ]
        layers = [
            {"data": {"values": values}, "mark": mark | {"aria": False}, "encoding": own | {"y": y}}
            for mark, own in marks
        ]
        frame = Plot(Axis(title), Axis("")).spec()
        return frame | {"layer": layers, "height": _BAR_HEIGHT * len(values)}

    caption = _("How much of the system's unreliability would go if the block never failed.")
    return Chart(_("What to improve first"), spec, caption)

"""The charts of a life test."""

from collections.abc import Iterator

import numpy as np

from rexdb.figures import figure
from rexdb.i18n import _
from rexdb.reports.charts import Axis, Plot, Spec, thinned
from rexdb.reports.layout import Chart
from rexdb.reports.testing.demonstration import chance_axis
from rexdb.stats.testing.life import TimeOnTest
from rexdb.studies.testing.life import LifeResult


def charts(result: LifeResult) -> Iterator[Chart]:
    caption = _("At a constant failure rate. The band holds the confidence bounds.")
    yield Chart(_("Reliability by time"), lambda: _reliability(result), caption)
    if (path := result.path) and result.bench.failures:
        caption = _("At a constant rate, the failures lie near the straight line.")
        yield Chart(_("Failures by accumulated time"), lambda: _failures(result, path), caption)


def _reliability(result: LifeResult) -> Spec:
    mttf, required = result.mttf, result.required
    end = max((result.bench.duration or mttf.lower or 1, *result.options.at))
    times = np.linspace(0, end, 80)

    def curve(mean: float | None) -> np.ndarray:
        with np.errstate(over="ignore"):
            return np.exp(-times / (mean or np.inf))

    plot = Plot(
        Axis(result.unit.heading(_("Time")), {"nice": False}, {"tickCount": 6}),
        chance_axis(_("Reliability")),
    )
    name = _("Estimate") if mttf.value else _("One-sided lower bound")
    plot.band(name, times, curve(mttf.lower), curve(mttf.upper))
    plot.line(name, times, curve(mttf.value or mttf.lower))
    if required:
        plot.line(_("Required MTTF"), times, curve(required.mttf))
    return plot.spec()


def _failures(result: LifeResult, path: TimeOnTest) -> Spec:
    bench, counts = result.bench, np.cumsum(path.failures)
    plot = Plot(
        Axis(result.unit.heading(_("Accumulated time")), {}, {"tickCount": 6}),
        Axis(_("Failures"), {}, {"tickMinStep": 1}),
    )
    kept = thinned(path.exposure, counts)
    tips = [figure(time) for time in path.time[kept].tolist()]
    plot.points(_("Failures"), path.exposure[kept], counts[kept], tips)
    plot.line(_("Constant rate"), [0, bench.exposure], [0, bench.failures])
    return plot.spec()

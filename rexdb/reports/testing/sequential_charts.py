"""The charts of a sequential test."""

import numpy as np

from rexdb.figures import figure
from rexdb.i18n import _
from rexdb.reports.charts import Axis, Plot, Spec, thinned
from rexdb.reports.layout import Chart
from rexdb.reports.testing import demonstration as say
from rexdb.stats.testing.sequential_risks import BAD, GOOD
from rexdb.studies.testing.sequential import SequentialResult


def path_chart(result: SequentialResult) -> Chart:
    caption = _("The test goes on while its path stays between the two lines.")
    return Chart(_("Path of the test"), lambda: _path(result), caption)


def charts(result: SequentialResult) -> list[Chart]:
    curve = result.characteristic
    accepts = Chart(
        _("Operating characteristic"),
        lambda: say.characteristic_chart(
            result.options, result.unit, (curve.truth, curve.accept), (curve.alpha, curve.beta)
        ),
        _("How often the test accepts a design, by how good it truly is."),
    )
    caption = _("A design between the good and the bad takes longest to decide.")
    lasts = Chart(_("Mean length of the test"), lambda: _length(result), caption)
    return [path_chart(result), accepts, lasts]


def length_heading(result: SequentialResult) -> str:
    if result.test.timed:
        return result.unit.heading(_("Mean accumulated time"))
    return _("Mean number of units")


def _path(result: SequentialResult) -> Spec:
    test, now = result.test, result.now
    end = 1.15 * max(now.progress + (result.to_accept or 0), test.accepts_from(2))
    accept, reject = (
        [test.failures_on(limit, at) for at in (0, end)] for limit in (test.accept, test.reject)
    )
    top = 1.05 * max(reject[1], now.failures, 1)
    along = result.unit.heading(_("Accumulated time")) if test.timed else _("Passes")
    whole_steps = {"tickMinStep": 1}
    plot = Plot(
        Axis(
            along,
            {"domain": [-0.02 * end, end], "nice": False},
            {"tickCount": 6} | ({} if test.timed else whole_steps),
        ),
        Axis(_("Failures"), {"domain": [-0.03 * top, top], "nice": False}, whole_steps),
        [_("Results"), _("Reject"), _("Accept")],
    )
    first = -test.accept / test.per_progress
    plot.band(_("Reject"), [0, end], reject, [top, top])
    plot.line(_("Reject"), [0, end], reject)
    plot.band(_("Accept"), [first, end], [0, 0], [0, accept[1]])
    plot.line(_("Accept"), [first, end], [0, accept[1]])
    if result.steps:
        progress, failures = np.array([(0, 0), *((s.progress, s.failures) for s in result.steps)]).T
        kept = thinned(progress, failures)
        plot.line(_("Results"), progress[kept], failures[kept], steps=True)
    plot.points(_("Results"), [now.progress], [now.failures], [figure(now.log_ratio)], bold=True)
    return plot.spec()


def _length(result: SequentialResult) -> Spec:
    curve, heading = result.characteristic, length_heading(result)
    plot = Plot(say.truth_axis(result.options, result.unit), Axis(heading))
    plot.line(_("Mean length of the test"), curve.truth, curve.length)
    for name, at in ((_("Good design"), GOOD), (_("Bad design"), BAD)):
        plot.points(
            name, [curve.truth[at]], [curve.length[at]], [figure(curve.length[at])], bold=True
        )
    return plot.spec()

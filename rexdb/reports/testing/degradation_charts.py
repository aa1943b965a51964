"""Paths on their way to the threshold."""

from collections.abc import Sequence

import numpy as np

from rexdb.figures import figure
from rexdb.i18n import _
from rexdb.reports.charts import MOST_SERIES, Axis, Plot, Spec, thinned
from rexdb.studies.testing.degradation import DegradationResult
from rexdb.studies.testing.paths import Paths
from rexdb.studies.testing.unit_paths import Status, UnitPath, readings_by_unit

MOST_DRAWN = 40
# Beyond this many times the last reading, a path would squeeze the readings into a corner.
_FURTHEST = 5.0


def paths_chart(result: DegradationResult) -> Spec:
    """The most urgent units have a colour each, and the others share one."""
    units, threshold = result.units[:MOST_DRAWN], result.options.threshold
    alone, latest = len(units) == 1, max(unit.last for unit in units)
    ends = [max(unit.last, min(_end(unit, alone), _FURTHEST * latest)) for unit in units]
    today = units[0].age if alone and result.paths.ages_today else None
    first, last = min(float(unit.time[0]) for unit in units), max(*ends, today or 0)
    right = last + 0.03 * (last - first) or 1.0
    values = np.concatenate([[threshold], *(unit.value for unit in units)])
    margin = 0.06 * (float(np.ptp(values)) or 1.0)
    low, high = float(values.min()) - margin, float(values.max()) + margin
    limit, others = _("Threshold (%(value)s)", value=figure(threshold, 6)), _("Other units")
    named = len(units) if len(units) < MOST_SERIES else MOST_SERIES - 2
    labels = [unit.name for unit in units[:named]] + [others] * (len(units) - named)
    plot = Plot(
        Axis(
            result.unit.heading(_("Age")),
            {"domain": [first if first > 0.2 * right else 0, right], "nice": False, "zero": False},
            {"tickCount": 6},
        ),
        Axis(
            result.paths.measure or _("Value"),
            {"domain": [low, high], "nice": False, "zero": False},
        ),
        [labels[0], limit, *labels[1:]],
    )
    for unit, label, end in reversed(list(zip(units, labels, ends, strict=True))):
        if unit.path:
            ages = np.linspace(unit.time[0], right if alone else end, 60)
            mean, *band = (
                np.clip(y, 2 * low - high, 2 * high - low) for y in unit.path.curve(ages)
            )
            if alone:
                plot.band(label, ages, *band)
            plot.line(label, ages, mean)
        shown = thinned(unit.time, unit.value)
        items = [result.paths.item_ids.get(unit.name, 0) * (not alone)] * len(shown)
        tips = _tips(result, unit, shown.tolist())
        plot.points(label, unit.time[shown], unit.value[shown], tips, items)
    plot.line(limit, [0, right], [threshold] * 2)
    if today is not None:
        plot.line(_("Today"), [today] * 2, [low, high])
    return plot.spec()


def readings_chart(paths: Paths) -> Spec:
    """For when there is no threshold to run a path on to."""
    plot = Plot(Axis(paths.unit.heading(_("Age"))), Axis(paths.measure, {"zero": False}))
    for name, (time, value) in list(readings_by_unit(paths).items())[:MOST_SERIES]:
        shown = thinned(time, value)
        plot.points(name, time[shown], value[shown], [figure(each, 5) for each in value[shown]])
    return plot.spec()


def _end(unit: UnitPath, alone: bool) -> float:
    if alone and unit.status is not Status.PAST:
        return unit.life.upper or unit.life.value or unit.life.lower or 0
    return (unit.life.value or 0) if unit.status is not Status.UNSURE else 0


def _tips(result: DegradationResult, unit: UnitPath, shown: Sequence[int]) -> list[str]:
    return [
        f"{unit.name} · {result.unit.of(unit.time[at], 4)} · {figure(unit.value[at], 5)}"
        for at in shown
    ]

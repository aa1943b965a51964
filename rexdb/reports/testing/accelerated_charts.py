"""The probability plot of an accelerated test, and its life against stress."""

import math

import numpy as np

from rexdb import stats
from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.charts import MOST_SERIES, Axis, Plot, Spec, thinned
from rexdb.reports.testing.log_axis import log_axis
from rexdb.reports.testing.stress_axis import stress_axis, stress_grid
from rexdb.stats.results import Floats
from rexdb.studies.testing.accelerated_result import AcceleratedResult, Level

_SHARES = (1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999)
# Each point of a band costs two searches.
_BAND_POINTS = 9
_LARGEST_LOG = 690


def drawn_levels(result: AcceleratedResult) -> list[Level]:
    """Those with most failures that a chart has room for, beside the line for use."""
    ranked = sorted(result.levels, key=lambda level: -level.data.failures)[: MOST_SERIES - 1]
    return sorted(ranked, key=lambda level: level.condition)


def probability_chart(result: AcceleratedResult) -> Spec:
    """On this paper the lines of all stresses are straight and parallel."""
    fit, levels, unit = result.fit, drawn_levels(result), result.unit

    def height(shares: Floats) -> Floats:
        return fit.law.standard.z_at(-np.log1p(-shares))

    points = [_positions(result, level) for level in levels]
    seen = np.concatenate([*(shares for _ages, shares in points), [0.02, 0.6]])
    least, most = seen.min() / 2, 1 - (1 - seen.max()) / 2
    low, high = height(np.array([least, most])).tolist()
    ticks = dict(zip(height(np.array(_SHARES)).tolist(), map(percent, _SHARES), strict=True))
    data = fit.lives.data
    in_use = [fit.log_life(result.use, 100 * share) for share in (0.02, 0.6)]
    logs = np.clip([*np.log(data.time[data.failed]), *in_use], -_LARGEST_LOG, _LARGEST_LOG)
    plot = Plot(
        log_axis(unit.heading(_("Age")), logs.min(), logs.max()),
        Axis.labelled(
            _("Share failed"), {y: t for y, t in ticks.items() if low <= y <= high}, (low, high)
        ),
    )

    def draw(label: str, condition: tuple[float, ...]) -> None:
        plot.line(label, [fit.log_life(condition, 100 * s) for s in (least, most)], [low, high])

    use = _("In use: %(stress)s", stress=result.use_label)
    # The band is found where it crosses the paper, however narrow it is beside the whole axis.
    first = fit.b_life(result.use, 100 * least, rough=True).lower
    last = fit.b_life(result.use, 100 * most, rough=True).upper
    left = max(math.log(first) if first else -math.inf, logs.min() - 0.2)
    right = min(math.log(last) if last else math.inf, logs.max() + 0.2)
    x = np.linspace(left, right, 2 * _BAND_POINTS)
    zs = [fit.z(result.use, math.exp(log), rough=True) for log in x]
    lower = [low - 1 if z.lower is None else z.lower for z in zs]
    upper = [high + 1 if z.upper is None else z.upper for z in zs]
    plot.band(use, x, lower, upper)
    draw(use, result.use)
    for level, (ages, shares) in zip(levels, points, strict=True):
        draw(level.label, level.condition)
        shown = thinned(np.log(ages), height(shares))
        tips = [
            f"{unit.of(age, 4)} · {percent(share)}"
            for age, share in zip(ages[shown], shares[shown], strict=True)
        ]
        plot.points(level.label, np.log(ages[shown]), height(shares[shown]), tips)
    return plot.spec()


def _positions(result: AcceleratedResult, level: Level) -> tuple[Floats, Floats]:
    """With late entry the data say nothing of the youngest ages, so there the fit stands in."""
    nothing = np.zeros(0), np.zeros(0)
    if not level.data.failures:
        return nothing
    watched = stats.watched_ages(level.data)
    first = watched.first if watched else 0.0
    try:
        points = stats.plotting_positions(level.data.from_age(first))
    except stats.NoEstimate:
        return nothing
    reached = math.exp(-result.fit.cumulative_hazard(level.condition, first)[0]) if first else 1.0
    shares = 1 - reached * (1 - points.unreliability)
    on_paper = (shares > 1e-12) & (shares < 1 - 1e-12)
    return points.ages[on_paper], shares[on_paper]


def life_chart(result: AcceleratedResult) -> Spec:
    """The first B-life with its bounds and the median, at any second stress of use."""
    fit, lives, unit, share = result.fit, result.fit.lives, result.unit, result.percents[0]
    stresses, second = [*lives.conditions[:, 0].tolist(), result.use[0]], result.use[1:]
    grid, few = (stress_grid(result.model, stresses, points) for points in (41, _BAND_POINTS))
    lines = {
        f"B{figure(each)}": np.array([fit.log_life((stress, *second), each) for stress in grid])
        for each in (share, 50.0)
    }
    band = [fit.b_life((stress, *second), share, rough=True) for stress in few]
    # With two stresses, each life is moved to the second stress of use, which the lines are for.
    moves = [
        fit.log_life((condition[0], *second), 50) - fit.log_life(condition, 50) if second else 0.0
        for condition in lives.conditions.tolist()
    ]
    logs = np.log(lives.data.time) + np.array(moves)[lives.level]
    at_use = result.b_lives[share]
    ends = np.log([end for end in (at_use.lower, at_use.upper) if end])
    shown = np.concatenate([logs, ends, *lines.values()])
    shown = np.clip(shown[np.isfinite(shown)], -_LARGEST_LOG, _LARGEST_LOG)
    low, high = float(shown.min()), float(shown.max())
    plot = Plot(
        stress_axis(result.model, result.stressed.names[0], grid),
        log_axis(unit.heading(_("Age")), low, high),
        [_("In use")] if at_use.value else [],  # first, as on the probability plot
    )
    lower = [math.log(life.lower) if life.lower else low - 1 for life in band]
    upper = [math.log(life.upper) if life.upper else high + 1 for life in band]
    plot.band(next(iter(lines)), few, lower, upper)
    for name, line in lines.items():
        plot.line(name, grid, line)
    for name, picked in (
        (_("Failures"), lives.data.failed),
        (_("Suspensions"), ~lives.data.failed),
    ):
        rows = np.flatnonzero(picked)
        rows = rows[np.lexsort((logs[rows], lives.level[rows]))]
        rows = rows[thinned(lives.stresses[rows, 0], logs[rows])]
        tips = [
            f"{result.stressed.named(lives.stresses[row].tolist())} · "
            f"{unit.of(lives.data.time[row], 4)}"
            for row in rows
        ]
        if tips:
            plot.points(name, lives.stresses[rows, 0], logs[rows], tips)
    if at_use.value:
        tip = f"{result.use_label} · {unit.of(at_use.value, 4)}"
        plot.points(_("In use"), result.use[:1], [math.log(at_use.value)], [tip], bold=True)
    return plot.spec()

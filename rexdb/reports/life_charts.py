"""The survival curve and the probability plot."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from rexdb import stats
from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.charts import Axis, Plot, Spec, thinned
from rexdb.studies.estimate import CurveResult
from rexdb.studies.fitted_law import FittedLaw
from rexdb.studies.notes import Unit
from rexdb.studies.sample import Sample

_SHARES = (
    1e-6,
    1e-5,
    1e-4,
    0.001,
    0.005,
    0.01,
    0.02,
    0.05,
    0.1,
    0.2,
    0.3,
    0.5,
    0.7,
    0.9,
    0.99,
    0.999,
)
# More bands than this hide each other.
_MOST_BANDS = 4


def survival_chart(curves: Sequence[tuple[str, CurveResult]], law: FittedLaw | None = None) -> Spec:
    unit = curves[0][1].sample.scope.unit
    plot = Plot(_age_axis(unit), Axis(_("Reliability"), {"domain": [0, 1]}, {"format": ".0%"}))
    for label, result in curves:
        draw_curve(plot, label, result, bounds=len(curves) <= _MOST_BANDS)
    if law:
        _overlay(plot, curves[0][1], law)
    return plot.spec()


def draw_curve(plot: Plot, label: str, result: CurveResult, *, bounds: bool = True) -> None:
    curve, data = result.curve, result.sample.data
    shown = thinned(curve.time, curve.reliability)
    ages = np.concatenate(([data.entry.min()], curve.time[shown], [data.time.max()]))
    value, lower, upper = (
        np.concatenate(([1], column[shown], column[-1:] if len(column) else [1]))
        for column in (curve.reliability, curve.lower, curve.upper)
    )
    if bounds:
        # Where the curve has no bounds its band closes on it.
        lower, upper = (np.where(np.isnan(bound), value, bound) for bound in (lower, upper))
        plot.band(label, ages, lower, upper, steps=True)
    plot.line(label, ages, value, steps=True)


def _overlay(plot: Plot, result: CurveResult, law: FittedLaw) -> None:
    """With late entry, the law joins the curve at the first well-watched age."""
    first, curve = _first_age(result.sample), result.curve
    ages = np.linspace(first, result.sample.data.time.max(), 120)
    fitted = np.exp(-law.fit.cumulative_hazard(ages))
    if not law.fit.failures:
        return
    if not first:
        plot.line(law.name, ages, fitted)
    elif fitted[0] > 0:
        level = curve.reliability[curve.time <= first].min(initial=1)
        plot.line(law.name, ages, fitted / fitted[0] * level)


def _first_age(sample: Sample) -> float:
    return sample.watched.first if sample.watched else 0.0


def probability_plot(
    laws: Sequence[tuple[str, Sample, FittedLaw]],
    others: Sequence[tuple[str, stats.Fitted]] = (),
    series: Sequence[str] = (),
) -> Spec:
    """Each sample's failures and fitted line, on the paper of the first one's law.

    `others` are drawn as bare lines. `series` fixes the colours, as in another chart. Without it
    a lone sample takes the first colour and its law the second, as on its curve and histogram.
    """
    dots = _("Failures") if len(laws) == 1 and not series else ""
    paper = stats.probability_paper(laws[0][2].fit.distribution)
    drawn = [_paper_points(sample, law) for _label, sample, law in laws]
    ages = np.concatenate([point_ages for point_ages, _share, _rows in drawn])
    ages = ages if len(ages) else laws[0][1].data.time
    shares = np.concatenate([share for _ages, share, _rows in drawn] + [[0.1, 0.5]])
    youngest, oldest = ages.min() / 1.3, ages.max() * 1.3
    low, high = paper.y([shares.min() / 2, 1 - (1 - shares.max()) / 2]).tolist()
    ticks = {float(y): percent(share) for share, y in zip(_SHARES, paper.y(_SHARES), strict=True)}
    unit = laws[0][1].scope.unit
    plot = Plot(
        _log_age_axis(unit, youngest, oldest) if paper.log_age else _age_axis(unit),
        Axis.labelled(
            _("Share failed"), {y: t for y, t in ticks.items() if low <= y <= high}, (low, high)
        ),
        [dots] if dots else series,
    )
    grid = np.geomspace(youngest, oldest, 121) if paper.log_age else np.linspace(0, oldest, 121)
    few = grid[::8]  # each bound costs a search

    def draw(label: str, law: stats.Fitted) -> None:
        plot.line(label, paper.x(grid), paper.y(-np.expm1(-law.cumulative_hazard(grid))))

    for (label, sample, law), (point_ages, share, rows) in zip(laws, drawn, strict=True):
        shown = thinned(paper.x(point_ages), paper.y(share))
        names = np.where(rows[shown] < 0, "", sample.rows["equipment"].take(rows[shown]))
        tips = list(map(partial(_tip, unit), names, point_ages[shown], share[shown]))
        items = _item_ids(sample, rows[shown])
        if len(laws) <= _MOST_BANDS and law.fit.bounds:
            value, *bounds = law.fit.reliability_curve(few)
            # A side without a bound closes on the line.
            ends = (paper.y(1 - np.where(np.isnan(bound), value, bound)) for bound in bounds[::-1])
            plot.band(label, paper.x(few), *(np.clip(y, low - 9, high + 9) for y in ends))
        draw(label, law.fit)
        plot.points(dots or label, paper.x(point_ages[shown]), paper.y(share[shown]), tips, items)
    for label, other in others:
        draw(label, other)
    return plot.spec()


def _paper_points(sample: Sample, law: FittedLaw) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """With late entry the data say nothing of the youngest ages, so there the law stands in."""
    first = _first_age(sample)
    try:
        points = stats.plotting_positions(sample.data.from_age(first))
    except stats.NoEstimate:
        return np.zeros(0), np.zeros(0), np.zeros(0, int)
    reached = float(np.exp(-law.fit.cumulative_hazard(first)[0])) if first else 1.0
    rows = np.where(points.rows < 0, -1, np.flatnonzero(sample.data.time > first)[points.rows])
    share = 1 - reached * (1 - points.unreliability)
    on_paper = share < 1 - 1e-12
    return points.ages[on_paper], share[on_paper], rows[on_paper]


def _item_ids(sample: Sample, rows: np.ndarray) -> list[int]:
    if "item_id" not in sample.rows:
        return []
    ids: list[int] = np.where(rows < 0, 0, sample.rows["item_id"].take(rows)).tolist()
    return ids


def _tip(unit: Unit, name: str, age: float, share: float) -> str:
    return " · ".join(filter(None, [name, unit.of(age, 4), percent(share)]))


def _age_axis(unit: Unit) -> Axis:
    return Axis(unit.heading(_("Age")), {"nice": False}, {"tickCount": 6})


def _log_age_axis(unit: Unit, youngest: float, oldest: float) -> Axis:
    powers = range(math.floor(math.log10(youngest)), math.ceil(math.log10(oldest)) + 1)
    digits = (1,) if len(powers) > 5 else (1, 2, 5) if oldest > 8 * youngest else range(1, 10)
    ages = [digit * 10.0**power for power in powers for digit in digits]
    ticks = {math.log(age): figure(age) for age in ages if youngest <= age <= oldest}
    return Axis.labelled(unit.heading(_("Age")), ticks, (math.log(youngest), math.log(oldest)))

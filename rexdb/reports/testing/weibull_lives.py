"""The figures of a Weibull law, as a table and as JSON, and its probability paper."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from rexdb import stats
from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.analyses.common import Json, quantity_json
from rexdb.reports.charts import Axis, Plot, thinned
from rexdb.reports.layout import EXTRAPOLATED, Cell, Column, Estimate, Table
from rexdb.reports.testing.log_axis import log_axis
from rexdb.studies.fitted_law import Figure, Figures
from rexdb.studies.notes import Unit

_SHARES = (1e-8, 1e-6, 1e-4, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99)
_PAPER = stats.probability_paper("weibull")


def figures_table(
    title: str, parameters: Mapping[str, stats.Quantity], figures: Figures, unit: Unit
) -> Table:
    named = [(unit.heading(_("Mean life")), figures.mean)]
    named += [(unit.heading(f"B{figure(each.asked)}"), each) for each in figures.b_lives]
    named += [(f"R({figure(each.asked, 6)})", each) for each in figures.reliability]
    rows: list[list[Cell]] = [
        [_("Shape"), Estimate(parameters["shape"])],
        [unit.heading(_("Scale")), Estimate(parameters["scale"])],
    ]
    rows += [[name, Estimate(each.quantity, each.extrapolated)] for name, each in named]
    caption = []
    for each in figures.b_lives[:1]:
        name, share = f"B{figure(each.asked)}", percent(each.asked / 100)
        caption.append(_("%(name)s is the age by which %(share)s fail.", name=name, share=share))
    if figures.any_extrapolated:
        caption.append(_("%(mark)s Extrapolated.", mark=EXTRAPOLATED))
    columns = [Column(_("Quantity"), numeric=False), Column(_("Value"))]
    return Table(title, columns, rows, " ".join(caption))


def fit_facts(fit: stats.Fit, method: str) -> Iterator[tuple[str, str]]:
    yield _("Method"), f"{_('Weibull')} · {method}"
    kinds = {
        "likelihood": _("Two-sided, by likelihood ratio"),
        "wald": _("Two-sided, Wald's"),
        "exact": _("One-sided, exact"),
    }
    yield _("Bounds"), kinds[fit.bounds] if fit.bounds else _("Least squares gives no bounds.")
    if fit.bounds:
        yield _("Confidence"), percent(fit.confidence)


def parameters_json(parameters: Mapping[str, stats.Quantity]) -> Json:
    return {name: quantity_json(quantity) for name, quantity in parameters.items()}


def figures_json(figures: Figures) -> Json:
    def one(each: Figure) -> Json:
        return {**quantity_json(each.quantity), "extrapolated": each.extrapolated}

    return {
        "mean": one(figures.mean),
        "b_lives": [{"percent": each.asked, **one(each)} for each in figures.b_lives],
        "reliability": [{"time": each.asked, **one(each)} for each in figures.reliability],
    }


def weibull_paper(unit: Unit, log_ages: tuple[float, float], least_share: float) -> Plot:
    """Plot ln(age) against ln(-ln R) on it."""
    low, high = _PAPER.y([least_share, 0.995]).tolist()
    ticks = {float(_PAPER.y(share)): percent(share) for share in _SHARES if share >= least_share}
    shares = Axis.labelled(_("Share failed"), ticks, (low, high))
    return Plot(log_axis(unit.heading(_("Age")), *log_ages), shares)


def draw_failures(
    plot: Plot, name: str, points: stats.PlottingPositions, unit: Unit, factor: float = 1.0
) -> None:
    """Their ages are multiplied by `factor`."""
    if len(points.ages):
        x, y = np.log(points.ages) + math.log(factor), _PAPER.y(points.unreliability)
        shown = thinned(x, y)
        tips = [
            f"{unit.of(age * factor, 4)} · {percent(share)}"
            for age, share in zip(points.ages[shown], points.unreliability[shown], strict=True)
        ]
        plot.points(name, x[shown], y[shown], tips)

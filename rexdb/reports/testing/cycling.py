"""A test by faster cycling."""

import math
from collections.abc import Iterator

import numpy as np

from rexdb import stats
from rexdb.figures import figure, whole
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.charts import Spec
from rexdb.reports.layout import Chart, Layout, bounds_text, with_bounds
from rexdb.reports.testing.method import Data, Method
from rexdb.reports.testing.weibull_lives import (
    draw_failures,
    figures_json,
    figures_table,
    fit_facts,
    parameters_json,
    weibull_paper,
)
from rexdb.studies.fitted_law import Figure
from rexdb.studies.notes import Unit
from rexdb.studies.testing.cycling import CyclingOptions, CyclingResult
from rexdb.studies.testing.data_file import read_lives

# The log of the oldest age that a chart can hold.
_FARTHEST = 600


def lay_out(result: CyclingResult) -> Layout:
    unit, law = result.unit, result.law
    figures = [
        (_("Acceleration factor"), figure(result.options.factor)),
        (unit.heading(_("Scale on test")), _short(result.test_scale)),
        (unit.heading(_("Scale in use")), _short(result.parameters["scale"])),
    ]
    facts = [(_("Method"), _("Weibull")), (_("Bounds"), _("None: the law is taken as known"))]
    if result.sample and isinstance(law, stats.Fit):
        figures.append((_("Failures"), whole(law.failures)))
        facts = [*result.sample.scope.facts, *fit_facts(law, _("Maximum likelihood"))]
    caption = _("Faster cycling moves the line to the left, and keeps its slope.")
    if law.bounds == "exact":
        caption = _("With no failure, the lines show the shortest life that the test allows.")
    title = _("Probability plot (%(law)s)", law=_("Weibull"))
    chart = Chart(title, lambda: _chart(result), caption)
    table = figures_table(_("Life in normal use"), result.parameters, result.figures, unit)
    headline = " ".join(_sentences(result))
    return Layout(_(METHOD.title), headline, figures, [chart], [table], result.notes, facts)


def _short(quantity: stats.Quantity) -> str:
    return (
        bounds_text(quantity) or figure(None) if quantity.value is None else figure(quantity.value)
    )


def _sentences(result: CyclingResult) -> Iterator[str]:
    factor, mean = figure(result.options.factor), _life(result.figures.mean, result.unit)
    yield _(
        "Life in normal use is %(factor)s times that on test. Its mean is %(mean)s.",
        factor=factor,
        mean=mean,
    )
    for each in result.figures.b_lives[:1]:
        name, life = f"B{figure(each.asked)}", _life(each, result.unit)
        yield _("The %(name)s life is %(life)s.", name=name, life=life)


def _life(life: Figure, unit: Unit) -> str:
    if life.quantity.value is None and life.quantity.lower is not None:
        return _("at least %(lower)s", lower=unit.of(life.quantity.lower))
    words = with_bounds(life.quantity, unit)
    return _("%(life)s, by extrapolation", life=words) if life.extrapolated else words


def _chart(result: CyclingResult) -> Spec:
    law, unit, shift = result.law, result.unit, math.log(result.options.factor)
    points = stats.plotting_positions(result.sample.data) if result.sample else None
    least = min(points.unreliability.min(initial=1) / 2, 0.01) if points else 0.01
    ends = law.family.y_at(law.theta, -np.log1p(-np.array([least, 0.995])))
    ends = np.clip(np.append(ends, np.log(points.ages) if points else []), -_FARTHEST, _FARTHEST)
    x = np.linspace(ends.min(), ends.max(), 16)
    plot = weibull_paper(unit, (x[0] - max(shift, 0), x[-1] - min(shift, 0)), least)
    height, lower, upper = law.range_of(lambda theta: law.family.z(theta, np.exp(x)))
    on_test, in_use = _("On test"), _("In normal use")
    plot.line(on_test, x - shift, height)
    if points:
        draw_failures(plot, on_test, points, unit, 1 / result.options.factor)
    if law.bounds in stats.BOUNDS:
        plot.band(in_use, x, np.clip(lower, -50, 10), np.clip(upper, -50, 10))
    plot.line(in_use, x, height)
    return plot.spec()


def as_json(result: CyclingResult) -> Json:
    sample = result.sample
    return {
        **(sample.scope.settings if sample else {}),
        **fields_json(result.options, "unit", "test_rate", "use_rate", "factor"),
        "method": "mle" if sample else None,
        "bounds": result.law.bounds,
        "confidence": result.law.confidence if sample else None,
        "failures": sample.data.failures if sample else None,
        **{name: quantity.value for name, quantity in result.parameters.items()},
        "parameters": parameters_json(result.parameters),
        **fields_json(result, "test_scale"),
        **figures_json(result.figures),
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    code="cycling",
    title=N_("Accelerated cycling"),
    question=N_("How long do units last in normal use, from a test that cycled them faster?"),
    basis=N_(
        "A unit lasts the same number of cycles at either rate. So the Weibull shape stays, and "
        "the scale is multiplied by the rate on test over the rate in use."
    ),
    options=CyclingOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={"test_rate": 120.0, "use_rate": 4.0, "ages": (8760.0,), "unit": "hours"},
    data=Data(
        read_lives,
        N_(
            "A row for each unit, with its time on test (not its cycles) in a column time, and "
            "failure or suspension in a column status."
        ),
        required=False,
        example="cycling.csv",
    ),
)

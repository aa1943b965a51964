"""The chart that sets a campaign's prediction beside the field."""

import numpy as np

from rexdb.figures import percent
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, quantity_json, sample_figures, sample_json
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Layout, Table
from rexdb.reports.life_charts import draw_curve
from rexdb.stats import Quantity
from rexdb.studies.campaigns.field import Comparison

_VERDICTS = {
    "worse": N_("The field does worse than the test predicts."),
    "better": N_("The field does better than the test predicts."),
    "consistent": N_("The bounds overlap, so no difference between test and field is shown."),
    None: N_("The bounds cannot tell whether test and field differ."),
}
# A prediction's bounds may cost a search at each age.
_POINTS = 32
_TABLE_SHARES = (0.25, 0.5, 1, 1.5, 2)


def lay_out(comparison: Comparison) -> Layout:
    sample, age = comparison.field.sample, comparison.age_of_comparison()
    figures = _(
        "At the age of %(age)s, the test predicts a reliability of %(test)s, and the field shows "
        "%(field)s.",
        age=sample.scope.unit.of(age),
        test=_share(comparison.predicted([age])[0]),
        field=_share(comparison.observed(age)),
    )
    caption = _(
        "The bands are %(confidence)s bounds. No test result enters the field's curve.",
        confidence=percent(comparison.field.curve.confidence),
    )
    return Layout(
        _("Beside the field: %(population)s", population=sample.scope.title),
        f"{_(_VERDICTS[comparison.verdict(age)])} {figures}",
        sample_figures(sample),
        [Chart(_("Test and field"), lambda: _chart(comparison, age), caption)],
        [_table(comparison, age)],
        list(comparison.notes()),
        sample.scope.facts,
    )


def as_json(comparison: Comparison) -> Json:
    """What the comparison adds to the campaign's own JSON."""
    age = comparison.age_of_comparison()
    found = {
        "age": age,
        "predicted": quantity_json(comparison.predicted([age])[0]),
        "observed": quantity_json(comparison.observed(age)),
        "verdict": comparison.verdict(age),
    }
    return {"field": found | sample_json(comparison.field.sample, comparison.notes())}


def _share(reliability: Quantity) -> str:
    value, lower, upper = reliability.value, reliability.lower, reliability.upper
    if value is None:
        return _("at least %(lower)s", lower=percent(lower or 0))
    if lower is None or upper is None:
        return percent(value)
    bounds = _("%(lower)s to %(upper)s", lower=percent(lower), upper=percent(upper))
    return f"{percent(value)} ({bounds})"


def _table(comparison: Comparison, age: float) -> Table:
    ages = [age * share for share in _TABLE_SHARES if age * share <= comparison.last_age]
    rows: list[list[Cell]] = [
        [at, Estimate(test), Estimate(comparison.observed(at))]
        for at, test in zip(ages, comparison.predicted(ages), strict=True)
    ]
    age_heading = comparison.field.sample.scope.unit.heading(_("Age"))
    columns = [Column(age_heading), Column(_("Test"), digits=3), Column(_("Field data"), digits=3)]
    return Table(_("Reliability"), columns, rows)


def _chart(comparison: Comparison, age: float) -> Spec:
    sample, name = comparison.field.sample, _("Predicted by the test")
    oldest = float(sample.data.time.max())
    plot = Plot(
        Axis(sample.scope.unit.heading(_("Age")), {"nice": False}, {"tickCount": 6}),
        Axis(_("Reliability"), {"domain": [0, 1]}, {"format": ".0%"}),
    )
    draw_curve(plot, _("Field (Kaplan-Meier)"), comparison.field)
    # Most points go where the prediction falls, which may be far short of the field's ages.
    near = min(3 * age, oldest)
    ages = np.union1d(np.linspace(0, near, _POINTS)[1:], np.geomspace(near, oldest, _POINTS // 4))
    found = [Quantity(1, 1, 1), *comparison.predicted(ages.tolist())]
    ages = np.append(0, ages)
    value, lower, upper = np.array([(q.value, q.lower, q.upper) for q in found], float).T
    # A test without a failure bounds reliability from below only.
    plot.band(name, ages, lower, np.nan_to_num(upper, nan=1))
    plot.line(name, ages, value)
    return plot.spec()

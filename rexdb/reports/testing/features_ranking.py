"""Features, ranked by how steadily they trend."""

import math
from dataclasses import asdict
from functools import partial
from itertools import islice

from rexdb.figures import figure, whole
from rexdb.i18n import _
from rexdb.reports.analyses.common import Json
from rexdb.reports.analyses.significance import p_cell
from rexdb.reports.charts import MOST_SERIES, Axis, Plot, Spec, thinned
from rexdb.reports.layout import Cell, Chart, Column, Layout, Table
from rexdb.studies.notes import Unit
from rexdb.studies.testing.feature_ranking import Feature, Ranking
from rexdb.studies.testing.features import FeaturesResult
from rexdb.studies.testing.signals import LAYOUTS

_CHARTS = 3
_MOST_LISTED = 200


def lay_out(result: FeaturesResult, ranking: Ranking, title: str) -> Layout:
    figures = [
        (_("Units"), whole(len(ranking.units))),
        (_("Readings"), whole(len(ranking.times))),
        (_("Features"), whole(len(ranking.ranked))),
        (_("Features that trend"), whole(sum(each.trends for each in ranking.ranked))),
    ]
    caption = _("Only the first %(shown)s units are drawn.", shown=MOST_SERIES)
    caption = caption if len(ranking.units) > MOST_SERIES else ""
    charts = [
        Chart(each.feature.label, partial(_chart, ranking, each.feature, result.unit), caption)
        for each in ranking.ranked[:_CHARTS]
    ]
    tables = [_ranking_table(ranking)]
    if result.layout == "snapshots":
        tables.append(_readings_table(ranking, result.unit))
    facts = [
        *result.source.facts,
        (_("Layout"), _(LAYOUTS[result.layout])),
        (_("Method"), _("Monotonicity and Spearman's correlation with time")),
    ]
    return Layout(title, _headline(ranking), figures, charts, tables, result.notes, facts)


def _headline(ranking: Ranking) -> str:
    best = next((each for each in ranking.ranked if each.trends), None)
    if best is None:
        return _("No feature trends by more than chance explains.")
    words = {
        "name": best.feature.label,
        "monotonicity": figure(best.steadiness.monotonicity, 2),
        "trend": figure(best.steadiness.trend, 2),
    }
    if best.steadiness.trend > 0:
        return _(
            "The steadiest trend is the rise of “%(name)s”: monotonicity %(monotonicity)s, "
            "correlation with time %(trend)s.",
            **words,
        )
    return _(
        "The steadiest trend is the fall of “%(name)s”: monotonicity %(monotonicity)s, "
        "correlation with time %(trend)s.",
        **words,
    )


def _ranking_table(ranking: Ranking) -> Table:
    names = {"score": _("Score"), "monotonicity": _("Monotonicity"), "trend": "Spearman"}
    caption = _(
        "The score is the mean of the monotonicity and the size of Spearman's correlation: 1 for a "
        "feature that only ever moves one way. A small p speaks against chance."
    )
    if len(ranking.units) > 1:
        names |= {"trendability": _("Trendability"), "prognosability": _("Prognosability")}
        caption += " " + _(
            "Trendability is 1 where all units follow one shape. Prognosability is 1 where all end "
            "at one value, and means something only if they ran to failure."
        )
    columns = [Column(_("Feature"), numeric=False), *(Column(n, digits=3) for n in names.values())]
    rows: list[list[Cell]] = [
        [each.feature.label, *(getattr(each.steadiness, n) for n in names), p_cell(each.p_value)]
        for each in ranking.ranked
    ]
    return Table(_("Features, steadiest first"), [*columns, Column("p")], rows, caption)


def _readings(ranking: Ranking) -> list[tuple[str, float, list[float | None]]]:
    columns = [each.feature.values.tolist() for each in ranking.ranked]
    return [
        (name, float(ranking.times[at]), [None if math.isnan(c[at]) else c[at] for c in columns])
        for name, places in ranking.units.items()
        for at in places
    ]


def _readings_table(ranking: Ranking, unit: Unit) -> Table:
    named = any(ranking.units)
    columns = [Column(_("Equipment"), numeric=False)] * named
    columns += [Column(unit.heading(_("Time")), digits=6)]
    columns += [Column(each.feature.label) for each in ranking.ranked[:_CHARTS]]
    rows: list[list[Cell]] = [
        [*[name] * named, time, *values[:_CHARTS]]
        for name, time, values in _readings(ranking)[:_MOST_LISTED]
    ]
    caption = _("Only the first %(shown)s readings are listed.", shown=_MOST_LISTED)
    caption = caption if len(ranking.times) > _MOST_LISTED else ""
    return Table(_("The steadiest features of each snapshot"), columns, rows, caption, folded=True)


def _chart(ranking: Ranking, feature: Feature, unit: Unit) -> Spec:
    x = Axis(unit.heading(_("Time")), {"nice": False, "zero": False}, {"tickCount": 6})
    plot = Plot(x, Axis(feature.label, {"zero": False}))
    for name, places in islice(ranking.units.items(), MOST_SERIES):
        known = [at for at in places if not math.isnan(feature.values[at])]
        times, values = ranking.times[known], feature.values[known]
        shown = thinned(times, values)
        plot.line(name or feature.label, times[shown], values[shown])
    return plot.spec()


def as_json(ranking: Ranking) -> Json:
    codes = [each.feature.code for each in ranking.ranked]
    return {
        "units": len(ranking.units),
        "ranking": [
            {
                "feature": each.feature.code,
                "label": each.feature.label,
                "score": each.steadiness.score,
                **asdict(each.steadiness),
                "p_value": each.p_value,
            }
            for each in ranking.ranked
        ],
        "readings": [
            {"equipment": name, "time": time, "features": dict(zip(codes, values, strict=True))}
            for name, time, values in _readings(ranking)
        ],
    }

"""A burn-in."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from rexdb.figures import figure, percent, whole
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Cell, Chart, Column, Layout, Table
from rexdb.reports.testing.method import Method
from rexdb.stats.results import Floats
from rexdb.studies.testing.burn_in import BurnInOptions, BurnInResult, Outcome


def lay_out(result: BurnInResult) -> Layout:
    caption = _("A longer burn-in leaves fewer units, and better ones.")
    charts = [Chart(_("Reliability after burn-in"), lambda: _reliability_chart(result), caption)]
    if result.law.shape >= 1:
        charts = [Chart(charts[0].title, charts[0].spec)]
    if result.cheapest:
        charts.append(Chart(_("Cost per unit delivered"), lambda: _cost_chart(result)))
    facts = [(_("Method"), _("Weibull")), (_("Bounds"), _("None: the law is taken as known"))]
    headline, figures = " ".join(_sentences(result)), list(_figures(result))
    return Layout(_(METHOD.title), headline, figures, charts, [_table(result)], result.notes, facts)


def _sentences(result: BurnInResult) -> Iterator[str]:
    unit, planned = result.unit, result.planned
    words = {
        "mission": unit.of(result.options.mission, 6),
        "new": percent(result.without.reliability, 4),
        "goal": percent(result.options.reliability, 6),
    }
    if not planned.duration:
        yield _(
            "The goal of %(goal)s needs no burn-in: a new unit has a reliability of %(new)s over "
            "%(mission)s.",
            **words,
        )
    else:
        yield _(
            "A burn-in of %(duration)s raises the reliability over %(mission)s from %(new)s to "
            "%(goal)s, and loses %(lost)s of the units.",
            duration=unit.of(planned.duration, 4),
            lost=percent(planned.share_lost),
            **words,
        )
    if planned.duration and (batch := result.batch) and batch.start_at_confidence:
        yield _(
            "To be %(confidence)s sure of keeping %(wanted)s, start with %(start)s.",
            confidence=percent(batch.confidence),
            wanted=whole(batch.wanted),
            start=whole(batch.start_at_confidence),
        )
    if result.cheapest and result.cheapest.duration > planned.duration:
        duration = unit.of(result.cheapest.duration)
        yield _("A longer burn-in, of %(duration)s, would cost least.", duration=duration)


def _figures(result: BurnInResult) -> Iterator[tuple[str, str]]:
    yield result.unit.heading(_("Burn-in")), figure(result.planned.duration)
    yield _("Share lost"), percent(result.planned.share_lost)
    yield result.unit.heading(_("Gain in mean remaining life")), figure(result.life_gain)
    if result.batch and result.batch.start:
        yield _("Units to start with, on average"), whole(result.batch.start)


def _table(result: BurnInResult) -> Table:
    unit, priced = result.unit, bool(result.options.costs)
    columns = [Column(_("Choice"), numeric=False), Column(unit.heading(_("Burn-in")))]
    columns += [Column(_("Reliability")), Column(_("Share lost"))]
    columns += [Column(unit.heading(_("Mean remaining life")))]
    columns += [Column(_("Cost per unit delivered"))] * priced

    def cells(each: Outcome) -> list[Cell]:
        cost: list[Cell] = [each.cost] * priced
        shares = [percent(each.reliability, 4), percent(each.share_lost)]
        return [each.duration, *shares, each.mean_remaining_life, *cost]

    choices = {
        _("No burn-in"): result.without,
        _("Least for the goal"): result.planned if result.planned.duration else None,
        _("Least cost"): result.cheapest,
    }
    rows: list[list[Cell]] = [[name, *cells(each)] for name, each in choices.items() if each]
    return Table(_("With and without burn-in"), columns, rows)


def _durations(result: BurnInResult) -> tuple[Axis, Floats]:
    longest = max(result.planned.duration, result.cheapest.duration if result.cheapest else 0)
    axis = Axis(result.unit.heading(_("Burn-in")), {"nice": False}, {"tickCount": 6})
    # The curves are steepest at the start.
    return axis, np.linspace(0, 1, 120) ** 3 * (2.5 * longest or result.options.mission)


def _reliability_chart(result: BurnInResult) -> Spec:
    (axis, durations), law, planned = _durations(result), result.law, result.planned
    plot = Plot(axis, Axis(_("Share of units"), {"zero": False}, {"format": ".4~p"}))
    name = _("Reliability over the mission")
    plot.line(name, durations, [law.reliability(each) for each in durations.tolist()])
    left = [1 - law.share_lost(each) for each in durations.tolist()]
    plot.line(_("Left after the burn-in"), durations, left)
    plot.line(_("Goal"), durations[[0, -1]], [result.options.reliability] * 2)
    plot.points(
        name,
        [planned.duration],
        [planned.reliability],
        [result.unit.of(planned.duration)],
        bold=True,
    )
    return plot.spec()


def _cost_chart(result: BurnInResult) -> Spec:
    (axis, durations), costs = _durations(result), result.options.costs
    assert costs
    plot = Plot(axis, Axis(_("Cost per unit delivered"), {"zero": False}))
    plot.line(_("Cost"), durations, [result.law.cost(each, *costs) for each in durations.tolist()])
    marks = (_("Least for the goal"), result.planned), (_("Least cost"), result.cheapest)
    for name, each in marks:
        if each and each.cost is not None:
            plot.points(
                name, [each.duration], [each.cost], [result.unit.of(each.duration)], bold=True
            )
    return plot.spec()


def as_json(result: BurnInResult) -> Json:
    return {
        **fields_json(result.options, "unit", "shape", "scale", "mission"),
        "goal": result.options.reliability,
        **asdict(result.planned),
        "life_gain": result.life_gain,
        "without": asdict(result.without),
        "cheapest": asdict(result.cheapest) if result.cheapest else None,
        "units": asdict(result.batch) if result.batch else None,
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    code="burn-in",
    title=N_("Burn-in"),
    question=N_("How long must new units run before delivery to reach a goal, and at what cost?"),
    basis=N_(
        "The least duration T at which R(T + mission)/R(T) reaches the goal, under a known Weibull "
        "law with a falling failure rate. The burn-in runs under the conditions of use, and the "
        "units that fail in it are scrapped."
    ),
    options=BurnInOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={
        "shape": 0.4,
        "scale": 900000.0,
        "mission": 2000.0,
        "reliability": 0.94,
        "units": 500,
        "unit": "hours",
    },
)

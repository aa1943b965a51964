"""The plan of a demonstration."""

import math
from collections.abc import Iterator

import numpy as np

from rexdb.figures import figure, whole
from rexdb.i18n import N_, _, ngettext
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.charts import Plot, Spec
from rexdb.reports.layout import Cell, Chart, Column, Layout, Table
from rexdb.reports.testing import demonstration as say
from rexdb.reports.testing.log_axis import log_axis
from rexdb.reports.testing.method import Method
from rexdb.stats.testing.plan import Goal
from rexdb.studies.testing.plan import LIKELY, PlanOptions, PlanResult

_CHANCES = (0.25, 0.5, 0.75, LIKELY, 0.95, 0.99)


def lay_out(result: PlanResult) -> Layout:
    options = result.options
    trade = Chart(
        _("Units against time"),
        lambda: _trade_chart(result),
        _("Every point of the line shows the same goal, if the assumed shape is right."),
    )
    chance = Chart(
        _("Chance of passing"),
        lambda: _chance_chart(result),
        _("A design that only just meets the goal has a margin of 1."),
    )
    method = _("Weibull law of known shape %(shape)s", shape=figure(options.shape))
    facts = [
        (_("Method"), _("Constant failure rate") if options.shape == 1 else method),
        (_("Kind of bounds"), _("One-sided, exact")),
        (_("Confidence"), say.share_typed(options.confidence)),
    ]
    return Layout(
        _(METHOD.title),
        f"{_task(result)} {_claim(result)}",
        list(_figures(result)),
        [trade, chance] if result.trade else [chance],
        [_trade_table(result), _chance_table(result)],
        result.notes,
        facts,
    )


def _task(result: PlanResult) -> str:
    if result.units is None or result.duration is None:
        time = say.time_needed(result.unit, result.exposure)
        return _("Test for an accumulated time of %(time)s.", time=time)
    time = result.unit.of(result.duration, 8)
    if result.options.units:
        time = say.time_needed(result.unit, result.duration)
    return ngettext(
        "Test %(num)s unit for %(time)s.",
        "Test %(num)s units for %(time)s each.",
        result.units,
        time=time,
    )


def _claim(result: PlanResult) -> str:
    options = result.options
    goal = _goal_in_words(result, result.test.goal)
    words = {"goal": goal, "confidence": say.share_typed(options.confidence)}
    claim = _("If none fails, that shows %(goal)s, at %(confidence)s confidence.", **words)
    if options.failures:
        claim = ngettext(
            "With at most %(num)s failure, that shows %(goal)s, at %(confidence)s confidence.",
            "With at most %(num)s failures, that shows %(goal)s, at %(confidence)s confidence.",
            options.failures,
            **words,
        )
    if options.parts == 1:
        return claim
    share = _(
        "That is the share of each of %(parts)s parts in series, for a system with %(goal)s.",
        parts=whole(options.parts),
        goal=_goal_in_words(result, result.system),
    )
    return f"{claim} {share}"


def _goal_in_words(result: PlanResult, goal: Goal) -> str:
    options, as_typed = result.options, goal == result.system
    if not (options.reliability and options.mission):
        return _("an MTTF of %(time)s", time=result.unit.of(goal.mttf, 8 if as_typed else 4))
    share = say.share_text(goal.reliability(options.mission))
    return _(
        "a reliability of %(share)s over %(time)s",
        share=say.share_typed(options.reliability) if as_typed else share,
        time=result.unit.of(options.mission, 8),
    )


def _figures(result: PlanResult) -> Iterator[tuple[str, str]]:
    options, unit = result.options, result.unit
    if result.units:
        yield _("Units"), whole(result.units)
    yield _("Failures allowed"), whole(options.failures)
    name = _("MTTF of each part") if options.parts > 1 else _("MTTF to show")
    yield name, unit.of(result.test.goal.mttf, 4)
    yield _("Least accumulated time"), say.time_needed(unit, result.exposure)
    name = _("Chance of passing at a margin of %(margin)s", margin=figure(options.margin))
    yield name, say.share_text(result.passes(options.margin))


def _trade_table(result: PlanResult) -> Table:
    unit = result.unit
    headings = (_("Units"), unit.heading(_("Duration")), unit.heading(_("Accumulated time")))
    rows: list[list[Cell]] = [
        [units, say.time_needed_cell(time), say.time_needed_cell(units * time)]
        for units, time in result.trade
    ]
    caption = _("The least time for each number of units. Failed units are not replaced.")
    if result.test.replaced:
        caption = _("The least time for each number of units. Failed units are replaced at once.")
    return Table(_("Other plans for the same goal"), [Column(h) for h in headings], rows, caption)


def _characteristic(result: PlanResult) -> list[Json]:
    margins = {1.0, result.options.margin, *map(result.margin_for, _CHANCES)}
    rows = []
    for margin in sorted({float(f"{each:.10g}") for each in margins if 0 < each < math.inf}):
        design, mission = result.test.goal.times(margin), result.options.mission
        rows.append(
            {
                "margin": margin,
                "mttf": _finite(design.mttf),
                "reliability": mission and design.reliability(mission),
                "accept": result.passes(margin),
            }
        )
    return rows


def _chance_table(result: PlanResult) -> Table:
    shares = {"reliability": _("True reliability")} if result.options.mission else {}
    shares["accept"] = _("Chance of passing")
    columns = [Column(_("Design margin"), digits=3), Column(result.unit.heading(_("True MTTF")))]
    rows = [
        [row["margin"], row["mttf"], *(say.share_cell(row[key]) for key in shares)]
        for row in _characteristic(result)
    ]
    caption = _("The margin is how many times as long as the goal a design truly lasts.")
    columns += map(Column, shares.values())
    return Table(_("How good a design must be to pass"), columns, rows, caption)


def _trade_chart(result: PlanResult) -> Spec:
    units, times = np.log(np.array(result.trade, dtype=float)).T
    planned = [math.log(result.duration)] if result.duration else []
    shown = [*times.tolist(), *planned]
    plot = Plot(
        log_axis(_("Units"), float(units.min()), float(units.max())),
        log_axis(result.unit.heading(_("Duration")), min(shown), max(shown)),
    )
    plot.line(_("Least time"), units, times)
    if result.units:
        plot.points(_("This plan"), [math.log(result.units)], planned, [_task(result)], bold=True)
    return plot.spec()


def _chance_chart(result: PlanResult) -> Spec:
    margin = result.options.margin
    ends = np.log(np.clip([result.margin_for(0.01), result.margin_for(0.97)], 1e-250, 1e250))
    span = min(float(ends[0]), math.log(margin), 0), max(float(ends[1]), math.log(margin), 0)
    logs = np.union1d(np.linspace(*span, 60), np.linspace(ends[0], ends[1], 60))
    plot = Plot(log_axis(_("Design margin"), *span), say.chance_axis(_("Chance of passing")))
    plot.line(_("Chance of passing"), logs, [result.passes(each) for each in np.exp(logs).tolist()])
    for name, at in ((_("Goal"), 1.0), (_("Good design"), margin)):
        plot.points(
            name,
            [math.log(at)],
            [result.passes(at)],
            [say.share_text(result.passes(at))],
            bold=True,
        )
    return plot.spec()


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _goal_json(goal: Goal, mission: float | None) -> Json:
    return {"reliability": mission and goal.reliability(mission), "mttf": goal.mttf}


def as_json(result: PlanResult) -> Json:
    options = result.options
    return {
        **fields_json(options, "confidence", "mission", "failures", "shape", "parts", "margin"),
        "unit": result.unit.code,
        "replaced": result.test.replaced,
        **_goal_json(result.test.goal, options.mission),
        "system": _goal_json(result.system, options.mission) if options.parts > 1 else None,
        **fields_json(result, "exposure", "units", "duration"),
        "chance_of_passing": result.passes(options.margin),
        "trade": [{"units": units, "duration": time} for units, time in result.trade],
        "characteristic": _characteristic(result),
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    "plan",
    N_("Demonstration plan"),
    N_("How many units, for how long, would show a reliability goal?"),
    N_(
        "The plan is the smallest test that a design which only just meets the goal would pass "
        "with a chance of at most 1 less the confidence. Lives follow a Weibull law of known "
        "shape. Failures are binomial, or Poisson where failed units are replaced. Each of n "
        "parts in series takes the n-th root of the system's reliability."
    ),
    PlanOptions,
    lay_out,
    as_json,
    {"reliability": 0.95, "mission": 1000.0, "confidence": 0.9, "failures": 1, "unit": "hours"},
)

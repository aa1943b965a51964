"""A HALT: its steps, its limits and its weaknesses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from rexdb.figures import figure, whole
from rexdb.i18n import N_, _, ngettext
from rexdb.records.campaign_terms import HALT_OUTCOMES, HALT_STRESSES
from rexdb.records.models import HaltStep
from rexdb.reports.analyses.common import Json, notes_json
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Chart, Column, Layout, Table
from rexdb.studies.campaigns.halt import HaltResult
from rexdb.studies.notes import Note
from rexdb.text import key

QUESTION = N_("Where does the design give way, and why?")
BASIS = N_(
    "A limit is the mildest level at which a unit stopped working (operating limit) or did not "
    "recover (destruct limit). It no longer counts once a later step has done better at that "
    "level or beyond, as after a fix."
)
# The third colour is green, which must not stand for a destroyed unit.
_BY_COLOUR = ("operating-limit", "destruct-limit", "works")


def lay_out(result: HaltResult) -> Layout:
    figures = [
        (_("Steps"), whole(len(result.steps))),
        (_("Weaknesses"), whole(len(result.weaknesses))),
        (_("Without a corrective action"), whole(len(result.uncorrected))),
    ]
    tables = [_limits_table(result), *([_weaknesses_table(result)] if result.weaknesses else [])]
    charts = list(_charts(result.steps))
    return Layout(_("Limits"), _headline(result), figures, charts, tables, [no_figure()])


def as_json(result: HaltResult) -> Json:
    def limit(step: HaltStep | None) -> Json | None:
        return {"step": step.order, "level": step.level} if step else None

    return {
        "limits": [
            {
                "stress": each.stress,
                "level_unit": each.level_unit,
                "works": limit(each.works),
                "operating": limit(each.operating),
                "destruct": limit(each.destruct),
            }
            for each in result.limits
        ],
        "weaknesses": [
            {
                "step": step.order,
                "stress": step.kind,
                "level": step.level,
                "weakness": step.weakness,
                "corrective_action": step.corrective_action,
            }
            for step in result.weaknesses
        ],
        "notes": notes_json([no_figure()]),
    }


def no_figure() -> Note:
    text = _(
        "A HALT gives no reliability figure. It takes a few units far beyond their use to find "
        "what breaks first, and no law leads from those stresses back to life in service. For a "
        "figure, run a life test or an accelerated test."
    )
    return Note("no-reliability-figure", text)


def level_of(step: HaltStep) -> str:
    if step.level is None:
        return _("Step %(order)s", order=step.order)
    return f"{figure(step.level, 12)}\N{NO-BREAK SPACE}{step.level_unit or ''}".strip()


def _headline(result: HaltResult) -> str:
    sentences = []
    for words, name in (
        (N_("Operating limits: %(limits)s."), "operating"),
        (N_("Destruct limits: %(limits)s."), "destruct"),
    ):
        steps = filter(None, (getattr(each, name) for each in result.limits))
        if found := [f"{HALT_STRESSES[s.kind].label.lower()} ({level_of(s)})" for s in steps]:
            sentences.append(_(words, limits=", ".join(found)))
    sentences = sentences or [_("No limit stands at the levels tried so far.")]
    if result.uncorrected:
        waiting = ngettext(
            "%(num)s weakness has no corrective action yet.",
            "%(num)s weaknesses have no corrective action yet.",
            len(result.uncorrected),
        )
        sentences.append(waiting)
    return " ".join(sentences)


def _limits_table(result: HaltResult) -> Table:
    headings = _("Stress"), _("Works up to"), _("Operating limit"), _("Destruct limit")
    rows = [
        [
            HALT_STRESSES[each.stress].label,
            level_of(each.works) if each.works else None,
            *(level_of(s) if s else _("Not found") for s in (each.operating, each.destruct)),
        ]
        for each in result.limits
    ]
    return Table(_("Limits"), [Column(name, numeric=False) for name in headings], rows, _(BASIS))


def _weaknesses_table(result: HaltResult) -> Table:
    headings = _("Stress"), _("Level"), _("Weakness"), _("Corrective action")
    columns = [Column(_("Step")), *(Column(name, numeric=False) for name in headings)]
    rows = [
        (s.order, HALT_STRESSES[s.kind].label, level_of(s), s.weakness, s.corrective_action)
        for s in result.weaknesses
    ]
    return Table(_("Weaknesses and actions"), columns, rows)


def _charts(steps: Sequence[HaltStep]) -> Iterator[Chart]:
    """Stresses share a chart only where they share a unit, as cold and heat do."""
    by_unit = defaultdict(list)
    for step in steps:
        if step.level is not None:
            by_unit[key(step.level_unit or ""), "" if step.level_unit else step.kind].append(step)
    for own in by_unit.values():
        title = ", ".join(dict.fromkeys(HALT_STRESSES[step.kind].label for step in own))
        yield Chart(title, partial(_staircase, own))


def _staircase(steps: Sequence[HaltStep]) -> Spec:
    unit, span = steps[0].level_unit, [steps[0].order - 0.5, steps[-1].order + 0.5]
    plot = Plot(
        Axis(_("Step"), {"domain": span, "nice": False}, {"format": "d", "tickMinStep": 1}),
        Axis(f"{_('Level')} ({unit})" if unit else _("Level"), {"padding": 8}),
        [HALT_OUTCOMES[code].label for code in _BY_COLOUR],
    )
    for outcome in HALT_OUTCOMES:
        if own := [step for step in steps if step.outcome == outcome.code]:
            orders, levels = [step.order for step in own], [step.level or 0.0 for step in own]
            tips = [" · ".join(filter(None, [level_of(step), step.weakness])) for step in own]
            left, right = ([order + side for order in orders] for side in (-0.5, 0.5))
            plot.bars(outcome.label, left, right, [0] * len(own), levels, tips)
            plot.points(outcome.label, orders, levels, tips)
    return plot.spec()

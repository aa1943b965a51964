"""The fleet at a glance: tables and charts whose rows lead to studies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rexdb.figures import percent, whole
from rexdb.i18n import _
from rexdb.records.terms import Term
from rexdb.reports.analyses.significance import p_cell
from rexdb.reports.fleet_charts import month_chart, pareto_chart
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Table
from rexdb.studies.fleet import ClassSummary, Fleet
from rexdb.studies.fleet_actors import FALSE_ALARM, BadActor, BadActors

_MOST_BARS = _MOST_ACTORS = 10

# A study, as the arguments of its URL.
Lead = dict[str, str]


@dataclass(frozen=True)
class Panel:
    """`leads` has the study of each row, for as many rows as have one."""

    table: Table
    leads: Sequence[Lead] = ()
    chart: Chart | None = None


def classes_panel(fleet: Fleet) -> Panel:
    counts = [_("Items"), _("In service"), _("Failures"), _("Years in service")]
    columns = [Column(_("Class"), numeric=False), *map(Column, counts)]
    columns.append(Column(_("Failures per item and year"), digits=3))
    rows: list[list[Cell]] = []
    for each in fleet.classes:
        rates = each.rates
        sizes = [each.items, each.in_service, rates.failures, rates.exposure]
        rows.append([each.item_class.label, *sizes, Estimate(rates.rate)])
    caption = _(
        "Rates are over all the watched time in service, that of survivors too, with exact "
        "bounds at %(confidence)s confidence.",
        confidence=percent(fleet.classes[0].rates.confidence),
    )
    leads = [_lead("rates", each.item_class, by=each.telling) for each in fleet.classes]
    return Panel(Table(_("The fleet by class"), columns, rows, caption), leads)


def questions(summary: ClassSummary) -> Iterator[tuple[str, Lead]]:
    """What a newcomer would ask of a class that has failed."""
    item_class, part = summary.item_class, summary.worst_part
    life = _("Which wear out fastest?") if summary.telling else _("How long do they last?")
    yield life, _lead("life", item_class, by=summary.telling)
    if part:
        name = part.label.lower() if part.label[1:].islower() else part.label
        text = _("When should the %(part)s be replaced?", part=name)
        yield text, _lead("replace", item_class, part=part, by=summary.telling_for_part)
    else:
        yield _("When should they be replaced?"), _lead("replace", item_class, by=summary.telling)
    yield _("Is it getting worse?"), _lead("trend", item_class)
    by = summary.telling_for_part if part else summary.telling
    yield _("How many spares do we need?"), _lead("forecast", item_class, part=part, by=by)


def months_panel(fleet: Fleet) -> Panel:
    months, title = fleet.months, _("Failures by month")
    failing = [each for each in fleet.classes if len(each.failures)]
    counts = [each.failures["month"].value_counts().reindex(months).fillna(0) for each in failing]
    by_month = np.array(counts, dtype=int).T.tolist()
    names = [f"{1970 + month // 12}-{month % 12 + 1:02}" for month in months]
    totals = [(name, sum(own)) for name, own in zip(names, by_month, strict=True)]
    columns = [Column(_("Month"), numeric=False), Column(_("All classes"))]
    columns += [Column(each.item_class.label) for each in failing]
    rows = [[*total, *own] for total, own in zip(totals, by_month, strict=True)]
    caption = _(
        "From %(first)s to %(last)s. The last month may be incomplete, and a growing fleet fails "
        "more often without getting worse.",
        first=names[0],
        last=names[-1],
    )
    chart = Chart(title, lambda: month_chart(totals), caption)
    return Panel(Table(title, columns, rows[::-1], folded=True), chart=chart)


@dataclass(frozen=True)
class _Bar:
    name: str
    amount: float
    lead: Lead


def pareto_panels(fleet: Fleet) -> Iterator[Panel]:
    failures = sum(len(each.failures) for each in fleet.classes)
    costed = sum(int(each.failures["cost"].count()) for each in fleet.classes)
    count, share = _("Failures"), _("Share of all failures")
    yield _pareto(_("Failures by mode"), _("Mode"), count, share, _bars(fleet, "mode"))
    yield _pareto(_("Failures by part"), _("Part"), count, share, _bars(fleet, "part"))
    if bars := _bars(fleet, "part", by_cost=True):
        caption = _(
            "Failures with a recorded cost: %(costed)s of %(all)s.",
            costed=whole(costed),
            all=whole(failures),
        )
        share = _("Share of the recorded cost")
        yield _pareto(_("Cost by part"), _("Part"), _("Cost"), share, bars, caption)


def _bars(fleet: Fleet, way: str, *, by_cost: bool = False) -> list[_Bar]:
    bars = []
    for each in fleet.classes:
        item_class, costs = each.item_class, each.failures.groupby(f"{way}_id")["cost"]
        amounts = (costs.sum() if by_cost else costs.size()).to_dict()
        terms = item_class.modes if way == "mode" else item_class.parts
        for number, term in {**{term.id: term for term in terms}, 0: None}.items():
            if amounts.get(number):
                name = f"{item_class.label} · {term.label if term else _('Not given')}"
                lead = _lead("life", item_class, **{way: term})
                unnamed = _lead("rates", item_class) | {"by": "mode"}
                bars.append(_Bar(name, amounts[number], lead if term else unnamed))
    return sorted(bars, key=lambda bar: -bar.amount)


def _pareto(
    title: str, way: str, amount: str, axis: str, bars: Sequence[_Bar], caption: str = ""
) -> Panel:
    shown, total = bars[:_MOST_BARS], sum(bar.amount for bar in bars)
    drawn = [(bar.name, bar.amount) for bar in shown]
    if rest := bars[_MOST_BARS:]:
        drawn.append((_("All others"), sum(bar.amount for bar in rest)))
    running = np.cumsum([size for _name, size in drawn]).tolist()
    rows: list[list[Cell]] = [
        [name, size, percent(min(round(so_far / total, 9), 1))]
        for (name, size), so_far in zip(drawn, running, strict=True)
    ]
    columns = [Column(way, numeric=False), Column(amount, digits=7), Column(_("Running total"))]
    chart = Chart(title, lambda: pareto_chart(axis, drawn, total), caption)
    return Panel(Table(title, columns, rows), [bar.lead for bar in shown], chart)


def actors_panel(actors: BadActors) -> Panel:
    shown = actors.found[:_MOST_ACTORS]
    columns = [Column(_("Item or position"), numeric=False), Column(_("Failures"))]
    columns += [Column(_("Expected"), digits=3), Column("p"), Column(_("Class"), numeric=False)]
    rows: list[list[Cell]] = [
        [_actor_name(a), a.failures, a.expected, p_cell(a.p_value), a.item_class.label]
        for a in shown
    ]
    caption = _(
        "Each is set against its class, for its calendar time in service, so a harder duty can be "
        "the cause. Allowing for the number tested (%(tested)s), an even fleet shows any with a "
        "chance of at most %(chance)s.",
        tested=whole(actors.tested),
        chance=percent(FALSE_ALARM),
    )
    if len(shown) < len(actors.found):
        count = whole(len(actors.found))
        rest = _(
            "Only the first %(shown)s of %(rows)s rows are shown.", shown=len(shown), rows=count
        )
        caption = f"{rest} {caption}"
    return Panel(Table(_("Bad actors"), columns, rows, caption), list(map(_actor_lead, shown)))


def _actor_name(actor: BadActor) -> str:
    if actor.position is None:
        return _("Item %(item)s", item=actor.equipment)
    if actor.position == actor.equipment:  # an import names a position after its item
        return _("Item %(item)s", item=f"{actor.equipment} ({actor.site})")
    place = f"{actor.position} ({actor.site})"
    if actor.equipment is None:
        return _("Position %(position)s", position=place)
    return _("Item %(item)s at %(position)s", item=actor.equipment, position=place)


def _actor_lead(actor: BadActor) -> Lead:
    lead = _lead("rates", actor.item_class) | {"by": "mode"}
    if actor.equipment:
        return lead | {"where.equipment": actor.equipment}
    return lead | {"where.position": actor.position or "", "site": actor.site or ""}


def _lead(question: str, item_class: Term, **chosen: Term | None) -> Lead:
    terms = {name: term.code for name, term in chosen.items() if term}
    return {"question": question, "class": item_class.code, **terms}

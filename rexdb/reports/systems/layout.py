"""A system's result, laid out."""

from rexdb.figures import NOTHING, figure, percent, whole
from rexdb.i18n import _
from rexdb.reports.layout import EXTRAPOLATED, Cell, Chart, Column, Estimate, Layout, Table
from rexdb.reports.systems import wording
from rexdb.reports.systems.curves import curve_charts, importance_chart
from rexdb.reports.systems.diagram import block_diagram
from rexdb.reports.systems.headline import headline
from rexdb.reports.systems.wording import chance, chance_cell, named
from rexdb.stats import Quantity
from rexdb.studies.systems import SystemResult

_CUT_SETS_SHOWN = 25


def lay_out(result: SystemResult) -> Layout:
    charts = [diagram_of(result), *curve_charts({_("System"): result})]
    if len(result.importance) > 1 and any(result.criticality.values()):
        charts.append(importance_chart(result))
    tables = [] if result.prediction.is_timeless else [_reliability(result), _lives(result)]
    tables += [_importance(result), *_cut_sets(result), _blocks(result), *_upkeep(result)]
    title = wording.title_of(result)
    return Layout(
        title, headline(result), _figures(result), charts, tables, result.notes, _facts(result)
    )


def diagram_of(result: SystemResult) -> Chart:
    definition = result.definition
    return block_diagram(definition.top, definition.groups, definition.labels, result.criticality)


def life_rows(result: SystemResult) -> list[tuple[str, Estimate]]:
    prediction, beyond = result.prediction, result.unwatched
    lives = zip(result.options.b_lives, prediction.b_lives, beyond.b_lives, strict=True)
    return [
        (_("MTTF"), Estimate(prediction.mttf, bool(beyond.mttf))),
        *((f"B{figure(share, 6)}", Estimate(life, bool(far))) for share, life, far in lives),
    ]


def availability_words(result: SystemResult) -> str:
    up = result.availability.up
    if up is None:
        return NOTHING
    if result.availability.is_lower_bound:  # so of its bounds, only the lower bounds anything
        return _("at least %(lower)s", lower=chance(up.lower or up.value).removeprefix("> "))
    return wording.chance_with_bounds(up)


def bounds_caption(*results: SystemResult) -> str:
    sentences = []
    if any(result.prediction.draws for result in results):
        level = percent(results[0].options.confidence)
        sentences.append(_("Bounds are at %(level)s confidence.", level=level))
    if any(note.code == "extrapolated" for result in results for note in result.notes):
        sentences.append(_("%(mark)s marks an extrapolated figure.", mark=EXTRAPOLATED))
    return " ".join(sentences)


def _figures(result: SystemResult) -> list[tuple[str, str]]:
    prediction, beyond = result.prediction, result.unwatched
    reliability = chance(prediction.reliability[0].value) + EXTRAPOLATED * bool(beyond.times[0])
    figures = [(_("Reliability"), reliability)]
    if prediction.mttf.value is not None:
        mean = figure(prediction.mttf.value) + EXTRAPOLATED * bool(beyond.mttf)
        figures.append((result.model.unit.heading(_("MTTF")), mean))
    if result.availability.up:
        figures.append((_("Availability"), availability_words(result)))
    return [*figures, (_("Blocks"), whole(len(result.importance)))]


def _facts(result: SystemResult) -> list[tuple[str, str]]:
    model, facts = result.model, []
    if model.timed:
        facts.append((_("Clock"), model.clock.words if model.clock else _("As in the typed laws")))
    if draws := result.prediction.draws:
        text = _("%(draws)s draws, seed %(seed)s", draws=whole(draws), seed=result.options.seed)
        facts.append((_("Bounds"), text))
    scopes = {name: source.scope for name, source in model.sources.items() if source.scope}
    described: dict[str, list[str]] = {}
    for name, scope in scopes.items():
        described.setdefault(" · ".join(words for _kind, words in scope.facts), []).append(name)
    return facts + [(", ".join(names), words) for words, names in described.items()]


def _reliability(result: SystemResult) -> Table:
    prediction, unit = result.prediction, result.model.unit
    columns = [
        Column(unit.heading(_("Time from now")), digits=6),
        Column(_("Reliability")),
        Column(_("Chance of failing"), digits=3),
        Column(unit.per(_("Hazard")), digits=3),
    ]
    figures = prediction.reliability, prediction.unreliability, prediction.hazard
    rows: list[list[Cell]] = [
        [
            float(time),
            chance_cell(works, bool(far)),
            Estimate(fails, bool(far)),
            Estimate(hazard, bool(far)),
        ]
        for time, far, works, fails, hazard in zip(
            result.times, result.unwatched.times, *figures, strict=True
        )
    ]
    return Table(_("Reliability"), columns, rows, bounds_caption(result))


def _lives(result: SystemResult) -> Table:
    columns = [Column(_("Life"), numeric=False), Column(result.model.unit.heading(_("Estimate")))]
    return Table(_("Life of the system"), columns, life_rows(result))


def _importance(result: SystemResult) -> Table:
    columns = [
        Column(_("Block"), numeric=False),
        Column(_("Its reliability")),
        *(Column(name, digits=3) for name in (_("Improvement"), _("Criticality"), "Birnbaum")),
    ]
    rows: list[list[Cell]] = [
        [
            named(result, name),
            chance_cell(Quantity(result.block_reliability(name))),
            each.improvement,
            each.criticality,
            each.birnbaum,
        ]
        for name, each in result.importance.items()
    ]
    caption = _(
        "Improvement is the reliability that the system would gain if the block never failed, and "
        "criticality is that as a share of its unreliability. Birnbaum's measure is its "
        "reliability with the block working less that with it failed. The order follows the "
        "estimates, not their bounds."
    )
    title = _("Importance")
    if not result.prediction.is_timeless:
        title = _("Importance at %(time)s", time=result.model.unit.of(result.times[0], 6))
    return Table(title, columns, rows, caption)


def _cut_sets(result: SystemResult) -> list[Table]:
    if (found := result.cut_sets) is None:
        return []
    rows = [(", ".join(cut), len(cut)) for cut in found.smallest[:_CUT_SETS_SHOWN]]
    caption = _("The system fails once all the blocks of one set have failed.")
    if found.total > len(rows):
        total = whole(found.total) if found.total < 10**15 else _power(found.total)
        caption += " " + _(
            "These are the %(shown)s smallest of %(total)s. The JSON lists up to 1,000.",
            shown=len(rows),
            total=total,
        )
    columns = [Column(_("Blocks"), numeric=False), Column(_("Size"))]
    return [Table(_("Minimal cut sets"), columns, rows, caption, folded=True)]


def _power(count: int) -> str:
    """Which may be past any float."""
    digits = str(count)
    return f"{figure(int(digits[:3]) / 100)}e{len(digits) - 1}"


def _blocks(result: SystemResult) -> Table:
    columns = [Column(name, numeric=False) for name in (_("Block"), _("Law"), _("Source"))]
    rows: list[list[Cell]] = []
    for name, source in result.model.sources.items():
        unit = source.clock.unit if source.clock else result.model.unit
        rows.append(
            [
                name,
                wording.law_words(source),
                wording.source_words(source),
                unit.of(source.age) if source.age else None,
                result.model.duty_used(name),
            ]
        )
    columns += [Column(_("Age")), Column(_("Duty"))]
    return Table(_("Blocks"), columns, rows, folded=True)


def _upkeep(result: SystemResult) -> list[Table]:
    rows = [
        (named(result, name), each.mtbf, each.repair, chance_cell(Quantity(each.availability)))
        for name, each in result.availability.blocks.items()
    ]
    headings = _("Hours between failures"), _("Hours to repair"), _("Availability")
    columns = [Column(_("Block"), numeric=False), *map(Column, headings)]
    return [Table(_("Availability"), columns, rows, folded=True)] if rows else []

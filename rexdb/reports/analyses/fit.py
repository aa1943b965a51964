"""Fitted laws."""

from collections.abc import Iterator, Sequence

from rexdb import stats
from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.analyses import common
from rexdb.reports.analyses.fit_headline import contrast, headline
from rexdb.reports.analyses.fit_json import as_json
from rexdb.reports.analyses.significance import p_cell
from rexdb.reports.layout import EXTRAPOLATED, Cell, Chart, Column, Estimate, Layout, Table
from rexdb.reports.life_charts import probability_plot
from rexdb.studies.curving import Curving
from rexdb.studies.fit import CombinedLaw, FitResult
from rexdb.studies.fitted_law import LAW_NAMES, METHOD_NAMES, PARAMETER_NAMES, Figures, FittedLaw
from rexdb.studies.notes import Note
from rexdb.studies.study import GroupResult

__all__ = ["METHOD_NAMES", "as_json", "contrast", "lay_out", "side_by_side", "why_not"]

_CRITERIA = {"aicc": "AICc", "aic": "AIC", "r": "r"}


def lay_out(result: FitResult) -> Layout:
    sample = result.sample
    if not len(sample.data):
        return common.nothing_to_show(sample, result.notes)
    title, figures, facts = sample.scope.title, common.sample_figures(sample), sample.scope.facts
    if not result.laws:
        return Layout(title, why_not(result), figures, notes=result.notes, facts=facts)
    columns = [Column(_("Law"), numeric=False), *_law_columns(result)]
    columns += [Column(_CRITERIA[result.ranked_by], digits=6), Column(_("Fit (p)"))]
    rows: list[list[Cell]] = [
        [law.name, *_law_cells(law), getattr(law.fit, result.ranked_by), goodness_cell(law)]
        for law in result.laws
    ]
    caption = f"{_caption(result, result.laws)} {_('A small p speaks against the law.')}"
    tables = [_combined_table(result, result.combined)] if result.combined else []
    tables.append(Table(_("Fits, best first"), columns, rows, caption))
    if result.curving and result.curving.rivals:
        tables.append(_rivals_table(result.curving))
    notes = [*result.notes, *(Note("refused", text, warning=False) for text in _refusals(result))]
    charts = list(_own_plots(result)) if sample.data.failures else []
    return Layout(title, headline(result), figures, charts, tables, notes, facts)


def goodness_cell(law: FittedLaw) -> Cell:
    return None if law.goodness.p_value is None else p_cell(law.goodness.p_value)


def _combined_table(result: FitResult, combined: CombinedLaw) -> Table:
    caption = _("The life of an item that is open to all of them, each by its own law.")
    if combined.law.bounds:
        caption += " " + common.bounds_named("wald", result.options.confidence)
    return Table(_("Groups combined"), _law_columns(result)[1:], [_cells(combined)], caption)


def _rivals_table(curving: Curving) -> Table:
    columns = [Column(_("Explanation"), numeric=False), Column(_("Gain in AICc"), digits=3)]
    rows: list[list[Cell]] = [[rival.name, rival.gain] for rival in curving.rivals]
    caption = [_("Against the plain Weibull law. A gain under 2 means little.")]
    caption += [
        _("%(law)s: %(reason)s", law=rival.name, reason=rival.reason)
        for rival in curving.rivals
        if rival.reason
    ]
    return Table(_("Why the Weibull plot curves"), columns, rows, " ".join(caption))


def _own_plots(result: FitResult) -> Iterator[Chart]:
    """The best law's, and the Weibull's with what explains its curve."""
    best, weibull = result.laws[0], result.law("weibull")
    rival = result.curving and result.curving.better
    if not (rival and best is weibull):
        yield _plot([(best.name, result, best)])
    if rival and rival.law and weibull:
        yield _plot([(weibull.name, result, weibull)], others=[(rival.name, rival.law)])


def why_not(result: FitResult) -> str:
    """Why no law at all could be fitted."""
    empty = next((note.text for note in result.notes if note.code == "empty"), None)
    reasons = {refused.reason for refused in result.refused}
    return empty or (reasons.pop() if len(reasons) == 1 else " ".join(_refusals(result)))


def side_by_side(by: str, groups: Sequence[GroupResult[FitResult]]) -> tuple[list[Chart], Table]:
    first = groups[0].result
    name = first.options.common_law
    laws = [group.result.law(name) for group in groups]
    columns = _law_columns(first)
    cells = [_law_cells(law) if law else [None] * len(columns) for law in laws]
    caption = _("Each group under the %(law)s law.", law=_(LAW_NAMES[name]))
    caption += " " + _caption(first, [law for law in laws if law])
    table = common.group_table(by, groups, columns, cells, caption)
    shown, omitted = common.largest([group for group in groups if len(group.result.sample.data)])
    series = [(g.label, g.result, law) for g in shown if (law := g.result.law(name))]
    series = [each for each in series if each[2].fit.failures]
    colours = [group.label for group in shown]
    return [_plot(series, omitted, colours=colours)] if series else [], table


def _plot(
    series: Sequence[tuple[str, FitResult, FittedLaw]],
    remark: str = "",
    others: Sequence[tuple[str, stats.Fitted]] = (),
    colours: Sequence[str] = (),
) -> Chart:
    drawn = [(label, result.sample, law) for label, result, law in series]
    return Chart(
        _("Probability plot (%(law)s)", law=series[0][2].name),
        lambda: probability_plot(drawn, others, colours),
        f"{_('Where the law suits, the points follow its line.')} {remark}".strip(),
    )


def _law_columns(result: FitResult) -> list[Column]:
    unit, options = result.sample.scope.unit, result.options
    since = figure(options.survived, 6)
    return [
        Column(_("Parameters")),
        Column(unit.heading(_("Mean life"))),
        *(Column(f"B{figure(share)}") for share in options.b_lives),
        *(Column(f"R({figure(age, 6)})") for age in options.ages),
        *([Column(_("Life left at %(age)s", age=since))] if options.survived is not None else []),
        *(Column(f"R({figure(age, 6)} | {since})") for age in options.asked.later_ages),
    ]


def parameters_cell(law: FittedLaw) -> Cell:
    return tuple(
        Estimate(quantity, name=_(PARAMETER_NAMES.get(name, name)))
        for name, quantity in law.fit.parameters.items()
    )


def _law_cells(law: FittedLaw) -> list[Cell]:
    return [parameters_cell(law), *_cells(law)]


def _cells(figures: Figures) -> list[Cell]:
    return [Estimate(each.quantity, each.extrapolated) for each in figures.all]


def _caption(result: FitResult, laws: Sequence[FittedLaw]) -> str:
    options, kinds = result.options, {law.fit.bounds for law in laws}
    facts = {"method": _(METHOD_NAMES[options.method]), "confidence": percent(options.confidence)}
    if options.method != "mle":
        sentences = [_("%(method)s, which gives no bounds.", **facts)]
    elif kinds == {"exact"}:
        sentences = [_("One-sided bounds at %(confidence)s confidence.", **facts)]
    elif kinds >= {"wald", "likelihood"}:
        text = _(
            "%(method)s, with bounds at %(confidence)s confidence: by likelihood ratio under 500 "
            "failures or with a vague shape, and otherwise Wald's.",
            **facts,
        )
        sentences = [text]
    elif "wald" in kinds:
        sentences = [_("%(method)s, with Wald bounds at %(confidence)s confidence.", **facts)]
    else:
        text = _("%(method)s, with likelihood-ratio bounds at %(confidence)s confidence.", **facts)
        sentences = [text]
    if options.b_lives:
        share = options.b_lives[0]
        name, part = f"B{figure(share)}", percent(share / 100)
        sentences.append(_("%(name)s is the age by which %(share)s fail.", name=name, share=part))
    if any(law.any_extrapolated for law in laws):
        sentences.append(_("%(mark)s Extrapolated.", mark=EXTRAPOLATED))
    return " ".join(sentences)


def _refusals(result: FitResult) -> list[str]:
    return [
        _("%(law)s: %(reason)s", law=_(LAW_NAMES[refused.distribution]), reason=refused.reason)
        for refused in result.refused
    ]

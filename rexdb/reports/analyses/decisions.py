"""What the analyses that act on a fitted law both say."""

from collections.abc import Sequence

from rexdb.i18n import _
from rexdb.reports.analyses import common
from rexdb.reports.analyses.common import Json
from rexdb.reports.analyses.fit import goodness_cell, parameters_cell
from rexdb.reports.layout import Chart, Column, Layout, Table
from rexdb.studies.decisions import Decision


def laid_out(
    result: Decision, headline: str, charts: Sequence[Chart] = (), tables: Sequence[Table] = ()
) -> Layout:
    sample, notes = result.sample, [note for note in result.notes if note.text != headline]
    if any(note.code == "poor-fit" and note.warning for note in notes):
        headline += " " + _("The law fits poorly, so take this as a rough guide.")
    tables = [*tables, *_law_table(result)]
    figures = common.sample_figures(sample)
    return Layout(sample.scope.title, headline, figures, charts, tables, notes, sample.scope.facts)


def _law_table(result: Decision) -> list[Table]:
    if (law := result.law) is None:
        return []
    columns = [Column(_("Law"), numeric=False), Column(_("Parameters")), Column(_("Fit (p)"))]
    caption = common.bounds_named(law.fit.bounds, result.confidence)
    row = [law.name, parameters_cell(law), goodness_cell(law)]
    caption += " " + _("A small p speaks against the law.")
    return [Table(_("The law behind it"), columns, [row], caption)]


def decision_json(result: Decision) -> Json:
    fit = result.law and result.law.fit
    return {
        "distribution": fit and fit.distribution,
        "bounds": fit and fit.bounds,
        "confidence": result.confidence,
        **common.sample_json(result.sample, result.notes),
        "parameters": fit and {name: common.quantity_json(q) for name, q in fit.parameters.items()},
        "after_failure": "renew" if result.renewed else "minimal",
        "refused": result.refusal or None,
    }

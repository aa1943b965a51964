"""The condition of an item or of a class, on a page and as a report."""

from dataclasses import replace

import pandas as pd

from rexdb.figures import figure, whole
from rexdb.i18n import _
from rexdb.reports.documents import Document
from rexdb.reports.layout import Chart, Layout
from rexdb.reports.testing.degradation import METHOD
from rexdb.reports.testing.degradation_charts import readings_chart
from rexdb.reports.testing.report import method_report
from rexdb.studies.condition import Condition
from rexdb.studies.testing.degradation import DegradationResult


def threshold_words(result: DegradationResult, unit: str | None) -> str:
    value = f"{figure(result.options.threshold, 6)} {unit or ''}".strip()
    if result.rising:
        return _("Fails at %(value)s or more", value=value)
    return _("Fails at %(value)s or less", value=value)


def why_no_life(condition: Condition) -> str:
    if not condition.paths.rows:
        return _("It has not been measured since it was renewed.")
    return _("This indicator has no threshold yet, so there is no remaining life.")


def item_layout(condition: Condition, result: DegradationResult | None) -> Layout:
    paths = condition.paths
    if result:
        layout = METHOD.lay_out(result)
        return replace(layout, figures=layout.figures[1:])  # one path needs no count
    return Layout(
        paths.name,
        why_no_life(condition),
        [(_("Readings"), whole(len(paths.rows)))],
        [Chart(_("Measurements"), lambda: readings_chart(paths))] if paths.rows else [],
        notes=paths.notes,
        facts=paths.facts,
    )


def condition_report(result: DegradationResult, simulated: bool) -> Document:
    """A workbook gets the readings too, in the layout that `rexdb test degradation` reads."""
    readings = pd.DataFrame(list(result.paths.rows), columns=["equipment", "time", "value"])
    return replace(
        method_report(METHOD, result.options, result),
        title=result.paths.name,
        subtitle=_("Condition and remaining life"),
        data=[(_("Measurements"), readings)],
        simulated=simulated,
    )

"""Each analysis's layout and JSON. A new one adds a module and a line here, and no renderer."""

from dataclasses import replace
from typing import Any, cast

from rexdb.i18n import _
from rexdb.reports.analyses import (
    compare,
    curve,
    fit,
    forecast,
    life_table,
    ranks,
    rates,
    regress,
    replacement,
    trend,
)
from rexdb.reports.analyses.common import Presenter, group_warnings, groups_json
from rexdb.reports.layout import Layout
from rexdb.studies.compare import Comparison
from rexdb.studies.decisions import ForecastResult, ReplaceResult
from rexdb.studies.estimate import CurveResult, RanksResult, TableResult
from rexdb.studies.fit import FitResult
from rexdb.studies.notes import Note
from rexdb.studies.rates import RatesResult
from rexdb.studies.regress import RegressionResult
from rexdb.studies.study import Study
from rexdb.studies.trend import TrendResult

# With more groups than this, their one table says all that anyone will read.
MOST_SECTIONS = 12

_PRESENTERS: dict[type, Presenter] = {
    CurveResult: curve,
    RanksResult: ranks,
    TableResult: life_table,
    FitResult: fit,
    ForecastResult: forecast,
    ReplaceResult: replacement,
}
# These take in all groups at once, so none is ever set beside another.
_ACROSS_GROUPS = {Comparison: compare, RegressionResult: regress}
# These give each group a row of one table, and no section of its own.
_WHOLE_STUDY = {RatesResult: rates, TrendResult: trend}


def lay_out(study: Study[Any]) -> Layout:
    if own := _WHOLE_STUDY.get(type(study.whole)):
        return cast(Layout, own.lay_out(study))
    if across := _ACROSS_GROUPS.get(type(study.whole)):
        return cast(Layout, across.lay_out(study.whole))
    presenter = _PRESENTERS[type(study.whole)]
    whole = presenter.lay_out(study.whole)
    if study.by is None or not study.groups:
        return whole
    charts, table = presenter.side_by_side(study.by.label, study.groups)
    sections = [
        replace(
            presenter.lay_out(group.result),
            title=_("%(attribute)s: %(group)s", attribute=study.by.label, group=group.label),
            facts=(),
        )
        for group in (study.groups if len(study.groups) <= MOST_SECTIONS else ())
    ]
    # A mixture can age in a way that none of its groups does.
    together = whole.headline and _("All groups together: %(answer)s", answer=whole.headline)
    if isinstance(study.whole, ForecastResult):
        together = forecast.by_own_laws(study) or together
    return replace(
        whole,
        headline=presenter.contrast(study.groups) or together,
        charts=charts or whole.charts,
        tables=[table, *whole.tables],
        notes=[*map(_of_the_whole, whole.notes), *group_warnings(study)],
        sections=sections,
    )


def _of_the_whole(note: Note) -> Note:
    """Groups that differ make one law for all fit badly, which says nothing against their own."""
    if note.code not in ("curved", "poor-fit"):
        return note
    return replace(note, text=_("All groups together: %(answer)s", answer=note.text), warning=False)


def as_json(study: Study[Any]) -> dict[str, Any]:
    if own := _WHOLE_STUDY.get(type(study.whole)):
        return cast(dict[str, Any], own.as_json(study))
    if across := _ACROSS_GROUPS.get(type(study.whole)):
        return cast(dict[str, Any], across.as_json(study.whole))
    presenter = _PRESENTERS[type(study.whole)]
    return presenter.as_json(study.whole) | groups_json(study, presenter.as_json)

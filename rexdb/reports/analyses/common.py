"""What the analyses of a source all say."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from rexdb.figures import figure, percent, whole
from rexdb.i18n import _
from rexdb.reports.charts import MOST_SERIES
from rexdb.reports.layout import Cell, Chart, Column, Layout, Table
from rexdb.stats import Quantity
from rexdb.studies.notes import Note, some_of
from rexdb.studies.sample import Sample
from rexdb.studies.source import Scope
from rexdb.studies.study import GroupResult, Study

Json = dict[str, Any]


class Presenter(Protocol):
    def lay_out(self, result: Any) -> Layout: ...

    def side_by_side(
        self, by: str, groups: Sequence[GroupResult[Any]]
    ) -> tuple[list[Chart], Table]: ...

    def contrast(self, groups: Sequence[GroupResult[Any]]) -> str:
        """How the groups differ, where the analysis can say so."""

    def as_json(self, result: Any) -> Json: ...


def sample_figures(sample: Sample) -> list[tuple[str, str]]:
    data = sample.data
    figures = [
        (_("Failures"), whole(data.failures)),
        (_("Suspensions"), whole(data.suspensions)),
        (sample.scope.unit.heading(_("Exposure")), figure(data.exposure)),
    ]
    if "item_id" in sample.rows:
        figures.insert(0, (_("Items"), whole(sample.rows["item_id"].nunique())))
    return figures


def nothing_to_show(sample: Sample, notes: Sequence[Note]) -> Layout:
    return unanswered(sample.scope, sample_figures(sample), notes)


def unanswered(scope: Scope, figures: Sequence[tuple[str, str]], notes: Sequence[Note]) -> Layout:
    """An explanation in place of an answer."""
    reason = next((note for note in notes if note.code in ("empty", "no-failure")), None)
    return Layout(
        scope.title,
        reason.text if reason else _("No life is left to analyse, for the reasons below."),
        figures,
        notes=[note for note in notes if note is not reason],
        facts=scope.facts,
    )


def bounds_named(bounds: str | None, confidence: float) -> str:
    level = percent(confidence)
    if bounds == "wald":
        return _("Wald bounds at %(confidence)s confidence.", confidence=level)
    return _("Likelihood-ratio bounds at %(confidence)s confidence.", confidence=level)


def group_warnings(study: Study[Any]) -> Iterator[Note]:
    """A warning that only a group has must not hide in its fold."""
    said = {note.code for note in study.whole.notes if note.warning}
    labels = [
        group.label
        for group in study.groups
        if any(note.warning and note.code not in said for note in group.result.notes)
    ]
    if labels:
        text = _(
            "Some groups have too few failures, extrapolated figures or other warnings of their "
            "own (%(groups)s). Read those before quoting them.",
            groups=some_of(labels),
        )
        yield Note("group-warnings", text)


def group_table(
    by: str,
    groups: Sequence[GroupResult[Any]],
    columns: Sequence[Column] = (),
    cells: Sequence[Sequence[Cell]] = (),
    caption: str = "",
) -> Table:
    """One row a group: its size, then the analysis's own cells."""
    unit = groups[0].result.sample.scope.unit
    sizes = [Column(_("Failures")), Column(_("Suspensions")), Column(unit.heading(_("Exposure")))]
    rows = []
    for group, own in zip(groups, cells or [()] * len(groups), strict=True):
        data = group.result.sample.data
        rows.append([group.label, data.failures, data.suspensions, data.exposure, *own])
    return Table(_("Groups"), [Column(by, numeric=False), *sizes, *columns], rows, caption)


def largest(groups: Sequence[GroupResult[Any]]) -> tuple[list[GroupResult[Any]], str]:
    """The groups that a chart has room for, in their order, and a caption if some are missing."""
    ranked = sorted(groups, key=lambda group: -group.result.sample.data.failures)[:MOST_SERIES]
    shown = [group for group in groups if any(group is kept for kept in ranked)]
    caption = _("Only the %(shown)s groups with most failures are drawn.", shown=len(shown))
    return shown, caption if len(shown) < len(groups) else ""


def sample_json(sample: Sample, notes: Iterable[Note]) -> Json:
    return {
        **sample.scope.settings,
        "unit": sample.scope.unit.code,
        "failures": sample.data.failures,
        "suspensions": sample.data.suspensions,
        "exposure": sample.data.exposure,
        "estimated_exposure": float(sample.rows["estimated"].sum()),
        "notes": notes_json(notes),
    }


def notes_json(notes: Iterable[Note]) -> list[Json]:
    return [{"code": note.code, "text": note.text} for note in notes]


def groups_json(study: Study[Any], as_json: Callable[[Any], Json]) -> Json:
    if not study.by:
        return {}
    groups = {group.code: {"label": group.label, **as_json(group.result)} for group in study.groups}
    return {"by": study.by.code, "groups": groups}


def fields_json(source: object, *names: str) -> Json:
    values = {name: getattr(source, name) for name in names}
    return {
        name: quantity_json(value) if isinstance(value, Quantity) else value
        for name, value in values.items()
    }


def quantity_json(quantity: Quantity) -> Json:
    return {"value": quantity.value, "lower": quantity.lower, "upper": quantity.upper}


def rows_of(source: object, *names: str) -> list[Json]:
    """Some of a result's arrays as rows of plain numbers, with `None` for what does not exist."""
    columns = [np.asarray(getattr(source, name)).tolist() for name in names]
    return [
        {
            name: value if math.isfinite(value) else None
            for name, value in zip(names, row, strict=True)
        }
        for row in zip(*columns, strict=True)
    ]

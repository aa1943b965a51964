"""Running an analysis on a source, whole and by group."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar, runtime_checkable

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.computable import check_computable
from rexdb.studies.notes import Note
from rexdb.studies.source import Grouping, Lives, Source

R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)


class Analysis(Protocol[R_co]):
    """An options object that knows how to answer."""

    def run(self, lives: Lives) -> R_co: ...


@dataclass(frozen=True)
class GroupResult(Generic[R]):
    code: str
    label: str
    result: R


@runtime_checkable
class GroupAware(Protocol[R]):
    """An analysis that does less for each group, and can put competing ones together again."""

    def run_group(self, lives: Lives) -> R: ...

    def combine(self, whole: R, by: str, modes: Sequence[GroupResult[R]]) -> R: ...


@dataclass(frozen=True)
class Study(Generic[R]):
    whole: R
    by: Grouping | None = None
    groups: tuple[GroupResult[R], ...] = ()


@runtime_checkable
class SourceAware(Protocol[R]):
    """An analysis that needs more of its source than the lives."""

    def study(self, source: Source, by: str | None = None) -> Study[R]: ...


def run_study(source: Source, analysis: Analysis[R], by: str | None = None) -> Study[R]:
    if isinstance(analysis, SourceAware):
        return analysis.study(source, by)
    return run_groups(source, analysis, by)


def run_groups(source: Source, analysis: Analysis[R], by: str | None) -> Study[R]:
    grouping = source.grouped(by) if by else None
    whole = analysis.run(source.lives())
    run_group = analysis.run_group if isinstance(analysis, GroupAware) else analysis.run
    groups = tuple(
        GroupResult(group.code, group.label, run_group(group.lives))
        for group in (grouping.groups if grouping else ())
    )
    if grouping and grouping.competing and isinstance(analysis, GroupAware):
        whole = analysis.combine(whole, grouping.code, groups)
    return Study(whole, grouping, groups)


def check_confidence(confidence: float, side: str | None = None) -> None:
    if not 0 < confidence < 1:
        raise Invalid("confidence", _("The confidence must lie between 0 and 1, such as 0.95."))
    if side and confidence <= 0.5:
        raise Invalid("confidence", _("A one-sided bound needs a confidence above 0.5."))


def side_notes(side: str | None) -> tuple[Note, ...]:
    if side is None:
        return ()
    lower = _("The bounds are one-sided: each figure is at least its bound.")
    upper = _("The bounds are one-sided: each figure is at most its bound.")
    return (Note("one-sided", lower if side == "lower" else upper, warning=False),)


def check_ages(field: str, *ages: float) -> None:
    if not all(0 <= age < float("inf") for age in ages):
        raise Invalid(field, _("An age must be a finite number, 0 or more."))
    for age in ages:
        check_computable(age, field)


def check_percents(field: str, *percents: float) -> None:
    if not all(0 < percent / 100 < 1 for percent in percents):
        raise Invalid(field, _("A B-life is a percentage between 0 and 100, such as 10."))

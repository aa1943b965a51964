"""The lives that a life analysis can use, and a note on each kind that it cannot."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from rexdb import stats
from rexdb.errors import Refusal
from rexdb.figures import percent
from rexdb.i18n import _, ngettext
from rexdb.studies.notes import Note, some_of
from rexdb.studies.source import Lives, Scope


@dataclass(frozen=True)
class Sample:
    """`rows` and `data` are the same lives, in the same order."""

    scope: Scope
    rows: pd.DataFrame
    data: stats.LifeData
    from_age: float
    notes: tuple[Note, ...]

    @cached_property
    def watched(self) -> stats.WatchedAges | None:
        return stats.watched_ages(self.data)

    @property
    def has_repeats(self) -> bool:
        return any(note.code == "repeat-failures" for note in self.notes)


def usable(lives: Lives, from_age: float = 0.0) -> Sample:
    """With `from_age`, only what was seen after that age."""
    require_ages(lives)
    rows = lives.rows
    unknown = ~rows["age_known"]
    instant = ~unknown & (rows["time"] <= rows["entry"])
    kept = rows[~unknown & ~instant & (rows["time"] > from_age)]
    data = stats.LifeData(
        kept["time"], kept["failed"], kept["entry"], kept["last_ok"], kept["count"]
    )
    notes = (
        *lives.notes,
        *_unknown_ages(rows[unknown]),
        *_zero_lengths(rows[instant & rows["failed"]]),
        *_repeats(kept),
        *estimated_exposure(kept, data.exposure, lives.scope),
        *_late_start(from_age, lives.scope),
    )
    return Sample(lives.scope, kept, data.from_age(from_age), from_age, notes)


def require_ages(lives: Lives) -> None:
    if lives.scope.counts_only:
        raise Refusal(_("A file of failures and exposures tells no ages, so it gives only rates."))


def require_failures(sample: Sample) -> None:
    """For an analysis that has nothing to say without a failure."""
    if not sample.data.failures:
        cause = _("These lives hold no failure, so nothing sets them apart. Widen the study.")
        if not len(sample.data):
            cause = _("No life is left to analyse, for the reasons below.")
        raise Refusal("\n".join([cause, *(note.text for note in sample.notes)]))


def _unknown_ages(rows: pd.DataFrame) -> Iterator[Note]:
    if len(rows):
        text = ngettext(
            "%(num)s row is set aside because the item's age is not known (failures: "
            "%(failures)s). An item counts from its first renewal.",
            "%(num)s rows are set aside because the items' ages are not known (failures: "
            "%(failures)s). An item counts from its first renewal.",
            int(rows["count"].sum()),
            failures=int(rows["count"][rows["failed"]].sum()),
        )
        yield Note("unknown-age", text, warning=False)


def _zero_lengths(rows: pd.DataFrame) -> Iterator[Note]:
    if len(rows):
        text = ngettext(
            "%(num)s failure is set aside because no watched time comes before it (%(where)s). "
            "It may be a duplicate report, or a unit that never worked.",
            "%(num)s failures are set aside because no watched time comes before them (%(where)s). "
            "They may be duplicate reports, or units that never worked.",
            int(rows["count"].sum()),
            where=whose(rows),
        )
        yield Note("zero-length", text)


def _repeats(rows: pd.DataFrame) -> Iterator[Note]:
    failures = rows[rows["failed"]]
    if repeats := int(failures["life"].duplicated().sum()):
        text = ngettext(
            "%(num)s failure is not the first of its life. So this describes how often repaired "
            "items fail, not how long one lasts, and weak items that fail again and again make "
            "its bounds too narrow. Rates and trends suit such data better.",
            "%(num)s failures are not the first of their life. So this describes how often "
            "repaired items fail, not how long one lasts, and weak items that fail again and "
            "again make its bounds too narrow. Rates and trends suit such data better.",
            repeats,
        )
        yield Note("repeat-failures", text)


def estimated_exposure(rows: pd.DataFrame, exposure: float, scope: Scope) -> Iterator[Note]:
    estimated = float(rows["estimated"].sum())
    if estimated > 1e-9 * exposure:
        share = min(estimated / exposure, 1)
        text = _(
            "%(share)s of the exposure (%(amount)s) was not read from a meter, but estimated from "
            "an item's mean rate or its position's duty.",
            share=percent(share, 2),
            amount=scope.unit.of(estimated),
        )
        yield Note("estimated-exposure", text, warning=share > 0.25)


def _late_start(from_age: float, scope: Scope) -> Iterator[Note]:
    if from_age:
        text = _(
            "Only what was seen after the age of %(age)s is used.", age=scope.unit.of(from_age)
        )
        yield Note("from-age", text, warning=False)


def whose(rows: pd.DataFrame) -> str:
    if "line" in rows:
        return some_of(_("line %(line)s", line=line) for line in rows["line"].head(10))
    return some_of(rows["equipment"])

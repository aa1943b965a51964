"""From the rows of a growth test to its failures on one clock."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rexdb.errors import Invalid, Refusal
from rexdb.figures import figure, whole
from rexdb.i18n import _, field_name
from rexdb.stats import Recurrences
from rexdb.stats.testing.growth import LEAST_FAILURES, GrowthTest, pooled
from rexdb.studies.notes import Note, some_of
from rexdb.studies.sample import require_ages
from rexdb.studies.source import Lives

_MOST_FAILURES = 1_000_000
# Fewer times than this can fall steadily, or add up to less than the test, by chance.
_TELLING = 5


@dataclass(frozen=True)
class GrowthRecord:
    test: GrowthTest
    units: int
    notes: tuple[Note, ...]


def growth_record(lives: Lives, duration: float | None, between: bool) -> GrowthRecord:
    """`duration` is the end of each unit that has no suspension."""
    require_ages(lives)
    rows = lives.rows.assign(mode=lives.rows.get("mode", ""))
    _check_failures(rows)
    if between:
        rows = _accumulated(rows)
    if (rows["failed"] & (rows["time"] == 0)).any():
        text = _("A failure at time 0 has no place on a growth curve. Correct or remove its row.")
        raise Refusal(text)
    # A suspension that has a mode is a failure of another mode, and ends nothing.
    stops = ~rows["failed"] & (rows["mode"] == "")
    last = rows.groupby("equipment")["time"].transform("max")
    _check_units(rows, stops & (rows["time"] < last))
    ended = rows["equipment"].isin(rows["equipment"][stops & (rows["time"] == last)])
    columns = rows[["equipment", "time", "failed", "entry", "count"]]
    if duration is not None:
        _check_duration(duration, last, ended)
        ends = columns[~ended].drop_duplicates("equipment")
        columns = pd.concat([columns, ends.assign(time=duration, failed=False, count=1)])
    data = _recurrences(columns)
    test = pooled(data)
    # That the times only ever rise is a doubt for a life analysis, and the rule here.
    notes = [note for note in lives.notes if note.warning and note.code != "repeat-failures"]
    if not between:
        notes += _gap_notes(rows[rows["failed"]], data)
    if data.items > 1:
        notes += _unit_notes(data.items, rows["equipment"][~ended & (duration is None)])
    return GrowthRecord(test, data.items, tuple(notes))


def _check_failures(rows: pd.DataFrame) -> None:
    failures = int(rows["count"][rows["failed"]].sum())
    if not LEAST_FAILURES <= failures <= _MOST_FAILURES:
        text = _(
            "A growth curve needs from %(least)s to %(most)s failures, and this test has "
            "%(count)s.",
            least=LEAST_FAILURES,
            most=whole(_MOST_FAILURES),
            count=whole(failures),
        )
        raise Refusal(text)
    if rows["last_ok"].notna().any() or not rows["age_known"].all():
        text = _(
            "A growth curve needs the test time of each failure, and some here are intervals or "
            "unknown."
        )
        raise Refusal(text)


def _accumulated(rows: pd.DataFrame) -> pd.DataFrame:
    if (rows["entry"] > 0).any() or (rows["failed"] & (rows["count"] > 1)).any():
        text = _("Times between failures need one row each, in order, with no entry or count.")
        raise Invalid("between", text)
    return rows.assign(time=rows.groupby("equipment")["time"].cumsum())


def _check_units(rows: pd.DataFrame, early_stops: "pd.Series[bool]") -> None:
    named = rows["equipment"] != ""
    if named.any() and not named.all():
        raise Refusal(_("Some rows name their equipment and some do not. Name it on every row."))
    entries = pd.MultiIndex.from_frame(rows[["equipment", "entry"]])
    stopped = rows[early_stops]
    stopped = stopped[~pd.MultiIndex.from_frame(stopped[["equipment", "time"]]).isin(entries)]
    if len(stopped):
        text = _(
            "A suspension at %(time)s ends the test, yet later times follow it. If several units "
            "ran, name them in a column equipment. If these are times between failures, choose "
            "%(between)s.",
            time=figure(stopped["time"].iloc[0], 6),
            between=field_name("between"),
        )
        raise Refusal(text)


def _check_duration(duration: float, last: "pd.Series[float]", ended: "pd.Series[bool]") -> None:
    if duration < last.max():
        text = _(
            "%(name)s ends the test before its last recorded time, %(time)s.",
            name=field_name("duration"),
            time=figure(last.max(), 6),
        )
        raise Invalid("duration", text)
    if ended.all() and duration > last.max():
        text = _(
            "A suspension already ends the test at %(time)s. Remove it, or leave out %(name)s.",
            name=field_name("duration"),
            time=figure(last.max(), 6),
        )
        raise Invalid("duration", text)


def _recurrences(rows: pd.DataFrame) -> Recurrences:
    alone = ~rows["equipment"].duplicated(keep=False)
    if (~rows["failed"] & ~alone & (rows["count"] > 1)).any():
        text = _(
            "A suspension counts several units, so the failures must say which unit each belongs "
            "to. Name the units in a column equipment."
        )
        raise Refusal(text)
    data = Recurrences(*(rows[name].to_numpy() for name in rows.columns))
    if data.start.any():
        text = _("A growth curve needs each unit watched from time 0. Check the column “entry”.")
        raise Refusal(text)
    return data


def _gap_notes(failures: pd.DataFrame, data: Recurrences) -> Iterator[Note]:
    steps = failures.groupby("equipment")["time"].diff().dropna()
    newest_first = len(failures) >= _TELLING and (steps <= 0).all()
    totals = np.bincount(data.stretch, data.age * data.count, len(data.end))
    fit_end_to_end = len(steps) >= _TELLING - 1 and (totals <= data.end * (1 + 1e-9)).all()
    if ((steps < 0).any() and not newest_first) or fit_end_to_end:
        text = _(
            "The times are read as test time since the start, but they look like times between "
            "failures: they are out of order, or add up to no more than the test. If they are, "
            "this result is wrong: choose %(between)s.",
            between=field_name("between"),
        )
        yield Note("not-cumulative", text)


def _unit_notes(units: int, unended: "pd.Series[str]") -> Iterator[Note]:
    text = _(
        "The %(units)s units are taken to have run side by side from time 0, and to have had each "
        "fix together. Each row's time is its own unit's; the result is in test time of all units.",
        units=whole(units),
    )
    yield Note("pooled-units", text, warning=False)
    if len(unended):
        text = _(
            "Some units have no suspension (%(units)s), so each is taken to have left the test at "
            "its last failure. If they ran on, the MTBF is too low: give %(duration)s, or a "
            "suspension for each.",
            units=some_of(unended),
            duration=field_name("duration"),
        )
        yield Note("unknown-end", text)

"""What happened on the bench in a life test, as typed or as a file tells it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from rexdb.errors import Invalid, Refusal
from rexdb.figures import figure, whole
from rexdb.i18n import _, field_name
from rexdb.stats import LifeData
from rexdb.studies.notes import Note
from rexdb.studies.source import Lives


class Ending(StrEnum):
    COMPLETE = "complete"
    FAILURE = "failure"
    TIME = "time"


@dataclass(frozen=True)
class Bench:
    """`lives` is None where the times of failure are not exactly known."""

    failures: int
    exposure: float
    ending: Ending
    units: int | None = None
    duration: float | None = None
    withdrawn: int | None = None
    running: int = 0  # at the end
    lives: LifeData | None = None
    notes: tuple[Note, ...] = ()


def typed_bench(
    units: int,
    failures: Sequence[float],
    withdrawn: Sequence[float],
    duration: float | None,
    *,
    replaced: bool,
) -> Bench:
    gone = [*withdrawn] if replaced else [*withdrawn, *failures]
    running, last_failure = units - len(gone), max(failures, default=0.0)
    if running < 0:
        raise _too_many(units, len(failures), len(withdrawn), replaced=replaced)
    end = duration or (last_failure if running else max(gone))
    if not end:
        raise _no_end()
    if duration:
        _check_within("failures", last_failure, duration)
        _check_within("withdrawn", max(withdrawn, default=0.0), duration)
    elif max(withdrawn, default=0.0) > end:
        message = _(
            "A unit was withdrawn after the last failure, so the test did not end there. Give "
            "%(name)s.",
            name=field_name("duration"),
        )
        raise Invalid("duration", message)
    if not running and last_failure > max(gone):
        message = _("A failure comes after every unit was withdrawn. Check the times.")
        raise Invalid("failures", message)

    ending = Ending.TIME if duration or last_failure < end else Ending.FAILURE
    if len(failures) == units and not replaced:
        ending = Ending.COMPLETE
    # A replaced unit's place runs on, so its failure is an instant that adds no time.
    starts = np.nextafter(failures, 0) if replaced else np.zeros(len(failures))
    others = len(withdrawn) + 1
    lives = LifeData(
        [*failures, *withdrawn, end],
        [True] * len(failures) + [False] * others,
        [*starts, *[0.0] * others],
        count=[1] * (len(failures) + len(withdrawn)) + [running],
    )
    exposure, end = sum(gone) + running * end, end if running else max(gone)
    return Bench(len(failures), exposure, ending, units, end, len(withdrawn), running, lives)


def file_bench(lives: Lives, units: int | None, duration: float | None) -> Bench:
    """With more `units` than the file lists, the others ran to the end without failing."""
    rows, notes = lives.rows, list(lives.notes)
    failed, count = rows["failed"].to_numpy(bool), rows["count"].to_numpy(np.int64)
    time, entry, last_ok = (rows[name].to_numpy(float) for name in ("time", "entry", "last_ok"))
    inspected = ~np.isnan(last_ok)
    spans = np.where(inspected, time / 2 + last_ok / 2, time) - entry
    failures, exposure = int(count @ failed), float(count @ spans)
    if not exposure:
        cause = _("The file holds no time on test.")
        raise Refusal("\n".join([cause, *(note.text for note in notes)]))
    if lives.scope.counts_only:
        if units or duration:
            flag = "units" if units else "duration"
            message = _("A file of totals has no use for %(name)s.", name=field_name(flag))
            raise Invalid(flag, message)
        return Bench(failures, exposure, Ending.TIME, notes=tuple(notes))

    # One life may be told in several rows, each entering where the one before ended.
    life = rows["life"].to_numpy(np.int64)
    watched = np.bincount(life, time - entry)[life]
    is_last = ~rows.sort_values("time")["life"].duplicated(keep="last")[rows.index].to_numpy(bool)
    listed = int(count[is_last].sum())
    end, unlisted = duration or float(watched.max()), (units or listed) - listed
    _check_within("duration", float(watched.max()), end)
    if unlisted < 0:
        message = _(
            "The file lists %(listed)s units, which is more than %(name)s.",
            listed=whole(listed),
            name=field_name("units"),
        )
        raise Invalid("units", message)
    if unlisted and not (duration or failures):
        raise _no_end()

    ending = Ending.TIME
    # A failure found at an inspection did not stop the clock, nor does a late entry tell the order.
    if not inspected.any() and not entry.any():
        if failed.all() and not unlisted:
            ending, end = Ending.COMPLETE, float(time.max())
        elif not duration and time[failed].max(initial=0) == end:
            ending = Ending.FAILURE
    notes += _assumptions(ending, inspected=bool(inspected.any()))
    known = None
    if not inspected.any() and rows["age_known"].all() and (time > entry)[failed].all():
        extra = zip((time, failed, entry, count), (end, False, 0.0, unlisted), strict=True)
        ends, flags, starts, counts = (np.append(column, value) for column, value in extra)
        known = LifeData(ends, flags, starts, count=counts)
    running = unlisted + int(count[is_last & ~failed & (watched == end)].sum())
    totals = (failures, exposure + unlisted * end, ending, listed + unlisted, end)
    return Bench(*totals, running=running, lives=known, notes=tuple(notes))


def _assumptions(ending: Ending, *, inspected: bool) -> list[Note]:
    if inspected:
        text = _("A failure known only between two inspections is counted halfway between them.")
        return [Note("interval-midpoints", text, warning=False)]
    if ending is Ending.FAILURE:
        text = _(
            "No unit of the file outlasts the last failure, so the test is taken to have ended "
            "there. If it was stopped at a set time, give %(name)s.",
            name=field_name("duration"),
        )
        return [Note("ended-at-failure", text, warning=False)]
    return []


def _check_within(flag: str, time: float, duration: float) -> None:
    if time > duration * (1 + 1e-12):
        message = _(
            "The time %(time)s is after the end of the test: %(name)s is %(duration)s.",
            time=figure(time, 8),
            name=field_name("duration"),
            duration=figure(duration, 8),
        )
        raise Invalid(flag, message)


def _no_end() -> Invalid:
    message = _("With no failure, give %(name)s.", name=field_name("duration"))
    return Invalid("duration", message)


def _too_many(units: int, failures: int, withdrawn: int, *, replaced: bool) -> Invalid:
    if replaced or withdrawn > units:
        message = _(
            "There are more withdrawals (%(withdrawn)s) than units (%(units)s).",
            withdrawn=whole(withdrawn),
            units=whole(units),
        )
        return Invalid("withdrawn", message)
    counts = {"count": whole(failures + withdrawn), "units": whole(units)}
    cause = _(
        "There are more failures and withdrawals (%(count)s) than units (%(units)s).", **counts
    )
    if not withdrawn:
        cause = _(
            "There are more failures (%(failures)s) than units (%(units)s).",
            failures=whole(failures),
            units=whole(units),
        )
    way_out = _("If failed units were replaced, give %(name)s.", name=field_name("replaced"))
    return Invalid("failures", f"{cause} {way_out}")

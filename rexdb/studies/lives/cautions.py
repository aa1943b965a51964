"""The notes on what a population's records lack."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rexdb.i18n import _, ngettext
from rexdb.records.vocabulary import REMOVAL_DELAY
from rexdb.studies.lives.clocks import Meter
from rexdb.studies.lives.history import History, stamp
from rexdb.studies.lives.rows import Flags, Watch
from rexdb.studies.lives.service import Service
from rexdb.studies.notes import Note, Unit, some_of
from rexdb.studies.selection import FailureFilter


def unreported_failures(history: History, service: Service, watch: Watch) -> Iterator[Note]:
    failures = history.events[history.events["failed"]]
    stamps = stamp(failures["item"], failures["at"])
    earliest = np.maximum(service.start, service.end - int(REMOVAL_DELAY.total_seconds()))
    first = np.searchsorted(stamps, stamp(service.item, earliest))
    reported = np.searchsorted(stamps, stamp(service.item, service.end), "right") > first
    watched = watch.active & (service.end < watch.limit)
    silent = history.installations["for_failure"].to_numpy() & watched & ~reported
    if silent.any():
        text = ngettext(
            "%(num)s removal for failure has no failure recorded (%(items)s). It counts as a "
            "survival, which flatters the result: report that failure.",
            "%(num)s removals for failure have no failure recorded (%(items)s). They count as "
            "survivals, which flatters the result: report those failures.",
            int(silent.sum()),
            items=_names(history, service.item[silent]),
        )
        yield Note("unreported-failure", text)


def unclassified_failures(
    events: pd.DataFrame, failures: FailureFilter, unknown_mode_id: int
) -> Iterator[Note]:
    """Watched failures that a filter drops only because nobody filled that field in."""
    passes = pd.Series(True, events.index)
    might = passes.copy()
    for column, wanted, unknown in (
        ("mode_id", [mode.id for mode in failures.modes], unknown_mode_id),
        ("severity", [severity.code for severity in failures.severities], "unknown"),
        ("part_id", [failures.part.id] if failures.part else [], 0),
    ):
        if wanted:
            passes &= events[column].isin(wanted)
            might &= events[column].isin([*wanted, unknown])
    if count := int((might & ~passes).sum()):
        text = ngettext(
            "%(num)s failure is not counted because its mode, part or severity is unknown. If it "
            "belongs here, the result is too kind.",
            "%(num)s failures are not counted because their mode, part or severity is unknown. If "
            "some belong here, the result is too kind.",
            count,
        )
        yield Note("unclassified-failures", text)


def unreviewed_reports(history: History, pieces: pd.DataFrame) -> Iterator[Note]:
    """The reports that shape these lives, as counted failures or as renewals."""
    used = pieces[["event", "renewal"]].to_numpy()
    used = used[used >= 0]
    if count := len(np.unique(used[~history.events["reviewed"].to_numpy()[used]])):
        text = ngettext(
            "This counts %(num)s report that nobody has reviewed yet.",
            "This counts %(num)s reports that nobody has reviewed yet.",
            count,
        )
        yield Note("unreviewed", text)


def meter_faults(
    history: History, meter: Meter, unit: Unit, used: Flags, left_out: Flags
) -> Iterator[Note]:
    if left_out.any():
        text = ngettext(
            "%(num)s item is left out (%(items)s): it has no readings of this meter in service, "
            "and no duty can stand in for them.",
            "%(num)s items are left out (%(items)s): they have no readings of this meter in "
            "service, and no duty can stand in for them.",
            int(left_out.sum()),
            items=_names(history, np.flatnonzero(left_out)),
        )
        yield Note("no-readings", text)
    if (ahead := meter.ahead & used).any():
        text = _(
            "A first reading shows more hours than had passed since the first installation "
            "(%(items)s). The excess is taken as an age that the item came with.",
            items=_names(history, np.flatnonzero(ahead)),
        )
        yield Note("meter-ahead", text)
    if (gained := meter.gained_off_position * used).any():
        text = _(
            "Meters gained %(gain)s while their items were not installed (%(items)s), which adds "
            "nothing to their age. Check for missing installations.",
            gain=unit.of(float(gained.sum())),
            items=_names(history, np.flatnonzero(gained)),
        )
        yield Note("meter-off-position", text)


def emptiness(history: History) -> Note:
    absent = history.absent
    if history.items.empty and not (absent.never_installed or absent.elsewhere):
        text = _("No equipment matches. Loosen the filters, or add equipment of this class.")
    elif history.installations.empty and not absent.elsewhere:
        text = _("None of this equipment has been installed, and age runs only in service.")
    elif not Watch.of(history.installations).active.any():
        text = _(
            "None of this equipment was in service at these places and dates. Check the window, "
            "and the dates of the sites' records."
        )
    else:
        text = _("This clock shows no age for any of this equipment. Try calendar time.")
    return Note("empty", text)


def _names(history: History, items: np.ndarray) -> str:
    return some_of(history.items["equipment"].to_numpy()[items])

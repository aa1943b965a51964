"""What went in: the items that matched, why some were left out, and what was assumed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rexdb.figures import percent, whole
from rexdb.i18n import N_, _, ngettext
from rexdb.records import instants
from rexdb.studies.lives.history import History
from rexdb.studies.lives.rows import Flags, Watch
from rexdb.studies.selection import Selection
from rexdb.studies.source import Scope

# An item is counted under the first that applies.
REASONS = {
    "never_installed": N_("never installed: %(count)s"),
    "elsewhere": N_("never at the places chosen: %(count)s"),
    "outside_window": N_("not in service within the window: %(count)s"),
    "no_readings": N_("no readings of the meter: %(count)s"),
    "no_exposure": N_("no age gained within the window: %(count)s"),
}


@dataclass(frozen=True)
class Census:
    matched: int
    used: int
    left_out: dict[str, int]
    age_unknown: int  # of those used: no life of theirs has a known age
    age_partly_known: int  # of those used: known only since a renewal


def count_items(history: History, watch: Watch, rows: pd.DataFrame) -> Census:
    """`watch` is what remains once the clock has dropped the items that it cannot age."""
    installations = history.installations
    item = installations["item"].to_numpy()
    remaining = [
        len(history.items),
        *(
            int(_among(history, items).sum())
            for items in (
                item,
                item[installations["chosen"].to_numpy()],
                item[Watch.of(installations).active],
                item[watch.active],
                rows["item"].to_numpy(),
            )
        ),
    ]
    left_out = dict(zip(REASONS, (-np.diff(remaining)).tolist(), strict=True))
    for reason, count in vars(history.absent).items():
        left_out[reason] += count
    unknown, known = (
        _among(history, rows["item"][side]) for side in (~rows["age_known"], rows["age_known"])
    )
    used = remaining[-1]
    never, partly = int((unknown & ~known).sum()), int((unknown & known).sum())
    return Census(used + sum(left_out.values()), used, left_out, never, partly)


def _among(history: History, items: ArrayLike) -> Flags:
    return np.bincount(np.asarray(items, np.int64), minlength=len(history.items)) > 0


def with_census(scope: Scope, census: Census, selection: Selection, rows: pd.DataFrame) -> Scope:
    facts = (
        *scope.facts,
        *_record_dates(selection),
        (_("Items that match"), whole(census.matched)),
        (_("Items left out"), _left_out(census)),
        *_unknown_ages(census),
        *_estimated(rows),
        (_("Assumed"), _("Every failure within the window was reported.")),
    )
    return replace(scope, facts=facts, settings={**scope.settings, "went_in": vars(census).copy()})


def _left_out(census: Census) -> str:
    counts = {code: count for code, count in census.left_out.items() if count}
    reasons = ", ".join(_(REASONS[code], count=whole(count)) for code, count in counts.items())
    return whole(sum(counts.values())) + (f" ({reasons})" if reasons else "")


def _unknown_ages(census: Census) -> Iterator[tuple[str, str]]:
    never = ngettext(
        "%(num)s item is left out wherever age matters.",
        "%(num)s items are left out wherever age matters.",
        census.age_unknown,
    )
    partly = ngettext(
        "%(num)s item has an age only from its first renewal.",
        "%(num)s items have an age only from their first renewal.",
        census.age_partly_known,
    )
    counts = {never: census.age_unknown, partly: census.age_partly_known}
    if said := " ".join(text for text, count in counts.items() if count):
        yield _("Age not known"), said


def _estimated(rows: pd.DataFrame) -> Iterator[tuple[str, str]]:
    estimated, exposure = rows["estimated"].sum(), (rows["time"] - rows["entry"]).sum()
    if exposure > 0 and estimated > 1e-9 * exposure:
        share = percent(min(estimated / exposure, 1), 2)
        yield _("Estimated"), _("%(share)s of these items' exposure", share=share)


def _record_dates(selection: Selection) -> Iterator[tuple[str, str]]:
    """The sites whose own dates narrow the window."""
    starts, ends = [], []
    for site_id, window in selection.windows.items():
        site = selection.sites[site_id]
        zone = ZoneInfo(site.timezone)
        if window.start and window.start == site.records_from:
            day = instants.local(window.start, zone).date()
            starts.append(f"{instants.show_day(day)} ({site.name})")
        if window.end == site.records_until:
            day = instants.local(window.end - timedelta(seconds=1), zone).date()
            ends.append(f"{instants.show_day(day)} ({site.name})")
    for name, days in ((_("Records complete from"), starts), (_("Records complete until"), ends)):
        if days:
            yield name, ", ".join(days)

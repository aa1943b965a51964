"""A window that opens long before a site's reports start, or runs on after they have stopped."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
from sqlalchemy import ColumnElement, literal, select
from sqlalchemy.orm import Session

from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.models import Epoch, Event, Installation, Position
from rexdb.records.queries.positions import holds_failure
from rexdb.studies.lives.history import History
from rexdb.studies.lives.rows import Watch
from rexdb.studies.lives.service import Service
from rexdb.studies.notes import Note, calendar_unit, some_of
from rexdb.studies.population import SECONDS_IN
from rexdb.studies.quality.items import IS_FAILURE
from rexdb.studies.quality.sites import GAPS, MONTH, YEAR, is_late, is_overdue, reports_by_site
from rexdb.studies.selection import Selection

_SITES_AT_ONCE = 500  # a query has at most 1,664 columns


@dataclass(frozen=True)
class Reports:
    """A site's failures, of every class. Instants are seconds since 1970."""

    first: int
    last: int
    count: int

    def are_overdue(self, silence: int) -> bool:
        """The rule of the check `silent-site`."""
        return bool(is_overdue(silence, self.last - self.first, self.count))

    def start_late(self, silence: int) -> bool:
        """The rule of the check `late-records`."""
        return bool(is_late(silence, self.last - self.first, self.count))


def load_reports(session: Session, selection: Selection, history: History) -> dict[int, Reports]:
    """It counts a site's failures only if no single one shows that its records are sound."""
    failures = history.events[history.events["failed"]]
    holder = Service(history.installations).holder(
        failures["item"].to_numpy(), failures["at"].to_numpy()
    )
    sites = history.installations["site_id"].to_numpy()[holder[holder >= 0]]
    at = failures["at"].to_numpy()[holder >= 0]
    latest = {int(site): int(at[sites == site].max()) for site in np.unique(sites)}
    watch = Watch.of(history.installations)
    too_quiet = [
        (site, Event.occurred_at >= _instant(closes - MONTH))
        for site, (_opens, closes) in _watched(selection, history, watch, "records_until").items()
        if site not in latest or closes - latest[site] > MONTH
    ]
    too_quiet += [
        (site, Event.occurred_at <= _instant(opens + GAPS * YEAR))
        for site, (opens, closes) in _watched(selection, history, watch, "records_from").items()
        if at[sites == site].min(initial=closes) - opens > GAPS * YEAR
    ]
    # The other classes' failures will do as well.
    witnessed = _witnesses(session, too_quiet)
    doubtful = {site for (site, _when), at in zip(too_quiet, witnessed, strict=True) if at is None}
    for (site, _when), instant in zip(too_quiet, witnessed, strict=True):
        if instant is not None:
            latest[site] = max(latest.get(site, instant), instant)
    reports = reports_by_site(doubtful).c
    query = select(reports.site_id, Epoch(reports.first), Epoch(reports.last), reports["count"])
    found = {site: Reports(*rest) for site, *rest in session.execute(query)}
    # For the others, one recent failure is all that the rule needs.
    return {site: Reports(last, last, 1) for site, last in latest.items()} | found


def _instant(seconds: float) -> datetime:
    return datetime.fromtimestamp(0, UTC) + timedelta(seconds=seconds)


def _witnesses(session: Session, asked: list[tuple[int, ColumnElement[bool]]]) -> list[int | None]:
    """When some failure happened at each site, within the time given."""
    failures = (
        select(Epoch(Event.occurred_at))
        .join(Installation, holds_failure())
        .join(Position, Position.id == Installation.position_id)
        .where(IS_FAILURE)
        .limit(1)
    )
    one_each = [
        failures.where(Position.site_id == site, when).scalar_subquery() for site, when in asked
    ]
    found: list[int | None] = []
    for start in range(0, max(len(asked), 1), _SITES_AT_ONCE):
        found += session.execute(
            select(literal(1), *one_each[start : start + _SITES_AT_ONCE])
        ).one()[1:]
    return found


def stale_records(
    selection: Selection, history: History, watch: Watch, reports: dict[int, Reports]
) -> Iterator[Note]:
    stale, longest = [], 0
    for site_id, (opens, closes) in _watched(selection, history, watch, "records_until").items():
        site, own = selection.sites[site_id], reports.get(site_id)
        silence = closes - (own.last if own else opens)
        if not (own.are_overdue(silence) if own else is_overdue(silence, 0, 0)):
            continue
        longest = max(longest, silence)
        if own:
            day = _day(own.last, site.timezone)
            stale.append(_("%(site)s: last on %(date)s", site=site.name, date=day))
        else:
            stale.append(_("%(site)s: none at all", site=site.name))
    if stale:
        unit = "years" if longest > YEAR else "days"
        text = _(
            "The window runs as much as %(silence)s past the last failure recorded (%(sites)s). "
            "That time counts as service without a failure, which flatters the result if the "
            "records merely stop. Load the missing reports, end the window earlier, or set the "
            "date until which the site's records are complete (records_until).",
            silence=calendar_unit(unit).of(longest / SECONDS_IN[unit], 2),
            sites=some_of(stale),
        )
        yield Note("stale-records", text)


def late_records(
    selection: Selection, history: History, watch: Watch, reports: dict[int, Reports]
) -> Iterator[Note]:
    late, longest = [], 0
    for site_id, (opens, _closes) in _watched(selection, history, watch, "records_from").items():
        site, own = selection.sites[site_id], reports.get(site_id)
        if own and own.start_late(own.first - opens):
            longest, day = max(longest, own.first - opens), _day(own.first, site.timezone)
            late.append(_("%(site)s: first on %(date)s", site=site.name, date=day))
    if late:
        text = _(
            "The window opens as much as %(silence)s before the first failure recorded "
            "(%(sites)s). If nobody kept records then, young items were never watched: those years "
            "count as service without a failure, and pass for wear-out. Start the window where "
            "reports become regular, which may be years after the first, or set the date from "
            "which the site's records are complete (records_from).",
            silence=calendar_unit("years").of(longest / SECONDS_IN["years"], 2),
            sites=some_of(late),
        )
        yield Note("late-records", text)


def _day(seconds: int, zone: str) -> str:
    local = instants.local(datetime.fromtimestamp(seconds, UTC), ZoneInfo(zone))
    return instants.show_day(local.date())


def _watched(
    selection: Selection, history: History, watch: Watch, unset: str
) -> dict[int, tuple[int, int]]:
    """From when to when each site is watched, among those that lack this date of their records."""
    sites = history.installations["site_id"].to_numpy()
    spans = {}
    for site_id in selection.windows:
        here = watch.active & (sites == site_id)
        if here.any() and getattr(selection.sites[site_id], unset) is None:
            spans[site_id] = int(watch.opens[here].min()), int(watch.closes[here].max())
    return spans

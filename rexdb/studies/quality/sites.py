"""Checks that a site's reports cover the dates for which it is taken to keep them."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Select, Subquery, case, func, or_, select, true

from rexdb.i18n import N_
from rexdb.records.models import Epoch, Event, Installation, Position, Site
from rexdb.records.queries.positions import holds_failure
from rexdb.studies.quality.findings import Check
from rexdb.studies.quality.items import IS_FAILURE, Query, watched_until

# At a steady rate, fewer than one silence in a hundred lasts five mean gaps.
GAPS = 5
MONTH, YEAR = timedelta(days=30).total_seconds(), timedelta(days=365).total_seconds()


def is_overdue(silence: Any, span: Any, count: Any) -> Any:
    """Whether a silence is odd for `count` failures over `span`, in numbers or in SQL."""
    against_pace = (span > 0) & (silence > MONTH) & (silence * (count - 1) > GAPS * span)
    # Failures all at one instant, or none, show no pace, and then only a whole year is odd.
    return against_pace | ((span == 0) & (silence > YEAR))


def is_late(silence: Any, span: Any, count: Any) -> Any:
    """The same, for the silence before the first failure."""
    return (count > GAPS) & (silence > GAPS * YEAR) & is_overdue(silence, span, count)


def reports_by_site(site_ids: Collection[int] | Select[int] | None = None) -> Subquery:
    at = Event.occurred_at
    columns = func.min(at).label("first"), func.max(at).label("last"), func.count().label("count")
    return (
        select(Position.site_id, *columns)
        .select_from(Event)
        .join(Installation, holds_failure())
        .join(Position, Position.id == Installation.position_id)
        .where(IS_FAILURE, true() if site_ids is None else Position.site_id.in_(site_ids))
        .group_by(Position.site_id)
        .subquery()
    )


def _fails(site_id: Any, when: ColumnElement[bool]) -> ColumnElement[bool]:
    """One such failure clears a site, and is quicker found than all are counted."""
    failures = (
        select(Event.id)
        .join(Installation, holds_failure())
        .join(Position, Position.id == Installation.position_id)
        .where(IS_FAILURE, Position.site_id == site_id, when)
    )
    return failures.correlate_except(Event, Installation, Position).exists()


def _service() -> Subquery:
    return (
        select(
            Position.site_id,
            func.min(Installation.started_at).label("first"),
            func.count().filter(Installation.ended_at.is_(None)).label("installed"),
        )
        .join(Position, Position.id == Installation.position_id)
        .where(~Installation.voided)
        .group_by(Position.site_id)
        .subquery()
    )


def _sites(reports: Subquery, service: Subquery, instant: Any) -> Query:
    return (
        select(Site.id.label("record_id"), Site.name, Site.timezone, instant.label("instant"))
        .join(service, service.c.site_id == Site.id)
        .outerjoin(reports, reports.c.site_id == Site.id)
        .order_by(Site.key)
    )


def _pace(reports: Subquery) -> tuple[Any, Any]:
    return func.coalesce(Epoch(reports.c.last) - Epoch(reports.c.first), 0), reports.c["count"]


def _silent(now: datetime) -> Query:
    lately = Epoch(Event.occurred_at) >= watched_until(now) - MONTH
    quiet = select(Site.id).where(~_fails(Site.id, lately)).correlate(None)
    reports, service = reports_by_site(quiet), _service()
    opened = case((Site.records_from > service.c.first, Site.records_from), else_=service.c.first)
    silence = watched_until(now) - Epoch(func.coalesce(reports.c.last, opened))
    return _sites(reports, service, reports.c.last).where(
        Site.id.in_(quiet), service.c.installed > 0, is_overdue(silence, *_pace(reports))
    )


def _late(_now: datetime) -> Query:
    starts = _service()
    early = Epoch(Event.occurred_at) <= Epoch(starts.c.first) + GAPS * YEAR
    quiet = select(starts.c.site_id).where(~_fails(starts.c.site_id, early)).correlate(None)
    reports, service = reports_by_site(quiet), _service()
    silence = Epoch(reports.c.first) - Epoch(service.c.first)
    return _sites(reports, service, reports.c.first).where(
        or_(Site.records_from.is_(None), Site.records_from <= service.c.first),
        is_late(silence, *_pace(reports)),
    )


SILENT_SITE = Check(
    "silent-site",
    "site",
    N_("Sites whose reports have stopped"),
    N_("Their equipment still gains age, so the silence counts as service without a failure."),
    N_("Load the missing reports, or set the date until which the site's records are complete."),
    N_("Last failure"),
    _silent,
)
LATE_RECORDS = Check(
    "late-records",
    "site",
    N_("Sites whose reports start years after their equipment"),
    N_("If nobody kept records at first, those years count as service without a failure."),
    N_("If so, set the date from which the site's records are complete."),
    N_("First failure"),
    _late,
)

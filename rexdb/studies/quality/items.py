"""Checks on the records of single items."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Select, and_, case, func, or_, select

from rexdb.i18n import N_
from rexdb.records import vocabulary
from rexdb.records.models import (
    Code,
    Epoch,
    Equipment,
    Event,
    Installation,
    Position,
    Reading,
    Site,
)
from rexdb.records.queries.positions import holds_failure
from rexdb.studies.quality.findings import Check

Query = Select[*tuple[Any, ...]]

_LONGEST_REPAIR = timedelta(days=30)
# A meter is stale after three of its usual gaps, within these bounds.
_STALE_SECONDS = timedelta(days=90).total_seconds(), timedelta(days=365).total_seconds()

IS_FAILURE = and_(Event.kind == "failure", ~Event.voided)


def _cases(record_id: Any, instant: Any, detail: Any) -> Query:
    return select(
        record_id.label("record_id"),
        Equipment.id.label("item_id"),
        Equipment.identifier.label("name"),
        instant.label("instant"),
        detail.label("detail"),
        Site.timezone,
    ).order_by(instant.desc(), record_id)


def _placed(query: Query) -> Query:
    return (
        query.join(Equipment, Equipment.id == Installation.equipment_id)
        .join(Position, Position.id == Installation.position_id)
        .join(Site, Site.id == Position.site_id)
    )


def watched_until(now: datetime) -> Any:
    """When a site's records end, in seconds."""
    return case((Site.records_until < now, Epoch(Site.records_until)), else_=now.timestamp())


holds_event = holds_failure


def _failures(*conditions: Any) -> Query:
    # Picked first, or SQLite would look at every installation's events in turn.
    return _failures_among(select(Event.id).where(*conditions).correlate(None))


def _failures_among(ids: Query) -> Query:
    query = _cases(Event.id, Event.occurred_at, Event.ref).select_from(Event)
    return _placed(query.join(Installation, holds_failure())).where(IS_FAILURE, Event.id.in_(ids))


def _unreported(_now: datetime) -> Query:
    end = Installation.ended_at
    reported = select(Event.id).where(
        IS_FAILURE,
        Event.equipment_id == Installation.equipment_id,
        Event.occurred_at.between(Installation.started_at, end),
        Epoch(Event.occurred_at) >= Epoch(end) - vocabulary.REMOVAL_DELAY.total_seconds(),
    )
    query = _placed(_cases(Installation.id, end, Position.tag).select_from(Installation))
    return query.where(Installation.reason == "failure", ~Installation.voided, ~reported.exists())


def _unknown_modes() -> Query:
    return select(Code.id).where(Code.kind == "mode", Code.code == vocabulary.UNKNOWN_MODE)


def _duplicates(_now: datetime) -> Query:
    def previous(column: Any) -> Any:
        order = Event.occurred_at, Event.id
        return func.lag(column).over(partition_by=Event.equipment_id, order_by=order)

    steps = select(
        Event.id,
        (Epoch(Event.occurred_at) - previous(Epoch(Event.occurred_at))).label("gap"),
        Event.mode_id,
        previous(Event.mode_id).label("earlier_mode"),
    )
    step = steps.where(IS_FAILURE).subquery().c
    # Two different, known modes are two failures.
    alike = or_(
        step.mode_id == step.earlier_mode,
        step.mode_id.in_(_unknown_modes()),
        step.earlier_mode.in_(_unknown_modes()),
    )
    close = step.gap <= vocabulary.DUPLICATE_WINDOW.total_seconds()
    return _failures_among(select(step.id).where(close, alike))


def _stale_meters(now: datetime) -> Query:
    meters = (
        select(
            Reading.equipment_id,
            Reading.meter_id,
            func.max(Reading.id).label("reading_id"),
            func.min(Reading.taken_at).label("first"),
            func.max(Reading.taken_at).label("last"),
            func.count().label("readings"),
        )
        .where(~Reading.voided)
        .group_by(Reading.equipment_id, Reading.meter_id)
        .subquery()
    )
    meter, (shortest, longest) = meters.c, _STALE_SECONDS
    # Only time in service makes a reading old, and only while the site keeps records.
    end = watched_until(now)
    silence, in_service = end - Epoch(meter.last), end - Epoch(Installation.started_at)
    overdue = silence * (meter.readings - 1) > 3 * (Epoch(meter.last) - Epoch(meter.first))
    query = _cases(meter.reading_id, meter.last, Code.code).select_from(meters)
    query = _placed(query.join(Installation, Installation.equipment_id == meter.equipment_id))
    return query.join(Code, Code.id == meter.meter_id).where(
        Installation.ended_at.is_(None),
        ~Installation.voided,
        ~Code.retired,
        silence > shortest,
        in_service > shortest,
        or_(silence > longest, overdue),
    )


def _never_installed(_now: datetime) -> Query:
    placed = select(Installation.id).where(
        Installation.equipment_id == Equipment.id, ~Installation.voided
    )
    columns = Equipment.id.label("record_id"), Equipment.id.label("item_id")
    return (
        select(*columns, Equipment.identifier.label("name"))
        .where(~Equipment.voided, ~placed.exists())
        .order_by(Equipment.key)
    )


UNREPORTED_FAILURE = Check(
    "unreported-failure",
    "installation",
    N_("Removals for failure without a failure"),
    N_("Each counts as a survival, so lives look longer than they are."),
    N_("Report the failure, or correct the removal's reason."),
    N_("Removed"),
    _unreported,
)
LIKELY_DUPLICATE = Check(
    "likely-duplicate",
    "event",
    N_("Likely duplicates"),
    N_("Each follows a like failure of its item within two days. Counted twice, it shortens life."),
    N_("If it is the same failure, mark it as a duplicate."),
    N_("Failed"),
    _duplicates,
)
OPEN_REPORT = Check(
    "open-report",
    "event",
    N_("Reports open for over a month"),
    N_("Until the repair is recorded, the item and its parts keep their old age."),
    N_("Say what was done."),
    N_("Failed"),
    lambda now: _failures(Event.awaiting_repair, Event.occurred_at < now - _LONGEST_REPAIR),
)
UNKNOWN_MODE = Check(
    "unknown-mode",
    "event",
    N_("Failures of unknown mode"),
    N_("A study of one mode misses them, and looks better than it is."),
    N_("Correct each report with its mode."),
    N_("Failed"),
    lambda _now: _failures(Event.mode_id.in_(_unknown_modes())),
)
STALE_METER = Check(
    "stale-meter",
    "reading",
    N_("Meters not read lately"),
    N_("Since the last reading, the age on this meter is only an estimate."),
    N_("Read the meter."),
    N_("Last read"),
    _stale_meters,
)
NEVER_INSTALLED = Check(
    "never-installed",
    "equipment",
    N_("Equipment never installed"),
    N_("It gains no age. If it is in service, studies lose a survivor, and lives look too short."),
    N_("Record its installation, unless it is a spare."),
    N_("Date"),
    _never_installed,
)

"""What an item's past suggests to whoever reports on it now."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import case, func, or_, select
from sqlalchemy.orm import Session

from rexdb.records.models import Account, ChangeSet, Equipment, Event, Installation
from rexdb.records.vocabulary import DUPLICATE_WINDOW

# Enough to rank a class's modes, however large it is and however long its history.
_ITEMS_SAMPLED, _RECENT_FAILURES = 250, 2000
_MOST_REPORTS = 5

_STANDING_FAILURE = (Event.kind == "failure") & ~Event.voided


@dataclass(frozen=True)
class Report:
    event: Event
    reporter: str


def mode_likelihoods(session: Session, item: Equipment) -> dict[int, float]:
    """A weight by mode id: the item's own failures, and its class's as if they were two more."""
    own = select(Event.mode_id, func.count()).where(_STANDING_FAILURE)
    own = own.where(Event.equipment_id == item.id).group_by(Event.mode_id)
    alike = select(Equipment.id).where(Equipment.class_id == item.class_id, ~Equipment.voided)
    sampled = alike.order_by(Equipment.key).limit(_ITEMS_SAMPLED)
    recent = (
        select(Event.mode_id)
        .where(_STANDING_FAILURE, Event.equipment_id.in_(sampled))
        .order_by(Event.occurred_at.desc())
        .limit(_RECENT_FAILURES)
        .subquery()
    )
    of_class = session.execute(select(recent.c.mode_id, func.count()).group_by("mode_id")).all()
    total = sum(count for _mode, count in of_class)
    weights: dict[int, float] = {mode: 2 * count / total for mode, count in of_class if mode}
    for mode, count in session.execute(own):
        if mode:
            weights[mode] = weights.get(mode, 0) + count
    return weights


def similar_reports(session: Session, item_id: int, instant: datetime) -> list[Report]:
    """The failures that one at this instant may repeat: those near it, and those still open."""
    near = Event.occurred_at.between(instant - DUPLICATE_WINDOW, instant + DUPLICATE_WINDOW)
    query = (
        select(Event, func.coalesce(Account.full_name, ChangeSet.actor))
        .join(ChangeSet, ChangeSet.id == Event.created_in)
        .outerjoin(Account, Account.id == ChangeSet.account_id)
        .where(Event.equipment_id == item_id, _STANDING_FAILURE, or_(near, Event.awaiting_repair))
        .order_by(case((Event.awaiting_repair, 0), else_=1), Event.occurred_at.desc(), Event.id)
        .limit(_MOST_REPORTS)
    )
    return [Report(event, reporter) for event, reporter in session.execute(query)]


def open_reports(session: Session, item_id: int) -> list[Event]:
    """The failures that await their repair, latest first."""
    query = select(Event).where(Event.equipment_id == item_id, Event.awaiting_repair, ~Event.voided)
    return list(session.scalars(query.order_by(Event.occurred_at.desc()).limit(_MOST_REPORTS)))


def last_clear_inspection(session: Session, stay: Installation) -> Event | None:
    """The latest inspection of this stay, unless a failure came with it or after it."""
    query = (
        select(Event)
        .where(Event.equipment_id == stay.equipment_id, ~Event.voided)
        .where(Event.kind != "maintenance", Event.occurred_at >= stay.started_at)
        .order_by(Event.occurred_at.desc(), Event.kind)
        .limit(1)
    )
    if stay.ended_at:
        query = query.where(Event.occurred_at <= stay.ended_at)
    latest = session.scalar(query)
    return latest if latest and latest.kind == "inspection" else None

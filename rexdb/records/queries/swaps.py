"""The swap that was saved with a report. Only the change log ties the two."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.records.models import Change, ChangeSet, Event, Installation


@dataclass(frozen=True)
class Swap:
    left: Installation
    arrived: Installation | None  # none for a spare that was not in the list
    removal: Change


def swaps_of(session: Session, events: Sequence[Event]) -> dict[int, Swap]:
    """By event id: the removals that still stand, and came in one form with it or its repair."""
    ended = select(Installation).where(
        Installation.equipment_id.in_({event.equipment_id for event in events}),
        Installation.ended_at.is_not(None),
        ~Installation.voided,
    )
    stays = {stay.id: stay for stay in session.scalars(ended)}
    removals = {
        change.record_id: change  # of a removal that was undone and made again, the latest
        for change in _changes(session, "installation", list(stays))
        if change.after.get("ended_at") and not change.before.get("ended_at")
    }
    by_form = {
        change.change_set_id: change
        for change in removals.values()
        if change.change_set.via == "form"
    }
    if not by_form:
        return {}
    acts = [(event.id, event.created_in) for event in events]
    later = _changes(session, "event", [event.id for event in events])
    acts += [(change.record_id, change.change_set_id) for change in later]
    made_then = select(Installation).where(
        Installation.position_id.in_({stay.position_id for stay in stays.values()}),
        Installation.created_in.in_(by_form),
        ~Installation.voided,
    )
    arrivals = {stay.created_in: stay for stay in session.scalars(made_then)}
    item_of = {event.id: event.equipment_id for event in events}
    return {
        event_id: Swap(stays[removal.record_id], arrivals.get(act), removal)
        for event_id, act in acts
        if (removal := by_form.get(act))
        and stays[removal.record_id].equipment_id == item_of[event_id]
    }


def swap_of(session: Session, event: Event) -> Swap | None:
    return swaps_of(session, [event]).get(event.id)


def others_changed(session: Session, swap: Swap, account_id: int | None) -> bool:
    """Whether anyone else recorded the removal, or has touched it since."""
    others = (
        select(Change.id)
        .join(ChangeSet)
        .where(Change.record == "installation", Change.record_id == swap.left.id)
        .where(Change.id >= swap.removal.id, ChangeSet.account_id.is_distinct_from(account_id))
    )
    return bool(session.scalar(select(others.exists())))


def _changes(session: Session, record: str, ids: list[int]) -> Sequence[Change]:
    query = select(Change).where(Change.record == record, Change.record_id.in_(ids))
    return session.scalars(query.order_by(Change.id)).all()

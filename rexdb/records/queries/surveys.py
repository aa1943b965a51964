"""Whether a fleet is too large to count at every visit, and how far its records have come."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from rexdb.records.models import ChangeSet, Equipment, Event

MOST_COUNTED_AT_EACH_VISIT = 20_000  # items and events


def is_large(session: Session) -> bool:
    sizes = (select(func.max(model.id)).scalar_subquery() for model in (Equipment, Event))
    return sum(filter(None, session.execute(select(*sizes)).one())) > MOST_COUNTED_AT_EACH_VISIT


def latest_change_set(session: Session) -> int:
    return session.scalar(select(func.max(ChangeSet.id))) or 0

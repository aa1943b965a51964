"""Saved systems."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from rexdb.records.models import SavedSystem
from rexdb.records.queries.paging import Paging
from rexdb.text import key

PAGE_SIZE = 25


def find_system(session: Session, name_or_number: str | int) -> SavedSystem | None:
    """One that is not voided. A text is first tried as a name."""
    standing, typed = select(SavedSystem).where(~SavedSystem.voided), str(name_or_number).strip()
    if not typed.replace("\xa0", "").replace("\u202f", "").isprintable():
        return None
    named = standing.where(SavedSystem.key == key(typed))
    if isinstance(name_or_number, str) and (found := session.scalar(named)):
        return found
    if typed.isascii() and typed.isdigit() and len(typed) < 10:
        return session.scalar(standing.where(SavedSystem.id == int(typed)))
    return None


def count_systems(session: Session, *, voided: bool) -> int:
    counted = select(func.count(SavedSystem.id)).where(SavedSystem.voided == voided)
    return session.scalar(counted) or 0


def list_systems(session: Session, page: int, *, voided: bool) -> tuple[list[SavedSystem], Paging]:
    """By name."""
    paging = Paging.nearest(page, PAGE_SIZE, count_systems(session, voided=voided))
    query = select(SavedSystem).where(SavedSystem.voided == voided)
    query = query.order_by(SavedSystem.key, SavedSystem.id).offset((paging.number - 1) * PAGE_SIZE)
    return list(session.scalars(query.limit(PAGE_SIZE))), paging

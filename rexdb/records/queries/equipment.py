"""Finding equipment."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, Select, and_, case, func, select, true
from sqlalchemy.orm import Session, contains_eager

from rexdb.records.models import Equipment, Event, Installation, Position, Site
from rexdb.records.queries.finding import Wanted as Wanted
from rexdb.records.queries.finding import find
from rexdb.records.queries.paging import Page
from rexdb.records.queries.search import mentioning, words_of
from rexdb.text import key

PAGE_SIZE = 50

IS_INSTALLED = and_(
    Installation.equipment_id == Equipment.id, Installation.ended_at.is_(None), ~Installation.voided
)

_STATES: dict[str, ColumnElement[bool]] = {
    "installed": ~Equipment.voided & Installation.id.is_not(None),
    "spare": ~Equipment.voided & Installation.id.is_(None),
    "voided": Equipment.voided == true(),
}


@dataclass(frozen=True)
class Listed:
    item: Equipment
    position: Position | None
    failures: int


def select_equipment(wanted: Wanted) -> Select[Equipment, Position]:
    """The items that mention every word, or whose position does."""
    anywhere = wanted.site_id is None
    found = (
        select(Equipment, Position)
        .join(Installation, IS_INSTALLED, isouter=anywhere)
        .join(Position, Position.id == Installation.position_id, isouter=anywhere)
        .where(_STATES.get(wanted.state, ~Equipment.voided))
        .where(*mentioning(Equipment, words_of(wanted.text)))
    )
    for column, value in [
        (Equipment.class_id, wanted.class_id),
        (Position.site_id, wanted.site_id),
        (Equipment.id, wanted.record_id),
    ]:
        if value is not None:
            found = found.where(column == value)
    return found


def search_equipment(
    session: Session,
    wanted: Wanted,
    page: int = 1,
    size: int = PAGE_SIZE,
    own_sites: frozenset[int] = frozenset(),
    *,
    quick: bool = False,
) -> Page[Listed]:
    """Those at `own_sites` come first. A `quick` search may stop early, as its paging tells."""
    words = words_of(wanted.text)
    found, paging = find(session, Equipment, select_equipment, wanted, (page, size), quick)
    # Whoever types a whole id or tag wants P1 itself before P10 and XP1.
    whole = key(" ".join(words))
    favoured: list[ColumnElement[bool]] = []
    if words:
        favoured.append((Equipment.key == whole) | (Position.key == whole))
    if own_sites:
        favoured.append(Position.site_id.in_(own_sites))
    rows = session.execute(
        found.outerjoin(Site, Site.id == Position.site_id)
        .options(contains_eager(Position.site))
        .order_by(*(case((test, 0), else_=1) for test in favoured), Equipment.key)
        .offset(paging.offset)
        .limit(paging.size)
    ).all()
    failures = failure_counts(session, [item.id for item, _position in rows])
    return Page([Listed(item, place, failures.get(item.id, 0)) for item, place in rows], paging)


def failure_counts(session: Session, item_ids: list[int]) -> dict[int, int]:
    query = (
        select(Event.equipment_id, func.count())
        .where(Event.equipment_id.in_(item_ids), Event.kind == "failure", ~Event.voided)
        .group_by(Event.equipment_id)
    )
    return {row[0]: row[1] for row in session.execute(query)}


def item_named(session: Session, identifier: str) -> Equipment | None:
    if "\0" in identifier:
        return None
    return session.scalar(select(Equipment).where(Equipment.key == key(identifier)))

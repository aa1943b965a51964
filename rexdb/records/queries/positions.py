"""Finding positions, and what stood and failed at one."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, Select, and_, func, or_, select
from sqlalchemy.orm import Session, aliased, contains_eager

from rexdb.records.models import Equipment, Event, Installation, Position, Site
from rexdb.records.queries.equipment import PAGE_SIZE, Wanted
from rexdb.records.queries.finding import find
from rexdb.records.queries.paging import Page, Paging
from rexdb.records.queries.search import mentioning, words_of
from rexdb.text import key

HISTORY_PAGE_SIZE = 25

_IS_OCCUPIED = and_(
    Installation.position_id == Position.id, Installation.ended_at.is_(None), ~Installation.voided
)
_IS_ITS_ITEM = and_(Equipment.id == Installation.equipment_id, ~Equipment.voided)
_STATES: dict[str, ColumnElement[bool]] = {
    "occupied": Equipment.id.is_not(None),
    "empty": Equipment.id.is_(None),
}


@dataclass(frozen=True)
class Place:
    position: Position
    item: Equipment | None


def select_positions(wanted: Wanted) -> Select[Position, Equipment]:
    """The positions that mention every word, or whose item does. The class is the item's."""
    found = (
        select(Position, Equipment)
        .select_from(Position)
        .outerjoin(Installation, _IS_OCCUPIED)
        .outerjoin(Equipment, _IS_ITS_ITEM)
        .where(*mentioning(Position, words_of(wanted.text)))
    )
    if wanted.state in _STATES:
        found = found.where(_STATES[wanted.state])
    for column, value in [
        (Equipment.class_id, wanted.class_id),
        (Position.site_id, wanted.site_id),
        (Position.id, wanted.record_id),
    ]:
        if value is not None:
            found = found.where(column == value)
    return found


def search_positions(
    session: Session, wanted: Wanted, page: int = 1, size: int = PAGE_SIZE, *, quick: bool = False
) -> Page[Place]:
    """A `quick` search may stop early, as its paging tells."""
    words = words_of(wanted.text)
    found, paging = find(session, Position, select_positions, wanted, (page, size), quick)
    if not words:
        found = _first_ones(session, found, paging.offset + paging.size)
    exact_first = [Position.key != key(" ".join(words))] if words else []
    rows = session.execute(
        found.join(Site, Site.id == Position.site_id)
        .options(contains_eager(Position.site))
        .order_by(*exact_first, Site.key, Position.key)
        .offset(paging.offset)
        .limit(paging.size)
    )
    return Page([Place(position, item) for position, item in rows], paging)


def _first_ones(
    session: Session, found: Select[Position, Equipment], count: int
) -> Select[Position, Equipment]:
    """A part that holds the first `count` by site and tag. No index has that order."""
    here = found.with_only_columns(Position.key).where(Position.site_id == Site.id)
    nth = here.order_by(Position.key).offset(count - 1).limit(1).correlate(Site).scalar_subquery()
    earlier: list[int] = []
    for site_id, last in session.execute(select(Site.id, nth).order_by(Site.key)).all():
        if last is not None:
            there = and_(Position.site_id == site_id, Position.key <= last)
            first = select(Position.id).where(or_(Position.site_id.in_(earlier), there))
            return found.where(Position.id.in_(first.correlate(None)))
        earlier.append(site_id)
    return found


def latest_stay(session: Session, position_id: int) -> Installation | None:
    """The installation in progress, else the last one."""
    return next(iter(stays(session, position_id, size=1).rows), None)


def stays(
    session: Session, position_id: int, page: int = 1, size: int = HISTORY_PAGE_SIZE
) -> Page[Installation]:
    """The installations at a position, latest first, each with its item."""
    here = (
        select(Installation)
        .join(Equipment, _IS_ITS_ITEM)
        .where(Installation.position_id == position_id, ~Installation.voided)
    )
    total = session.execute(here.with_only_columns(func.count(Installation.id))).scalar_one()
    paging = Paging.nearest(page, size, total)
    rows = session.scalars(
        here.options(contains_eager(Installation.equipment))
        .order_by(
            Installation.started_at.desc(),
            Installation.ended_at.desc().nulls_first(),
            Installation.id.desc(),
        )
        .offset(paging.offset)
        .limit(paging.size)
    )
    return Page(rows.all(), paging)


def holds_failure() -> ColumnElement[bool]:
    """Joins a failure to its installation. At the instant of a move, that is the one it left."""
    earlier = aliased(Installation)
    just_left = select(earlier.id).where(
        earlier.equipment_id == Event.equipment_id,
        earlier.ended_at == Event.occurred_at,
        earlier.id != Installation.id,
        ~earlier.voided,
    )
    return and_(
        Installation.equipment_id == Event.equipment_id,
        ~Installation.voided,
        Installation.started_at <= Event.occurred_at,
        or_(Installation.ended_at.is_(None), Event.occurred_at <= Installation.ended_at),
        or_(
            Installation.started_at < Event.occurred_at,  # nearly always, which spares the search
            ~just_left.correlate(Event, Installation).exists(),
        ),
    )


def failures_at(session: Session, position_id: int, page: int = 1) -> Page[Event]:
    """The failures of whatever stood at a position, latest first, each with its item."""
    here = (
        select(Event)
        .join(Installation, holds_failure())
        .join(Equipment, _IS_ITS_ITEM)
        .where(Installation.position_id == position_id, Event.kind == "failure", ~Event.voided)
    )
    total = session.execute(here.with_only_columns(func.count(Event.id))).scalar_one()
    paging = Paging.nearest(page, HISTORY_PAGE_SIZE, total)
    rows = session.scalars(
        here.options(contains_eager(Event.equipment))
        .order_by(Event.occurred_at.desc(), Event.id.desc())
        .offset(paging.offset)
        .limit(paging.size)
    )
    return Page(rows.all(), paging)

"""What a technician is likely to come back to: their recent items, and the open reports."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

from sqlalchemy import func, select
from sqlalchemy.orm import Session, contains_eager

from rexdb.records.models import ChangeSet, Equipment, Event, Installation, Position
from rexdb.records.queries.equipment import IS_INSTALLED
from rexdb.records.queries.paging import Page, Paging
from rexdb.records.queries.positions import holds_failure

_MOST_RECENT_ITEMS = 6
_FORMS_LOOKED_AT = 200
OPEN_PAGE_SIZE = 10


@dataclass(frozen=True)
class Recent:
    item: Equipment
    position: Position | None


@dataclass(frozen=True)
class OpenReport:
    event: Event
    position: Position

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.position.site.timezone)


def recent_items(session: Session, account_id: int | None) -> list[Recent]:
    """The items on which this account last reported through a form, latest first."""
    forms = (
        select(ChangeSet.id)
        .where(ChangeSet.account_id == account_id, ChangeSet.via == "form")
        .order_by(ChangeSet.id.desc())
        .limit(_FORMS_LOOKED_AT)
    )
    reported = (
        select(Event.equipment_id, func.max(Event.id).label("latest"))
        .where(Event.created_in.in_(forms))
        .group_by(Event.equipment_id)
        .subquery()
    )
    rows = session.execute(
        select(Equipment, Position)
        .join(reported, reported.c.equipment_id == Equipment.id)
        .outerjoin(Installation, IS_INSTALLED)
        .outerjoin(Position, Position.id == Installation.position_id)
        .outerjoin(Position.site)
        .options(contains_eager(Position.site))
        .where(~Equipment.voided)
        .order_by(reported.c.latest.desc())
        .limit(_MOST_RECENT_ITEMS)
    )
    return [Recent(item, position) for item, position in rows]


def open_reports(session: Session, site_ids: frozenset[int], page: int = 1) -> Page[OpenReport]:
    """The failures that await their repair, latest first. No `site_ids` means every site."""
    awaiting = select(Event.id).where(Event.awaiting_repair).correlate(None)
    found = (
        select(Event, Position)
        .select_from(Event)
        .join(Equipment, Equipment.id == Event.equipment_id)
        .join(Installation, holds_failure())
        .join(Position, Position.id == Installation.position_id)
        .where(Event.id.in_(awaiting), ~Event.voided, ~Equipment.voided)
    )
    if site_ids:
        found = found.where(Position.site_id.in_(site_ids))
    total = session.execute(found.with_only_columns(func.count(Event.id))).scalar_one()
    paging = Paging.nearest(page, OPEN_PAGE_SIZE, total)
    rows = session.execute(
        found.options(contains_eager(Event.equipment))
        .order_by(Event.occurred_at.desc(), Event.id.desc())
        .offset(paging.offset)
        .limit(paging.size)
    )
    return Page([OpenReport(event, position) for event, position in rows], paging)

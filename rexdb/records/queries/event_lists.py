"""Events with where they happened and who recorded them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from sqlalchemy import Select, select
from sqlalchemy.orm import Session, joinedload, selectinload

from rexdb.records.catalogue import Catalogue
from rexdb.records.models import Event, Installation, Photo, Position, Site
from rexdb.records.queries.at_the_time import at_or_near, while_installed
from rexdb.records.queries.authors import Act, acts_by_id
from rexdb.records.queries.event_filter import EventFilter, of_name
from rexdb.records.queries.paging import Page, Paging, by_name_alone, count_pages, search_once
from rexdb.records.queries.places import all_sites

PAGE_SIZE = 50
MOST_COUNTED = 10_000


@dataclass(frozen=True)
class Placed:
    """In the workshop there is no position; an item that was never installed has no site."""

    event: Event
    position: Position | None
    site: Site | None
    zone: ZoneInfo
    recorded: Act

    @property
    def site_id(self) -> int | None:
        return self.site.id if self.site else None


def search_events(
    session: Session,
    catalogue: Catalogue,
    wanted: EventFilter,
    page: int = 1,
    *,
    quick: bool = False,
) -> Page[Placed]:
    """Latest first. A `quick` search may stop counting, as its paging tells."""
    found, paging = _find(session, catalogue, wanted, page, MOST_COUNTED if quick else None)
    ids = session.scalars(
        found.order_by(Event.occurred_at.desc(), Event.id.desc())
        .offset(paging.offset)
        .limit(paging.size)
    ).all()
    return Page(placed_events(session, ids), paging)


def _find(
    session: Session, catalogue: Catalogue, wanted: EventFilter, page: int, most: int | None
) -> tuple[Select[int], Paging]:
    found = select(Event.id).where(*wanted.conditions(session, catalogue))
    if not wanted.text:
        return found, count_pages(session, found, page, PAGE_SIZE, most)
    filters = replace(wanted, text="").conditions(session, catalogue)
    named = select(Event.id).where(of_name(wanted.text), *filters)
    if paging := by_name_alone(session, named, page, PAGE_SIZE, most):
        return named, paging
    paging, few = search_once(session, found, page, PAGE_SIZE, most)
    return found if few is None else select(Event.id).where(few), paging


def placed_events(session: Session, ids: Sequence[int]) -> list[Placed]:
    """Those that exist, in the order given."""
    rows = session.execute(
        select(Event, while_installed(Installation.position_id), at_or_near(Position.site_id))
        .where(Event.id.in_(ids))
        .options(joinedload(Event.equipment), selectinload(Event.replaced))
    ).all()
    held = select(Position).where(Position.id.in_({row[1] for row in rows} - {None}))
    positions = {position.id: position for position in session.scalars(held)}
    sites = all_sites(session)
    site_by_id = {site.id: site for site in sites}
    acts = acts_by_id(session, {row[0].created_in for row in rows})
    placed = {}
    for event, position_id, site_id in rows:
        site = site_by_id.get(site_id)
        zone = ZoneInfo((site or sites[0]).timezone)
        position = positions.get(position_id)
        placed[event.id] = Placed(event, position, site, zone, acts[event.created_in])
    return [placed[event_id] for event_id in ids if event_id in placed]


def photos_of(session: Session, event_ids: Sequence[int]) -> dict[int, list[Photo]]:
    """Voided ones too, and none with its image."""
    photos: dict[int, list[Photo]] = {event_id: [] for event_id in event_ids}
    query = select(Photo).where(Photo.event_id.in_(event_ids)).order_by(Photo.id)
    for photo in session.scalars(query):
        photos[photo.event_id].append(photo)
    return photos


def duplicates_of(session: Session, event: Event) -> list[Placed]:
    """The reports that were marked as duplicates of this one."""
    query = select(Event.id).where(
        Event.equipment_id == event.equipment_id, Event.duplicate_of_id == event.id
    )
    return placed_events(session, session.scalars(query.order_by(Event.id).limit(PAGE_SIZE)).all())

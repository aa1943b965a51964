"""The reports that await an engineer, and the events that each may repeat."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session, aliased

from rexdb.records.models import Epoch, Equipment, Event, Photo, Position
from rexdb.records.queries.at_the_time import at_or_near
from rexdb.records.queries.event_lists import Placed, photos_of, placed_events
from rexdb.records.queries.paging import Page, Paging
from rexdb.records.queries.swaps import Swap, swaps_of
from rexdb.records.vocabulary import DUPLICATE_WINDOW

PAGE_SIZE = 20
_MOST_BESIDE = 3


@dataclass(frozen=True)
class Awaiting:
    report: Placed
    photos: list[Photo]
    lookalikes: list[Placed]
    swap: Swap | None = None


def review_queue(session: Session, site_ids: frozenset[int], page: int = 1) -> Page[Awaiting]:
    """In the order of their reporting. Without `site_ids`, those of every site."""
    voided_items = select(Equipment.id).where(Equipment.voided)
    conditions = [~Event.reviewed, ~Event.voided, Event.equipment_id.not_in(voided_items)]
    if site_ids:
        site = at_or_near(Position.site_id)
        conditions.append(or_(site.in_(site_ids), site.is_(None)))
    total = session.execute(select(func.count(Event.id)).where(*conditions)).scalar_one()
    paging = Paging.nearest(page, PAGE_SIZE, total)
    oldest = select(Event.id).where(*conditions).order_by(Event.id)
    ids = session.scalars(oldest.offset(paging.offset).limit(paging.size)).all()
    photos = photos_of(session, ids)
    lookalikes = nearest_alike(session, ids, _MOST_BESIDE, DUPLICATE_WINDOW)
    reports = {report.event.id: report for report in placed_events(session, ids)}
    swaps = swaps_of(session, [report.event for report in reports.values()])
    rows = [
        Awaiting(report, photos[event_id], lookalikes[event_id], swaps.get(event_id))
        for event_id, report in reports.items()
    ]
    return Page(rows, paging)


def nearest_alike(
    session: Session, ids: Sequence[int], most: int, within: timedelta | None = None
) -> dict[int, list[Placed]]:
    """For each event, the standing ones of the same item and kind, nearest in time first."""
    other = aliased(Event)
    apart = func.abs(Epoch(other.occurred_at) - Epoch(Event.occurred_at))
    rank = func.row_number().over(partition_by=Event.id, order_by=(apart, other.id))
    pairs = (
        select(Event.id, other.id.label("other_id"), rank.label("rank"))
        .join(other, (other.equipment_id == Event.equipment_id) & (other.kind == Event.kind))
        .where(Event.id.in_(ids), other.id != Event.id, ~other.voided)
    )
    if within is not None:
        pairs = pairs.where(apart <= int(within.total_seconds()))
    ranked = pairs.subquery()
    nearest = session.execute(select(ranked).where(ranked.c.rank <= most).order_by("rank")).all()
    others = placed_events(session, list({pair.other_id for pair in nearest}))
    by_id = {placed.event.id: placed for placed in others}
    alike = defaultdict(list)
    for pair in nearest:
        alike[pair.id].append(by_id[pair.other_id])
    return alike

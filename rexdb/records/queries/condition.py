"""Condition measurements, and the records that tell at what age each was taken."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, or_, select
from sqlalchemy.orm import Session

from rexdb.records.models import Equipment, Event, Installation, Measurement, ReplacedPart
from rexdb.records.queries.paging import Page, Paging

PAGE_SIZE = 50


class Taken(NamedTuple):
    indicator_id: int
    at: datetime
    value: float


@dataclass(frozen=True)
class MeasuredItem:
    """Its lists are earliest first. A renewal names its part, or None for the whole item."""

    id: int
    identifier: str
    age_known: bool
    measurements: list[Taken]
    stays: list[tuple[datetime, datetime | None]]
    renewals: list[tuple[datetime, int | None]]


def measured_items(session: Session, chosen: ColumnElement[bool]) -> list[MeasuredItem]:
    """The items of the chosen measurements: in four queries, or in one if there is none."""
    standing = (chosen, ~Measurement.voided)
    taken, stays, renewals = defaultdict(list), defaultdict(list), defaultdict(list)
    found = select(
        Measurement.equipment_id, Measurement.indicator_id, Measurement.taken_at, Measurement.value
    )
    found = found.where(*standing).order_by(Measurement.taken_at)
    for item_id, indicator_id, at, value in session.execute(found):
        taken[item_id].append(Taken(indicator_id, at, value))
    if not taken:
        return []
    ids = select(Measurement.equipment_id).where(*standing)
    installed = (
        select(Installation.equipment_id, Installation.started_at, Installation.ended_at)
        .where(Installation.equipment_id.in_(ids), ~Installation.voided)
        .order_by(Installation.started_at)
    )
    for item_id, start, end in session.execute(installed):
        stays[item_id].append((start, end))
    renewing = (
        select(Event.equipment_id, Event.occurred_at, Event.renewed, ReplacedPart.part_id)
        .outerjoin(ReplacedPart)
        .where(Event.equipment_id.in_(ids), ~Event.voided)
        .where(or_(Event.renewed, ReplacedPart.part_id.is_not(None)))
        .order_by(Event.occurred_at)
    )
    for item_id, at, renewed, part_id in session.execute(renewing):
        renewals[item_id].append((at, None if renewed else part_id))
    items = (
        select(Equipment.id, Equipment.identifier, Equipment.age_known)
        .where(Equipment.id.in_(ids), ~Equipment.voided)
        .order_by(Equipment.key)
    )
    return [
        MeasuredItem(item_id, name, known, taken[item_id], stays[item_id], renewals[item_id])
        for item_id, name, known in session.execute(items)
    ]


def measurement_page(
    session: Session, item_id: int, indicator_id: int, number: int
) -> Page[Measurement]:
    """Latest first, voided ones too."""
    own = (Measurement.equipment_id == item_id, Measurement.indicator_id == indicator_id)
    total = session.scalar(select(func.count(Measurement.id)).where(*own)) or 0
    paging = Paging.nearest(number, PAGE_SIZE, total)
    query = select(Measurement).where(*own).order_by(Measurement.taken_at.desc(), Measurement.id)
    return Page(session.scalars(query.offset(paging.offset).limit(paging.size)).all(), paging)


def last_measurements(session: Session, item_id: int) -> dict[int, Measurement]:
    """By indicator, the one measured latest at the end."""
    own = (Measurement.equipment_id == item_id, ~Measurement.voided)
    latest = select(func.max(Measurement.taken_at)).where(*own).group_by(Measurement.indicator_id)
    query = select(Measurement).where(*own, Measurement.taken_at.in_(latest))
    return {row.indicator_id: row for row in session.scalars(query.order_by(Measurement.taken_at))}


def items_measured(session: Session) -> dict[int, int]:
    """How many, by indicator."""
    query = select(Measurement.indicator_id, func.count(Measurement.equipment_id.distinct()))
    counts = session.execute(query.where(~Measurement.voided).group_by(Measurement.indicator_id))
    return {row[0]: row[1] for row in counts}

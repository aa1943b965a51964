"""Records as the rows of files that `rexdb import` takes back unchanged. Voided ones stay out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from rexdb.records.catalogue import Catalogue
from rexdb.records.models import (
    Equipment,
    Event,
    Installation,
    Measurement,
    Position,
    Reading,
    SheetValue,
    Site,
)
from rexdb.records.operations.campaigns import settings_text
from rexdb.records.queries import campaign_fields, event_rows
from rexdb.records.queries.at_the_time import at_or_near
from rexdb.records.queries.event_filter import EventFilter
from rexdb.records.queries.file_dates import ItemClocks, last_day, on_the_clock
from rexdb.records.queries.places import all_sites

CHUNK = 2000

Rows = Iterator[list[Any]]


@dataclass(frozen=True)
class RecordRows:
    """`rows` reads the database as it goes, and only once."""

    headings: Sequence[str]
    rows: Rows


def record_rows(session: Session, kind: str, wanted: EventFilter | None = None) -> RecordRows:
    """`wanted` narrows events, and no other kind."""
    if kind == "events":
        chunks = event_rows.event_rows(session, Catalogue(session), wanted or EventFilter())
        return RecordRows(event_rows.HEADINGS, chain.from_iterable(chunks))
    if kind == "equipment":
        return _equipment(session)
    if kind in campaign_fields.MODELS:
        return _of_campaigns(session, kind)
    headings, read = _PLAIN[kind]
    return RecordRows(headings.split(), read(session))


def count_rows(session: Session, kind: str, wanted: EventFilter | None = None) -> int:
    if kind == "events":
        conditions = (wanted or EventFilter()).conditions(session, Catalogue(session))
        return session.execute(select(func.count(Event.id)).where(*conditions)).scalar_one()
    if model := campaign_fields.MODELS.get(kind):
        return session.execute(select(func.count(model.id)).where(~model.voided)).scalar_one()
    queries = {
        "sites": select(func.count(Site.id)),
        "positions": select(func.count(Position.id)),
        "equipment": select(func.count(Equipment.id)).where(~Equipment.voided),
        "installations": select(func.count(Installation.id)).where(~Installation.voided),
        "readings": select(func.count(Reading.id)).where(~Reading.voided),
        "measurements": select(func.count(Measurement.id)).where(~Measurement.voided),
    }
    return session.execute(queries[kind]).scalar_one()


def _chunks(session: Session, query: Any) -> Iterator[Sequence[Any]]:
    with session.execute(query.execution_options(yield_per=CHUNK)) as result:
        yield from result.partitions()


def _sites(session: Session) -> Rows:
    for site in all_sites(session):
        zone, start, end = ZoneInfo(site.timezone), site.records_from, site.records_until
        dates = start and on_the_clock(start, zone), end and last_day(end, zone)
        yield [site.name, site.timezone, *dates]


def _positions(session: Session) -> Rows:
    query = select(Position.tag, Site.name, Position.description, Position.duty).join(Site)
    for chunk in _chunks(session, query.order_by(Position.id)):
        yield from map(list, chunk)


def _installations(session: Session) -> Rows:
    query = (
        select(Equipment.identifier, Position.tag, Site.name, Site.timezone)
        .add_columns(Installation.started_at, Installation.ended_at, Installation.reason)
        .select_from(Installation)
        .join(Equipment)
        .join(Position)
        .join(Site)
        .where(~Installation.voided)
        .order_by(Installation.equipment_id, Installation.started_at)
    )
    for chunk in _chunks(session, query):
        for item, tag, site, timezone, start, end, reason in chunk:
            dates = (at and on_the_clock(at, ZoneInfo(timezone)) for at in (start, end))
            yield [item, tag, site, *dates, reason]


def _readings(session: Session) -> Rows:
    codes, clocks = Catalogue(session).code_by_id, ItemClocks(session)
    query = (
        select(Equipment.identifier, Reading.equipment_id, at_or_near(Position.site_id, Reading))
        .add_columns(Reading.meter_id, Reading.taken_at, Reading.value, Reading.reset)
        .select_from(Reading)
        .join(Equipment)
        .where(~Reading.voided)
        .order_by(Reading.equipment_id, Reading.meter_id, Reading.taken_at, Reading.reset)
    )
    for chunk in _chunks(session, query):
        for item, item_id, site_id, meter_id, instant, value, reset in chunk:
            yield [item, codes[meter_id].code, clocks.show(instant, item_id, site_id), value, reset]


def _measurements(session: Session) -> Rows:
    indicators, clocks = Catalogue(session).indicator_by_id, ItemClocks(session)
    series = Measurement.equipment_id, Measurement.indicator_id, Measurement.taken_at
    query = (
        select(Equipment.identifier, at_or_near(Position.site_id, Measurement), *series)
        .add_columns(Measurement.value, Measurement.comment)
        .select_from(Measurement)
        .join(Equipment)
        .where(~Measurement.voided)
        .order_by(*series)
    )
    for chunk in _chunks(session, query):
        for item, site_id, item_id, indicator_id, instant, *found in chunk:
            date = clocks.show(instant, item_id, site_id)
            yield [item, indicators[indicator_id].code, date, *found]


def _of_campaigns(session: Session, kind: str) -> RecordRows:
    query = campaign_fields.select_standing(kind)
    rows = (
        [settings_text(cell) if isinstance(cell, dict) else cell for cell in row]
        for chunk in _chunks(session, query)
        for row in chunk
    )
    return RecordRows(query.selected_columns.keys(), rows)


def _equipment(session: Session) -> RecordRows:
    """The classes in use share one table, with one column for each attribute name."""
    catalogue = Catalogue(session)
    used = set(session.scalars(select(Equipment.class_id).where(~Equipment.voided).distinct()))
    column_of = {
        attribute.id: attribute.code.casefold()
        for item_class in catalogue.classes
        if item_class.id in used
        for attribute in item_class.attributes
    }
    names = list(dict.fromkeys(column_of.values()))
    query = (
        select(Equipment.id, Equipment.identifier, Equipment.class_id)
        .add_columns(Equipment.manufacturer, Equipment.model, Equipment.serial, Equipment.age_known)
        .where(~Equipment.voided)
        .order_by(Equipment.id)
    )

    def rows() -> Rows:
        for chunk in _chunks(session, query):
            sheets: dict[int, dict[str, Any]] = defaultdict(dict)
            own = SheetValue.equipment_id.in_([item.id for item in chunk])
            for line in session.execute(select(SheetValue.__table__).where(own)):
                code = line.code_id and catalogue.code_by_id[line.code_id].code
                answer = code or line.words or line.number
                sheets[line.equipment_id][column_of[line.attribute_id]] = answer
            for item_id, identifier, class_id, *plain in chunk:
                answers = map(sheets[item_id].get, names)
                yield [identifier, catalogue.class_by_id[class_id].code, *plain, *answers]

    own_fields = ["equipment", "class", "manufacturer", "model", "serial", "age_known"]
    return RecordRows(own_fields + names, rows())


_PLAIN: dict[str, tuple[str, Callable[[Session], Rows]]] = {
    "sites": ("site timezone records_from records_until", _sites),
    "positions": ("position site description duty", _positions),
    "installations": ("equipment position site start end reason", _installations),
    "readings": ("equipment meter date value reset", _readings),
    "measurements": ("equipment indicator date value comment", _measurements),
}

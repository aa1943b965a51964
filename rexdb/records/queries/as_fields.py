"""Stored records under the fields that the operations take, in a fixed number of queries."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.records.catalogue import Catalogue
from rexdb.records.models import (
    Equipment,
    Event,
    Installation,
    Measurement,
    Photo,
    Position,
    Reading,
    Site,
)
from rexdb.records.queries import campaign_fields
from rexdb.records.queries.at_the_time import at_or_near, while_installed
from rexdb.records.rows import Row, fetch

Fields = dict[str, Any]
Reader = Callable[[Session, Sequence[int]], list[Fields]]


def sites(session: Session, ids: Sequence[int]) -> list[Fields]:
    own = ("timezone", "records_from", "records_until", "is_default")
    return [_fields(row, *own, site=row["name"]) for row in fetch(session, Site.id, ids)]


def positions(session: Session, ids: Sequence[int]) -> list[Fields]:
    places = _places(session, ids)
    return [
        _fields(row, "description", "duty", **places[row["id"]])
        for row in fetch(session, Position.id, ids)
    ]


def equipment(session: Session, ids: Sequence[int]) -> list[Fields]:
    """As in a file, `in_service`, `position` and `site` are those of the first installation."""
    catalogue, first, current = Catalogue(session), {}, {}
    stays = select(
        Installation.equipment_id, Installation.started_at, Installation.ended_at, *_PLACE
    ).select_from(Installation)
    for stay in session.execute(
        stays.join(Position)
        .join(Site)
        .where(Installation.equipment_id.in_(ids), ~Installation.voided)
        .order_by(Installation.started_at.desc())
    ):
        first[stay.equipment_id] = (stay.started_at, stay.position, stay.site)
        if stay.ended_at is None:
            current[stay.equipment_id] = (stay.position, stay.site)
    found = []
    for row in fetch(session, Equipment.id, ids):
        named = {
            "equipment": row["identifier"],
            "class": catalogue.class_by_id[row["class_id"]].code,
        }
        fields = _fields(row, "manufacturer", "model", "serial", "age_known", "voided", **named)
        fields["attributes"] = {
            catalogue.attribute_by_id[attribute_id].code: (
                _code(catalogue, answer) if isinstance(answer, int) else answer
            )
            for attribute_id, answer in sorted((row["sheet"] or {}).items())
        }
        places = (*first.get(row["id"], [None] * 3), *current.get(row["id"], [None] * 2))
        names = ("in_service", "position", "site", "current_position", "current_site")
        found.append(fields | dict(zip(names, places, strict=True)))
    return found


def installations(session: Session, ids: Sequence[int]) -> list[Fields]:
    rows = fetch(session, Installation.id, ids)
    items, places = _identifiers(session, rows), _places(session, {r["position_id"] for r in rows})
    return [
        _fields(
            row,
            *("reason", "removal_ref", "removal_comment", "voided"),
            equipment=items[row["equipment_id"]],
            **places[row["position_id"]],
            start=row["started_at"],
            end=row["ended_at"],
        )
        for row in rows
    ]


def events(session: Session, ids: Sequence[int]) -> list[Fields]:
    """`position` and `site` are where the item then stood."""
    rows, catalogue = fetch(session, Event.id, ids), Catalogue(session)
    items = _identifiers(session, rows)
    stood = select(Event.id, while_installed(Position.tag), at_or_near(Site.name))
    places = {
        event_id: {"position": tag, "site": site}
        for event_id, tag, site in session.execute(stood.where(Event.id.in_(ids)))
    }
    coded = ("mode", "part", "mechanism", "cause", "detection")
    return [
        _fields(
            row,
            *("severity", "last_ok", "renewed", "restored", "repair_hours", "cost", "comment"),
            *("awaiting_repair", "reviewed", "voided"),
            ref=row["ref"],
            equipment=items[row["equipment_id"]],
            **places[row["id"]],
            date=row["occurred_at"],
            kind=row["kind"],
            **{name: _code(catalogue, row[f"{name}_id"]) for name in coded},
            replaced=[_code(catalogue, part_id) for part_id in row["replaced"] or ()],
            duplicate_of=row["duplicate_of_id"],
        )
        for row in rows
    ]


def readings(session: Session, ids: Sequence[int]) -> list[Fields]:
    rows, catalogue = fetch(session, Reading.id, ids), Catalogue(session)
    items = _identifiers(session, rows)
    return [
        _fields(
            row,
            *("value", "reset", "voided"),
            equipment=items[row["equipment_id"]],
            meter=_code(catalogue, row["meter_id"]),
            date=row["taken_at"],
        )
        for row in rows
    ]


def measurements(session: Session, ids: Sequence[int]) -> list[Fields]:
    rows, catalogue = fetch(session, Measurement.id, ids), Catalogue(session)
    items = _identifiers(session, rows)
    return [
        _fields(
            row,
            *("value", "comment", "voided"),
            equipment=items[row["equipment_id"]],
            indicator=catalogue.indicator_by_id[row["indicator_id"]].code,
            date=row["taken_at"],
        )
        for row in rows
    ]


def of_campaigns(kind: str, session: Session, ids: Sequence[int]) -> list[Fields]:
    model = campaign_fields.MODELS[kind]
    query = campaign_fields.select_fields(kind).add_columns(model.id, model.version, model.voided)
    return [
        row._asdict() for row in session.execute(query.where(model.id.in_(ids)).order_by(model.id))
    ]


def photos(session: Session, ids: Sequence[int]) -> list[Fields]:
    """Without their images."""
    found = select(
        *(Photo.id, Photo.version, Photo.event_id.label("event"), Photo.media_type),
        *(Photo.digest.label("sha256"), Photo.voided),
    )
    return [
        row._asdict() for row in session.execute(found.where(Photo.id.in_(ids)).order_by(Photo.id))
    ]


_PLACE = (Position.tag.label("position"), Site.name.label("site"))


def _fields(row: Row, *as_stored: str, **others: Any) -> Fields:
    return {"id": row["id"], "version": row["version"], **others, **{n: row[n] for n in as_stored}}


def _code(catalogue: Catalogue, code_id: int | None) -> str | None:
    return catalogue.code_by_id[code_id].code if code_id else None


def _places(session: Session, ids: Iterable[int]) -> dict[int, Fields]:
    found = select(Position.id, *_PLACE).join(Site).where(Position.id.in_(ids))
    return {row.id: {"position": row.position, "site": row.site} for row in session.execute(found)}


def _identifiers(session: Session, rows: Sequence[Row]) -> dict[int, str]:
    ids = {row["equipment_id"] for row in rows}
    found = select(Equipment.id, Equipment.identifier).where(Equipment.id.in_(ids))
    return {row.id: row.identifier for row in session.execute(found)}

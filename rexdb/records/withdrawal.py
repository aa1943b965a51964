"""Where the records of an undone import go: out of their tables, and whole into the history.

Voiding would not do. A voided record keeps its id or its ref, and stays voided when its file is
imported again; and sites, positions and codes cannot be voided at all.
"""

import base64
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import LargeBinary, insert, select, update
from sqlalchemy.orm import Session

from rexdb.records.models import Event, Measurement, Position, Reading, Record, Withdrawn
from rexdb.records.models.base import Instant
from rexdb.records.queries.at_the_time import at_or_near
from rexdb.records.rows import Row, chunks, delete_rows, fetch_all


def as_json(value: Any) -> Any:
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, datetime) else value


def from_json(model: type[Record], values: dict[str, Any]) -> Row:
    """Columns as the log holds them, as a `Row` holds them."""
    row, columns = Row(values), model.__table__.c
    for name, value in values.items():
        if value is None:
            continue
        if name == "sheet":
            row[name] = {int(attribute): answer for attribute, answer in value.items()}
        elif isinstance(value, list):
            row[name] = tuple(value)
        elif name in columns and isinstance(columns[name].type, Instant):
            row[name] = datetime.fromisoformat(value)
        elif name in columns and isinstance(columns[name].type, LargeBinary):
            row[name] = base64.b64decode(value)
    return row


def withdraw_rows(
    session: Session, model: type[Record], ids: Collection[int], change_set_id: int
) -> None:
    ordered = sorted(ids)
    is_heavy = any(isinstance(column.type, LargeBinary) for column in model.__table__.c)
    for chunk in ([number] for number in ordered) if is_heavy else chunks(ordered):
        sites = _sites(session, model, chunk)
        lines = [
            {
                "record": model.__tablename__,
                "record_id": row["id"],
                "created_in": row["created_in"],
                "withdrawn_in": change_set_id,
                "site_id": sites.get(row["id"]),
                "content": {name: as_json(value) for name, value in row.items()},
            }
            for row in fetch_all(session, model, model.id.in_(chunk))
        ]
        session.execute(insert(Withdrawn.__table__), lines)
        if model is Event:  # it may be the duplicate of one that leaves before it
            repeating = Event.id.in_(chunk), Event.duplicate_of_id.is_not(None)
            session.execute(update(Event.__table__).where(*repeating).values(duplicate_of_id=None))
    for chunk in chunks(ordered):
        delete_rows(session, model, chunk)


def withdrawn_rows(session: Session, model: type[Record], *conditions: Any) -> list[Row]:
    """As they last stood. Events, readings and measurements have a `site_id` as well."""
    query = select(Withdrawn.content, Withdrawn.site_id).where(
        Withdrawn.record == model.__tablename__, *conditions
    )
    return [
        from_json(model, {"site_id": site_id} | content)
        for content, site_id in session.execute(query)
    ]


def _sites(session: Session, model: type[Record], ids: Sequence[int]) -> dict[int, int]:
    """The installations that would tell this later may be leaving too."""
    if not issubclass(model, Event | Reading | Measurement):
        return {}
    query = select(model.id, at_or_near(Position.site_id, model)).where(model.id.in_(ids))
    return {row[0]: row[1] for row in session.execute(query)}

"""Where the records of an undone import go: out of their tables, and whole into the history.

Voiding would not do. A voided record keeps its id or its ref, and stays voided when its file is
imported again; and sites, positions and codes cannot be voided at all.
"""

import base64
from collections.abc import Collection
from datetime import datetime
from typing import Any

from sqlalchemy import LargeBinary, select, update
from sqlalchemy.orm import Session

from rexdb.records.bulk import among, insert_lines, large_write
from rexdb.records.models import Event, Measurement, Position, Reading, Record, Withdrawn
from rexdb.records.models.base import Instant
from rexdb.records.queries.at_the_time import at_or_near
from rexdb.records.rows import Row, chunks, delete_rows, fetch_all, tables_of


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
    with large_write(session, len(ordered), Withdrawn.__table__, *tables_of(model)):
        for chunk in ([number] for number in ordered) if is_heavy else chunks(ordered):
            _keep_in_history(session, model, among(session, model.id, chunk), change_set_id)
        for chunk in chunks(ordered):
            delete_rows(session, model, chunk)


def _keep_in_history(session: Session, model: type[Record], which: Any, change_set_id: int) -> None:
    table, sites = model.__table__, _sites(session, model, which)
    not_json = [each.name for each in table.c if isinstance(each.type, Instant | LargeBinary)]
    lines = [
        {
            "record": table.name,
            "record_id": row["id"],
            "created_in": row["created_in"],
            "withdrawn_in": change_set_id,
            "site_id": sites.get(row["id"]),
            "content": row | {name: as_json(row[name]) for name in not_json if name in row},
        }
        for row in fetch_all(session, model, which)
    ]
    insert_lines(session, Withdrawn.__table__, lines)
    if model is Event:  # it may be the duplicate of one that leaves before it
        repeating = which, Event.duplicate_of_id.is_not(None)
        session.execute(update(table).where(*repeating).values(duplicate_of_id=None))


def withdrawn_rows(session: Session, model: type[Record], *conditions: Any) -> list[Row]:
    """As they last stood. Events, readings and measurements have a `site_id` as well."""
    query = select(Withdrawn.content, Withdrawn.site_id).where(
        Withdrawn.record == model.__tablename__, *conditions
    )
    return [
        from_json(model, {"site_id": site_id} | content)
        for content, site_id in session.execute(query)
    ]


def _sites(session: Session, model: type[Record], which: Any) -> dict[int, int]:
    """The installations that would tell this later may be leaving too."""
    if not issubclass(model, Event | Reading | Measurement):
        return {}
    query = select(model.id, at_or_near(Position.site_id, model)).where(which)
    return {row[0]: row[1] for row in session.execute(query).all()}

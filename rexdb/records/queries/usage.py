"""How often the catalogue's entries are in use, by id. Voided records do not count."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from sqlalchemy import func, select, union
from sqlalchemy.orm import Session

from rexdb.records.models import Equipment, Event, Measurement, Reading, ReplacedPart, SheetValue


def class_usage(session: Session, ids: Collection[int]) -> Counter[int]:
    """The items of each class."""
    return _tally(session, select(Equipment.class_id).where(~Equipment.voided), ids)


def attribute_usage(session: Session, ids: Collection[int]) -> Counter[int]:
    """The items whose sheet answers each attribute."""
    return _tally(session, _answers(SheetValue.attribute_id), ids)


def indicator_usage(session: Session, ids: Collection[int]) -> Counter[int]:
    """The measurements of each indicator."""
    return _tally(session, select(Measurement.indicator_id).where(~Measurement.voided), ids)


def code_usage(session: Session, kind: str, ids: Collection[int]) -> Counter[int]:
    """The sheets, readings or events that name each code of one kind."""
    if kind == "value":
        return _tally(session, _answers(SheetValue.code_id), ids)
    if kind == "meter":
        return _tally(session, select(Reading.meter_id).where(~Reading.voided), ids)
    named = select(getattr(Event, f"{kind}_id"), Event.id).where(~Event.voided)
    if kind == "part":  # an event in which it failed and was replaced counts once
        replaced = select(ReplacedPart.part_id, Event.id).join(Event).where(~Event.voided)
        return _tally(session, union(named.where(Event.part_id.in_(ids)), replaced), ids)
    return _tally(session, named, ids)


def _answers(column: Any) -> Any:
    return select(column).join(Equipment).where(~Equipment.voided)


def _tally(session: Session, uses: Any, ids: Collection[int]) -> Counter[int]:
    """Count the rows of `uses` by their first column."""
    entry = uses.subquery().c[0]
    query = select(entry, func.count()).where(entry.in_(ids)).group_by(entry)
    return Counter({row[0]: row[1] for row in session.execute(query)})

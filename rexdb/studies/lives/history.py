"""A population's records as tables, read in a fixed number of queries.

Instants are seconds since 1970. `item` is a row number of `items`, and the other tables are
sorted by it and then by time.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Select, false, func, or_, select
from sqlalchemy.orm import Session

from rexdb.records.models import (
    Epoch,
    Equipment,
    Event,
    Installation,
    Position,
    Reading,
    ReplacedPart,
    SheetValue,
)
from rexdb.records.terms import Term
from rexdb.records.vocabulary import STARTS_METER
from rexdb.studies.selection import FailureFilter, Selection
from rexdb.studies.tables import read_table
from rexdb.text import key

Integers = NDArray[np.int64]
Query = Select[*tuple[Any, ...]]
Chosen = Select[Any] | list[int]

# Beyond every date that a record may hold, in both directions.
NEVER = 2**36
_FEW_ITEMS = 2000
_SHARE_BY_INDEX = 0.1


def stamp(item: Any, seconds: Any) -> Integers:
    """One integer that sorts by item and then by time, so that one search serves all items."""
    stamps: Integers = (np.asarray(item, np.int64) << 38) + np.asarray(seconds, np.int64) + NEVER
    return stamps


@dataclass(frozen=True)
class Absent:
    """The items that match, but are not read since they never stood at the places chosen."""

    never_installed: int = 0
    elsewhere: int = 0


@dataclass(frozen=True)
class History:
    items: pd.DataFrame  # id, equipment, manufacturer, model, age_known
    sheets: pd.DataFrame  # item, attribute_id, code_id, number, words
    # id, item, start, end, for_failure, site_id, position_id, position, duty, and the stretch
    # that is watched: from `opens` to before `limit`, where `chosen`
    installations: pd.DataFrame
    # id, item, at, failed, renewed, reviewed, mode_id, part_id, severity, last_ok, ref,
    # repair_hours
    events: pd.DataFrame
    replaced: pd.DataFrame  # event_id, part_id
    readings: pd.DataFrame  # of the clock's meter: item, at, value, reset
    starts: pd.DataFrame  # the same, of the starts
    absent: Absent = Absent()


def load_history(session: Session, selection: Selection, *, brief: bool = False) -> History:
    """A `brief` one has what it takes to cut the lives, and nothing to group or list them by."""
    ever_there, failures = selection.ever_there, selection.failures
    conditions = [*selection.conditions, *([] if ever_there is None else [ever_there])]
    items = _items(session, conditions, brief)
    # Given the ids themselves, a database need not find the same few items for every query.
    chosen: Chosen = select(Equipment.id).where(*conditions)
    if len(items) <= _FEW_ITEMS:
        chosen = items["id"].tolist()
    of_items, numbers = _of_items(session, chosen, items["id"].to_numpy()), pd.Index(items["id"])

    def by_item(query: Query, *order: str) -> pd.DataFrame:
        table = read_table(session, query)
        table["item"] = numbers.get_indexer(table.pop("equipment_id"))
        return table.take(_in_order(table, *order)).reset_index(drop=True)

    sheets = _sheets(chosen)
    replaced = select(ReplacedPart.__table__).join(Event).where(of_items)
    whole = not brief or failures != FailureFilter()
    starts = selection.catalogue.shared["meter"].find(STARTS_METER)
    return History(
        items,
        by_item(sheets.where(false()) if brief else sheets),
        _with_windows(by_item(_installations(chosen, selection, brief), "start"), selection),
        by_item(_events(of_items, whole), "at", "id"),
        read_table(session, replaced if whole else replaced.where(false())),
        by_item(_readings(chosen, selection.meter), "at", "reset"),
        by_item(_readings(chosen, starts), "at", "reset"),
        Absent() if ever_there is None else _absent(session, selection, len(items)),
    )


def _items(session: Session, conditions: list[ColumnElement[bool]], brief: bool) -> pd.DataFrame:
    name = Equipment.identifier.label("equipment")
    query = select(Equipment.id, name, Equipment.age_known, Equipment.key).where(*conditions)
    if not brief:
        query = query.add_columns(Equipment.manufacturer, Equipment.model)
    return read_table(session, query).sort_values("key", kind="stable", ignore_index=True)


def _in_order(table: pd.DataFrame, instant: str | None = None, tie: str | None = None) -> Integers:
    first = stamp(table["item"], table[instant] if instant else 0)
    return np.lexsort([table[tie].to_numpy(), first] if tie else [first])


def _of_items(session: Session, chosen: Chosen, ids: Integers) -> ColumnElement[bool]:
    """The events of the items chosen."""
    fleet = session.scalar(select(func.max(Equipment.id))) or 0
    is_much = len(ids) > max(_SHARE_BY_INDEX * fleet, _FEW_ITEMS)
    if not is_much or session.get_bind().dialect.name != "sqlite":
        return Event.equipment_id.in_(chosen)
    # SQLite cannot tell when one pass beats its index. A byte for each item is its quickest set.
    marks = np.zeros(fleet, np.uint8)
    marks[ids - 1] = 1
    return func.substr(marks.tobytes(), Event.equipment_id, 1) == b"\1"


def _absent(session: Session, selection: Selection, read: int) -> Absent:
    stays = select(Installation.id).where(
        Installation.equipment_id == Equipment.id, ~Installation.voided
    )
    matching = select(func.count(Equipment.id)).where(*selection.conditions)
    counts = (query.scalar_subquery() for query in (matching, matching.where(~stays.exists())))
    matched, never_installed = session.execute(select(*counts)).one()
    return Absent(never_installed, matched - never_installed - read)


def _sheets(chosen: Chosen) -> Query:
    return select(
        SheetValue.equipment_id,
        SheetValue.attribute_id,
        func.coalesce(SheetValue.code_id, 0).label("code_id"),
        SheetValue.number,
        SheetValue.words,
    ).where(SheetValue.equipment_id.in_(chosen))


def _installations(chosen: Chosen, selection: Selection, brief: bool) -> Query:
    query = (
        select(
            Installation.id,
            Installation.equipment_id,
            Epoch(Installation.started_at).label("start"),
            func.coalesce(Epoch(Installation.ended_at), NEVER).label("end"),
            (func.coalesce(Installation.reason, "") == "failure").label("for_failure"),
            Position.site_id,
        )
        .join(Position, Position.id == Installation.position_id)
        .where(Installation.equipment_id.in_(chosen), ~Installation.voided)
    )
    if brief and selection.position_keys is None and selection.meter is None:
        return query
    return query.add_columns(
        Position.id.label("position_id"), Position.tag.label("position"), Position.duty
    )


def _with_windows(installations: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    windows = selection.windows
    starts = {site: w.start.timestamp() if w.start else -NEVER for site, w in windows.items()}
    ends = {site: window.end.timestamp() for site, window in windows.items()}
    sites = installations["site_id"]
    chosen = sites.isin(list(windows))
    if selection.position_keys is not None:
        chosen &= installations["position"].map(key).isin(selection.position_keys)
    window_start = sites.map(starts).fillna(NEVER).astype(np.int64)
    return installations.assign(
        chosen=chosen,
        opens=np.maximum(installations["start"], window_start),
        limit=sites.map(ends).fillna(-NEVER).astype(np.int64),
    )


def _events(of_items: ColumnElement[bool], whole: bool) -> Query:
    query = select(
        Event.id,
        Event.equipment_id,
        Epoch(Event.occurred_at).label("at"),
        (Event.kind == "failure").label("failed"),
        Event.renewed,
        Event.reviewed,
        func.coalesce(Event.mode_id, 0).label("mode_id"),
        func.coalesce(Epoch(Event.last_ok), NEVER).label("last_ok"),
    )
    shapes_a_life = or_(Event.kind == "failure", Event.renewed)
    if not whole:
        return query.where(shapes_a_life, ~Event.voided, of_items)
    part = func.coalesce(Event.part_id, 0).label("part_id")
    replaces = select(ReplacedPart.event_id).where(ReplacedPart.event_id == Event.id).exists()
    query = query.add_columns(part, Event.severity, Event.ref, Event.repair_hours)
    return query.where(of_items, ~Event.voided, or_(shapes_a_life, replaces))


def _readings(chosen: Chosen, meter: Term | None) -> Query:
    query = select(
        Reading.equipment_id, Epoch(Reading.taken_at).label("at"), Reading.value, Reading.reset
    )
    if meter is None:
        return query.where(false())
    return query.where(
        Reading.meter_id == meter.id, Reading.equipment_id.in_(chosen), ~Reading.voided
    )

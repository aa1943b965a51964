"""What undoing an import would do, and which later records or changes stand in its way."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sqlalchemy import Column, false, select
from sqlalchemy.orm import Session

from rexdb.i18n import N_
from rexdb.records.bulk import among
from rexdb.records.models import Base, Change, Event, Photo, Record
from rexdb.records.queries.change_log import JOURNALED
from rexdb.records.rows import Row, chunks, detail_of, fetch
from rexdb.records.withdrawal import from_json

CHANGED = N_("It was changed after the import.")
REFERS = N_("It refers to something that the import made.")
DUPLICATE = N_("It was set aside as the duplicate of an imported event. Restore it.")

# No rule ties these to another column, so a later change to one can stay.
_INDEPENDENT = frozenset(
    {"identifier", "manufacturer", "model", "serial", "age_known", "name", "tag", "description"}
    | {"duty", "ref", "comment", "cost", "repair_hours", "mechanism_id", "cause_id"}
    | {"detection_id", "reviewed", "voided", "duplicate_of_id"}
    | {"objective", "failure_definition", "conditions", "closed", "weakness", "corrective_action"}
)

Key = tuple[str, int]  # a table's name and a record's id


class Obstacle(NamedTuple):
    cause: str  # to translate
    since: int | None = None  # the entry of the log that brought it, if one did


class Revert(NamedTuple):
    row: Row
    former: Row  # only the columns that the import changed

    @property
    def wanted(self) -> Row:
        return Row(self.row | self.former)


@dataclass
class Plan:
    change_set_id: int
    leaving: dict[type[Record], set[int]] = field(default_factory=lambda: defaultdict(set))
    swept: int = 0  # those of `leaving` that were made since, and are voided
    # Latest first: each step back is then a state that the unique indexes have accepted.
    reverts: dict[type[Record], dict[int, Revert]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    obstacles: dict[Key, Obstacle] = field(default_factory=dict)

    def block(self, model: type[Record], row: Row, cause: str, since: int | None = None) -> None:
        obstacle = Obstacle(cause, since or row["created_in"])
        self.obstacles.setdefault((model.__tablename__, row["id"]), obstacle)


def draw_plan(session: Session, change_set_id: int) -> Plan:
    plan = Plan(change_set_id)
    for model in JOURNALED.values():
        made = select(model.id).where(model.created_in == change_set_id)
        plan.leaving[model] = set(session.scalars(made))
    _plan_reverts(session, plan)
    _follow_references(session, plan)
    return plan


def _plan_reverts(session: Session, plan: Plan) -> None:
    """Values decide, not the log: a later change that was itself taken back is no obstacle."""
    own = _earliest_values(session, Change.change_set_id == plan.change_set_id)
    made = {model.__tablename__: ids for model, ids in plan.leaving.items()}
    later = _earliest_values(
        session,
        Change.change_set_id > plan.change_set_id,
        lambda key: key in own or key[1] in made.get(key[0], ()),
    )
    for table, model in JOURNALED.items():
        ids = [number for name, number in dict.fromkeys([*reversed(own), *later]) if name == table]
        rows = {row["id"]: row for row in fetch(session, model.id, ids)}
        for number in ids:
            row, (left, since) = rows.get(number), later.get((table, number), ({}, None))
            if row is None:  # it left with an earlier import, which was undone
                continue
            drift = {name for name, value in from_json(model, left).items() if row[name] != value}
            if number in plan.leaving[model]:
                if drift - {"reviewed"} and not row["voided"]:
                    plan.block(model, row, CHANGED, since)
                continue
            former = from_json(model, own[table, number][0])
            if any(row[name] != value for name, value in former.items()):
                plan.reverts[model][number] = Revert(row, former)
                if drift - (_INDEPENDENT - former.keys()):
                    plan.block(model, row, CHANGED, since)


def _earliest_values(
    session: Session, condition: Any, keep: Any = None
) -> dict[Key, tuple[dict[str, Any], int]]:
    """For each record, its columns before these changes, and the last entry that changed it."""
    query = select(Change.record, Change.record_id, Change.before, Change.change_set_id)
    query = query.where(condition).order_by(Change.id).execution_options(yield_per=5000)
    found: dict[Key, tuple[dict[str, Any], int]] = {}
    for table, number, before, change_set_id in session.execute(query):
        if keep is None or keep((table, number)):
            earlier = found.get((table, number), ({}, 0))[0]
            found[table, number] = before | earlier, change_set_id
    return found


def _follow_references(session: Session, plan: Plan) -> None:
    """Every foreign key is followed, so a table that is added later is not overlooked.

    A voided record leaves with what it refers to. That is the way out for one made by mistake.
    """
    waiting = [(model, sorted(ids)) for model, ids in plan.leaving.items() if ids]
    while waiting:
        parent, ids = waiting.pop(0)
        for column in _references_to(parent):
            if swept := _follow(session, plan, column, ids):
                waiting.append(swept)


def _references_to(parent: type[Record]) -> Iterator[Column[Any]]:
    for table in Base.metadata.sorted_tables:
        for reference in table.foreign_keys:
            detail = detail_of(table)
            is_own_line = detail is not None and detail[1].owner == reference.parent.name
            if reference.column.table is parent.__table__ and not is_own_line:
                yield reference.parent


def _follow(
    session: Session, plan: Plan, column: Column[Any], ids: list[int]
) -> tuple[type[Record], list[int]] | None:
    table, name = column.table, column.name
    model = JOURNALED.get(table.name)
    source: Any = table
    if detail := detail_of(table):
        model, name = detail[0], detail[1].name
        source = table.join(model.__table__, table.c[detail[1].owner] == model.id)
    if model is None:
        for chunk in chunks(ids):
            for number in session.scalars(
                select(column).where(among(session, column, chunk)).distinct()
            ):
                plan.obstacles[table.name, number] = Obstacle(REFERS)
        return None
    voided: Any = model.__table__.c.get("voided", false())
    if model is Photo:
        voided |= select(Event.voided).where(Event.id == Photo.event_id).scalar_subquery()
    query = select(model.id, model.created_in, voided).select_from(source)
    query = query.where(model.created_in != plan.change_set_id)
    swept, leaving, reverts = [], plan.leaving[model], plan.reverts[model]
    for chunk in chunks(ids):
        for number, since, is_voided in session.execute(query.where(among(session, column, chunk))):
            if number in leaving or (number in reverts and name in reverts[number].former):
                continue
            if is_voided and name != "duplicate_of_id":
                leaving.add(number)
                swept.append(number)
                reverts.pop(number, None)
                plan.obstacles.pop((model.__tablename__, number), None)
            else:
                cause = DUPLICATE if is_voided else REFERS
                plan.block(model, Row(id=number, created_in=since), cause)
    plan.swept += len(swept)
    return (model, swept) if swept else None

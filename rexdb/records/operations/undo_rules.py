"""The rules on records, tried on the plant as an undo would leave it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import pairwise

from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.i18n import N_
from rexdb.records.catalogue import Catalogue
from rexdb.records.models import Equipment, Event, Installation, Measurement, Position, Reading
from rexdb.records.operations.occupancy import overlap
from rexdb.records.operations.readings import check_step
from rexdb.records.operations.register import Register, covers
from rexdb.records.operations.undo_plan import Plan
from rexdb.records.queries.change_log import JOURNALED
from rexdb.records.rows import Row, chunks, fetch
from rexdb.records.vocabulary import HOURS_METER

VOIDED = N_("It is voided, and could then not be restored as it was. Restore it.")
NO_WAY_BACK = N_("What it held before the import is no longer in the database.")
OVERLAPS = N_("It would overlap an installation that the import had ended or moved.")
NOT_INSTALLED = N_("Its item would no longer be installed on that date.")
OTHER_CLASS = N_("Its mode or its parts would not be those of its item's class.")
OTHER_INDICATOR = N_("Its indicator would not be one of its item's class.")
METER = N_("Its meter would run backwards, or gain more hours than have passed.")

_ANSWER_TYPES = {"code": int, "number": float, "text": str}


def try_rules(session: Session, plan: Plan) -> None:
    """Add an obstacle for each record that would break one."""
    catalogue = Catalogue(session)
    _check_former_values(session, plan, catalogue)
    if any(obstacle.cause == NO_WAY_BACK for obstacle in plan.obstacles.values()):
        return  # the other checks would have nothing to read
    moved, metered = (_items_touched(session, plan, model) for model in (Installation, Reading))
    reverted = (
        _items_of(plan, Event) | _items_of(plan, Measurement) | plan.reverts[Equipment].keys()
    )
    register = register_of(session, plan, moved | metered | reverted)
    for item_id in (moved | metered | reverted) - plan.leaving[Equipment]:
        # Restoring an item trusts that nothing of it has changed meanwhile.
        if register.items[item_id]["voided"]:
            plan.block(Equipment, register.items[item_id], VOIDED)
    _step_back(register, plan)
    _check_occupancy(register, plan)
    _check_failures(session, register, plan, moved)
    _check_classes(session, register, plan, catalogue)
    _check_meters(session, register, plan, metered, catalogue.shared["meter"][HOURS_METER].id)


def register_of(session: Session, plan: Plan, item_ids: set[int]) -> Register:
    """These items as they stand, and the positions to which some would go back."""
    former = {each.wanted["position_id"] for each in plan.reverts[Installation].values()}
    register = Register(session)
    register.load_items(item_ids)
    register.load((), [position["tag"] for position in fetch(session, Position.id, former)])
    return register


def _items_of(plan: Plan, model: type[Installation | Event | Reading | Measurement]) -> set[int]:
    reverts = plan.reverts[model].values()
    return {row["equipment_id"] for each in reverts for row in (each.row, each.wanted)}


def _items_touched(session: Session, plan: Plan, model: type[Installation | Reading]) -> set[int]:
    items = _items_of(plan, model)
    for chunk in chunks(list(plan.leaving[model])):
        items.update(session.scalars(select(model.equipment_id).where(model.id.in_(chunk))))
    return items - plan.leaving[Equipment]


def _check_former_values(session: Session, plan: Plan, catalogue: Catalogue) -> None:
    """What nothing referred to any more may have left with another undone import."""
    for model, reverts in plan.reverts.items():
        for reference in model.__table__.foreign_keys:
            name, target = reference.parent.name, JOURNALED.get(reference.column.table.name)
            wanted = {each.former[name] for each in reverts.values()} - {None}
            if target and (
                gone := wanted - {row["id"] for row in fetch(session, target.id, wanted)}
            ):
                for each in reverts.values():
                    if each.former[name] in gone:
                        _no_way_back(plan, model.__tablename__, each.row)
        for each in reverts.values():
            if not _is_in_catalogue(each.former, catalogue):
                _no_way_back(plan, model.__tablename__, each.row)


def _no_way_back(plan: Plan, table: str, row: Row) -> None:
    plan.obstacles.pop((table, row["id"]), None)
    plan.block(JOURNALED[table], row, NO_WAY_BACK)


def _is_in_catalogue(former: Row, catalogue: Catalogue) -> bool:
    sheet = former["sheet"] or {}
    codes = [*(former["replaced"] or ()), *(each for each in sheet.values() if type(each) is int)]
    return all(code in catalogue.code_by_id for code in codes) and all(
        isinstance(answer, _ANSWER_TYPES[catalogue.attribute_by_id[attribute].kind])
        for attribute, answer in sheet.items()
    )


def _step_back(register: Register, plan: Plan) -> None:
    """Make the register's installations those that the undo would leave."""
    leaving, reverts = plan.leaving[Installation], plan.reverts[Installation]
    rows = [row for stays in register.of_item.values() for row in stays]
    register.of_item.clear()
    register.at_position.clear()
    for row in rows:
        if row["id"] not in leaving:
            register.add_installation(reverts[row["id"]].wanted if row["id"] in reverts else row)


def _check_occupancy(register: Register, plan: Plan) -> None:
    for revert in plan.reverts[Installation].values():
        if (wanted := revert.wanted)["voided"]:
            continue
        own = register.of_item[wanted["equipment_id"]]
        clashing = [row for row in own if row["started_at"] == wanted["started_at"]]
        near = [*own, *register.at_position[wanted["position_id"]]]
        for other in clashing + [row for row in near if overlap(wanted, row)]:
            if other["id"] != wanted["id"]:
                plan.block(Installation, other, OVERLAPS)


def _check_failures(session: Session, register: Register, plan: Plan, moved: set[int]) -> None:
    query = select(Event.id, Event.created_in, Event.equipment_id, Event.occurred_at, Event.kind)
    query = query.where(Event.kind == "failure", ~Event.voided)
    stored = (
        Row(line._asdict())
        for chunk in chunks(list(moved))
        for line in session.execute(query.where(Event.equipment_id.in_(chunk)))
    )
    for event in _as_left(plan, stored):
        if event["kind"] == "failure" and not event["voided"]:
            stays = register.of_item[event["equipment_id"]]
            if not any(covers(row, event["occurred_at"]) for row in stays):
                plan.block(Event, event, NOT_INSTALLED)


def _check_classes(session: Session, register: Register, plan: Plan, catalogue: Catalogue) -> None:
    items = plan.reverts[Equipment]
    reclassed = {number: each.former["class_id"] for number, each in items.items()}
    reclassed = {number: class_id for number, class_id in reclassed.items() if class_id}
    allowed = {
        each.id: {None, *(term.id for term in (*each.modes, *each.parts))}
        for each in catalogue.classes
    }
    for event in _as_left(plan, fetch(session, Event.equipment_id, reclassed)):
        item_id = event["equipment_id"]
        class_id = reclassed.get(item_id) or register.items[item_id]["class_id"]
        if not allowed[class_id] >= {
            event["mode_id"],
            event["part_id"],
            *(event["replaced"] or ()),
        }:
            plan.block(Event, event, OTHER_CLASS)
    for row in fetch(session, Measurement.equipment_id, reclassed):
        indicators = catalogue.class_by_id[reclassed[row["equipment_id"]]].indicators
        if row["indicator_id"] not in {term.id for term in indicators}:
            plan.block(Measurement, row, OTHER_INDICATOR)


def _as_left(plan: Plan, events: Iterable[Row]) -> Iterable[Row]:
    """Those of these events that the undo leaves alone, then all that it takes back."""
    leaving, reverts = plan.leaving[Event], plan.reverts[Event]
    yield from (row for row in events if row["id"] not in leaving and row["id"] not in reverts)
    yield from (each.wanted for each in reverts.values())


def _check_meters(
    session: Session, register: Register, plan: Plan, items: Collection[int], hours_id: int
) -> None:
    leaving, reverts = plan.leaving[Reading], plan.reverts[Reading]
    series: dict[tuple[int, int], list[Row]] = defaultdict(list)
    for row in fetch(session, Reading.equipment_id, items):
        if not row["voided"]:
            left = reverts[row["id"]].wanted if row["id"] in reverts else row
            series[row["equipment_id"], row["meter_id"]].append(left)
    for (item_id, _meter_id), rows in series.items():
        rows.sort(key=lambda row: (row["taken_at"], row["reset"]))
        staying = [(at, row) for at, row in enumerate(rows) if row["id"] not in leaving]
        for (first, earlier), (second, later) in pairwise(staying):
            if second == first + 1 and reverts.keys().isdisjoint((earlier["id"], later["id"])):
                continue  # as they stand now
            zone = register.zone(register.last_position(item_id, later["taken_at"]))
            try:
                check_step(earlier, later, zone, hours_id)
            except Invalid:
                untouched = [row for row in (earlier, later) if row["id"] not in reverts]
                newest = max(untouched or [later], key=lambda row: row["created_in"])
                plan.block(Reading, newest, METER)

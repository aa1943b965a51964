"""The items that could take another's place."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import and_, case, func, or_, select, union
from sqlalchemy.orm import Session, aliased, contains_eager

from rexdb.records.models import Equipment, Installation, Position, Site
from rexdb.records.operations.checks import is_storable
from rexdb.text import key, loose_key

MOST_LOOKED_THROUGH = 20_000


@dataclass(frozen=True)
class Candidate:
    item: Equipment
    last_stay: Installation | None


def spares_for(session: Session, item: Equipment, position: Position, most: int) -> list[Candidate]:
    """Those of its class that are neither installed nor retired, likeliest first.

    That is: not last seen at another site, of the same model, and last at this very position.
    In a large fleet, only the last two kinds are looked for.
    """
    stays = aliased(Installation)
    latest = (
        select(stays.id)
        .where(stays.equipment_id == Equipment.id, ~stays.voided)
        .order_by(stays.started_at.desc())
        .limit(1)
        .correlate(Equipment)
        .scalar_subquery()
    )
    installed = select(stays.id).where(
        stays.equipment_id == Equipment.id, stays.ended_at.is_(None), ~stays.voided
    )
    ranks = (
        case((Position.site_id != position.site_id, 1), else_=0),
        case((and_(Equipment.model.is_not(None), Equipment.model == item.model), 0), else_=1),
        case((Position.id == position.id, 0), (Position.id.is_not(None), 1), else_=2),
    )
    query = (
        select(Equipment, Installation)
        .outerjoin(Installation, Installation.id == latest)
        .outerjoin(Position, Position.id == Installation.position_id)
        .outerjoin(Site, Site.id == Position.site_id)
        .options(contains_eager(Installation.position).contains_eager(Position.site))
        .where(Equipment.class_id == item.class_id, ~Equipment.voided, Equipment.id != item.id)
        .where(~installed.correlate(Equipment).exists())
        .where(or_(Installation.id.is_(None), Installation.reason != "retired"))
        .order_by(*ranks, Equipment.key)
        .limit(most)
    )
    if (session.scalar(select(func.max(Equipment.id))) or 0) > MOST_LOOKED_THROUGH:
        twins = select(Equipment.id).where(
            Equipment.class_id == item.class_id, Equipment.model == item.model
        )
        former = select(stays.equipment_id).where(stays.position_id == position.id)
        likely = union(twins.correlate(None), former).subquery()
        query = query.join(likely, likely.c.id == Equipment.id)
    return [Candidate(spare, stay) for spare, stay in session.execute(query)]


def items_known_as(session: Session, name: str, class_id: int) -> Sequence[Equipment]:
    """The class's item with this id; failing that, those with this serial number."""
    if not (key(name) and is_storable(name)):
        return []
    of_class = select(Equipment).where(Equipment.class_id == class_id, ~Equipment.voided)
    if named := session.scalars(of_class.where(Equipment.key == key(name))).all():
        return named
    mentioning = of_class.where(Equipment.search_key.contains(loose_key(name), autoescape=True))
    found = session.scalars(mentioning.order_by(Equipment.key))
    return [item for item in found if key(item.serial or "") == key(name)]

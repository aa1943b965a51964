"""Where an item stood at an instant, in SQL. The rule is that of `Register.locate`."""

from typing import Any

from sqlalchemy import ColumnElement, Select, func, or_, select

from rexdb.records.models import Event, Installation, Measurement, Position, Reading, Site

Dated = type[Event] | type[Reading] | type[Measurement]


def while_installed(column: Any, model: Dated = Event) -> ColumnElement[Any]:
    """A column of the installation that holds the record, or of its position or site.

    Where one installation ends as the next starts, the instant belongs to the earlier.
    """
    instant = instant_of(model)
    holding = _stays(column, model).where(
        Installation.started_at <= instant,
        or_(Installation.ended_at.is_(None), Installation.ended_at >= instant),
    )
    return holding.order_by(Installation.started_at).scalar_subquery()


def at_or_near(column: Any, model: Dated = Event) -> ColumnElement[Any]:
    """As `while_installed`; in the workshop, where the item last stood or would first stand."""
    stays = _stays(column, model)
    earlier = stays.where(Installation.started_at <= instant_of(model))
    return func.coalesce(
        while_installed(column, model),
        earlier.order_by(Installation.started_at.desc()).scalar_subquery(),
        stays.order_by(Installation.started_at).scalar_subquery(),
    )


def instant_of(model: Dated) -> Any:
    return model.occurred_at if issubclass(model, Event) else model.taken_at


def _stays(column: Any, model: Dated) -> Select[Any]:
    query = select(column).select_from(Installation)
    if column.class_ is not Installation:
        query = query.join(Position, Position.id == Installation.position_id)
    if column.class_ is Site:
        query = query.join(Site, Site.id == Position.site_id)
    own = Installation.equipment_id == model.equipment_id
    return query.where(own, ~Installation.voided).correlate(model).limit(1)

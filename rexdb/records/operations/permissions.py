"""Who may change a record that exists."""

from sqlalchemy import LargeBinary, select
from sqlalchemy.orm import Session

from rexdb.errors import Forbidden
from rexdb.i18n import _
from rexdb.records.models import (
    Campaign,
    Change,
    ChangeSet,
    Equipment,
    Event,
    Installation,
    Measurement,
    Photo,
    Reading,
    Record,
)
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.operations.register import Register
from rexdb.records.roles import Actor, Right
from rexdb.records.rows import Row, fetch

_REPORTED = (Event, Installation, Reading, Measurement, Photo, OfCampaign)


def item_of(model: type[Record], row: Row) -> int | None:
    item_id: int | None = row["id" if model is Equipment else "equipment_id"]
    return item_id


def require_correction(session: Session, actor: Actor, model: type[Record], row: Row) -> None:
    """An engineer corrects anything. A technician corrects their own, until it is reviewed."""
    if actor.may(Right.CURATE):
        return
    actor.require(Right.REPORT if issubclass(model, _REPORTED) else Right.CURATE)
    author = session.scalar(select(ChangeSet.account_id).where(ChangeSet.id == row["created_in"]))
    if author is None or author != actor.account_id:
        raise Forbidden("", _("Someone else recorded this. Ask an engineer to correct it."))
    if _is_settled(session, actor, model, row):
        raise Forbidden("", _("This has been reviewed. Ask an engineer to correct it."))


def site_of(session: Session, model: type[Record], row: Row) -> int | None:
    """The site that a record belongs to: where its item stood then, or had last stood."""
    if model is Photo:
        return site_of(session, Event, fetch(session, Event.id, [row["event_id"]])[0])
    item_id = item_of(model, row)
    if item_id is None:  # a campaign belongs to no site
        return None
    register = Register(session, item_id)
    register.load((), ())
    instant = row["occurred_at"] or row["taken_at"]
    return register.site_id(row["position_id"] or register.last_position(item_id, instant))


def may_correct(session: Session, actor: Actor, record: Record) -> bool:
    """Whether to offer correcting, voiding or restoring this record."""
    model = type(record)
    names = [
        column.name
        for column in model.__table__.columns
        if not isinstance(column.type, LargeBinary)
    ]
    row = Row({name: getattr(record, name) for name in names})
    try:
        require_correction(session, actor, model, row)
    except Forbidden:
        return False
    return not actor.site_ids or actor.may(Right.REPORT, site_of(session, model, row))


def _is_settled(session: Session, actor: Actor, model: type[Record], row: Row) -> bool:
    if model is Event:
        return bool(row["reviewed"])
    if model is Photo and session.scalar(select(Event.reviewed).where(Event.id == row["event_id"])):
        return True
    closed = select(Campaign.closed).where(Campaign.id == row["campaign_id"])
    if issubclass(model, OfCampaign) and session.scalar(closed):
        return True
    # The other records have no review, but someone else's change is as good as one.
    changes = (
        select(Change.id)
        .join(ChangeSet)
        .where(Change.record == model.__table__.name, Change.record_id == row["id"])
        .where(ChangeSet.account_id.is_distinct_from(actor.account_id))
    )
    return bool(session.scalar(select(changes.exists())))

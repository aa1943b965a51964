"""Acts that end one installation and begin another. Each stands or falls whole."""

from dataclasses import dataclass
from datetime import datetime

from rexdb.errors import Forbidden, Invalid
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.journal import Journal
from rexdb.records.models import Equipment, Event, Installation
from rexdb.records.operations import save_one
from rexdb.records.operations.occupancy import change_installation
from rexdb.records.operations.register import Register
from rexdb.records.operations.voiding import void
from rexdb.records.queries.minutes import in_sequence
from rexdb.records.queries.places import Itinerary, zone_of
from rexdb.records.queries.spares import items_known_as
from rexdb.records.queries.swaps import others_changed, swap_of
from rexdb.records.roles import Right


@dataclass(frozen=True)
class Spare:
    """What went in, by its id or serial number. If it is not `registered`, `name` is a note."""

    name: str
    registered: bool = True

    @property
    def note(self) -> str | None:
        """For whoever will add an unregistered spare, and install it."""
        if self.registered:
            return None
        if self.name:
            return _("Swapped for a spare that is not in the list: %(name)s", name=self.name)
        return _("Swapped for a spare that is not in the list.")


def swap(journal: Journal, event_id: int, spare: Spare, moment: datetime | None = None) -> None:
    """Remove the event's item and put the spare in its place: at `moment`, else at the event.

    After a failure the removal is for failure, and after other work it is preventive. A spare
    that is not registered leaves the position empty.
    """
    journal.flush()
    event = journal.session.get_one(Event, event_id)
    item = event.equipment
    stay = _current(journal, item, "done")
    if event.occurred_at < stay.started_at:
        message = _(
            "%(item)s came to %(position)s after this event, so it cannot be swapped for it.",
            item=item.identifier,
            position=stay.position.tag,
        )
        raise Invalid("done", message)
    arriving = _registered(journal, spare.name, item) if spare.registered else None
    reason = "failure" if event.kind == "failure" else "preventive"
    try:
        instant = remove(journal, item, moment or event.occurred_at, reason, spare.note)
    except Forbidden:
        raise
    except Invalid as fault:
        raise Invalid("restored" if moment else "date", str(fault)) from None
    if arriving:
        try:
            install(journal, arriving, stay.position.tag, stay.position.site.name, instant)
        except Invalid as fault:
            fault.field = "spare"
            raise


def undo_swap(journal: Journal, event_id: int) -> None:
    """Put the event's item back, as if it had never left, and void the spare's installation.

    A technician may undo their own, although someone else recorded the installation it ended.
    """
    journal.flush()
    session, actor = journal.session, journal.actor
    found = swap_of(session, session.get_one(Event, event_id))
    if found is None:
        raise Invalid("swap", _("No swap stands with this report any more."))
    left, arrived = found.left, found.arrived
    actor.require(Right.REPORT, left.position.site_id)
    if not actor.may(Right.CURATE) and others_changed(session, found, actor.account_id):
        raise Forbidden("", _("Someone else recorded this. Ask an engineer to correct it."))
    if arrived and arrived.ended_at:
        message = _(
            "%(spare)s has left %(position)s since, so the swap cannot be undone here. Ask an "
            "engineer to correct the installations.",
            spare=arrived.equipment.identifier,
            position=left.position.tag,
        )
        raise Invalid("swap", message)
    if arrived:
        void(journal, "installations", arrived.id)
        journal.flush()
    register = Register(session, left.equipment_id)
    register.load((), ())
    [stay] = (row for row in register.of_item[left.equipment_id] if row["id"] == left.id)
    reopened = {"ended_at": None, "reason": None}
    change_installation(journal, register, stay, reopened, ("swap", "swap"))


def move(
    journal: Journal,
    item: Equipment,
    tag: str,
    site: str | None,
    left: datetime,
    arrived: datetime | None = None,
    comment: str | None = None,
) -> None:
    """Each local time is that of its own site. Without `arrived`, it arrived as it left."""
    origin_id = _current(journal, item, "").position_id
    instant = remove(journal, item, left, "moved", comment)
    installation_id = install(journal, item, tag, site, arrived or instant)
    journal.flush()
    arrival = journal.session.get_one(Installation, installation_id)
    if arrival.position_id == origin_id:
        raise Invalid("position", _("This is where it stands now. Give the position it goes to."))


def remove(
    journal: Journal, item: Equipment, moment: datetime, reason: str, comment: str | None = None
) -> datetime:
    """End the installation that is open now, and give the instant at which it ends."""
    stay = _current(journal, item, "")
    zone = zone_of(stay)
    moment = in_sequence(journal.session, moment, zone, "date", item.id)
    instant = instants.resolve(moment, zone, "date")
    if instant < stay.started_at:
        message = _(
            "%(item)s came to %(position)s only on %(date)s. Give a later date.",
            item=item.identifier,
            position=stay.position.tag,
            date=instants.show(stay.started_at, zone),
        )
        raise Invalid("date", message)
    values = {"equipment": item.identifier, "kind": "removal", "date": instant, "reason": reason}
    if save_one(journal, "events", values | {"comment": comment}) != stay.id:
        raise Invalid("date", _("This is when it was removed the time before. Give a later date."))
    return instant


def install(journal: Journal, item: Equipment, tag: str, site: str | None, start: datetime) -> int:
    # With an empty end, an installation that is over cannot pass for this one.
    values = {"equipment": item.identifier, "position": tag, "site": site, "start": start}
    return save_one(journal, "installations", values | {"end": None})


def _current(journal: Journal, item: Equipment, field: str) -> Installation:
    journal.flush()
    if stay := Itinerary(journal.session, item.id).current:
        return stay
    raise Invalid(field, _("%(item)s is not installed any more.", item=item.identifier))


def _registered(journal: Journal, name: str, leaving: Equipment) -> Equipment:
    found = items_known_as(journal.session, name, leaving.class_id)
    if not found:
        message = _(
            "No item of this class has the id or serial number “%(name)s”. Check it, or choose "
            "“Not in the list”.",
            name=name,
        )
        raise Invalid("spare", message)
    if len(found) > 1:
        message = _(
            "Several items have this serial number: %(items)s. Give the id.",
            items=", ".join(item.identifier for item in found),
        )
        raise Invalid("spare", message)
    [spare] = found
    if spare.id == leaving.id:
        raise Invalid("spare", _("This is the item that came out. Choose the one that went in."))
    latest = Itinerary(journal.session, spare.id).latest
    if latest and latest.reason == "retired":
        raise Invalid(
            "spare", _("%(item)s was retired, so it is not a spare.", item=spare.identifier)
        )
    return spare

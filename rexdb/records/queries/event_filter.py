"""Which events are wanted: one definition for the list, the export and any program."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from operator import ge, lt
from typing import Any, Literal
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, and_, or_, select, true, union_all
from sqlalchemy.orm import Session
from sqlalchemy.sql.functions import coalesce

from rexdb.records import instants
from rexdb.records.catalogue import Catalogue
from rexdb.records.models import Code, Equipment, Event, Installation, Position, Site
from rexdb.records.queries.at_the_time import Dated, at_or_near, instant_of, while_installed
from rexdb.records.queries.places import all_sites
from rexdb.text import key, loose_key

Condition = ColumnElement[bool]
Status = Literal["unreviewed", "open", "voided"]

_MOST_WORDS = 10
_STATUSES: dict[Status | None, Condition] = {
    None: ~Event.voided,
    "unreviewed": ~Event.reviewed & ~Event.voided,
    "open": Event.awaiting_repair & ~Event.voided,
    "voided": Event.voided == true(),
}


@dataclass(frozen=True)
class EventFilter:
    """`mode` and `part` are codes, which several classes may share.

    The site and the position are those at the time of the event. `since` and `until` are whole
    days at that site. Voided events are left out unless `status` asks for them.
    """

    text: str = ""
    class_id: int | None = None
    site_id: int | None = None
    position_id: int | None = None
    equipment_id: int | None = None
    kind: str | None = None
    mode: str | None = None
    part: str | None = None
    severity: str | None = None
    since: date | None = None
    until: date | None = None
    status: Status | None = None

    def conditions(self, session: Session, catalogue: Catalogue) -> list[Condition]:
        """For a query on `Event` alone."""
        words = self.text.replace("\0", " ").split()[:_MOST_WORDS]
        return [
            _STATUSES[self.status],
            *self._of_the_item(),
            *self._of_the_event(),
            *within_days(session, Event, self.since, self.until),
            *(_mentions(word, catalogue) for word in words),
        ]

    def _of_the_item(self) -> Iterator[Condition]:
        if self.status != "voided":
            yield Event.equipment_id.not_in(select(Equipment.id).where(Equipment.voided))
        if self.equipment_id:
            yield Event.equipment_id == self.equipment_id
        if self.class_id:
            yield _of_items(Equipment.class_id == self.class_id)
        if self.site_id:
            yield _ever_at(Position.site_id == self.site_id)
            yield at_or_near(Position.site_id) == self.site_id
        if self.position_id:
            yield _at_positions(Position.id == self.position_id)

    def _of_the_event(self) -> Iterator[Condition]:
        if self.kind:
            yield Event.kind == self.kind
        if self.severity:
            yield Event.severity == self.severity
        for column, code in ((Event.mode_id, self.mode), (Event.part_id, self.part)):
            if code:
                yield column.in_(select(Code.id).where(Code.key == key(code)))


def of_name(text: str) -> Condition:
    """The events of the work order, item or position that has this whole name."""
    name = key(text.replace("\0", " "))
    tests = (
        Event.ref_key == name,
        _of_items(Equipment.key == name),
        _at_positions(Position.key == name),
    )
    # One by one, each has its index.
    return Event.id.in_(union_all(*(select(Event.id).where(t).correlate(None) for t in tests)))


def within_days(
    session: Session, model: Dated, since: date | None, until: date | None
) -> Iterator[Condition]:
    """Whole days, at the site where the item then stood."""
    if not (since or until):
        return
    zones = list(dict.fromkeys(site.timezone for site in all_sites(session)))
    for field, day, passes in (("since", since, ge), ("until", until, lt)):
        if day:
            bounds = {
                zone: instants.resolve(day, ZoneInfo(zone), field, whole_day=passes is lt)
                for zone in zones
            }
            yield _by_zone(model, passes, bounds, default=zones[0])


def _by_zone(model: Dated, passes: Any, bounds: dict[str, datetime], default: str) -> Condition:
    """Only the records between the zones' midnights need their own zone looked up."""
    ordered, instant = sorted(bounds.values(), reverse=passes is lt), instant_of(model)
    zone = coalesce(at_or_near(Site.timezone, model), default)
    exact = (and_(zone == name, passes(instant, at)) for name, at in bounds.items())
    return and_(passes(instant, ordered[0]), or_(passes(instant, ordered[-1]), *exact))


def _of_items(condition: Condition) -> Condition:
    return Event.equipment_id.in_(select(Equipment.id).where(condition))


def _ever_at(condition: Condition) -> Condition:
    """Cheap, and it spares most events the search for where their item stood."""
    return Event.equipment_id.in_(select(Installation.equipment_id).join(Position).where(condition))


def _at_positions(condition: Condition) -> Condition:
    positions = select(Position.id).where(condition)
    return _ever_at(condition) & while_installed(Installation.position_id).in_(positions)


def _mentions(word: str, catalogue: Catalogue) -> Condition:
    loose = loose_key(word)
    codes = [term.id for term in catalogue.code_by_id.values() if loose in loose_key(term.label)]
    # SQLite folds only ASCII by itself, so "échauffement" must also be tried as "Échauffement".
    spellings = {word} if word.isascii() else {word, word.lower(), word.capitalize(), word.upper()}
    return or_(
        Event.ref_key.contains(key(word), autoescape=True),
        Event.mode_id.in_(codes),
        Event.part_id.in_(codes),
        *(Event.comment.icontains(spelling, autoescape=True) for spelling in spellings),
        _of_items(Equipment.search_key.contains(loose, autoescape=True)),
        _at_positions(Position.key.contains(key(word), autoescape=True)),
    )

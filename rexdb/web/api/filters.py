"""The filters of each list. Where a page has the same list, they feed the same definition."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

from sqlalchemy import ColumnElement, select

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.models import (
    Equipment,
    Event,
    Installation,
    Measurement,
    Photo,
    Position,
    Reading,
    Site,
)
from rexdb.records.operations.register import Register
from rexdb.records.queries.equipment import Wanted, item_named, select_equipment
from rexdb.records.queries.event_filter import EventFilter, Status, within_days
from rexdb.records.queries.listing import AnySelect
from rexdb.records.queries.positions import select_positions
from rexdb.records.terms import Terms
from rexdb.records.vocabulary import EVENT_KINDS, SEVERITIES
from rexdb.text import key
from rexdb.web.api.routing import Arguments, Fields
from rexdb.web.api.values import Choice, Day, Text, Whole, Word
from rexdb.web.context import catalogue, read_session


@dataclass(frozen=True)
class Filter:
    arguments: Fields
    select: Callable[[Arguments], AnySelect]


def _sites(asked: Arguments) -> AnySelect:
    return select(Site).where(*_named(Site.key, asked.get("site")))


def _positions(asked: Arguments) -> AnySelect:
    return select_positions(_wanted(asked)).where(*_named(Position.key, asked.get("position")))


def _equipment(asked: Arguments) -> AnySelect:
    return select_equipment(_wanted(asked)).where(*_named(Equipment.key, asked.get("equipment")))


def _installations(asked: Arguments) -> AnySelect:
    state = asked.get("state")
    found = select(Installation).where(*_of_items(Installation, asked))
    if site_id := _site_id(asked):
        here = select(Position.id).where(Position.site_id == site_id)
        found = found.where(Installation.position_id.in_(here))
    if position_id := _position_id(asked):
        found = found.where(Installation.position_id == position_id)
    if state in ("open", "ended"):
        is_open = Installation.ended_at.is_(None)
        found = found.where(is_open if state == "open" else ~is_open)
    return found


def _events(asked: Arguments) -> AnySelect:
    wanted = EventFilter(
        text=asked.get("q", ""),
        class_id=_class_id(asked),
        site_id=_site_id(asked),
        position_id=_position_id(asked),
        equipment_id=_item_id(asked),
        kind=_code(EVENT_KINDS, asked, "kind"),
        mode=_code(catalogue().of_all_classes("mode"), asked, "mode"),
        part=_code(catalogue().of_all_classes("part"), asked, "part"),
        severity=_code(SEVERITIES, asked, "severity"),
        since=asked.get("since"),
        until=asked.get("until"),
        status=asked.get("status"),
    )
    conditions = wanted.conditions(read_session(), catalogue())
    return select(Event).where(*conditions, *_named(Event.ref_key, asked.get("ref")))


def _readings(asked: Arguments) -> AnySelect:
    days = within_days(read_session(), Reading, asked.get("since"), asked.get("until"))
    found = select(Reading).where(*_of_items(Reading, asked), *days)
    if "meter" in asked:
        meter = catalogue().shared["meter"].require(asked["meter"], "meter")
        found = found.where(Reading.meter_id == meter.id)
    return found


def _measurements(asked: Arguments) -> AnySelect:
    days = within_days(read_session(), Measurement, asked.get("since"), asked.get("until"))
    found = select(Measurement).where(*_of_items(Measurement, asked), *days)
    if "indicator" in asked:
        namesakes = (each.indicators.find(asked["indicator"]) for each in catalogue().classes)
        if not (ids := [term.id for term in namesakes if term]):
            raise unknown(asked, "indicator")
        found = found.where(Measurement.indicator_id.in_(ids))
    return found


def _photos(asked: Arguments) -> AnySelect:
    found = select(Photo).where(Photo.voided == (asked.get("state") == "voided"))
    return found.where(Photo.event_id == asked["event"]) if "event" in asked else found


def _named(column: Any, name: str | None) -> list[ColumnElement[bool]]:
    return [column == key(name)] if name else []


def _wanted(asked: Arguments) -> Wanted:
    return Wanted(asked.get("q", ""), _class_id(asked), _site_id(asked), asked.get("state", ""))


def _of_items(
    model: type[Installation | Reading | Measurement], asked: Arguments
) -> list[ColumnElement[bool]]:
    conditions = [model.voided == (asked.get("state") == "voided")]
    if item_id := _item_id(asked):
        conditions.append(model.equipment_id == item_id)
    if class_id := _class_id(asked):
        of_class = select(Equipment.id).where(Equipment.class_id == class_id)
        conditions.append(model.equipment_id.in_(of_class))
    return conditions


def _code(terms: Terms[Any], asked: Arguments, name: str) -> str | None:
    return terms.require(asked[name], name).code if name in asked else None


def _class_id(asked: Arguments) -> int | None:
    return catalogue().classes.require(asked["class"], "class").id if "class" in asked else None


def _site_id(asked: Arguments) -> int | None:
    return Register(read_session()).site(asked["site"])["id"] if "site" in asked else None


def _item_id(asked: Arguments) -> int | None:
    if "equipment" not in asked:
        return None
    if item := item_named(read_session(), asked["equipment"]):
        return item.id
    raise unknown(asked, "equipment")


def _position_id(asked: Arguments) -> int | None:
    if "position" not in asked:
        return None
    register = Register(read_session())
    register.load((), [asked["position"]])
    if position := register.find_position(asked["position"], asked.get("site")):
        return int(position["id"])
    raise unknown(asked, "position")


def unknown(asked: Arguments, name: str) -> Invalid:
    return Invalid(name, _("“%(typed)s” is not a known %(field)s.", typed=asked[name], field=name))


def _words(*names: str) -> Fields:
    return {name: Word() for name in names}


def _state(*states: str) -> Choice:
    return Choice([*states, "voided"], "Without it, all but the voided.")


_SEARCH = {"q": Text("Words that must all occur, as in the pages' search box.")}
_DAYS = {"since": Day("The first day, at the site."), "until": Day("The last day, at the site.")}

SITES = Filter(_words("site"), _sites)
POSITIONS = Filter(
    {**_words("position", "site", "class"), **_SEARCH, "state": Choice(["occupied", "empty"])},
    _positions,
)
EQUIPMENT = Filter(
    {
        **_words("equipment", "class"),
        **_SEARCH,
        "site": Word("Where the item stands now."),
        "state": _state("installed", "spare"),
    },
    _equipment,
)
INSTALLATIONS = Filter(
    {**_words("equipment", "class", "position", "site"), "state": _state("open", "ended")},
    _installations,
)
EVENTS = Filter(
    {
        **_words("ref", "equipment", "class", "position", "site"),
        **_words("kind", "mode", "part", "severity"),
        **_SEARCH,
        **_DAYS,
        "status": Choice(get_args(Status), "Without it, all but the voided."),
    },
    _events,
)
READINGS = Filter({**_words("equipment", "class", "meter"), **_DAYS, "state": _state()}, _readings)
MEASUREMENTS = Filter(
    {**_words("equipment", "class", "indicator"), **_DAYS, "state": _state()}, _measurements
)
PHOTOS = Filter({"event": Whole("An event's id.", in_query=True), "state": _state()}, _photos)

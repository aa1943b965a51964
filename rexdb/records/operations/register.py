"""A working copy of the part of the plant that a batch touches."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo

from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.models import Equipment, Event, Installation, Position, Site
from rexdb.records.operations.checks import is_storable
from rexdb.records.rows import Row, fetch, fetch_all, pick
from rexdb.text import key

_zone_named = cache(ZoneInfo)  # its own cache is slower, and keeps only eight


class Register:
    """Read in bulk by `load`, then kept up to date as rows are accepted."""

    def __init__(self, session: Session, item_id: int | None = None) -> None:
        """`item_id` is an item to read whether or not a row names it."""
        self._pinned = set() if item_id is None else {item_id}
        self._session = session
        self.sites = {row["id"]: row for row in fetch_all(session, Site)}
        self.site_by_key = {row["key"]: row for row in self.sites.values()}
        self.default_site = next(row for row in self.sites.values() if row["is_default"])
        self.positions: dict[int, Row] = {}
        self.positions_by_key: dict[str, list[Row]] = defaultdict(list)
        self.items: dict[int, Row] = {}
        self.item_by_key: dict[str, Row] = {}
        self.of_item: dict[int, list[Row]] = defaultdict(list)
        self.at_position: dict[int, list[Row]] = defaultdict(list)
        self.voided_of_item: dict[int, list[Row]] = defaultdict(list)
        self._strangers: dict[int, Row] | None = None
        self._events: dict[int, list[Row]] | None = None
        self._events_in_hand: list[Row] = []

    def load(self, identifiers: Iterable[str | None], tags: Iterable[str | None]) -> None:
        """Read these items and positions, and the installations of both."""
        session = self._session
        for position in fetch(session, Position.key, keys_of(tags)):
            self.add_position(position)
        neighbours = fetch(session, Installation.position_id, self.positions)
        for item in fetch(session, Equipment.key, keys_of(identifiers)):
            self.add_item(item)
        self.load_items(self._pinned | {row["equipment_id"] for row in neighbours})

        own = fetch(session, Installation.equipment_id, self.items)
        missing = {row["position_id"] for row in own} - self.positions.keys()
        # With their namesakes at other sites: a tag is known everywhere or nowhere.
        elsewhere = fetch(session, Position.key, pick(session, Position.key, Position.id, missing))
        for position in elsewhere:
            self.add_position(position)
        # What else stood at those positions bounds a removal that is moved later.
        places = [row["id"] for row in elsewhere]
        others = pick(session, Installation.id, Installation.position_id, places)
        for row in own + fetch(session, Installation.id, others - {row["id"] for row in own}):
            self.add_installation(row)

    def load_items(self, ids: set[int]) -> None:
        for item in fetch(self._session, Equipment.id, ids - self.items.keys()):
            self.add_item(item)

    def add_position(self, position: Row) -> None:
        self.positions[position["id"]] = position
        self.positions_by_key[position["key"]].append(position)

    def drop_position(self, position: Row) -> None:
        del self.positions[position["id"]]
        self.positions_by_key[position["key"]].pop()

    def add_item(self, item: Row) -> None:
        self.items[item["id"]] = self.item_by_key[item["key"]] = item

    def add_installation(self, row: Row) -> None:
        if row["voided"]:
            self.voided_of_item[row["equipment_id"]].append(row)
            return
        self.of_item[row["equipment_id"]].append(row)
        self.of_item[row["equipment_id"]].sort(key=_start)
        self.at_position[row["position_id"]].append(row)

    def drop_installation(self, row: Row) -> None:
        if row["voided"]:
            self.voided_of_item[row["equipment_id"]].remove(row)
            return
        self.of_item[row["equipment_id"]].remove(row)
        self.at_position[row["position_id"]].remove(row)

    @property
    def events(self) -> dict[int, list[Row]]:
        """The events of the items loaded, by item. Read only when a rule needs them."""
        if self._events is None:
            stored = fetch(self._session, Event.equipment_id, self.items)
            self._events = defaultdict(list)
            for event in {row["id"]: row for row in stored + self._events_in_hand}.values():
                self._events[event["equipment_id"]].append(event)
        return self._events

    def add_event(self, event: Row) -> None:
        """One that is new, or was read apart: this very row is to stand for it in `events`."""
        if self._events is None:
            self._events_in_hand.append(event)
        else:
            self._events[event["equipment_id"]].append(event)

    def drop_event(self, event: Row) -> None:
        """Before it changes, and is added again."""
        if self._events is not None:
            siblings = self._events[event["equipment_id"]]
            siblings[:] = [row for row in siblings if row is not event]

    def site(self, name: str) -> Row:
        if site := self.site_by_key.get(key(name)):
            return site
        message = _(
            "There is no site “%(name)s”. Add it first. Known: %(sites)s.",
            name=name,
            sites=", ".join(site["name"] for site in list(self.sites.values())[:25]),
        )
        raise Invalid("site", message)

    def item(self, identifier: str) -> Row:
        item = self.item_by_key.get(key(identifier))
        if item is None:
            message = _(
                "There is no equipment “%(name)s”. Check the id, or add it first.", name=identifier
            )
            raise Invalid("equipment", message)
        if item["voided"]:
            message = _("%(name)s is voided. Restore it first.", name=item["identifier"])
            raise Invalid("equipment", message)
        return item

    def identifier(self, item_id: int) -> str:
        if item_id in self.items:
            return str(self.items[item_id]["identifier"])
        if self._strangers is None:  # items that only a refusal names
            ids = {row["equipment_id"] for rows in self.at_position.values() for row in rows}
            found = fetch(self._session, Equipment.id, ids - self.items.keys())
            self._strangers = {item["id"]: item for item in found}
        return str(self._strangers[item_id]["identifier"])

    def find_position(self, tag: str, site_name: str | None) -> Row | None:
        """The position with this tag: in the site given, else in the only site that has one."""
        found = self.positions_by_key.get(key(tag), [])
        if site_name:
            site = self.site(site_name)
            found = [position for position in found if position["site_id"] == site["id"]]
        if len(found) > 1:
            message = _(
                "Several sites have a position %(tag)s: %(sites)s. Give the site.",
                tag=tag,
                sites=", ".join(self.sites[position["site_id"]]["name"] for position in found),
            )
            raise Invalid("position", message)
        return found[0] if found else None

    def site_id(self, position_id: int | None) -> int | None:
        return None if position_id is None else self.positions[position_id]["site_id"]

    def last_position(self, item_id: int, instant: datetime | None = None) -> int | None:
        """Where the item stood at the instant, or had last stood; without one, its latest place."""
        rows = self.of_item[item_id]
        if instant is not None:
            earlier = [row for row in rows if row["started_at"] <= instant]
            rows = [row for row in earlier if covers(row, instant)][:1] or earlier or rows[:1]
        return rows[-1]["position_id"] if rows else None

    def zone(self, position_id: int | None) -> ZoneInfo:
        if position_id is None:
            return _zone_named(self.default_site["timezone"])
        return _zone_named(self.sites[self.positions[position_id]["site_id"]]["timezone"])

    def locate(
        self, item_id: int, moment: instants.Moment, field: str
    ) -> tuple[datetime, ZoneInfo, Row | None]:
        """The instant meant, the zone that it was read in, and the installation that holds it.

        The zone is that of the site where the item stood or, off site, had last stood. Where one
        installation ends as the next starts, the instant belongs to the earlier.
        """
        zone = instant = latest = None
        for row in self.of_item[item_id]:
            here = self.zone(row["position_id"])
            if here is not zone or instant is None:
                zone, instant = here, instants.resolve(moment, here, field)
            if covers(row, instant):
                return instant, here, row
            if latest is None or row["started_at"] <= instant:
                latest = instant, here
        if latest is None:
            latest = instants.resolve(moment, self.zone(None), field), self.zone(None)
        return *latest, None


def covers(installation: Row, instant: datetime) -> bool:
    """Whether the instant lies within the installation, ends included."""
    end = installation.get("ended_at")
    return bool(installation["started_at"] <= instant and (end is None or instant <= end))


def _start(installation: Row) -> datetime:
    start: datetime = installation["started_at"]
    return start


def keys_of(names: Iterable[str | None]) -> set[str]:
    return {key(name) for name in set(names) if name and is_storable(name)}

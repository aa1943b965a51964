"""Saving meter readings."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.models import Reading
from rexdb.records.operations import checks
from rexdb.records.operations.batch import Batch, Status, Values
from rexdb.records.rows import Row, fetch
from rexdb.records.terms import Terms
from rexdb.records.vocabulary import HOURS_METER
from rexdb.text import loose_key

# An item and a meter: its id or, if the file is about to add it, its spelling.
_Series = tuple[int, int | str]
_Order = tuple[datetime, bool]


class ReadingBatch(Batch):
    kind = "readings"
    model = Reading

    def prepare(self) -> None:
        super().prepare()
        self._stored_meters = Terms(self.catalogue.shared["meter"])
        self._hours_id = self._stored_meters[HOURS_METER].id
        self._series: dict[_Series, list[Row]] = defaultdict(list)
        self._voided: dict[tuple[int, int], list[Row]] = defaultdict(list)
        stored = fetch(self.journal.session, Reading.equipment_id, self.register.items)
        for reading in sorted(stored, key=_order):
            index = self._voided if reading["voided"] else self._series
            index[reading["equipment_id"], reading["meter_id"]].append(reading)
        self._agreed: set[int] = set()  # the ids of readings whose new values fit together

    def order(self) -> Iterator[int]:
        """A reset is taken as soon as readings stand on both sides of it.

        Listed newest first, a meter's fall precedes its cause. Corrections come before all.
        """
        early = set(self._joint_corrections()) if self.update else set()
        yield from sorted(early)
        resets: dict[_Series, dict[int, _Order]] = defaultdict(dict)
        for index, reset in enumerate(self.drafts.column("reset")):
            if reset and index not in early and (place := self._place(index)):
                resets[place[0]][index] = place[1]
        spans = {name: [_order(row) for row in self._series[name]] for name in resets}
        for index in range(len(self.drafts)):
            if index in early:
                continue
            if resets and (place := self._place(index)) and (waiting := resets.get(place[0])):
                waiting.pop(index, None)
                seen = [*spans[place[0]], place[1]]
                first, last = spans[place[0]] = [min(seen), max(seen)]
                for reset in [reset for reset, at in waiting.items() if first < at < last]:
                    del waiting[reset]
                    early.add(reset)
                    yield reset
            yield index

    def _joint_corrections(self) -> Iterator[int]:
        """The rows that change stored values, for each meter that makes sense with all of them.

        One at a time, each might clash with a neighbour that is about to change too.
        """
        malformed = self._malformed()
        rows: dict[_Series, dict[int, tuple[int, Row]]] = defaultdict(dict)  # by place in series
        for index in range(len(self.drafts)):
            if index in malformed or not (place := self._place(index)):
                continue
            series = self._series[place[0]]
            at = bisect_left(series, place[1], key=_order)
            if at < len(series) and _order(series[at]) == place[1]:
                with suppress(Invalid):  # it will be refused in its turn
                    rows[place[0]].setdefault(at, (index, self._wanted(self.drafts.row(index))[0]))
        for name, found in rows.items():
            series = self._series[name]
            new = {
                at: row
                for at, (_index, row) in found.items()
                if row["value"] != series[at]["value"]
            }
            if self._makes_sense(series, new):
                self._agreed.update(series[at]["id"] for at in new)
                yield from (found[at][0] for at in new)

    def _makes_sense(self, series: list[Row], new: dict[int, Row]) -> bool:
        try:
            for first, second in pairwise(range(len(series))):
                if first in new or second in new:
                    earlier, later = new.get(first, series[first]), new.get(second, series[second])
                    stood_at = self.register.last_position(later["equipment_id"], later["taken_at"])
                    check_step(earlier, later, self.register.zone(stood_at), self._hours_id)
        except Invalid:
            return False
        return True

    def _wanted(self, draft: Values) -> tuple[Row, ZoneInfo]:
        """The reading that a row gives, once it has passed the rules that need no other."""
        item = self.register.item(draft["equipment"])
        meter_id = self.code("meter", None, draft["meter"], "meter")
        instant, zone, _installation = self.register.locate(item["id"], draft["date"], "date")
        checks.check_past(instant, self.journal.now, zone, "date")
        checks.check_not_negative(draft["value"], "value")
        self.permit_item(item["id"], instant)
        wanted = Row(
            equipment_id=item["id"],
            meter_id=meter_id,
            taken_at=instant,
            value=float(draft["value"]),
            reset=bool(draft.get("reset", self.target and self.target["reset"])),
        )
        return wanted, zone

    def take(self, draft: Values) -> tuple[Status, Row]:
        wanted, zone = self._wanted(draft)
        item, meter_id = self.register.items[wanted["equipment_id"]], wanted["meter_id"]
        if self.target:
            changes = self.differences(self.target, wanted, item["identifier"])
            return self.revise(self.target, changes)
        series = self._series[item["id"], meter_id]
        place = bisect_left(series, _order(wanted), key=_order)
        earlier = series[place - 1] if place else None
        if place < len(series) and _order(series[place]) == _order(wanted):
            name = _(
                "The reading of %(item)s on %(date)s",
                item=item["identifier"],
                date=instants.show(wanted["taken_at"], zone),
            )
            changes = self.differences(series[place], {"value": wanted["value"]}, name)
            if changes and series[place]["id"] not in self._agreed:
                self._check_between(earlier, wanted, series[place + 1 : place + 2], zone)
            return self.apply(Reading, series[place], changes)
        for voided in self._voided[item["id"], meter_id]:
            if self.from_file and wanted.items() <= voided.items():
                return self.still_voided(voided)

        self._check_between(earlier, wanted, series[place : place + 1], zone)
        series.insert(place, self.journal.create(Reading, wanted))
        return "created", series[place]

    def revise(self, known: Row, changes: Values) -> tuple[Status, Row]:
        """Change one reading in any way, voiding too: the meter must make sense there and here."""
        wanted, item_id = Row(known | changes), known["equipment_id"]
        self.permit_item(item_id, known["taken_at"])
        zone = self.register.zone(self.register.last_position(item_id, known["taken_at"]))
        left = self._series[item_id, known["meter_id"]]
        left[:] = [row for row in left if row["id"] != known["id"]]
        if not wanted["voided"]:
            series = self._series[wanted["equipment_id"], wanted["meter_id"]]
            place = bisect_left(series, _order(wanted), key=_order)
            later = series[place : place + 1]
            if later and _order(later[0]) == _order(wanted):
                raise Invalid("date", _("This meter has another reading at that very moment."))
            self._check_between(series[place - 1] if place else None, wanted, later, zone)
            series.insert(place, wanted)
        gap = bisect_left(left, _order(known), key=_order)
        if gap and not known["voided"]:
            self._check_between(None, left[gap - 1], left[gap : gap + 1], zone)
        return self.apply(Reading, known, changes)

    def _place(self, index: int) -> tuple[_Series, _Order] | None:
        """Where a row would stand, or nothing if it will be refused in its turn."""
        draft = self.drafts.row(index)
        if not all(draft.get(name) for name in ("equipment", "meter", "date")):
            return None
        try:
            item_id = self.register.item(draft["equipment"])["id"]
            instant = self.register.locate(item_id, draft["date"], "date")[0]
        except Invalid:
            return None
        meter = self._stored_meters.find(draft["meter"])
        series = item_id, meter.id if meter else loose_key(draft["meter"])
        return series, (instant, bool(draft.get("reset")))

    def _check_between(
        self, earlier: Row | None, wanted: Row, later: list[Row], zone: ZoneInfo
    ) -> None:
        if earlier:
            check_step(earlier, wanted, zone, self._hours_id)
        if later:
            check_step(wanted, later[0], zone, self._hours_id)


def check_step(earlier: Row, later: Row, zone: ZoneInfo, hours_id: int) -> None:
    start, end = earlier["taken_at"], later["taken_at"]
    if later["reset"]:
        return
    gain = later["value"] - earlier["value"]
    too_fast = later["meter_id"] == hours_id and gain >= _most_hours(start, end, zone)
    if gain >= 0 and not too_fast:
        return
    facts = {
        "first": checks.show(earlier["value"]),
        "start": instants.show(start, zone),
        "second": checks.show(later["value"]),
        "end": instants.show(end, zone),
    }
    if too_fast:
        message = _(
            "From %(first)s on %(start)s to %(second)s on %(end)s, the meter would gain more "
            "hours than have passed. Check the value and the date.",
            **facts,
        )
    else:
        message = _(
            "From %(first)s on %(start)s to %(second)s on %(end)s, the meter would run "
            "backwards. If it was replaced, record the new meter's first value as a reset.",
            **facts,
        )
    raise Invalid("value", message)


def _order(reading: Row) -> _Order:
    """A reset comes after the closing reading of the same instant."""
    return reading["taken_at"], reading["reset"]


def _most_hours(start: datetime, end: datetime, zone: ZoneInfo) -> float:
    """The least gain that is too much: meters round, and bare dates ignore summer time."""
    on_the_wall = instants.local(end, zone) - instants.local(start, zone)
    return max(end - start, on_the_wall) / timedelta(hours=1) + 1

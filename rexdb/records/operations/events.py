"""Saving events."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import chain
from operator import itemgetter
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.bulk import LARGE
from rexdb.records.models import Event
from rexdb.records.operations import checks
from rexdb.records.operations.batch import Batch, Status, Values, taken
from rexdb.records.operations.register import keys_of
from rexdb.records.operations.removals import take_removal
from rexdb.records.operations.whereabouts import Whereabouts, find_whereabouts, not_installed
from rexdb.records.roles import Right
from rexdb.records.rows import Row, fetch
from rexdb.records.terms import Term
from rexdb.records.vocabulary import EVENT_KINDS, ROW_KINDS, SEVERITIES, UNKNOWN_MODE
from rexdb.text import key, tidy, trimmed

_CODE_COLUMNS = {
    field: f"{field}_id" for field in ("mode", "part", "mechanism", "cause", "detection")
}

_FLAGS = ("renewed", "awaiting_repair")
_CODED = ("kind", *_CODE_COLUMNS, "severity", *_FLAGS, "replaced")
_MOST_CODINGS = 50_000


class EventBatch(Batch):
    kind = "events"
    model = Event
    field_of: ClassVar[Mapping[str, str]] = {
        "occurred_at": "date",
        "ended_at": "date",
        "removal_ref": "ref",
        "removal_comment": "comment",
    }

    def prepare(self) -> None:
        super().prepare()
        self._by_ref = {event["ref_key"]: event for event in self._with_these_refs()}
        for event in self._by_ref.values():
            self.register.add_event(event)
        self._coded_cells = itemgetter(
            *(name for name in _CODED if name in self.drafts.columns), "kind"
        )
        self._by_moment: dict[tuple[int, datetime], list[Row]] | None = None
        self._codings: dict[tuple[int, Any], Values] = {}
        actor = self.journal.actor  # a technician's token is no way round the review
        self._reviewed = actor.via != "form" and actor.may(Right.CURATE)

    def _with_these_refs(self) -> list[Row]:
        session, refs = self.journal.session, self.drafts.column("ref")
        if len(refs) < LARGE or len(refs) < (session.scalar(select(func.max(Event.id))) or 0):
            return fetch(session, Event.ref_key, keys_of(refs))
        # The file is longer than the table, so asking for each of its refs would take longer.
        return fetch(session, Event.id, _ids_by_scanning(session, refs))

    def take(self, draft: Values) -> tuple[Status, Row]:
        kind = (ROW_KINDS.find(draft["kind"]) or self._require_kind(draft["kind"])).code
        where = find_whereabouts(self.register, draft)
        checks.check_past(where.instant, self.journal.now, where.zone, "date")
        if kind == "removal" and not self.target:
            return take_removal(self, draft, where)

        self.permit_item(where.item["id"], where.instant)
        values = self._values(draft, kind, where)
        if self.target:
            return self._correct(self.target, draft, values, where)
        ref = tidy(draft.get("ref") or "")
        ref_key = key(ref)
        known = self._by_ref.get(ref_key) if ref else self._twin(values)
        if known and known["voided"]:
            return self.still_voided(known)
        status: Status = "created"
        if known:
            status, event = self._revise(known, values, where)
        else:
            values["ref"], values["ref_key"] = ref or None, ref_key or None
            values["reviewed"] = self._reviewed
            event = self.journal.create(Event, self._completed(values, where))
            self._index(event)
        if draft.get("reason"):
            self.outcome.notices[_("A reason was ignored: only a removal has one.")] += 1
        return status, event

    def _require_kind(self, typed: str) -> Term:
        hint = _("Translate it with --value.") if self.from_file else ""
        return ROW_KINDS.require(typed, "kind", hint)

    def _correct(
        self, known: Row, draft: Values, values: Values, where: Whereabouts
    ) -> tuple[Status, Row]:
        EVENT_KINDS.require(values["kind"], "kind")
        if "ref" in draft:
            ref = tidy(draft["ref"] or "")
            if self._by_ref.get(key(ref), known)["id"] != known["id"]:
                raise taken("ref", ref)
            values |= {"ref": ref or None, "ref_key": key(ref) or None}
        return self._revise(known, values, where)

    def _revise(self, known: Row, values: Values, where: Whereabouts) -> tuple[Status, Row]:
        changes = self.differences(known, values, known["ref"])
        if not changes:
            return "unchanged", known
        self.permit_item(known["equipment_id"], known["occurred_at"])
        wanted = Row(self._completed(known | changes, where))
        if "equipment_id" in changes:
            self._check_codes_fit(wanted, where.item)
        self.register.drop_event(known)
        self.journal.change(Event, known, wanted)
        self._index(known)
        return "updated", known

    def _values(self, draft: Values, kind: str, where: Whereabouts) -> Values:
        """The columns that this row gives. An empty cell gives its field's default."""
        item = where.item
        values = {
            "equipment_id": item["id"],
            "occurred_at": where.instant,
            **self._coding(draft, kind, item),
        }
        for field in ("repair_hours", "cost"):
            if field in draft:
                values[field] = draft[field]
        for field in ("last_ok", "restored"):
            if field in draft:
                moment = draft[field]
                values[field] = moment and self.register.locate(item["id"], moment, field)[0]
        # "Back in service that same day" is no earlier than the failure, whatever its hour.
        day = draft.get("restored")
        if day and day == instants.local(where.instant, where.zone).date():
            values["restored"] = where.instant
        if "comment" in draft:
            values["comment"] = trimmed(draft["comment"] or "") or None
        return values

    def _coding(self, draft: Values, kind: str, item: Row) -> Values:
        """A million rows share a few thousand ways of being coded, so each is worked out once."""
        cells = item["class_id"], self._coded_cells(draft)
        if coding := self._codings.get(cells):
            return coding
        codes_added = len(self.outcome.codes_added)
        coding = self._codes(draft, kind, item)
        if len(self.outcome.codes_added) > codes_added or len(self._codings) > _MOST_CODINGS:
            # A new code leaves again if its row is refused, and may change what a label means.
            self._codings.clear()
        else:
            self._codings[cells] = coding
        return coding

    def _codes(self, draft: Values, kind: str, item: Row) -> Values:
        values: Values = {"kind": kind}
        for field, column in _CODE_COLUMNS.items():
            if field in draft:
                typed = draft[field]
                if field == "mode" and kind == "failure":
                    typed = typed or UNKNOWN_MODE
                owner_id = item["class_id"] if field in ("mode", "part") else None
                values[column] = self.code(field, owner_id, typed, field) if typed else None
        if "severity" in draft:
            typed = draft["severity"] or ("unknown" if kind == "failure" else None)
            values["severity"] = typed and SEVERITIES.require(typed, "severity").code
        values |= {flag: bool(draft[flag]) for flag in _FLAGS if flag in draft}
        if "replaced" in draft:
            values["replaced"] = self._parts(draft["replaced"], item)
        return values

    def _parts(self, typed: str | None, item: Row) -> tuple[int, ...] | None:
        names = [name.strip() for name in (typed or "").split("|") if name.strip()]
        ids = {self.code("part", item["class_id"], name, "replaced") for name in names}
        return tuple(sorted(ids)) or None

    def _completed(self, event: Values, where: Whereabouts) -> Values:
        """The event with a failure's defaults, once it has passed the rules."""
        if event["kind"] == "failure":
            if where.installation is None:
                raise not_installed(self.register, where)
            if not event.get("mode_id"):
                event["mode_id"] = self.code("mode", where.item["class_id"], UNKNOWN_MODE, "mode")
            event["severity"] = event.get("severity") or "unknown"
        if event.get("awaiting_repair"):
            _check_awaiting(event)
        _check_dates(event, self.journal.now, where.zone)
        checks.check_not_negative(event.get("repair_hours"), "repair_hours")
        checks.check_not_negative(event.get("cost"), "cost")
        return event

    def _check_codes_fit(self, event: Row, item: Row) -> None:
        item_class = self.catalogue.class_by_id[item["class_id"]]
        allowed = {None, *(term.id for term in (*item_class.modes, *item_class.parts))}
        if not allowed.issuperset([event["mode_id"], event["part_id"], *(event["replaced"] or ())]):
            message = _(
                "%(item)s is of another class. Give this event's mode and parts again.",
                item=item["identifier"],
            )
            raise Invalid("equipment", message)

    def _twin(self, values: Values) -> Row | None:
        """An event without a `ref` is known by all its values."""
        if self._by_moment is None:  # built only for a file that has rows without a ref
            self._by_moment = defaultdict(list)
            for event in chain.from_iterable(self.register.events.values()):
                self._by_moment[event["equipment_id"], event["occurred_at"]].append(event)
        for event in self._by_moment.get((values["equipment_id"], values["occurred_at"]), ()):
            agrees = all(event[column] == value for column, value in values.items())
            if agrees and (self.from_file or not event["voided"]):
                return event
        return None

    def _index(self, event: Row) -> None:
        self.register.add_event(event)
        if event["ref_key"]:
            self._by_ref[event["ref_key"]] = event
        if self._by_moment is not None:
            self._by_moment[event["equipment_id"], event["occurred_at"]].append(event)


def _ids_by_scanning(session: Session, refs: Sequence[str | None]) -> list[int]:
    query = select(Event.id, Event.ref_key).where(Event.ref_key.is_not(None))
    if not session.scalar(select(query.exists())):
        return []
    wanted = keys_of(refs)
    stored = session.execute(query.execution_options(yield_per=LARGE))
    return [number for number, ref_key in stored if ref_key in wanted]


def _check_awaiting(event: Values) -> None:
    if event["kind"] != "failure":
        raise Invalid("awaiting_repair", _("Only a failure can be waiting for its repair."))
    if event.get("renewed") or event.get("replaced") or event.get("restored"):
        message = _(
            "It cannot be waiting for its repair, and be repaired too. Keep one of the two."
        )
        raise Invalid("awaiting_repair", message)


def _check_dates(event: Values, now: datetime, zone: ZoneInfo) -> None:
    instant, last_ok, restored = event["occurred_at"], event.get("last_ok"), event.get("restored")
    if last_ok and last_ok > instant:
        message = _(
            "It cannot have been working on %(last_ok)s, after this event of %(date)s.",
            last_ok=instants.show(last_ok, zone),
            date=instants.show(instant, zone),
        )
        raise Invalid("last_ok", message)
    if restored:
        checks.check_past(restored, now, zone, "restored")
        if restored < instant:
            message = _(
                "It cannot have been back in service on %(restored)s, before this event of "
                "%(date)s.",
                restored=instants.show(restored, zone),
                date=instants.show(instant, zone),
            )
            raise Invalid("restored", message)

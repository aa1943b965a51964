"""Every field of an event, an installation, a reading or a measurement, filled in as it stands."""

from collections.abc import Collection
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from wtforms import (
    BooleanField,
    SelectChoice,
    SelectField,
    SelectMultipleField,
    StringField,
    TextAreaField,
)
from wtforms.validators import ValidationError

from rexdb.i18n import _
from rexdb.records.models import Event, Installation, Measurement, Reading
from rexdb.records.queries.equipment import item_named
from rexdb.records.queries.places import all_sites, positions_tagged, zone_of
from rexdb.records.terms import Term, Terms
from rexdb.records.vocabulary import EVENT_KINDS, REASONS, SEVERITIES
from rexdb.web.context import catalogue, read_session
from rexdb.web.editing import EditForm, ExplainedForm
from rexdb.web.fields import MomentField, NumberField
from rexdb.web.forms import choices, optional_choices, required
from rexdb.web.language import lazy_gettext

_EVENT_CODES = ("mode", "part", "mechanism", "cause", "detection")
_EVENT_VALUES = ("kind", "renewed", "awaiting_repair", "repair_hours", "cost", "ref", "comment")


def _item_field() -> StringField:
    hint = lazy_gettext("Change it if this was recorded for the wrong item.")
    return StringField(lazy_gettext("Equipment id"), [required()], description=hint)


class EventForm(EditForm):
    equipment = _item_field()
    kind = SelectField(lazy_gettext("Kind"), choices=lambda: choices(EVENT_KINDS))
    date = MomentField(lazy_gettext("Date"), [required()])
    mode = SelectField(lazy_gettext("Failure mode"))
    severity = SelectField(lazy_gettext("Severity"), choices=lambda: optional_choices(SEVERITIES))
    part = SelectField(lazy_gettext("Part"))
    mechanism = SelectField(lazy_gettext("Mechanism"))
    cause = SelectField(lazy_gettext("Cause"))
    detection = SelectField(lazy_gettext("How it was found"))
    last_ok = MomentField(lazy_gettext("Last seen working"))
    awaiting_repair = BooleanField(lazy_gettext("Waiting for its repair"))
    renewed = BooleanField(
        lazy_gettext("Left as new"),
        description=lazy_gettext("Studies then start the item's age again from zero."),
    )
    replaced = SelectMultipleField(lazy_gettext("Parts replaced"))
    restored = MomentField(lazy_gettext("Back in service"))
    repair_hours = NumberField(lazy_gettext("Repair time (hours)"))
    cost = NumberField(lazy_gettext("Cost"))
    ref = StringField(lazy_gettext("Work order"))
    comment = TextAreaField(lazy_gettext("Comment"))

    def __init__(self, event: Event, zone: ZoneInfo) -> None:
        known = catalogue()
        held = {name: known.code_by_id.get(getattr(event, f"{name}_id")) for name in _EVENT_CODES}
        replaced = [known.code_by_id[part.part_id] for part in event.replaced]
        present = {
            **{name: getattr(event, name) for name in _EVENT_VALUES},
            **{name: term.code if term else "" for name, term in held.items()},
            **_local(zone, date=event.occurred_at, last_ok=event.last_ok, restored=event.restored),
            "equipment": event.equipment.identifier,
            "severity": event.severity or "",
            "replaced": [term.code for term in replaced],
        }
        super().__init__(record=event, zone=zone, data=present)
        # An item of another class has other modes and parts, which the form then offers.
        item = event.equipment
        if (typed := (self.equipment.data or "").strip()) and not self.left_alone("equipment"):
            item = item_named(read_session(), typed) or item
        for name, term in held.items():
            self[name].choices = optional_choices(
                _offered(known.codes(name, item.class_id), [term])
            )
        self.replaced.choices = choices(_offered(known.codes("part", item.class_id), replaced))

    def draft(self) -> dict[str, Any]:
        others = ("equipment", "date", "severity", "last_ok", "restored")
        parts = "|".join(self.replaced.data or ())
        return self.values(*others, *_EVENT_CODES, *_EVENT_VALUES) | {"replaced": parts}


class VoidingForm(ExplainedForm):
    undo_swap = BooleanField(
        lazy_gettext("Undo the swap too"),
        description=lazy_gettext("The item was never taken out, and still stands there."),
    )


class InstallationForm(EditForm):
    equipment = _item_field()
    position = StringField(lazy_gettext("Position"), [required()])
    site = SelectField(lazy_gettext("Site"))
    start = MomentField(lazy_gettext("Installed on"), [required()])
    end = MomentField(lazy_gettext("Removed on"))
    reason = SelectField(
        lazy_gettext("Reason for the removal"), choices=lambda: optional_choices(REASONS)
    )
    undo_removal = BooleanField(
        lazy_gettext("Undo the removal"),
        description=lazy_gettext("The item was never taken out, and still stands there."),
    )

    def __init__(self, installation: Installation) -> None:
        zone = zone_of(installation)
        present = {
            **_local(zone, start=installation.started_at, end=installation.ended_at),
            "equipment": installation.equipment.identifier,
            "position": installation.position.tag,
            "site": installation.position.site.name,
            "reason": installation.reason or "",
        }
        super().__init__(record=installation, zone=zone, data=present)
        self.site.choices = [
            SelectChoice(site.name, site.name) for site in all_sites(read_session())
        ]

    def validate_position(self, field: StringField) -> None:
        # The operations would make the position, and a slip of the finger should not.
        tagged = positions_tagged(read_session(), field.data or "")
        if all(position.site.name != self.site.data for position in tagged):
            raise ValidationError(_("This site has no such position. Check the tag and the site."))

    def draft(self) -> dict[str, Any]:
        draft = self.values("equipment", "position", "site", "start", "end", "reason")
        cleared = self.end.object_data and not draft["end"]
        return draft | ({"end": None, "reason": None} if self.undo_removal.data or cleared else {})


class ReadingForm(EditForm):
    equipment = _item_field()
    meter = SelectField(lazy_gettext("Meter"))
    date = MomentField(lazy_gettext("Date"), [required()])
    value = NumberField(lazy_gettext("Value"), [required()])
    reset = BooleanField(
        lazy_gettext("New meter"),
        description=lazy_gettext("This is the value that a new or reset meter starts from."),
    )

    def __init__(self, reading: Reading, zone: ZoneInfo) -> None:
        meter = catalogue().code_by_id[reading.meter_id]
        present = {
            **_local(zone, date=reading.taken_at),
            "equipment": reading.equipment.identifier,
            "meter": meter.code,
            "value": reading.value,
            "reset": reading.reset,
        }
        super().__init__(record=reading, zone=zone, data=present)
        self.meter.choices = choices(_offered(catalogue().shared["meter"], [meter]))

    def draft(self) -> dict[str, Any]:
        return self.values("equipment", "meter", "date", "value", "reset")


class MeasurementForm(EditForm):
    equipment = _item_field()
    indicator = SelectField(lazy_gettext("Indicator"))
    date = MomentField(lazy_gettext("Date"), [required()])
    value = NumberField(lazy_gettext("Value"), [required()])
    comment = TextAreaField(lazy_gettext("Comment"))

    def __init__(self, measurement: Measurement, zone: ZoneInfo) -> None:
        held = catalogue().indicator_by_id[measurement.indicator_id]
        present = {
            **_local(zone, date=measurement.taken_at),
            "equipment": measurement.equipment.identifier,
            "indicator": held.code,
            "value": measurement.value,
            "comment": measurement.comment,
        }
        super().__init__(record=measurement, zone=zone, data=present)
        indicators = catalogue().class_by_id[measurement.equipment.class_id].indicators
        self.indicator.choices = [
            SelectChoice(each.code, each.with_unit)
            for each in indicators
            if not each.retired or each is held
        ]

    def draft(self) -> dict[str, Any]:
        return self.values("equipment", "indicator", "date", "value", "comment")


def _local(zone: ZoneInfo, **instants: datetime | None) -> dict[str, datetime | None]:
    return {name: instant and instant.astimezone(zone) for name, instant in instants.items()}


def _offered(terms: Terms[Term], held: Collection[Term | None]) -> list[Term]:
    """A retired code stays on offer for the record that has it, or saving would erase it."""
    return [term for term in terms if not term.retired or term in held]

"""The fields that each kind of record takes, from a file, a form or a program."""

from dataclasses import dataclass
from typing import Literal

# A `name` is an id, a tag or a code; a `moment` is a date, with or without a time and a zone.
FieldType = Literal["name", "text", "number", "flag", "moment"]


@dataclass(frozen=True)
class Field:
    name: str
    type: FieldType = "name"
    required: bool = False


# What happens at a plant, in the order in which it loads.
PLANT_KINDS = ("sites", "positions", "equipment", "installations", "events", "readings")
CAMPAIGN_RECORDS = ("campaigns", "test-units", "test-results", "test-measurements", "halt-steps")

_UNIT = (Field("campaign", required=True), Field("unit", required=True))
_STRESSES = (Field("stress", "number"), Field("second_stress", "number"))

FIELDS: dict[str, tuple[Field, ...]] = {
    "sites": (
        Field("site", required=True),
        Field("timezone"),
        Field("records_from", "moment"),
        Field("records_until", "moment"),
    ),
    "positions": (
        Field("position", required=True),
        Field("site"),
        Field("description", "text"),
        Field("duty", "number"),
    ),
    # Any other column is an attribute of the sheet, by its name.
    "equipment": (
        Field("equipment", required=True),
        Field("class", required=True),
        Field("manufacturer", "text"),
        Field("model", "text"),
        Field("serial", "text"),
        Field("age_known", "flag"),
        Field("in_service", "moment"),
        Field("position"),
        Field("site"),
    ),
    "installations": (
        Field("equipment", required=True),
        Field("position", required=True),
        Field("start", "moment", required=True),
        Field("end", "moment"),
        Field("reason"),
        Field("site"),
    ),
    # One of `equipment` and `position` is required.
    "events": (
        Field("equipment"),
        Field("position"),
        Field("date", "moment", required=True),
        Field("kind", required=True),
        Field("ref"),
        Field("mode"),
        Field("part"),
        Field("severity"),
        Field("mechanism"),
        Field("cause"),
        Field("detection"),
        Field("last_ok", "moment"),
        Field("renewed", "flag"),
        Field("replaced", "text"),  # parts, separated by |
        Field("restored", "moment"),
        Field("repair_hours", "number"),
        Field("cost", "number"),
        Field("reason"),
        Field("comment", "text"),
        Field("awaiting_repair", "flag"),
        Field("site"),
    ),
    "readings": (
        Field("equipment", required=True),
        Field("meter", required=True),
        Field("date", "moment", required=True),
        Field("value", "number", required=True),
        Field("reset", "flag"),
    ),
    "measurements": (
        Field("equipment", required=True),
        Field("indicator", required=True),
        Field("date", "moment", required=True),
        Field("value", "number", required=True),
        Field("comment", "text"),
    ),
    "campaigns": (
        Field("campaign", required=True),
        Field("class", required=True),
        Field("kind", required=True),
        Field("objective", "text"),
        Field("failure_definition", "text"),
        Field("conditions", "text"),
        Field("planned_units", "number"),
        Field("planned_duration", "number"),
        Field("time_unit"),
        Field("settings", "text"),  # a JSON object; `save_one` and `correct` take a dict too
        Field("closed", "flag"),
    ),
    "test-units": (*_UNIT, *_STRESSES, Field("set"), Field("comment", "text")),
    # In these two, `stress`, `second_stress` and `set` are the unit's, which is made if absent.
    "test-results": (
        *_UNIT,
        Field("outcome", required=True),
        Field("time", "number"),
        Field("last_ok", "number"),
        Field("mode"),
        Field("comment", "text"),
        Field("order", "number"),
        *_STRESSES,
        Field("set"),
    ),
    "test-measurements": (
        *_UNIT,
        Field("time", "number", required=True),
        Field("value", "number", required=True),
        *_STRESSES,
    ),
    "halt-steps": (
        Field("campaign", required=True),
        Field("order", "number"),
        Field("kind", required=True),
        Field("level", "number"),
        Field("level_unit"),
        Field("dwell", "number"),
        Field("outcome", required=True),
        Field("weakness", "text"),
        Field("corrective_action", "text"),
    ),
}

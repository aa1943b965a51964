"""A clock and its unit as one choice, coded as on the study page."""

from collections.abc import Mapping
from typing import Any

from wtforms import SelectChoice, SelectField

from rexdb.i18n import _
from rexdb.studies.notes import CALENDAR_UNITS
from rexdb.studies.population import CALENDAR
from rexdb.text import key
from rexdb.web.context import catalogue


def clock_field(label: str, present: str, blank: str | None = None, hint: str = "") -> SelectField:
    offered = {"": blank} if blank else {}
    offered |= {code: _("Calendar %(unit)s", unit=_(unit)) for code, unit in CALENDAR_UNITS.items()}
    offered |= {f"meter.{meter.code}": meter.label for meter in catalogue().shared["meter"]}
    if present:
        offered.setdefault(present, present.removeprefix("meter."))
    choices = [SelectChoice(*pair) for pair in offered.items()]
    return SelectField(label, choices=choices, default=present, description=hint)


def clock_code(table: Mapping[str, Any]) -> str:
    clock = key(table.get("clock", ""))
    if clock not in ("", CALENDAR):
        return f"meter.{clock}"
    return key(table.get("unit", "")) or ("hours" if clock else "")


def clock_keys(code: str | None) -> dict[str, str]:
    if code and code.startswith("meter."):
        return {"clock": code.removeprefix("meter.")}
    return {"clock": CALENDAR, "unit": code} if code else {}

"""Checks of single values, shared by every kind of record."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from rexdb import limits
from rexdb.errors import Invalid
from rexdb.figures import with_decimal_mark
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.computable import check_computable as check_computable
from rexdb.records.operations.fields import Field
from rexdb.records.text_checks import check_name as check_name
from rexdb.records.text_checks import check_text as check_text
from rexdb.records.text_checks import is_storable as is_storable
from rexdb.records.text_checks import missing as missing


def without_blanks(column: Sequence[Any]) -> Sequence[Any]:
    """The column with `None` wherever it held nothing but spaces."""
    blanks = {value for value in set(column) if isinstance(value, str) and not value.strip()}
    return [None if value in blanks else value for value in column] if blanks else column


def bad_values(spec: Field, column: Sequence[Any]) -> Iterator[tuple[Any, str]]:
    """Each distinct value that the field cannot take, and why."""
    longest = limits.NAME_CHARACTERS if spec.type == "name" else limits.TEXT_CHARACTERS
    for value in set(column):
        try:
            if isinstance(value, str):
                check_text(value, spec.name, longest)
            elif isinstance(value, float):
                check_number(value, spec.name)
            elif value is None and spec.required:
                raise missing(spec.name)
        except Invalid as fault:
            yield value, str(fault)


def check_number(number: float, field: str) -> None:
    if not math.isfinite(number):
        raise Invalid(field, _("This must be a finite number."))


def check_not_negative(number: float | None, field: str) -> None:
    if not number:
        return
    if number < 0:
        raise Invalid(
            field, _("%(number)s is negative, which this cannot be.", number=show(number))
        )
    check_computable(number, field)


def check_past(instant: datetime, now: datetime, zone: ZoneInfo, field: str) -> None:
    if instant > now:
        message = _(
            "%(date)s is in the future: it is now %(now)s in %(zone)s.",
            date=instants.show(instant, zone),
            now=instants.show(now.replace(second=0), zone),
            zone=zone.key,
        )
        raise Invalid(field, message)


def show(number: float) -> str:
    return with_decimal_mark(f"{number:.12g}")

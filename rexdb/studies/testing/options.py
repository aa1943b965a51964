"""A test's options, described once for the command, the page, the API and a campaign."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from rexdb.errors import Invalid
from rexdb.i18n import N_, _, field_name
from rexdb.records.computable import check_computable
from rexdb.records.text_checks import check_name
from rexdb.studies.notes import CALENDAR_UNITS, Unit, calendar_unit


@dataclass(frozen=True)
class Option:
    """`label`, `help` and the labels of `choices` are marked for translation."""

    name: str  # of the dataclass's field
    flag: str  # with underscores, as the page and the API name it
    label: str
    help: str
    kind: type  # float, int, bool or str
    several: bool
    required: bool
    default: Any
    choices: Mapping[str, str]
    folded: bool  # a page keeps it one click away


def option(
    label: str,
    help: str = "",
    *,
    default: Any = MISSING,
    flag: str = "",
    choices: Mapping[str, str] | None = None,
    folded: bool = False,
) -> Any:
    """A field of type float, int, bool or str, one of these or None, or a tuple of one."""
    about = {"label": label, "help": help, "flag": flag, "choices": choices or {}, "folded": folded}
    return field(default=default, metadata=about)


def confidence_option(default: float = 0.95) -> Any:
    return option(N_("Confidence"), N_("Between 0 and 1, such as 0.9."), default=default)


def unit_option() -> Any:
    about = N_("What times are counted in, such as hours or cycles. It only labels the result.")
    return option(N_("Unit of time"), about, default=None, folded=True)


def unit_named(name: str | None) -> Unit:
    if not name:
        return Unit()
    check_name(name, "unit")
    return calendar_unit(name) if name in CALENDAR_UNITS else Unit(name, name)


def options_of(options: Any) -> Iterator[Option]:
    hints = get_type_hints(options)
    for each in fields(options):
        kind = hints[each.name]
        if get_origin(kind) is UnionType:
            [kind] = set(get_args(kind)) - {NoneType}
        several, required = get_origin(kind) is tuple, each.default is MISSING
        yield Option(
            **{**each.metadata, "flag": each.metadata["flag"] or each.name},
            name=each.name,
            kind=get_args(kind)[0] if several else kind,
            several=several,
            required=required,
            default=None if required else each.default,
        )


def check_positive(flag: str, *values: float | None) -> None:
    """Each check passes over a value that was not given."""
    for value in _given(values):
        if not 0 < value < math.inf:
            raise Invalid(flag, _("%(name)s must be a number above 0.", name=field_name(flag)))
        check_computable(value, flag)


def check_not_negative(flag: str, *values: float | None) -> None:
    for value in _given(values):
        if not 0 <= value < math.inf:
            raise Invalid(flag, _("%(name)s must be a number, 0 or more.", name=field_name(flag)))
        check_computable(value, flag)


def check_share(flag: str, *values: float | None) -> None:
    if not all(0 < value < 1 for value in _given(values)):
        message = _("%(name)s must lie between 0 and 1, both left out.", name=field_name(flag))
        raise Invalid(flag, message)


def _given(values: tuple[float | None, ...]) -> list[float]:
    return [value for value in values if value is not None]

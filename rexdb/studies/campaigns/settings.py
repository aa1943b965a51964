"""A campaign's settings: the options of its method, less those that its records supply."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

from rexdb.errors import Invalid
from rexdb.i18n import _, field_name, labelling
from rexdb.studies.testing.accelerated import AcceleratedOptions
from rexdb.studies.testing.degradation import DegradationOptions
from rexdb.studies.testing.growth import GrowthOptions
from rexdb.studies.testing.life import LifeOptions
from rexdb.studies.testing.options import Option, options_of
from rexdb.studies.testing.sequential import SequentialOptions
from rexdb.studies.testing.static import StaticOptions
from rexdb.studies.testing.stress_models import TWO_STRESSES
from rexdb.studies.testing.sudden_death import SuddenDeathOptions

# The longest whole number that a float holds exactly.
_LARGEST_WHOLE = 2**53


@dataclass(frozen=True)
class _Method:
    """`until_known` stands in for what the options cannot do without, to check the others."""

    options: type
    supplied: str = ""
    until_known: Mapping[str, Any] = field(default_factory=dict)


_METHODS = {
    "life": _Method(LifeOptions, "units failures withdrawn replaced"),
    "static": _Method(StaticOptions, "units failures", {"units": 1, "failures": 0}),
    "sequential": _Method(SequentialOptions, "successes failures exposure results failure_times"),
    "accelerated": _Method(AcceleratedOptions, "stress second_stress"),
    "sudden-death": _Method(SuddenDeathOptions),
    "growth": _Method(GrowthOptions),
    "degradation": _Method(DegradationOptions),
}


def setting_options(kind: str) -> list[Option]:
    if kind not in _METHODS:
        return []
    supplied = ["unit", *_METHODS[kind].supplied.split()]
    return [option for option in options_of(_METHODS[kind].options) if option.name not in supplied]


def labelled_settings(kind: str) -> AbstractContextManager[None]:
    """Within this, a method's messages call its options as the campaign's form does."""
    return labelling({option.flag: _(option.label) for option in setting_options(kind)}.get)


def make_options(kind: str, settings: Mapping[str, Any]) -> Any:
    """None for a HALT. A file or a program may have stored any JSON, so nothing is assumed."""
    known = {option.name: option for option in setting_options(kind)}
    for name in sorted(settings.keys() - known.keys()):
        message = _(
            "“%(name)s” is not a setting of this kind of test. Known: %(names)s.",
            name=name,
            names=", ".join(known) or "—",
        )
        raise Invalid("settings", message)
    if kind not in _METHODS:
        return None
    given = readable_settings(kind, settings)
    for name, option in known.items():
        if name not in given and (option.required or settings.get(name) is not None):
            message = _(
                "The setting %(name)s is missing, or is not of the right type.",
                name=field_name(option.flag),
            )
            raise Invalid(option.flag, message)
    if kind == "accelerated":
        first, second = stress_names()
        given["stress"] = first
        if given["model"] == TWO_STRESSES:
            given["second_stress"] = second
    return _METHODS[kind].options(**given, **_METHODS[kind].until_known)


def readable_settings(kind: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are known and of the right type, as the options take them."""
    readable = {}
    for option in setting_options(kind):
        value = settings.get(option.name)
        values = value if option.several and isinstance(value, list | tuple) else [value]
        if all(_is_of(option.kind, each) for each in values):
            read = tuple(map(option.kind, values))
            readable[option.name] = read if option.several else read[0]
    return readable


def stress_names() -> tuple[str, str]:
    return _("Stress"), _("Second stress")


def _is_of(kind: type, value: Any) -> bool:
    if kind in (str, bool) or isinstance(value, bool):
        return type(value) is kind
    if isinstance(value, float):
        return kind is float or value.is_integer()
    return isinstance(value, int) and abs(value) <= _LARGEST_WHOLE

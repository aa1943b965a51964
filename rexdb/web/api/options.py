"""The arguments of an analysis, derived from the dataclass of its options."""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from rexdb.errors import Invalid
from rexdb.stats.fitting import BOUNDS
from rexdb.text import key
from rexdb.web.api.routing import Arguments, Fields
from rexdb.web.api.values import Choice, Flag, Number, Pairs, Several, Value, Whole, Word

# Where the command's option is not named as the field is.
NAMES = {
    "ages": "at",
    "b_lives": "b_life",
    "distribution": "dist",
    "distributions": "dist",
    "references": "reference",
    "side": "one_sided",
}
# Those that are the same in every analysis.
_CHOICES: dict[str, Iterable[str]] = {"side": ("lower", "upper"), "bounds": BOUNDS}
_PLAIN: dict[Any, type[Value]] = {str: Word, float: Number, bool: Flag}


def option_fields(
    options: Any, choices: Mapping[str, Iterable[str]], all_optional: bool = False
) -> dict[str, Value]:
    """`choices` gives, by field, the words that it may be."""
    hints, found = get_type_hints(options), {}
    for field in fields(options):
        required = field.default is MISSING and field.default_factory is MISSING
        own = field.metadata  # a test's options describe themselves
        flag = own["flag"] or None if own else NAMES.get(field.name)
        words = own["choices"] if own else {**_CHOICES, **choices}.get(field.name)
        about = f"{own['label']}. {own['help']}".strip() if own else ""
        settings = {"data_key": flag, "required": required and not all_optional, "about": about}
        value = found[field.name] = _value(hints[field.name], words, **settings)
        if field.default not in (MISSING, None, ()):  # shown only; the dataclass applies it
            shown = list(field.default) if isinstance(field.default, tuple) else field.default
            value.metadata = {**value.metadata, "default": shown}
    return found


def _value(hint: Any, words: Iterable[str] | None, **settings: Any) -> Value:
    if get_origin(hint) in (Union, UnionType):
        [hint] = set(get_args(hint)) - {NoneType}
        settings["allow_none"] = True
    if hint == tuple[tuple[str, str], ...]:
        return Pairs(**settings)
    if get_origin(hint) is tuple:
        return Several(_value(get_args(hint)[0], words), least=1, **settings)
    if words or get_origin(hint) is Literal:
        return Choice(words or get_args(hint), **settings)
    if hint is int:  # a count of failures may be 0; the options refuse what may not
        return Whole(least=0, **settings)
    return _PLAIN[hint](**settings)


def blamed(fault: Invalid, sent: Arguments, body: Fields) -> str:
    """The argument at fault. The studies blame a flag, or an attribute wherever it was named."""
    names = {name: value.data_key or name for name, value in body.items()}
    flag = fault.field.replace("-", "_")
    if flag in [names[name] for name in sent]:
        return flag
    typed = {names[name]: _attribute_words(name, value) for name, value in sent.items()}
    suspects = [
        *(name for name in typed if any(f"“{word}”" in str(fault) for word in typed[name])),
        *(name for name in typed if key(fault.field) in map(key, typed[name])),
        *([flag] if flag in names.values() else []),
        *(name for name in typed if typed[name]),
    ]
    return next(iter(suspects), flag)


def _attribute_words(argument: str, value: Any) -> list[str]:
    if argument in ("where", "references"):
        return [word for pair in value for word in pair]
    return {"by": [value], "on": value}.get(argument) or []

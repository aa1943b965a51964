"""A table of a system's file, read key by key. Each fault says where it lies."""

import math
import unicodedata
from collections.abc import Collection, Mapping
from datetime import date, datetime
from difflib import get_close_matches
from typing import Any

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.limits import LARGEST_AGE, NAME_CHARACTERS
from rexdb.records.instants import Moment

# The engine follows lives up to 1e90, and must be able to square one.
SMALLEST, LARGEST = 1e-30, 1e30


def is_name(value: object) -> bool:
    if not isinstance(value, str) or not value.strip() or len(value) > NAME_CHARACTERS:
        return False
    # Controls, line breaks and broken characters. The joiners of emoji and of Persian may stay.
    return not any(unicodedata.category(each) in ("Cc", "Cs", "Zl", "Zp") for each in value)


def shown(value: object) -> str:
    """Anything that was typed, short and harmless enough for a sentence."""
    text = str(value)
    text = text if len(text) <= 60 else text[:60] + "…"
    return "".join(each if each.isprintable() else "\N{REPLACEMENT CHARACTER}" for each in text)


def guess(typed: object, known: Collection[str]) -> str:
    """A sentence to add, with its leading space, or nothing."""
    close = get_close_matches(shown(typed).lower(), known, 1, 0.7)
    return " " + _("Did you mean “%(name)s”?", name=close[0]) if close else ""


def in_block(name: str, text: object) -> str:
    return _("Block “%(name)s”: %(text)s", name=shown(name), text=text)


def in_group(name: str, text: object) -> str:
    return _("Group “%(name)s”: %(text)s", name=shown(name), text=text)


class Entries:
    """`path` leads to the table, such as ("blocks", "a", "population"). A null is left out."""

    def __init__(self, table: object, *path: str) -> None:
        self.path = path
        if not isinstance(table, Mapping):
            name = shown(path[-1]) if path else _("The system")
            raise self.fault(_("“%(key)s” must be a table of keys and values.", key=name))
        self.values = {key: value for key, value in table.items() if value is not None}

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def fault(self, text: str, key: str | None = None) -> Invalid:
        if len(self.path) > 1:
            text = (in_block if self.path[0] == "blocks" else in_group)(self.path[1], text)
        return Invalid(".".join([*self.path, *filter(None, [key])]) or "definition", text)

    def only(self, known: Collection[str]) -> None:
        for key in self.values:
            if key not in known:
                text = _(
                    "“%(key)s” is not a key here. The keys are: %(known)s.",
                    key=shown(key),
                    known=", ".join(known),
                )
                raise self.fault(text + guess(key, known), shown(key))

    def table(self, key: str) -> "Entries":
        return Entries(self.values.get(key, {}), *self.path, key)

    def number(self, key: str) -> float | None:
        value = self.values.get(key)
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.fault(_("“%(key)s” must be a number, without quotes.", key=key), key)
        if (isinstance(value, float) and math.isnan(value)) or abs(value) > LARGEST_AGE:
            raise self.fault(_("“%(key)s” must be a finite number.", key=key), key)
        if value and not SMALLEST <= abs(value) <= LARGEST:
            text = _("“%(key)s” is too large or too near zero to compute with.", key=key)
            raise self.fault(text, key)
        return float(value)

    def amount(self, key: str) -> float | None:
        value = self.number(key)
        if value is not None and value < 0:
            raise self.fault(_("“%(key)s” must be 0 or more.", key=key), key)
        return value

    def share(self, key: str) -> float | None:
        value = self.number(key)
        if value is not None and not 0 <= value <= 1:
            raise self.fault(_("“%(key)s” must lie between 0 and 1, such as 0.9.", key=key), key)
        return value

    def text(self, key: str) -> str | None:
        value = self.values.get(key)
        return None if value is None or value == "" else self._name(value, key).strip()

    def choice(self, key: str, choices: Collection[str]) -> str | None:
        value = self.text(key)
        if value is not None and value.lower() not in choices:
            text = _("“%(key)s” must be one of: %(known)s.", key=key, known=", ".join(choices))
            raise self.fault(text + guess(value, choices), key)
        return value and value.lower()

    def names(self, key: str, value: Any) -> tuple[str, ...]:
        if not isinstance(value, list | tuple):
            text = _('“%(key)s” must be a list of names, such as ["a", "b"].', key=key)
            raise self.fault(text, key)
        return tuple(self._name(each, key) for each in value)

    def words(self, key: str) -> tuple[str, ...]:
        """One value or a list of them, where a number stands for its digits."""
        value = self.values.get(key, [])
        several = value if isinstance(value, list | tuple) else [value]
        return self.names(key, [str(v) if type(v) in (int, float) else v for v in several])

    def moment(self, key: str) -> Moment | None:
        value = self.values.get(key)
        if value is None or isinstance(value, date):
            return value
        try:
            return (date if len(value) <= 10 else datetime).fromisoformat(value)
        except (TypeError, ValueError):
            text = _("“%(key)s” must be a date, such as 2021-12-31.", key=key)
            raise self.fault(text, key) from None

    def _name(self, value: Any, key: str) -> str:
        if not is_name(value):
            text = _(
                "“%(key)s” takes text in quotes, on one line, of 1 to %(most)s characters.",
                key=shown(key),
                most=NAME_CHARACTERS,
            )
            raise self.fault(text, key)
        return str(value)

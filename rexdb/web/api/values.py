"""The values that a request may hold. Each checks itself, and describes itself for OpenAPI.

Nothing is coerced: "3" is no number and 3 no text, since an id may have lost its zeros that way.
"""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from marshmallow import ValidationError, fields

from rexdb import limits
from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.operations.checks import check_number, check_text

LARGEST_ID = 2**31 - 1
MOST_VALUES = 1000

_DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME = r"[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?(Z|[+-][0-9]{2}:[0-5][0-9])?"


class Value(fields.Field[Any]):
    def __init__(self, about: str = "", **options: Any) -> None:
        super().__init__(metadata={"description": about} if about else {}, **options)

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def described(self) -> dict[str, Any]:
        """As JSON Schema, with a list for its `type`."""
        raise NotImplementedError

    def json_schema(self) -> dict[str, Any]:
        schema = self.described()
        for keyword, null in (("type", "null"), ("enum", None), ("anyOf", {"type": "null"})):
            if self.allow_none and keyword in schema:
                schema[keyword] = [*schema[keyword], null]
        return schema

    def make_error(self, key: str, **_details: Any) -> ValidationError:
        return ValidationError(_("This cannot be left empty."))  # missing, or null

    def _deserialize(self, value: Any, attr: Any, data: Any, **_options: Any) -> Any:
        try:
            return self.read(value)
        except Invalid as fault:
            raise ValidationError(str(fault)) from None


class Text(Value):
    def __init__(
        self, about: str = "", longest: int = limits.TEXT_CHARACTERS, **options: Any
    ) -> None:
        super().__init__(about, **options)
        self.longest = longest

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValidationError(_("This must be a text in quotes."))
        check_text(value, "", self.longest)
        return value

    def described(self) -> dict[str, Any]:
        return {"type": ["string"], "maxLength": self.longest}


class Word(Text):
    """A text that chooses something, so that an empty one must not pass for no choice."""

    def read(self, value: Any) -> str:
        if word := super().read(value).strip():
            return word
        raise self.make_error("null")

    def described(self) -> dict[str, Any]:
        return super().described() | {"minLength": 1}


class Choice(Value):
    def __init__(self, choices: Iterable[str], about: str = "", **options: Any) -> None:
        super().__init__(about, **options)
        self.choices = tuple(choices)

    def read(self, value: Any) -> str:
        if isinstance(value, str) and value.lower() in self.choices:
            return value.lower()
        raise ValidationError(_("Choose one of: %(choices)s.", choices=", ".join(self.choices)))

    def described(self) -> dict[str, Any]:
        return {"type": ["string"], "enum": list(self.choices)}


class Number(Value):
    def read(self, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValidationError(_("This must be a number, without quotes."))
        number = math.inf
        with suppress(OverflowError):
            number = float(value)
        check_number(number, "")
        return number

    def described(self) -> dict[str, Any]:
        return {"type": ["number"]}


class NumberInQuery(Number):
    def read(self, value: str) -> float:
        try:
            return super().read(float(value))
        except ValueError:
            raise ValidationError(
                _("Write a number in figures, such as %(half)s.", half=12.5)
            ) from None


class Whole(Value):
    """`in_query` reads it from text, which is all that a query string holds."""

    def __init__(
        self,
        about: str = "",
        least: int = 1,
        most: int = LARGEST_ID,
        in_query: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(about, **options)
        self.least, self.most, self.in_query = least, most, in_query

    def read(self, value: Any) -> int:
        if self.in_query and re.fullmatch("[0-9]{1,18}", value):
            value = int(value)
        if type(value) in (int, float) and self.least <= value <= self.most and value % 1 == 0:
            return int(value)
        message = _(
            "This must be a whole number from %(least)s to %(most)s.",
            least=self.least,
            most=self.most,
        )
        raise ValidationError(message)

    def described(self) -> dict[str, Any]:
        return {"type": ["integer"], "minimum": self.least, "maximum": self.most}


class Flag(Value):
    def read(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(_("This must be true or false."))
        return value

    def described(self) -> dict[str, Any]:
        return {"type": ["boolean"]}


class Day(Value):
    def read(self, value: Any) -> date:
        with suppress(ValueError):
            if isinstance(value, str) and re.fullmatch(_DAY, value):
                return date.fromisoformat(value)
        raise ValidationError(_("Give a date, such as 2024-03-15."))

    def described(self) -> dict[str, Any]:
        return {"type": ["string"], "format": "date"}


class Moment(Value):
    """A date, a time on the site's clocks, or a time with its offset."""

    def read(self, value: Any) -> date:
        with suppress(ValueError):
            if isinstance(value, str) and (found := re.fullmatch(f"{_DAY}({_TIME})?", value)):
                return (datetime if found[1] else date).fromisoformat(value)
        message = _("Write a date as 2021-12-31, 2021-12-31T18:30 or 2021-12-31T18:30:00+01:00.")
        raise ValidationError(message)

    def described(self) -> dict[str, Any]:
        forms = [{"format": "date"}, {"format": "date-time"}, {"pattern": f"^{_DAY}{_TIME}$"}]
        return {"type": ["string"], "anyOf": [{"type": "string", **form} for form in forms]}


class Cell(Value):
    """A text or a number."""

    def read(self, value: Any) -> str | float:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValidationError(_("This must be a text or a number."))
        return _TEXT.read(value) if isinstance(value, str) else _NUMBER.read(value)

    def described(self) -> dict[str, Any]:
        return {"type": ["string", "number"], "maxLength": _TEXT.longest}


class Several(Value):
    """A list, read as a tuple. A single value stands for a list of one."""

    def __init__(self, each: Value, about: str = "", least: int = 0, **options: Any) -> None:
        super().__init__(about, **options)
        self.each, self.least = each, least

    def read(self, value: Any) -> tuple[Any, ...]:
        values = value if isinstance(value, list) else [value]
        if len(values) < self.least:
            raise self.make_error("null")
        _check_count(values)
        return tuple(self.each.deserialize(each) for each in values)

    def described(self) -> dict[str, Any]:
        each = self.each.json_schema()
        listed = {"type": "array", "items": each, "minItems": self.least, "maxItems": MOST_VALUES}
        return {"type": ["array", *each["type"]], "anyOf": [listed, each]}


class ByName(Value):
    """An object whose keys are the user's own, such as attributes or headings."""

    def __init__(self, each: Value, about: str = "", **options: Any) -> None:
        super().__init__(about, **options)
        self.each = each

    def read(self, value: Any) -> Any:
        if not isinstance(value, Mapping):
            raise ValidationError(_("This must be a JSON object."))
        _check_count(value)
        found = {}
        for name, each in value.items():
            try:
                found[_TEXT.deserialize(name)] = self.each.deserialize(each)
            except ValidationError as fault:
                raise ValidationError({name: fault.messages}) from None
        return found

    def described(self) -> dict[str, Any]:
        return {"type": ["object"], "additionalProperties": self.each.json_schema()}


class Pairs(ByName):
    """What the command takes as a repeated NAME=VALUE."""

    def __init__(self, about: str = "", **options: Any) -> None:
        super().__init__(Several(Text(), least=1), about, **options)

    def read(self, value: Any) -> tuple[tuple[str, str], ...]:
        by_name = super().read(value)
        return tuple((name.strip(), text.strip()) for name in by_name for text in by_name[name])


_TEXT, _NUMBER = Text(), Number()


def _check_count(values: Any) -> None:
    if len(values) > MOST_VALUES:
        raise ValidationError(_("Give at most %(count)s values.", count=MOST_VALUES))

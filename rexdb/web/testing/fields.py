"""A method's options as the fields of a form, and back. Each field is named by its flag."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from werkzeug.datastructures import MultiDict
from wtforms import BooleanField, Field, Form, SelectChoice, SelectField, StringField

from rexdb.i18n import _
from rexdb.studies.testing.options import Option
from rexdb.web.fields import NumberField, read_number
from rexdb.web.formatting import exact_number
from rexdb.web.forms import required

_NO = ("false", "no", "0", "")
# A comma alone may be a decimal mark.
_BETWEEN_NUMBERS = re.compile(r"[;\n\t]|,\s")
_BETWEEN_WORDS = re.compile(r"[;,\n\t]")


class _WholeField(NumberField):
    def process_formdata(self, valuelist: list[Any]) -> None:
        super().process_formdata(valuelist)
        if self.data is not None:
            self.data = _whole(self.data)


class _ListField(StringField):
    """`values` holds what the text lists."""

    values: tuple[Any, ...] = ()

    def __init__(self, *arguments: Any, kind: type, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._kind = kind

    def process_data(self, value: Any) -> None:
        self.values = tuple(value or ())
        self.data = _typed(self.values)

    def process_formdata(self, valuelist: list[Any]) -> None:
        if not valuelist:
            return
        self.data, self.values = "; ".join(valuelist), ()
        between = _BETWEEN_WORDS if self._kind is str else _BETWEEN_NUMBERS
        words = filter(None, map(str.strip, between.split(self.data)))
        self.values = tuple(map(self._read, words))

    def _read(self, word: str) -> Any:
        if self._kind is str:
            return word
        # "400,480,610" is a list to whoever typed it, and one large number to a parser.
        if word.count(",") > 1:
            raise ValueError(_("Put a semicolon between the numbers."))
        number = read_number(word)
        return _whole(number) if self._kind is int else number


def option_fields(options: Iterable[Option]) -> dict[str, Any]:
    """Unbound fields, in the current language."""
    return {option.flag: _field(option) for option in options}


def given_options(form: Form, options: Iterable[Option]) -> dict[str, Any]:
    """By the dataclass's field. What was left empty is left out, so that its default applies."""
    given = {option.name: _value(form[option.flag]) for option in options}
    return {name: value for name, value in given.items() if value not in (None, "", ())}


def as_arguments(values: Mapping[str, Any], options: Iterable[Option]) -> MultiDict[str, str]:
    """Values by the dataclass's field, as a form would send them."""
    known = [(option.flag, values.get(option.name)) for option in options]
    return MultiDict(
        (flag, _typed(value)) for flag, value in known if value is not None and value is not False
    )


def _value(field: Field) -> Any:
    if isinstance(field, _ListField):
        return field.values
    return field.data.strip() if isinstance(field.data, str) else field.data


def _field(option: Option) -> Any:
    hints = [_(option.help)] if option.help else []
    if option.several:
        hints.append(_("Put a semicolon between values."))
    settings: dict[str, Any] = {
        "label": _(option.label),
        "description": " ".join(hints),
        "default": option.default,
        "validators": [required()] if option.required and option.kind is not bool else [],
    }
    if option.several:
        return _ListField(kind=option.kind, **settings)
    if option.choices:
        offered = [SelectChoice(code, _(label)) for code, label in option.choices.items()]
        empty = [] if option.default else [SelectChoice("", "—")]
        settings |= {"choices": empty + offered, "default": option.default or ""}
        return SelectField(**settings)
    if option.kind is bool:
        return BooleanField(false_values=_NO, **settings)
    return {float: NumberField, int: _WholeField, str: StringField}[option.kind](**settings)


def _whole(number: float) -> int:
    if number % 1:
        raise ValueError(_("Give a whole number."))
    return int(number)


def _typed(value: Any) -> str:
    if isinstance(value, tuple | list):
        return "; ".join(map(_typed, value))
    if isinstance(value, bool):
        return "y"
    return value if isinstance(value, str) else exact_number(value)

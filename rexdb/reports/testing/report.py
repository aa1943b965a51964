"""The report on a test's plan or verdict."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rexdb.figures import figure, in_a_row, whole
from rexdb.i18n import _
from rexdb.reports.documents.document import Document
from rexdb.reports.layout import Column, Table
from rexdb.reports.testing.method import Method
from rexdb.studies.testing.options import Option, options_of, unit_named

_TYPED_DIGITS = 12


def method_report(method: Method, options: Any, result: Any) -> Document:
    layout = method.lay_out(result)
    columns = [Column(_("Option"), numeric=False), Column(_("Value"), numeric=False)]
    given = Table(_("What was asked"), columns, list(options_in_words(options)))
    title = _("Conclusion") if layout.title == _(method.title) else layout.title
    return Document(
        _(method.title),
        _(method.question),
        [replace(layout, title=title, tables=[*layout.tables, given])],
        closing=[(_("Method"), _(method.basis))],
    )


def options_in_words(options: Any) -> Iterator[tuple[str, str]]:
    for option in options_of(type(options)):
        if words := option_in_words(option, getattr(options, option.name)):
            yield _(option.label), words


def option_in_words(option: Option, value: Any) -> str:
    if value is None or value is False:
        return ""
    return in_a_row(_in_words(option, each) for each in (value if option.several else [value]))


def _in_words(option: Option, value: Any) -> str:
    if option.kind is bool:
        return _("Yes")
    if option.name == "unit":
        return unit_named(value).label
    if option.kind is str:
        return _(option.choices[value]) if value in option.choices else str(value)
    return whole(value) if option.kind is int else figure(value, _TYPED_DIGITS)

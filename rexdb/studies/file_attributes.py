"""Reading a file's column as an attribute: numbers if it holds nothing else, or codes."""

import numpy as np
import pandas as pd

from rexdb.errors import Invalid
from rexdb.exchange.mapping import DecimalMark
from rexdb.exchange.numbers import parse_number, settle_decimal_mark
from rexdb.exchange.problems import BadValue, Unsettled, quoted
from rexdb.i18n import _
from rexdb.studies.filters import terms_of
from rexdb.studies.notes import Note, some_of
from rexdb.studies.source import NOT_GIVEN, Attribute, coded_attribute
from rexdb.text import key

# Small whole numbers in a few values are as likely to be the names of lots as amounts.
_LARGEST_LIKELY_CODE = 99
_MOST_LIKELY_CODES = 12


def read_attribute(
    heading: str, texts: "pd.Series[str]", as_codes: bool, decimal: DecimalMark | None
) -> tuple[Attribute, list[Note]]:
    """With a note wherever the user may have meant the other reading."""
    distinct = [text for text in texts.unique() if text]
    words = distinct if as_codes else [text for text in distinct if not is_numeric(text)]
    if distinct and not words:
        try:
            mark = decimal or settle_decimal_mark(distinct, point_if_unsure=True)
            numbers = {text: parse_number(text, mark) for text in distinct}
        except (BadValue, Unsettled) as fault:
            raise Invalid(heading, _("%(name)s: %(cause)s", name=heading, cause=fault)) from None
        attribute = Attribute(heading, heading, texts.map(numbers).astype(float), None)
        return attribute, _may_be_codes(heading, set(numbers.values()))
    terms = terms_of(distinct)
    ordered = {text: terms[text] for text in sorted(distinct, key=natural_order)}
    notes = [_may_be_numbers(heading, words)] if 2 * len(words) < len(distinct) else []
    return coded_attribute(heading, heading, texts, ordered), notes


def natural_order(text: str) -> tuple[bool, float, str]:
    is_number = text.replace(".", "", 1).isdecimal()
    return text == NOT_GIVEN, float(text) if is_number else np.inf, key(text)


def is_numeric(text: str) -> bool:
    marks: tuple[DecimalMark, ...] = (".", ",")
    for mark in marks:
        try:
            parse_number(text, mark)
        except BadValue:
            continue
        return True
    return False


def _may_be_codes(heading: str, numbers: set[float]) -> list[Note]:
    small = all(each.is_integer() and 0 <= each <= _LARGEST_LIKELY_CODE for each in numbers)
    if not small or not 2 < len(numbers) <= _MOST_LIKELY_CODES:
        return []
    text = _(
        "%(name)s is read as a number, so each step has the same effect. If its values are "
        "codes, name one of them as the reference (--reference).",
        name=heading,
    )
    return [Note("read-as-number", text, warning=False)]


def _may_be_numbers(heading: str, words: list[str]) -> Note:
    text = _(
        "%(name)s is read as codes, because not all of its values are numbers: %(words)s. To "
        "read it as a number, empty those cells or pass over their rows (--skip).",
        name=heading,
        words=some_of(map(quoted, words)),
    )
    return Note("read-as-codes", text)

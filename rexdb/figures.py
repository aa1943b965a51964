"""Numbers as people read them, in the current language."""

import math
import re
from collections.abc import Iterable

from rexdb.i18n import language

NOTHING = "–"

_FRENCH = str.maketrans({",": "\N{NARROW NO-BREAK SPACE}", ".": ","})


def figure(value: float | None, digits: int = 4) -> str:
    """A number to so many significant digits, with its thousands separated."""
    if value is None or not math.isfinite(value):
        return NOTHING
    digits = _short_of_one(value, digits)
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0:
        return "0"
    power = math.floor(math.log10(abs(rounded)))
    if not -5 < power < 10:
        mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
        return _localised(f"{_trimmed(mantissa)}e{int(exponent)}")
    return _localised(_trimmed(f"{rounded:,.{max(digits - 1 - power, 0)}f}"))


def whole(count: int) -> str:
    return _localised(f"{count:,}")


def percent(share: float, digits: int = 3) -> str:
    gap = "\N{NARROW NO-BREAK SPACE}" if language() == "fr" else ""
    return f"{figure(100 * share, _short_of_one(share, digits))}{gap}%"


def in_a_row(texts: Iterable[str]) -> str:
    """Set apart by semicolons, since a figure may hold a comma."""
    return ("\N{NARROW NO-BREAK SPACE}; " if language() == "fr" else "; ").join(texts)


def with_decimal_mark(digits: str) -> str:
    """Digits as they are, with the reader's decimal mark. The dots of a range `1..2` stay."""
    return re.sub(r"(?<!\.)\.(?!\.)", ",", digits) if language() == "fr" else digits


def _short_of_one(value: float, digits: int) -> int:
    """Enough digits that 0.99996 does not round to 1, which would pass for certainty."""
    while value < 1 and float(f"{value:.{digits}g}") == 1 and digits < 8:
        digits += 1
    return digits


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def _localised(text: str) -> str:
    return text.translate(_FRENCH) if language() == "fr" else text

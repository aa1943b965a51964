"""What a result says about itself."""

from collections.abc import Iterable
from dataclasses import dataclass

from rexdb.figures import figure
from rexdb.i18n import N_, _, language

_MOST_NAMED = 5
# Under this many, a result carries the note `few-failures`.
FEW_FAILURES = 10

CALENDAR_UNITS = {"hours": N_("hours"), "days": N_("days"), "years": N_("years")}
_SINGULARS = {"hours": N_("hour"), "days": N_("day"), "years": N_("year")}
# The standard meters' labels, and the units that people type, in either language.
_USUAL_UNITS = (
    *("running hour", "hour", "start", "kilometre", "mile", "cycle", "demand", "operation"),
    *("second", "minute", "day", "week", "month", "year", "revolution", "tonne"),
    *("heure", "démarrage", "kilomètre", "sollicitation", "manœuvre", "seconde", "jour"),
    *("semaine", "an", "année", "tour"),
)
_ONE_OF = {f"{one}s": one for one in _USUAL_UNITS}
_ONE_OF |= {"heures de marche": "heure de marche", "mois": "mois"}


@dataclass(frozen=True)
class Note:
    """`code` is for programs and never changes. A `warning` may make the answer wrong."""

    code: str
    text: str
    warning: bool = True


@dataclass(frozen=True)
class Unit:
    """What ages are counted in. A file does not say, so there both are empty."""

    code: str | None = None
    label: str = ""
    singular: str = ""

    @property
    def _one(self) -> str:
        return self.singular or _ONE_OF.get(self.label.lower(), "")

    def of(self, value: float | None, digits: int = 3) -> str:
        size = 2.0 if value is None else abs(float(f"{value:.{digits}g}"))
        is_one = size < 2 if language() == "fr" else figure(value, digits) == "1"
        label = self._one if is_one and self._one else self.label
        return f"{figure(value, digits)} {label}".strip()

    def heading(self, name: str) -> str:
        return f"{name} ({self.label})" if self.label else name

    def per(self, rate: str) -> str:
        """The heading of a rate."""
        unit = self._one or self.label
        if not self._one and any(len(word) > 3 and word[-1] == "s" for word in unit.split()):
            return _("%(rate)s (per unit of %(unit)s)", rate=rate, unit=unit)
        return _("%(rate)s (per %(unit)s)", rate=rate, unit=unit) if unit else rate


def calendar_unit(code: str) -> Unit:
    return Unit(code, _(CALENDAR_UNITS[code]), _(_SINGULARS[code]))


def some_of(names: Iterable[str]) -> str:
    """The first few, so that the reader knows where to look."""
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:_MOST_NAMED] + ["…"] * (len(distinct) > _MOST_NAMED))

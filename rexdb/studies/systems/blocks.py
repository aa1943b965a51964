"""A block as its file gives it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from rexdb.i18n import N_, _
from rexdb.stats.systems import PARAMETERS, BadParameter, named_law
from rexdb.studies.population import CALENDAR, SECONDS_IN, Population, Repairs
from rexdb.studies.systems.entries import Entries, is_name, shown
from rexdb.text import key

Kind = Literal["fixed", "rate", "law", "population", "study", "position"]

_LAW_KEYS = tuple(dict.fromkeys(name for names in PARAMETERS.values() for name in names))
_TIMED = ("age", "duty", "repair_hours", "label")
_KEYS: dict[Kind, tuple[str, ...]] = {
    "fixed": ("reliability", "label"),
    "rate": ("rate", "distribution", "clock", "unit", *_TIMED),
    "law": ("distribution", "clock", "unit", *_TIMED),
    "population": ("population", "distribution", *_TIMED),
    "study": ("study", "distribution", *_TIMED),
    "position": ("position", "site", "population", "distribution", *_TIMED[1:]),
}
_POPULATION_KEYS = (
    *("class", "where", "site", "mode", "severity", "part"),
    *("from", "until", "repairs", "clock", "unit"),
)
_WANTED = {
    "finite": N_("“%(key)s” must be a finite number."),
    "positive": N_("“%(key)s” must be above 0."),
    "not-negative": N_("“%(key)s” must be 0 or more."),
    "share": N_("“%(key)s” must be above 0 and at most 1."),
}


@dataclass(frozen=True)
class Block:
    """A rate is an exponential law. The population of a position may have an empty class."""

    kind: Kind
    reliability: float | None = None
    distribution: str | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    population: Population | None = None
    study: int | str | None = None
    position: str | None = None
    site: str | None = None
    age: float = 0.0
    clock: str | None = None
    unit: str | None = None
    duty: float | None = None
    repair_hours: float | None = None

    @property
    def needs_records(self) -> bool:
        return self.kind in ("population", "study", "position")


def read_block(entries: Entries) -> Block:
    kind = _kind(entries)
    distribution = entries.choice("distribution", PARAMETERS)
    if kind == "rate":
        distribution = distribution or "exponential"
    typed = PARAMETERS[distribution] if distribution and kind in ("rate", "law") else ()
    entries.only(dict.fromkeys((*typed, *_KEYS[kind])))
    clock, unit = read_clock(entries)
    block = Block(
        kind,
        reliability=entries.share("reliability"),
        distribution=distribution,
        position=entries.text("position"),
        site=entries.text("site"),
        age=entries.amount("age") or 0.0,
        clock=clock,
        unit=unit,
        duty=entries.share("duty"),
        repair_hours=entries.amount("repair_hours"),
    )
    if distribution and typed:
        if block.duty is not None and not (clock or unit):
            text = _('A duty converts running hours. Add clock = "hours", or leave it out.')
            raise entries.fault(text, "duty")
        return replace(block, parameters=_parameters(entries, distribution))
    if "population" in entries:
        return replace(block, population=_population(entries.table("population"), kind))
    return replace(block, study=_study(entries)) if kind == "study" else block


def read_clock(entries: Entries) -> tuple[str | None, str | None]:
    clock, unit = entries.text("clock"), entries.choice("unit", SECONDS_IN)
    clock = clock and key(clock)
    if clock in ("days", "years"):
        text = _('Calendar time is written unit = "%(unit)s". A clock is a meter.', unit=clock)
        raise entries.fault(text, "clock")
    if unit and clock not in (None, CALENDAR, unit):
        text = _("A unit applies to calendar time only, not to the meter “%(clock)s”.", clock=clock)
        raise entries.fault(text, "unit")
    return clock, unit


def _kind(entries: Entries) -> Kind:
    entries.only(dict.fromkeys([*(name for keys in _KEYS.values() for name in keys), *_LAW_KEYS]))
    marks: dict[Kind, list[str]] = {
        "fixed": ["reliability"],
        "position": ["position"],
        "population": [] if "position" in entries else ["population"],
        "study": ["study"],
        "law": list(_LAW_KEYS),
    }
    found = {
        kind: given[0]
        for kind, names in marks.items()
        if (given := [name for name in names if entries.values.get(name, "") != ""])
    }
    if len(found) > 1:
        first, second, *_others = found.values()
        text = _("Give “%(first)s” or “%(second)s”, not both.", first=first, second=second)
        raise entries.fault(text, second)
    kind: Kind = next(iter(found), "law")
    law = entries.choice("distribution", PARAMETERS)
    if kind == "law" and found.get("law") == "rate" and law in (None, "exponential"):
        return "rate"
    if kind == "law" and not law:
        text = _(
            "Give a reliability, a rate, a distribution with its parameters, a population, a study "
            "or a position."
        )
        raise entries.fault(text)
    return kind


def _parameters(entries: Entries, distribution: str) -> dict[str, float]:
    given = {}
    for name in PARAMETERS[distribution]:
        if (value := entries.number(name)) is None:
            text = _(
                "The law “%(law)s” needs its parameters (%(known)s), or a population to fit.",
                law=distribution,
                known=", ".join(PARAMETERS[distribution]),
            )
            raise entries.fault(text, name)
        given[name] = value
    try:
        named_law(distribution, given)
    except BadParameter as bad:
        raise entries.fault(_(_WANTED[bad.wanted], key=bad.name), bad.name) from None
    return given


def _study(entries: Entries) -> int | str:
    study = entries.values["study"]
    if not (is_name(study) or (type(study) is int and 0 < study < 2**31)):
        raise entries.fault(_("“study” must be the number or the name of a saved study."), "study")
    return study if isinstance(study, int) else str(study)


def _population(entries: Entries, kind: Kind) -> Population:
    entries.only(_POPULATION_KEYS)
    class_code = entries.text("class")
    if not class_code and kind != "position":
        raise entries.fault(_('A population needs a class, such as class = "pump".'), "class")
    where = entries.table("where")
    pairs = []
    for name in where.values:
        if not is_name(name) or not where.words(name):
            raise where.fault(_("The filter “%(key)s” needs a name and a value.", key=shown(name)))
        pairs += [(name, value) for value in where.words(name)]
    clock, unit = read_clock(entries)
    repairs: Any = entries.choice("repairs", get_args(Repairs)) or "recorded"
    return Population(
        class_code or "",
        tuple(pairs),
        entries.words("site"),
        entries.words("mode"),
        entries.words("severity"),
        entries.text("part"),
        entries.moment("from"),
        entries.moment("until"),
        repairs,
        clock or CALENDAR,
        unit,
    )

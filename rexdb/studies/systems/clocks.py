"""The system's time, and how fast each block's own clock runs against it."""

from collections.abc import Mapping
from dataclasses import dataclass

from rexdb.errors import Invalid
from rexdb.i18n import N_, _
from rexdb.records.vocabulary import HOURS_METER, STARTS_METER
from rexdb.studies.notes import Unit, calendar_unit, some_of
from rexdb.studies.population import CALENDAR, SECONDS_IN
from rexdb.text import key

_METERS = {HOURS_METER: N_("running hours"), STARTS_METER: N_("starts")}


@dataclass(frozen=True, eq=False)
class Clock:
    """A meter, or without one the calendar."""

    meter: str | None
    unit: Unit

    @classmethod
    def named(cls, clock: str | None, unit: str | None) -> "Clock":
        if clock is None or clock == CALENDAR:
            return cls(None, calendar_unit(unit or "hours"))
        return cls(clock, Unit(clock, _(_METERS[clock]) if clock in _METERS else clock))

    @property
    def kind(self) -> str:
        return key(self.meter or CALENDAR)

    @property
    def hours(self) -> float | None:
        """In one unit, where that is a time."""
        if self.meter:
            return 1.0 if self.meter == HOURS_METER else None
        return SECONDS_IN[self.unit.code or "hours"] / 3600

    @property
    def words(self) -> str:
        return self.unit.label if self.meter else _("calendar %(unit)s", unit=self.unit.label)

    def same_as(self, other: "Clock") -> bool:
        return (self.kind, self.hours) == (other.kind, other.hours)

    def per(self, other: "Clock") -> float:
        """How many of its units make one of the other's, on the same kind of clock."""
        return other.hours / self.hours if other.hours and self.hours else 1.0


def system_clock(clocks: Mapping[str, Clock | None], by_duty: bool) -> Clock | None:
    """For a file that names none. `clocks` are the timed blocks', None where one is not said."""
    named = {name: clock for name, clock in clocks.items() if clock}
    if not named:
        return None
    first, hours = next(iter(named.values())), Clock.named(CALENDAR, "hours")
    others = [name for name, clock in named.items() if not clock.same_as(hours)]
    if others and (bare := [name for name in clocks if name not in named]):
        text = _(
            "The blocks %(bare)s name no clock, while “%(name)s” counts in %(clock)s. Say what the "
            'system counts in, with unit = "hours", "days" or "years", or with a clock.',
            bare=some_of(bare),
            name=others[0],
            clock=named[others[0]].words,
        )
        raise Invalid("unit", text)
    if all(clock.same_as(first) for clock in named.values()):
        return hours if by_duty and first.meter == HOURS_METER else first
    if odd := [name for name, clock in named.items() if clock.hours is None]:
        other = next(name for name in named if not named[name].same_as(named[odd[0]]))
        text = _(
            "The block “%(name)s” counts in %(clock)s and “%(other)s” in %(others)s, and nothing "
            "converts one into the other. Put them on one clock.",
            name=odd[0],
            clock=named[odd[0]].words,
            other=other,
            others=named[other].words,
        )
        raise Invalid("clock", text)
    return hours


def paces(
    system: Clock | None, clocks: Mapping[str, Clock | None], duties: Mapping[str, float | None]
) -> dict[str, float]:
    """What each block's clock gains in one unit of the system's."""
    found, apart, no_duty = {}, {}, {}
    for name, clock in clocks.items():
        duty = duties[name]
        if clock is None or system is None or clock.kind == system.kind:
            found[name] = clock.per(system) if clock and system else 1.0
        elif not (clock.hours and system.hours):
            apart[name] = clock
        elif duty is None or not (duty or clock.meter):
            no_duty[name] = clock
        else:
            found[name] = clock.per(system) * (duty if clock.meter else 1 / duty)
    if system and (stuck := apart or no_duty):
        text = _(
            "The system counts in %(system)s, and these blocks in %(clock)s: %(names)s.",
            system=system.words,
            clock=some_of(clock.words for clock in stuck.values()),
            names=some_of(stuck),
        )
        advice = (
            _("Nothing converts one into the other. Put them on one clock.")
            if apart
            else _("Give each a duty above 0: the share of the time that it runs, such as 0.5.")
        )
        raise Invalid(f"blocks.{next(iter(stuck))}", f"{text} {advice}")
    return found

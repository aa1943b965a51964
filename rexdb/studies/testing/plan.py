"""The units and hours that a demonstration needs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rexdb import limits
from rexdb.errors import Invalid
from rexdb.figures import figure, percent, whole
from rexdb.i18n import N_, _, field_name
from rexdb.stats.testing.life import exposure_to_show
from rexdb.stats.testing.plan import Demonstration, Goal
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.demonstration import (
    check_chance,
    check_count,
    given,
    needed_with,
    not_with,
)
from rexdb.studies.testing.options import (
    check_positive,
    confidence_option,
    option,
    unit_named,
    unit_option,
)

LIKELY = 0.9
_SHAPES = (0.05, 100.0)
_ROUND_COUNTS = [digit * 10**power for power in range(16) for digit in (1, 2, 5)]
_TRADES_EACH_WAY = 6


@dataclass(frozen=True)
class PlanResult:
    """`test.goal` is that of one part. With only an MTTF to go by, there are no `units`."""

    options: "PlanOptions"
    unit: Unit
    system: Goal
    test: Demonstration
    units: int | None
    duration: float | None
    exposure: float
    trade: tuple[tuple[int, float], ...]  # units, and the time for each
    notes: tuple[Note, ...]

    def passes(self, margin: float) -> float:
        return self.test.passes(margin, *self._size)

    def margin_for(self, chance: float) -> float:
        return self.test.margin_for(chance, *self._size)

    @property
    def _size(self) -> tuple[int, float]:
        return self.units or 1, self.duration or self.exposure


@dataclass(frozen=True, kw_only=True)
class PlanOptions:
    reliability: float | None = option(
        N_("Reliability to show"), N_("Over the mission, such as 0.99."), default=None
    )
    mission: float | None = option(
        N_("Mission"), N_("The time for which that reliability must hold."), default=None
    )
    mttf: float | None = option(N_("MTTF to show"), N_("Instead of a reliability."), default=None)
    confidence: float = confidence_option()
    failures: int = option(
        N_("Failures allowed"), N_("More make a longer test, but a fairer one."), default=0
    )
    duration: float | None = option(
        N_("Duration"), N_("How long each unit runs. The mission, if left out."), default=None
    )
    units: int | None = option(
        N_("Units"), N_("Instead of a duration: how many there are to test."), default=None
    )
    shape: float = option(
        N_("Weibull shape"), N_("Known from like units. 1 is a constant rate."), default=1.0
    )
    parts: int = option(
        N_("Parts in series"),
        N_("Shares a system's goal equally among its parts, and plans for one of them."),
        default=1,
        folded=True,
    )
    margin: float = option(
        N_("Design margin"),
        N_("How many times as long as the goal a good design lasts, for its chance to pass."),
        default=2.0,
        folded=True,
    )
    replaced: bool = option(
        N_("Failed units are replaced"),
        N_("At once, so that as many keep running."),
        default=False,
        folded=True,
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        check_chance("reliability", self.reliability)
        check_chance("confidence", self.confidence)
        for flag in ("mission", "mttf", "duration", "shape", "margin"):
            check_positive(flag, getattr(self, flag))
        for flag, least in (("failures", 0), ("units", 1), ("parts", 1)):
            check_count(flag, getattr(self, flag), least)
        unit_named(self.unit)
        self._check_goal()
        self._check_size()

    def _check_goal(self) -> None:
        if not (goals := given(self, "reliability", "mttf")):
            message = _(
                "Give the goal: %(reliability)s and %(mission)s, or %(mttf)s.",
                **{flag: field_name(flag) for flag in ("reliability", "mission", "mttf")},
            )
            raise Invalid("reliability", message)
        if len(goals) > 1:
            raise not_with("mttf", "reliability")
        if self.reliability and not self.mission:
            raise needed_with("mission", "reliability")
        if not _SHAPES[0] <= self.shape <= _SHAPES[1]:
            message = _(
                "%(name)s must lie between %(least)s and %(most)s.",
                name=field_name("shape"),
                least=figure(_SHAPES[0]),
                most=figure(_SHAPES[1]),
            )
            raise Invalid("shape", message)

    def _check_size(self) -> None:
        if self.units and self.duration:
            raise not_with("units", "duration")
        if self.shape != 1 and self.replaced:
            raise not_with("replaced", "shape")
        if self.replaced and not self.failures:
            raise needed_with("failures", "replaced")
        if self.shape != 1 and not given(self, "units", "duration", "mission"):
            raise needed_with("duration", "shape")
        if self.units and self.units <= self.failures and not self.replaced:
            message = _(
                "%(units)s must be more than %(failures)s, or the test could not be failed.",
                units=field_name("units"),
                failures=field_name("failures"),
            )
            raise Invalid("units", message)

    def run(self) -> PlanResult:
        system, unit = self._goal(), unit_named(self.unit)
        units, duration = self.units, self.duration or self.mission
        # An accumulated time alone is reached whatever fails, as if units were replaced.
        replaced = self.replaced or not (units or duration)
        test = Demonstration(system.share(self.parts), self.confidence, self.failures, replaced)
        if units:
            duration = test.duration_for(units)
        elif duration and (units := test.units_for(duration)) is None:
            message = _(
                "So short a test would take more units than can be counted. Raise %(name)s.",
                name=field_name("duration"),
            )
            raise Invalid("duration", message)
        exposure = exposure_to_show(test.goal.mttf, self.failures, self.confidence)
        if self.shape != 1 and units and duration:
            exposure = units * duration
        if not all(map(_is_computable, (exposure, test.goal.mttf, system.mttf))):
            message = _("The number is too large or too near zero to compute with. Check it.")
            raise Invalid("mttf" if self.mttf else "mission", message)
        chance = test.passes(self.margin, units or 1, duration or exposure)
        notes = tuple(self._notes(duration, chance))
        trade = _trade(test, units)
        return PlanResult(self, unit, system, test, units, duration, exposure, trade, notes)

    def _goal(self) -> Goal:
        if self.reliability and self.mission:
            return Goal.of_reliability(self.reliability, self.mission, self.shape)
        assert self.mttf is not None
        return Goal.of_mttf(self.mttf, self.shape)

    def _notes(self, duration: float | None, chance: float) -> Iterator[Note]:
        shape = figure(self.shape)
        if duration and self.mission and duration < self.mission * (1 - 1e-9):
            text = _(
                "No unit runs for the whole mission, so the test cannot see wear-out that begins "
                "later. It shows too much if the true shape is above %(shape)s.",
                shape=shape,
            )
            yield Note("shorter-than-mission", text)
        elif duration and self.mission and duration > self.mission * (1 + 1e-9):
            text = _(
                "Running past the mission saves units only through the assumed shape. The test "
                "shows too much if the true shape is below %(shape)s.",
                shape=shape,
            )
            yield Note("assumed-shape", text, warning=self.shape > 1)
        if self.margin > 1 and chance < 0.5:
            text = _(
                "A design that lasts %(margin)s times as long as the goal passes only "
                "%(chance)s of the time. Raise %(name)s for a longer but fairer test.",
                margin=figure(self.margin),
                chance=percent(chance, 2),
                name=field_name("failures"),
            )
            yield Note("hard-to-pass", text, warning=False)
        if self.parts > 1:
            text = _(
                "The system's goal is shown only when every different part among the %(parts)s "
                "has passed such a test.",
                parts=whole(self.parts),
            )
            yield Note("each-part", text, warning=False)


def _is_computable(time: float) -> bool:
    return math.isfinite(time) and limits.SMALLEST_AGE <= time <= limits.LARGEST_AGE


def _trade(test: Demonstration, units: int | None) -> tuple[tuple[int, float], ...]:
    """Round numbers of units on either side of the plan's."""
    least = 1 if test.replaced else test.failures + 1
    middle = units or 20
    fewer = [count for count in _ROUND_COUNTS if least <= count < middle][-_TRADES_EACH_WAY:]
    more = [count for count in _ROUND_COUNTS if count > middle][: _TRADES_EACH_WAY // 2]
    pairs = ((count, test.duration_for(count)) for count in (*fewer, middle, *more))
    return tuple((count, time) for count, time in pairs if _is_computable(time))

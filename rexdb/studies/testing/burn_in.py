"""The burn-in that reaches a reliability goal, and what it costs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rexdb.errors import Invalid
from rexdb.figures import figure, percent, whole
from rexdb.i18n import N_, _, field_name
from rexdb.stats import Quantity
from rexdb.stats.testing.burn_in import BurnIn, units_to_start
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.options import (
    check_not_negative,
    check_positive,
    check_share,
    option,
    unit_named,
    unit_option,
)
from rexdb.studies.testing.weibull_lives import check_shape

_MOST_UNITS = 10**9
_HEAVY_LOSS = 0.2
# A burn-in that fewer units survive reaches its goal only on paper.
_LEAST_SURVIVAL = 1e-6
_USUAL_CONFIDENCE = 0.95
_COSTS = ("time_cost", "unit_cost", "failure_cost")


@dataclass(frozen=True)
class Outcome:
    """Of one length of burn-in. `cost` is for each unit delivered. What overflows is None."""

    duration: float
    reliability: float
    share_lost: float
    mean_remaining_life: float | None
    cost: float | None


@dataclass(frozen=True)
class Batch:
    """The units to start with, so that `wanted` are left on average, or at the confidence."""

    wanted: int
    start: int | None
    start_at_confidence: int | None
    confidence: float


@dataclass(frozen=True)
class BurnInResult:
    options: "BurnInOptions"
    unit: Unit
    law: BurnIn
    planned: Outcome
    without: Outcome
    cheapest: Outcome | None
    batch: Batch | None
    notes: tuple[Note, ...]

    @property
    def life_gain(self) -> float | None:
        after, before = self.planned.mean_remaining_life, self.without.mean_remaining_life
        return None if after is None or before is None else max(after - before, 0)


@dataclass(frozen=True, kw_only=True)
class BurnInOptions:
    shape: float = option(N_("Shape"), N_("Of the Weibull law. Burn-in helps only below 1."))
    scale: float = option(N_("Scale"), N_("Of the Weibull law."))
    mission: float = option(N_("Mission"), N_("How long a delivered unit must work."))
    reliability: float = option(
        N_("Reliability"), N_("The goal over the mission, between 0 and 1, such as 0.9.")
    )
    units: int | None = option(
        N_("Units wanted"), N_("How many must be left after the burn-in."), default=None
    )
    confidence: float | None = option(
        N_("Confidence"),
        N_("The chance of being left with the units wanted: 0.95 unless given."),
        default=None,
        folded=True,
    )
    time_cost: float | None = option(
        N_("Cost of burn-in"), N_("For one unit, per unit of time."), default=None, folded=True
    )
    unit_cost: float | None = option(
        N_("Cost of a unit"), N_("Of one that fails during the burn-in."), default=None, folded=True
    )
    failure_cost: float | None = option(
        N_("Cost of a failure"), N_("Of one during the mission."), default=None, folded=True
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        check_shape(self.shape)
        check_positive("scale", self.scale)
        check_positive("mission", self.mission)
        check_share("reliability", self.reliability)
        check_share("confidence", self.confidence)
        for flag in _COSTS:
            check_not_negative(flag, getattr(self, flag))
        unit_named(self.unit)
        name = field_name("units")
        if self.units is not None and not 1 <= self.units <= _MOST_UNITS:
            most = whole(_MOST_UNITS)
            text = _("%(name)s must be a whole number from 1 to %(most)s.", name=name, most=most)
            raise Invalid("units", text)
        if self.confidence is not None and self.units is None:
            text = _("The confidence applies only to the units wanted: give %(name)s.", name=name)
            raise Invalid("confidence", text)

    @property
    def costs(self) -> tuple[float, float, float] | None:
        if all(getattr(self, flag) is None for flag in _COSTS):
            return None
        return self.time_cost or 0, self.unit_cost or 0, self.failure_cost or 0

    def run(self) -> BurnInResult:
        law = BurnIn(self.shape, self.scale, self.mission)
        duration = law.least_duration(self.reliability)
        if duration == math.inf or law.share_lost(duration) > 1 - _LEAST_SURVIVAL:
            raise self._unreachable(law)
        planned, without = self._outcome(law, duration), self._outcome(law, 0.0)
        cheapest = batch = None
        # With no cost of a failure none is cheapest, and with no other cost an endless one is.
        if self.costs and self.failure_cost and (self.time_cost or self.unit_cost):
            cheapest = self._outcome(law, law.cheapest_duration(*self.costs))
        if self.units:
            survival, sure = math.exp(-law.hazard(duration)), self.confidence or _USUAL_CONFIDENCE
            starts = (units_to_start(self.units, survival, chance) for chance in (None, sure))
            batch = Batch(self.units, next(starts), next(starts), sure)
        notes, unit = tuple(self._notes(planned)), unit_named(self.unit)
        return BurnInResult(self, unit, law, planned, without, cheapest, batch, notes)

    def _outcome(self, law: BurnIn, duration: float) -> Outcome:
        life = Quantity(law.mean_remaining_life(duration)).value
        cost = Quantity(law.cost(duration, *self.costs)).value if self.costs else None
        return Outcome(duration, law.reliability(duration), law.share_lost(duration), life, cost)

    def _unreachable(self, law: BurnIn) -> Invalid:
        new = percent(law.reliability(0))
        if self.shape >= 1:
            text = _(
                "Burn-in helps only where the failure rate falls with age, that is with a shape "
                "below 1. With a shape of %(shape)s it cannot raise the reliability above the "
                "%(new)s of a new unit.",
                shape=figure(self.shape),
                new=new,
            )
            return Invalid("shape", text)
        text = _(
            "The goal is out of reach: fewer than one unit in a million would survive the burn-in "
            "that it takes. A new unit has a reliability of %(new)s. Lower the goal, or shorten "
            "the mission.",
            new=new,
        )
        return Invalid("reliability", text)

    def _notes(self, planned: Outcome) -> Iterator[Note]:
        if self.shape >= 1:
            text = _("With a shape of 1 or more, a burn-in would only use up units and life.")
            yield Note("no-early-failures", text, warning=False)
        if planned.share_lost > _HEAVY_LOSS:
            text = _(
                "The burn-in destroys %(share)s of the units. Removing the cause of the early "
                "failures may cost less.",
                share=percent(planned.share_lost),
            )
            yield Note("heavy-loss", text)
        if planned.duration:
            text = _(
                "The mean remaining life takes the failure rate to go on falling for ever. Real "
                "units wear out in the end, so both it and its gain are too high for them."
            )
            yield Note("no-wear-out", text, warning=False)

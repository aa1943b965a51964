"""Any two of test time, target MTBF and growth rate give the third."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rexdb import limits
from rexdb.errors import Invalid, Refusal
from rexdb.figures import figure
from rexdb.i18n import N_, _, field_name
from rexdb.stats.testing.growth_plan import IdealizedCurve, rate_needed
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.growth import GROWTH_RATE, INITIAL_MTBF, INITIAL_TIME, TARGET
from rexdb.studies.testing.options import (
    check_positive,
    check_share,
    option,
    unit_named,
    unit_option,
)

_HIGHEST_USUAL_RATE = 0.6
_LEAST_FIRST_FAILURES = 3


@dataclass(frozen=True)
class GrowthPlanResult:
    """`mtbf` and `failures` are those at `exposure`. `solved` names the figure worked out."""

    options: "GrowthPlanOptions"
    unit: Unit
    curve: IdealizedCurve
    solved: str
    exposure: float
    mtbf: float
    failures: float
    notes: tuple[Note, ...]


@dataclass(frozen=True, kw_only=True)
class GrowthPlanOptions:
    initial_mtbf: float = option(*INITIAL_MTBF)
    initial_time: float = option(*INITIAL_TIME)
    growth_rate: float | None = option(*GROWTH_RATE, default=None)
    target: float | None = option(*TARGET, default=None)
    duration: float | None = option(
        N_("Test time"),
        N_("Of all units, first phase included. Give two of growth rate, target and test time."),
        default=None,
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        for flag in ("initial_mtbf", "initial_time", "target", "duration"):
            check_positive(flag, getattr(self, flag))
        check_share("growth_rate", self.growth_rate)
        unit_named(self.unit)
        names = {flag: field_name(flag) for flag in ("growth_rate", "target", "duration")}
        missing = [flag for flag in names if getattr(self, flag) is None]
        if len(missing) != 1:
            text = _(
                "Give exactly two of %(growth_rate)s, %(target)s and %(duration)s: the third is "
                "worked out.",
                **names,
            )
            raise Invalid(missing[0] if missing else "duration", text)

    def run(self) -> GrowthPlanResult:
        rate = self.growth_rate or self._rate_needed()
        curve = IdealizedCurve(self.initial_mtbf, self.initial_time, rate)
        exposure = self.duration or curve.time_to(self.target or 0)
        if rate == 1 or exposure > limits.LARGEST_AGE:
            raise Invalid("target", _("No test could be long enough to reach this target."))
        # A target that the first fixes reach is met just after the step, not before it.
        grown = not self.duration and exposure
        mtbf = float(curve.mtbf(math.nextafter(exposure, math.inf) if grown else exposure))
        failures = float(curve.failures(exposure))
        if max(mtbf, failures) > limits.LARGEST_AGE:
            raise Refusal(_("These figures are too far apart to compute with. Check their units."))
        solved = "exposure" if not self.duration else "growth_rate" if self.target else "mtbf"
        notes = tuple(self._notes(curve, exposure))
        unit = unit_named(self.unit)
        return GrowthPlanResult(self, unit, curve, solved, exposure, mtbf, failures, notes)

    def _rate_needed(self) -> float:
        assert self.target
        assert self.duration
        if self.target <= self.initial_mtbf:
            raise Invalid("target", _("The initial MTBF already meets the target."))
        if self.duration <= self.initial_time:
            text = _(
                "Nothing grows during the first phase: %(duration)s must exceed %(initial)s.",
                duration=field_name("duration"),
                initial=field_name("initial_time"),
            )
            raise Invalid("duration", text)
        return rate_needed(self.initial_mtbf, self.initial_time, self.target, self.duration)

    def _notes(self, curve: IdealizedCurve, exposure: float) -> Iterator[Note]:
        if not exposure:
            return
        if exposure <= self.initial_time:
            text = _(
                "The test does not outlast the first phase. The curve stays at the initial MTBF "
                "through it, then steps up as the first fixes go in; this test would not confirm "
                "that step."
            )
            yield Note("first-phase", text)
        if curve.growth_rate > _HIGHEST_USUAL_RATE:
            text = _(
                "A growth rate above %(rate)s is seldom kept up. Plan on a longer test.",
                rate=figure(_HIGHEST_USUAL_RATE),
            )
            yield Note("high-growth-rate", text)
        if self.initial_time < _LEAST_FIRST_FAILURES * self.initial_mtbf:
            text = _(
                "The first phase is too short to expect three failures, so there may be nothing "
                "to fix when it ends. The plan is then too hopeful."
            )
            yield Note("short-first-phase", text)

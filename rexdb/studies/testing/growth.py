"""Whether the fixes made during a test raise the MTBF, and how far it has come."""

from collections.abc import Iterator
from dataclasses import dataclass

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import N_, _, field_name
from rexdb.stats import NoEstimate, Quantity
from rexdb.stats.testing.duane import Duane, duane
from rexdb.stats.testing.growth import (
    CramerVonMises,
    CrowAmsaa,
    GrowthTest,
    cramer_von_mises,
    crow_amsaa,
    time_needed,
)
from rexdb.stats.testing.growth_plan import IdealizedCurve
from rexdb.studies.notes import Note, Unit
from rexdb.studies.source import Scope, Source
from rexdb.studies.testing.growth_record import growth_record
from rexdb.studies.testing.options import (
    check_positive,
    check_share,
    confidence_option,
    option,
    unit_named,
    unit_option,
)
from rexdb.studies.testing.weibull_lives import few_failures

_POOR_FIT = 0.05
INITIAL_MTBF = N_("Initial MTBF"), N_("The mean time between failures over the first phase.")
INITIAL_TIME = N_("Initial time"), N_("The test time of the first phase, before any fix.")
GROWTH_RATE = N_("Planned growth rate"), N_("Between 0 and 1; 0.3 to 0.5 is usual.")
TARGET = N_("Target MTBF"), N_("The MTBF that the design must reach.")


@dataclass(frozen=True)
class GrowthResult:
    options: "GrowthOptions"
    scope: Scope
    unit: Unit
    test: GrowthTest
    units: int
    model: CrowAmsaa
    duane: Duane | None
    goodness: CramerVonMises | None
    time_needed: Quantity | None
    notes: tuple[Note, ...]

    @property
    def trend(self) -> str:
        """What the bounds support: "growing", "worsening" or "unclear"."""
        return _side(self.model.growth_rate, 0, ("growing", "worsening", "unclear"))

    @property
    def planned_mtbf(self) -> float | None:
        plan = self.options.plan
        return Quantity(float(plan.mtbf(self.test.end))).value if plan else None

    @property
    def against_plan(self) -> str | None:
        if self.planned_mtbf is None:
            return None
        return _side(self.model.mtbf, self.planned_mtbf, ("ahead", "behind", "consistent"))

    @property
    def target_shown(self) -> bool | None:
        target = self.options.target
        return None if target is None else (self.model.mtbf.lower or 0) >= target


@dataclass(frozen=True, kw_only=True)
class GrowthOptions:
    duration: float | None = option(
        N_("Duration"),
        N_("When the test ended, for each unit that has no suspension; else at its last failure."),
        default=None,
    )
    target: float | None = option(*TARGET, default=None)
    between: bool = option(
        N_("Times between failures"),
        N_("Each row holds the time since its unit's row before, and not since the start."),
        default=False,
    )
    unbiased: bool = option(
        N_("Unbiased shape"), N_("Correct the shape for its small-sample bias."), default=False
    )
    initial_mtbf: float | None = option(*INITIAL_MTBF, default=None, folded=True)
    initial_time: float | None = option(*INITIAL_TIME, default=None, folded=True)
    growth_rate: float | None = option(*GROWTH_RATE, default=None, folded=True)
    confidence: float = confidence_option()
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        for flag in ("duration", "target", "initial_mtbf", "initial_time"):
            check_positive(flag, getattr(self, flag))
        check_share("growth_rate", self.growth_rate)
        check_share("confidence", self.confidence)
        unit_named(self.unit)
        planned = ("initial_mtbf", "initial_time", "growth_rate")
        missing = [flag for flag in planned if getattr(self, flag) is None]
        if 0 < len(missing) < len(planned):
            text = _("The idealized curve also needs %(name)s.", name=field_name(missing[0]))
            raise Invalid(missing[0], text)

    @property
    def plan(self) -> IdealizedCurve | None:
        if self.initial_mtbf and self.initial_time and self.growth_rate:
            return IdealizedCurve(self.initial_mtbf, self.initial_time, self.growth_rate)
        return None

    def run(self, source: Source) -> GrowthResult:
        lives = source.lives()
        record = growth_record(lives, self.duration, self.between)
        test, confidence = record.test, self.confidence
        try:
            model = crow_amsaa(test, confidence, self.unbiased)
        except NoEstimate:
            text = _("All failures are at the very end of the test, which shows no trend.")
            raise Refusal(text) from None
        goodness = cramer_von_mises(test)
        needed = time_needed(test, model, self.target, confidence) if self.target else None
        notes = (*record.notes, *_notes(test, goodness, needed))
        unit, line = unit_named(self.unit), duane(test, confidence)
        return GrowthResult(
            self, lives.scope, unit, test, record.units, model, line, goodness, needed, notes
        )


def _side(quantity: Quantity, mark: float, words: tuple[str, str, str]) -> str:
    """The word for bounds that lie above the mark, below it, or around it."""
    if quantity.lower is not None and quantity.lower > mark:
        return words[0]
    return words[1] if quantity.upper is not None and quantity.upper < mark else words[2]


def _notes(
    test: GrowthTest, goodness: CramerVonMises | None, needed: Quantity | None
) -> Iterator[Note]:
    yield from few_failures(test.failures)
    if goodness and goodness.p_value < _POOR_FIT:
        text = _(
            "The failures depart from one steady growth curve by more than chance explains, so "
            "the MTBF and its bounds may be wrong. Look for a bend in the chart: a new phase, or "
            "many fixes made at once."
        )
        yield Note("poor-fit", text)
    if needed and needed.value:
        text = _(
            "The test time still needed carries the curve beyond the test. It holds only if "
            "faults go on being found and fixed at the same pace."
        )
        yield Note("extrapolated", text, warning=needed.value > test.end)

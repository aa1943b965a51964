"""A fixed-length acceptance plan for the producer's and the consumer's risks."""

from dataclasses import dataclass

from rexdb.i18n import N_, _
from rexdb.stats.testing.acceptance import FixedPlan, plan_on_passes, plan_on_time
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.demonstration import check_count, given, not_with
from rexdb.studies.testing.options import option, unit_named, unit_option
from rexdb.studies.testing.two_risks import TwoRisks


@dataclass(frozen=True)
class AcceptanceResult:
    """`alpha` and `beta` are the plan's true risks, which are at most those asked for."""

    options: "AcceptanceOptions"
    unit: Unit
    plan: FixedPlan
    alpha: float
    beta: float
    duration: float | None
    notes: tuple[Note, ...]


@dataclass(frozen=True, kw_only=True)
class AcceptanceOptions(TwoRisks):
    units: int | None = option(
        N_("Units"),
        N_("For a test on time: how many run at once, to learn how long."),
        default=None,
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("units", self.units, 1)
        unit_named(self.unit)
        if not self.timed and (flags := given(self, "units", "unit")):
            raise not_with(flags[0], "desired")

    def run(self) -> AcceptanceResult:
        find = plan_on_time if self.timed else plan_on_passes
        if (plan := find(*self.designs, self.alpha, self.beta)) is None:
            raise self.too_close()
        good, bad = plan.accepts(self.designs).tolist()
        duration, notes = None, []
        if self.units:
            duration = plan.size / self.units
            text = _(
                "The duration holds if each failed unit is replaced or repaired at once. If not, "
                "run the others on until the accumulated time is reached."
            )
            notes += [Note("replace-failures", text, warning=False)] * (plan.reject_at > 1)
        unit = unit_named(self.unit)
        return AcceptanceResult(self, unit, plan, 1 - good, bad, duration, tuple(notes))

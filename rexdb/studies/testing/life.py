"""The MTTF that a life test shows, at a constant failure rate."""

from collections.abc import Iterator
from dataclasses import dataclass

from rexdb.errors import Invalid
from rexdb.figures import figure
from rexdb.i18n import N_, _, field_name
from rexdb.stats import Quantity
from rexdb.stats.rates import reciprocal
from rexdb.stats.testing import life
from rexdb.stats.trend import Laplace
from rexdb.studies.file_source import FileSource
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.demonstration import (
    Verdict,
    check_chance,
    check_count,
    given,
    not_with_file,
    prolonging,
    verdict_on,
)
from rexdb.studies.testing.life_bench import Bench, Ending, file_bench, typed_bench
from rexdb.studies.testing.options import (
    check_positive,
    confidence_option,
    option,
    unit_named,
    unit_option,
)

BOUNDS = {"exact": N_("Exact"), "equal-df": N_("Equal degrees of freedom")}
_SIGNIFICANT = 0.05


@dataclass(frozen=True)
class Requirement:
    """`confidence` is that with which the test shows it. More time must pass without a failure."""

    mttf: float
    verdict: Verdict
    confidence: float
    more_exposure: float
    more_duration: float | None  # for each unit that still runs


@dataclass(frozen=True)
class LifeResult:
    options: "LifeOptions"
    unit: Unit
    bench: Bench
    totals: life.Totals
    mttf: Quantity
    one_sided: Quantity
    required: Requirement | None
    path: life.TimeOnTest | None
    trend: Laplace | None
    notes: tuple[Note, ...]
    facts: tuple[tuple[str, str], ...]

    @property
    def rate(self) -> Quantity:
        return reciprocal(self.mttf)

    @property
    def rate_varies(self) -> bool:
        return self.trend is not None and self.trend.p_value < _SIGNIFICANT

    def reliability(self, time: float) -> Quantity:
        return life.reliability_at(self.mttf, time)

    def is_extrapolated(self, time: float) -> bool:
        return self.bench.duration is not None and time > self.bench.duration


@dataclass(frozen=True, kw_only=True)
class LifeOptions:
    units: int | None = option(
        N_("Units"),
        N_("How many started the test. Any that a file does not list ran to the end."),
        default=None,
    )
    failures: tuple[float, ...] = option(
        N_("Times of failure"), N_("Counted from the start of the test."), default=()
    )
    withdrawn: tuple[float, ...] = option(
        N_("Times of withdrawal"), N_("Of units taken off unfailed, and not replaced."), default=()
    )
    duration: float | None = option(
        N_("Duration"),
        N_("When the test was stopped. Leave it out if it ended at the last failure."),
        default=None,
    )
    replaced: bool = option(
        N_("Failed units are replaced"), N_("At once, so that as many keep running."), default=False
    )
    confidence: float = confidence_option()
    required_mttf: float | None = option(
        N_("Required MTTF"), N_("Says whether the test shows it."), default=None
    )
    at: tuple[float, ...] = option(
        N_("Reliability at"), N_("Times at which to give the reliability."), default=(), flag="at"
    )
    bounds: str = option(
        N_("Kind of bounds"),
        N_("For a test that ended at a time, some courses take 2r + 2 on both sides."),
        default="exact",
        choices=BOUNDS,
        folded=True,
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        check_count("units", self.units, 1)
        for flag in ("failures", "withdrawn", "at"):
            check_positive(flag, *getattr(self, flag))
        check_positive("duration", self.duration)
        check_positive("required_mttf", self.required_mttf)
        check_chance("confidence", self.confidence)
        unit_named(self.unit)
        if self.bounds not in BOUNDS:
            message = _("%(name)s must be exact or equal-df.", name=field_name("bounds"))
            raise Invalid("bounds", message)

    def run(self, source: FileSource | None = None) -> LifeResult:
        bench, unit = self._bench(source), unit_named(self.unit)
        at_failure = bench.ending is not Ending.TIME
        # Otherwise the two kinds are one: both bounds have 2r, or there is only the lower.
        equal_df = self.bounds == "equal-df" and not at_failure and bench.failures > 0
        totals = life.Totals(bench.failures, bench.exposure, at_failure, equal_df)
        path = None if bench.lives is None else life.time_on_test(bench.lives)
        trend = life.constant_rate_test(path, totals) if path else None
        mttf, required = totals.mttf(self.confidence), self._requirement(bench, totals)
        notes = [*bench.notes, *_trend_notes(trend), *self._reach_notes(bench, mttf, unit)]
        if required and required.verdict is Verdict.NOT_SHOWN:
            notes.append(prolonging())
        estimates = (mttf, totals.one_sided(self.confidence), required, path, trend)
        facts = source.scope.facts if source else ()
        return LifeResult(self, unit, bench, totals, *estimates, tuple(notes), facts)

    def _bench(self, source: FileSource | None) -> Bench:
        if source is None:
            if self.units is None:
                message = _("Give %(name)s, or a file of lives.", name=field_name("units"))
                raise Invalid("units", message)
            times = (self.failures, self.withdrawn, self.duration)
            return typed_bench(self.units, *times, replaced=self.replaced)
        if typed := given(self, "failures", "withdrawn"):
            raise not_with_file(typed[0])
        if self.replaced:
            message = _(
                "In a file, each replacement is a row with its own time. Leave out %(name)s.",
                name=field_name("replaced"),
            )
            raise Invalid("replaced", message)
        return file_bench(source.lives(), self.units, self.duration)

    def _requirement(self, bench: Bench, totals: life.Totals) -> Requirement | None:
        if (mttf := self.required_mttf) is None:
            return None
        bounds = totals.one_sided(self.confidence)
        shown = (bounds.lower or 0) >= mttf * (1 - 1e-12)
        # A test that goes on will end at a time, even if this one ended at a failure.
        needed = life.exposure_to_show(mttf, bench.failures, self.confidence)
        more = 0.0 if shown else needed - bench.exposure
        verdict = verdict_on(mttf, bounds.upper, shown=shown)
        each = more / bench.running if bench.running else None
        return Requirement(mttf, verdict, totals.confidence_in(mttf), more, each)

    def _reach_notes(self, bench: Bench, mttf: Quantity, unit: Unit) -> Iterator[Note]:
        if bench.duration is None:
            return
        duration = unit.of(bench.duration, 4)
        if any(time > bench.duration for time in self.at):
            text = _(
                "No unit ran longer than %(duration)s. A reliability marked * is for a later "
                "time, and holds only if nothing wears out by then.",
                duration=duration,
            )
            yield Note("extrapolated", text)
        if (mttf.value or mttf.lower or 0) > bench.duration:
            text = _(
                "The MTTF tells how often units fail in their first %(duration)s. It does not "
                "show that one lasts that long on average: wear-out may come sooner.",
                duration=duration,
            )
            yield Note("mttf-beyond-test", text, warning=False)


def _trend_notes(trend: Laplace | None) -> Iterator[Note]:
    if trend is None or trend.p_value >= _SIGNIFICANT:
        return
    z = figure(trend.z, 3)
    if trend.z > 0:
        text = _(
            "The failures come too late for a constant rate (Laplace's z is %(z)s), as in "
            "wear-out. The MTTF and its bounds may mislead: fit a Weibull law instead.",
            z=z,
        )
    else:
        text = _(
            "The failures come too early for a constant rate (Laplace's z is %(z)s), as when "
            "some units are weak. The MTTF and its bounds may mislead: fit a Weibull law instead.",
            z=z,
        )
    yield Note("not-constant-rate", text)

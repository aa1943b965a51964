"""Sets of units, each run only to its first failure."""

from dataclasses import dataclass
from functools import partial

from rexdb import stats
from rexdb.errors import Invalid, Refusal
from rexdb.figures import whole
from rexdb.i18n import N_, _, field_name
from rexdb.stats.testing.sudden_death import SuddenDeath
from rexdb.studies.fitted_law import METHOD_NAMES, Figure, Figures
from rexdb.studies.notes import Note, Unit
from rexdb.studies.sample import Sample, usable
from rexdb.studies.source import Source
from rexdb.studies.testing.options import (
    check_positive,
    check_share,
    confidence_option,
    option,
    unit_named,
    unit_option,
)
from rexdb.studies.testing.weibull_lives import (
    b_lives_option,
    check_b_lives,
    check_shape,
    fit_weibull,
    weibull_notes,
)

METHODS = METHOD_NAMES
_LARGEST_SET = 1_000_000


@dataclass(frozen=True)
class SuddenDeathResult:
    """`life` is the median of the first failures. `figures` are the population's."""

    options: "SuddenDeathOptions"
    unit: Unit
    sample: Sample
    law: SuddenDeath
    life: stats.Quantity
    figures: Figures
    notes: tuple[Note, ...]

    @property
    def sets(self) -> int:
        return self.sample.data.failures + self.sample.data.suspensions


@dataclass(frozen=True, kw_only=True)
class SuddenDeathOptions:
    set_size: int = option(N_("Units in a set"), N_("Each set stops at its first failure."))
    method: str = option(
        N_("Method"), N_("Least squares gives no bounds."), default="mle", choices=METHODS
    )
    b_lives: tuple[float, ...] = b_lives_option()
    ages: tuple[float, ...] = option(
        N_("Ages"), N_("Ages at which to give the reliability."), default=(), flag="at"
    )
    shape: float | None = option(
        N_("Known shape"), N_("A Weibull shape to hold fixed."), default=None, folded=True
    )
    confidence: float = confidence_option()
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        if not 2 <= self.set_size <= _LARGEST_SET:
            name, most = field_name("set_size"), whole(_LARGEST_SET)
            text = _("%(name)s must be a whole number from 2 to %(most)s.", name=name, most=most)
            raise Invalid("set_size", text)
        if self.method not in METHODS:
            name, known = field_name("method"), ", ".join(METHODS)
            raise Invalid(
                "method", _("%(name)s must be one of: %(known)s.", name=name, known=known)
            )
        check_b_lives(self.b_lives)
        check_positive("at", *self.ages)
        check_shape(self.shape)
        check_share("confidence", self.confidence)
        unit_named(self.unit)

    def run(self, source: Source) -> SuddenDeathResult:
        sample, unit = usable(source.lives()), unit_named(self.unit)
        if len(sample.data) and not sample.data.failures:
            raise Refusal(_("No set has failed yet, so there is no life to estimate."))
        law = SuddenDeath(
            fit_weibull(sample, self.method, self.shape, self.confidence), self.set_size
        )
        figures = self._figures(law, sample)
        notes = (*weibull_notes(sample, law.sets, figures, unit), *self._listed_units(sample))
        return SuddenDeathResult(self, unit, sample, law, law.sets.b_life(50), figures, notes)

    def _figures(self, law: SuddenDeath, sample: Sample) -> Figures:
        assert sample.watched  # or there would be no fit
        reach = stats.extrapolation(law.sets, sample.watched)

        def beyond(life: stats.Quantity) -> bool:
            return life.value is None or reach.affects_age(life.value)

        def b_life(percent: float) -> Figure:
            life = law.b_life(percent)
            return Figure(lambda: life, beyond(life), percent)

        # The mean rests on the long lives, which a sudden-death test cuts short.
        mean = Figure(lambda: law.mean, beyond(law.b_life(90)))
        reliability = (
            Figure(partial(law.reliability, age), reach.affects_age(age), age) for age in self.ages
        )
        return Figures(mean, tuple(map(b_life, self.b_lives)), tuple(reliability), None, ())

    def _listed_units(self, sample: Sample) -> list[Note]:
        """A file that lists the survivors of each set would have them counted twice."""
        data = sample.data
        stopped = sample.rows["time"].isin(data.time[data.failed]).to_numpy() & ~data.failed
        if data.count[stopped].sum() < data.failures * (self.set_size - 1):
            return []
        text = _(
            "Many suspensions are at the very times of the failures, as if the file listed every "
            "unit. Each row is read as a whole set, so life would then be far too long: keep only "
            "one row for each set."
        )
        return [Note("units-listed", text)]

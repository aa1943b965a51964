"""Life in normal use, from a test that cycled faster."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from rexdb import limits, stats
from rexdb.errors import Invalid, Refusal
from rexdb.i18n import N_, _, field_name
from rexdb.stats.testing.cycling import known_weibull, stretched
from rexdb.studies.fitted_law import Asked, Figure, Figures, figures_of
from rexdb.studies.notes import Note, Unit
from rexdb.studies.sample import Sample, usable
from rexdb.studies.source import Lives, Source
from rexdb.studies.testing.options import (
    check_positive,
    check_share,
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

_USUAL_CONFIDENCE = 0.95


@dataclass(frozen=True)
class CyclingResult:
    """All is in time of normal use, the lives of `sample` too. A `law` from lives is a `Fit`."""

    options: "CyclingOptions"
    unit: Unit
    law: stats.Fitted
    parameters: dict[str, stats.Quantity]
    figures: Figures
    sample: Sample | None
    notes: tuple[Note, ...]

    @property
    def test_scale(self) -> stats.Quantity:
        return stretched(self.parameters["scale"], 1 / self.options.factor)


@dataclass(frozen=True, kw_only=True)
class CyclingOptions:
    test_rate: float = option(N_("Rate on test"), N_("Cycles per unit of time on the bench."))
    use_rate: float = option(N_("Rate in use"), N_("Cycles per the same unit of time in use."))
    shape: float | None = option(
        N_("Shape"), N_("Of the Weibull law on test. With a file, it is held fixed."), default=None
    )
    scale: float | None = option(
        N_("Scale"),
        N_("Of the Weibull law on test, in time and not in cycles. A file takes its place."),
        default=None,
    )
    b_lives: tuple[float, ...] = b_lives_option()
    ages: tuple[float, ...] = option(
        N_("Ages"), N_("Ages in use at which to give the reliability."), default=(), flag="at"
    )
    confidence: float | None = option(
        N_("Confidence"), N_("Of the bounds from a file: 0.95 unless given."), default=None
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        for flag in ("test_rate", "use_rate", "scale"):
            check_positive(flag, getattr(self, flag))
        check_shape(self.shape)
        check_b_lives(self.b_lives)
        check_positive("at", *self.ages)
        check_share("confidence", self.confidence)
        unit_named(self.unit)
        _check_range(self.factor)

    @property
    def factor(self) -> float:
        return self.test_rate / self.use_rate

    def run(self, source: Source | None = None) -> CyclingResult:
        return self._given() if source is None else self._fitted(source.lives())

    def _given(self) -> CyclingResult:
        if self.shape is None or self.scale is None:
            names = {"shape": field_name("shape"), "scale": field_name("scale")}
            text = _("Give %(shape)s and %(scale)s, or a file of the lives on test.", **names)
            raise Invalid("shape" if self.shape is None else "scale", text)
        if self.confidence is not None:
            text = _("A law that is given has no bounds: the confidence applies only to a file.")
            raise Invalid("confidence", text)
        scale = self.scale * self.factor
        _check_range(scale)
        law = known_weibull(self.shape, scale)
        figures = Figures(
            Figure(lambda: law.mean, False),
            tuple(Figure(partial(law.b_life, each), False, each) for each in self.b_lives),
            tuple(Figure(partial(law.reliability, age), False, age) for age in self.ages),
            None,
            (),
        )
        parameters = {"shape": stats.Quantity(self.shape), "scale": stats.Quantity(scale)}
        unit = unit_named(self.unit)
        return CyclingResult(self, unit, law, parameters, figures, None, tuple(self._notes()))

    def _fitted(self, lives: Lives) -> CyclingResult:
        if self.scale is not None:
            text = _("The file gives the scale: leave out %(name)s.", name=field_name("scale"))
            raise Invalid("scale", text)
        times = lives.rows["time"][lives.rows["time"] > 0]
        if len(times):
            _check_range(float(times.min()) * self.factor, float(times.max()) * self.factor)
        ages = ("time", "entry", "last_ok", "estimated")
        rows = lives.rows.assign(**{name: lives.rows[name] * self.factor for name in ages})
        sample, unit = usable(replace(lives, rows=rows)), unit_named(self.unit)
        fit = fit_weibull(sample, "mle", self.shape, self.confidence or _USUAL_CONFIDENCE)
        assert sample.watched  # or there would be no fit
        figures = figures_of(fit, sample.watched, Asked(self.b_lives, self.ages, None))
        notes = (*weibull_notes(sample, fit, figures, unit), *self._notes())
        return CyclingResult(self, unit, fit, fit.parameters, figures, sample, notes)

    def _notes(self) -> Iterator[Note]:
        if self.factor < 1:
            text = _(
                "The test cycled more slowly than normal use. Check that the two rates are not "
                "swapped, and are in the same unit."
            )
            yield Note("slower-test", text)
        text = _(
            "Only cycles are taken to age a unit. Corrosion, creep and other effects of time in "
            "use, or heat from the faster cycling, would make these figures wrong."
        )
        yield Note("cycles-only", text, warning=False)


def _check_range(*numbers: float) -> None:
    if not all(limits.SMALLEST_AGE <= each <= limits.LARGEST_AGE for each in numbers):
        raise Refusal(_("These figures are too far apart to compute with. Check their units."))

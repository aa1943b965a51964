"""Fitting laws to lives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rexdb import stats
from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.studies.curving import Curving, curving
from rexdb.studies.fit_notes import fit_notes
from rexdb.studies.fitted_law import Asked, Figures, FittedLaw, figures_of, fitted_law
from rexdb.studies.notes import Note, some_of
from rexdb.studies.reasons import explain
from rexdb.studies.sample import Sample, usable
from rexdb.studies.source import Lives
from rexdb.studies.study import GroupResult, check_ages, check_confidence, check_percents

USUAL_LAWS = ("exponential", "weibull", "normal", "lognormal")


@dataclass(frozen=True)
class RefusedLaw:
    distribution: str
    code: str
    reason: str


@dataclass(frozen=True)
class CombinedLaw(Figures):
    """The life of an item that is open to every mode. `codes` names those of `law.modes`."""

    law: stats.Combined
    codes: tuple[str, ...]


@dataclass(frozen=True)
class FitResult:
    sample: Sample
    options: "FitOptions"
    laws: tuple[FittedLaw, ...]  # best first
    refused: tuple[RefusedLaw, ...]
    notes: tuple[Note, ...]
    curving: Curving | None = None
    combined: CombinedLaw | None = None

    @property
    def ranked_by(self) -> str:
        if self.options.method != "mle":
            return "r"
        return "aicc" if all(law.fit.aicc is not None for law in self.laws) else "aic"

    def law(self, distribution: str) -> FittedLaw | None:
        return next((law for law in self.laws if law.fit.distribution == distribution), None)


@dataclass(frozen=True)
class FitOptions:
    distributions: tuple[str, ...] = ()  # the usual four, or Weibull if a shape is given
    method: str = "mle"
    bounds: str | None = None  # by the number of failures
    shape: float | None = None
    ages: tuple[float, ...] = ()
    b_lives: tuple[float, ...] = (10.0, 50.0)
    confidence: float = 0.95
    from_age: float = 0.0
    side: str | None = None
    unbiased: bool = False
    survived: float | None = None

    def __post_init__(self) -> None:
        check_confidence(self.confidence, self.side)
        check_ages("at", *self.ages)
        check_ages("from-age", self.from_age)
        check_ages("survived", self.survived or 0)
        check_percents("b-life", *self.b_lives)
        if self.shape is not None and not 0 < self.shape < math.inf:
            raise Invalid("shape", _("A shape must be a finite number above 0."))
        if self.shape is not None and "weibull" not in self.laws:
            raise Invalid("shape", _("A known shape belongs to the Weibull law: choose that one."))
        estimated = "weibull" in self.laws and self.method == "mle" and self.shape is None
        if self.unbiased and not estimated:
            message = _("This corrects only a Weibull shape that maximum likelihood estimates.")
            raise Invalid("unbiased", message)

    @property
    def laws(self) -> tuple[str, ...]:
        if "all" in self.distributions:
            return stats.DISTRIBUTIONS
        usual = USUAL_LAWS if self.shape is None and not self.unbiased else ("weibull",)
        return tuple(dict.fromkeys(self.distributions)) or usual

    @property
    def common_law(self) -> str:
        """The one law under which groups are set side by side."""
        return "weibull" if "weibull" in self.laws else self.laws[0]

    @property
    def asked(self) -> Asked:
        return Asked(self.b_lives, self.ages, self.survived)

    def run(self, lives: Lives) -> FitResult:
        return self._run(lives, with_rivals=True)

    def run_group(self, lives: Lives) -> FitResult:
        return self._run(lives, with_rivals=False)

    def combine(
        self, whole: FitResult, by: str, modes: Sequence[GroupResult[FitResult]]
    ) -> FitResult:
        """Add the life under all the modes together, each by its own law."""
        modes = [mode for mode in modes if mode.result.sample.data.failures]
        # These two laws fail before age 0 too, which no sum of modes can.
        if len(modes) < 2 or not whole.sample.watched or self.common_law in ("normal", "gumbel"):
            return whole
        try:
            fits = [self._law_of_mode(mode.result) for mode in modes]
        except stats.NoEstimate:
            return whole
        law = stats.combine(fits)
        figures = figures_of(law, whole.sample.watched, self.asked)
        combined = CombinedLaw(**vars(figures), law=law, codes=tuple(mode.code for mode in modes))
        stand_ins = [
            mode.label
            for mode, fit in zip(modes, fits, strict=True)
            if fit.distribution != self.common_law
        ]
        rare = [
            mode.label
            for mode, fit in zip(modes, fits, strict=True)
            if fit.failures <= 2 and fit.distribution != "exponential" and self.shape is None
        ]
        # Every failure has a mode and a severity, but not a part.
        grouped = sum(fit.failures for fit in fits)
        missing = whole.sample.data.failures - grouped if by == "part" else 0
        notes = (*whole.notes, *_combination_notes(stand_ins, rare, missing))
        return replace(whole, combined=combined, notes=notes)

    def _run(self, lives: Lives, with_rivals: bool) -> FitResult:
        sample = usable(lives, self.from_age)
        fits, refused = {}, []
        for distribution in self.laws:
            try:
                fits[distribution] = self._fit(sample, distribution)
            except stats.NoEstimate as refusal:
                refused.append(RefusedLaw(distribution, refusal.reason, explain(refusal.reason)))
        laws = tuple(
            fitted_law(fit, sample.watched, self.asked)
            for fit in stats.rank_fits(fits.values())
            if sample.watched  # or there would be no fit
        )
        curved = curving(sample, fits, with_rivals)
        notes = (*sample.notes, *fit_notes(sample, laws, curved))
        return FitResult(sample, self, laws, tuple(refused), notes, curved)

    def _fit(self, sample: Sample, distribution: str) -> stats.Fit:
        is_weibull = distribution == "weibull"
        return stats.fit(
            sample.data,
            distribution,
            method=self.method,
            bounds=self.bounds,
            confidence=self.confidence,
            side=self.side,
            shape=self.shape if is_weibull else None,
            unbiased=self.unbiased and is_weibull,
        )

    def _law_of_mode(self, result: FitResult) -> stats.Fit:
        """No mode may be left out of the whole, so one that lacks its law gets a constant rate.

        Unlike `curving`, which ranks likelihoods, this keeps the shape of a rare mode: a constant
        rate would flatter the later life of one that is just setting in.
        """
        own = result.law(self.common_law)
        return own.fit if own else self._fit(result.sample, "exponential")


def _combination_notes(stand_ins: Sequence[str], rare: Sequence[str], missing: int) -> list[Note]:
    text = _("The combined life takes the ways of failing to be independent of each other.")
    if stand_ins:
        text += " " + _(
            "Those that could not be fitted count at a constant rate (%(names)s).",
            names=some_of(stand_ins),
        )
    notes = [Note("combined", text, warning=False)]
    if rare:
        text = _(
            "The bounds of the combined life may be too narrow, because these shapes rest on one "
            "or two failures: %(names)s.",
            names=some_of(rare),
        )
        notes.append(Note("combined-rough", text))
    if missing > 0:
        text = _(
            "The combined life is too long, because some failures (%(count)s) name no part.",
            count=missing,
        )
        notes.append(Note("combined-incomplete", text))
    return notes

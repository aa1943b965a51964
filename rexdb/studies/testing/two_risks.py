"""A good design, a bad one, and the risk of taking each for the other."""

from dataclasses import dataclass

from rexdb.errors import Invalid
from rexdb.i18n import N_, _, field_name
from rexdb.studies.testing.demonstration import check_chance, given, needed_with, not_with
from rexdb.studies.testing.options import check_positive, option

# Of the odds of failing, or of the MTTFs.
_LEAST_RATIO, _LARGEST_RATIO = 1.0001, 1e25


@dataclass(frozen=True, kw_only=True)
class TwoRisks:
    good_mttf: float | None = option(
        N_("Good MTTF"), N_("For a test on time: an MTTF that should be accepted."), default=None
    )
    bad_mttf: float | None = option(
        N_("Bad MTTF"), N_("A lower MTTF, that should be rejected."), default=None
    )
    desired: float | None = option(
        N_("Desired reliability"),
        N_("For a pass or fail test: a reliability that should be accepted, such as 0.95."),
        default=None,
    )
    minimum: float | None = option(
        N_("Minimum reliability"), N_("A lower reliability, that should be rejected."), default=None
    )
    alpha: float = option(
        N_("Producer's risk"), N_("The chance of rejecting a good design."), default=0.1
    )
    beta: float = option(
        N_("Consumer's risk"), N_("The chance of accepting a bad design."), default=0.1
    )

    def __post_init__(self) -> None:
        for flag in ("good_mttf", "bad_mttf"):
            check_positive(flag, getattr(self, flag))
        for flag in ("desired", "minimum", "alpha", "beta"):
            check_chance(flag, getattr(self, flag))
        if self.alpha + self.beta > 0.999:
            message = _(
                "%(alpha)s and %(beta)s must add up to less than 1, or tossing a coin would do.",
                alpha=field_name("alpha"),
                beta=field_name("beta"),
            )
            raise Invalid("alpha", message)
        self._check_form()
        self._check_gap()

    @property
    def timed(self) -> bool:
        return self.good_mttf is not None

    @property
    def flags(self) -> tuple[str, str]:
        """Those of the good design and of the bad."""
        return ("good_mttf", "bad_mttf") if self.timed else ("desired", "minimum")

    @property
    def designs(self) -> tuple[float, float]:
        """The good and the bad, as MTTFs or as reliabilities."""
        good, bad = self.flags
        return getattr(self, good), getattr(self, bad)

    def too_close(self) -> Invalid:
        good, bad = self.flags
        message = _(
            "%(good)s and %(bad)s are too close for a test to tell apart. Widen the gap.",
            good=field_name(good),
            bad=field_name(bad),
        )
        return Invalid(bad, message)

    def _check_form(self) -> None:
        on_time, on_passes = given(self, "good_mttf", "bad_mttf"), given(self, "desired", "minimum")
        if on_time and on_passes:
            raise not_with(on_passes[0], on_time[0])
        if not (named := on_time or on_passes):
            message = _(
                "Give %(good_mttf)s and %(bad_mttf)s for a test on time, or %(desired)s and "
                "%(minimum)s for a pass or fail test.",
                **{f: field_name(f) for f in ("good_mttf", "bad_mttf", "desired", "minimum")},
            )
            raise Invalid("good_mttf", message)
        for flag in ("good_mttf", "bad_mttf") if on_time else ("desired", "minimum"):
            if flag not in named:
                raise needed_with(flag, named[0])

    def _check_gap(self) -> None:
        (good, bad), flag = self.designs, self.flags[1]
        names = {"good": field_name(self.flags[0]), "bad": field_name(flag)}
        if bad >= good:
            raise Invalid(flag, _("%(bad)s must be lower than %(good)s.", **names))
        ratio = good / bad * (1 if self.timed else (1 - bad) / (1 - good))
        if ratio < _LEAST_RATIO:
            raise self.too_close()
        if ratio > _LARGEST_RATIO:
            raise Invalid(flag, _("%(good)s and %(bad)s are too far apart. Check them.", **names))

"""Life at the stress of use, from lives at harsher ones."""

from dataclasses import dataclass

from rexdb.errors import Invalid, Refusal
from rexdb.figures import figure
from rexdb.i18n import N_, _, field_name
from rexdb.stats import REGRESSION_LAWS, NoRegression, Reason
from rexdb.stats.testing.accelerated import (
    EXPONENTS,
    AcceleratedFit,
    ExponentAtLimit,
    fit_accelerated,
)
from rexdb.stats.testing.stress import Relation
from rexdb.studies.fitted_law import LAW_NAMES
from rexdb.studies.source import Source
from rexdb.studies.testing import stress_models as models
from rexdb.studies.testing.accelerated_lives import StressedSample, stressed_sample
from rexdb.studies.testing.accelerated_notes import accelerated_notes
from rexdb.studies.testing.accelerated_result import AcceleratedResult
from rexdb.studies.testing.options import (
    check_not_negative,
    check_positive,
    check_share,
    confidence_option,
    option,
    unit_named,
    unit_option,
)

BOUNDS = {"likelihood": N_("Likelihood ratio"), "wald": N_("Wald")}
# The standard laws lose their digits in a tail thinner than this percentage.
_LEAST_PERCENT = 1e-100


@dataclass(frozen=True, kw_only=True)
class AcceleratedOptions:
    stress: str = option(N_("Column of the stress"), N_("Its heading in the file."))
    model: str = models.model_option()
    use: float = models.use_option()
    distribution: str = option(
        N_("Law"),
        N_("The law of life at each stress."),
        default="weibull",
        flag="dist",
        choices={code: LAW_NAMES[code] for code in REGRESSION_LAWS},
    )
    b_lives: tuple[float, ...] = option(
        N_("B-lives"),
        N_("The percentages failed whose ages in use are wanted, such as 10."),
        default=(10.0, 50.0),
        flag="b_life",
    )
    ages: tuple[float, ...] = option(
        N_("Ages"), N_("The ages in use at which reliability is wanted."), default=(), flag="at"
    )
    second_stress: str | None = option(
        N_("Column of the second stress"),
        N_("For generalized Eyring: the stress other than temperature, such as humidity."),
        default=None,
        folded=True,
    )
    second_use: float | None = models.second_use_option()
    exponent: float | None = option(
        models.MODEL_PARAMETERS["exponent"],
        N_("For exponential-power, if it is known. Otherwise it is fitted."),
        default=None,
        folded=True,
    )
    interaction: float | None = option(
        models.MODEL_PARAMETERS["interaction"],
        N_("For generalized Eyring, if it is known: 0 for none. Otherwise it is fitted."),
        default=None,
        folded=True,
    )
    bounds: str | None = option(
        N_("Bounds"),
        N_("By default, likelihood ratio under 500 failures or with a vague shape, else Wald."),
        default=None,
        choices=BOUNDS,
        folded=True,
    )
    confidence: float = confidence_option()
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        models.check_model(self.model)
        second = ("second_stress", "second_use")
        offered = ("stress", *second, "exponent", "interaction")
        if self.model == models.TWO_STRESSES:
            models.check_taken(self, offered, ("stress", *second), ["interaction"])
        else:
            optional = ["exponent"] * (self.model == "exponential-power")
            models.check_taken(self, offered, ["stress"], optional)
        models.check_stress(self.model, "use", self.use)
        models.check_number("second_use", self.second_use)
        models.check_number("interaction", self.interaction)
        check_positive("exponent", self.exponent)
        check_not_negative("at", *self.ages)
        check_share("confidence", self.confidence)
        unit_named(self.unit)
        if not all(_LEAST_PERCENT < percent < 100 for percent in self.b_lives):
            raise Invalid("b_life", _("A B-life is a percentage between 0 and 100, such as 10."))
        if self.distribution not in REGRESSION_LAWS:
            text = _("The law must be one of: %(laws)s.", laws=", ".join(REGRESSION_LAWS))
            raise Invalid("dist", text)
        if self.bounds not in (None, *BOUNDS):
            raise Invalid("bounds", _("The bounds must be likelihood or wald."))
        if self.bounds == "wald" and self.fits_exponent:
            text = _(
                "Wald bounds would be far out with a fitted exponent. Give %(name)s, or keep the "
                "likelihood-ratio bounds.",
                name=field_name("exponent"),
            )
            raise Invalid("bounds", text)

    @property
    def fits_exponent(self) -> bool:
        return self.model == "exponential-power" and self.exponent is None

    def run(self, source: Source) -> AcceleratedResult:
        relation = Relation(self.model, self.exponent, self.interaction)
        columns = {"stress": self.stress}
        if self.second_stress:
            columns["second_stress"] = self.second_stress
        stressed = stressed_sample(source, columns, self.model)
        self._require_levels(stressed, 1 + len(relation.coefficients) + self.fits_exponent)
        result = AcceleratedResult(
            stressed,
            self._fit(stressed, relation),
            (self.use,) if self.second_use is None else (self.use, self.second_use),
            self.b_lives or (10.0,),
            self.ages,
            unit_named(self.unit) if self.unit else stressed.sample.scope.unit,
            accelerated_notes,
        )
        if not abs(result.fit.log_life(result.use, 50)) < 700:
            text = _(
                "The life at this stress is too large or too near zero to compute with. Check "
                "that %(name)s is in the unit of the tested stresses.",
                name=field_name("use"),
            )
            raise Invalid("use", text)
        return result

    def _require_levels(self, stressed: StressedSample, needed: int) -> None:
        lives = stressed.lives
        failed = lives.conditions[lives.failures > 0]
        if len(failed) >= needed:
            return
        text = _(
            "This model needs failures at %(needed)s stress levels or more, and there are some "
            "only at: %(levels)s. Test longer, or at another level.",
            needed=needed,
            levels="; ".join(stressed.named(condition) for condition in failed.tolist()),
        )
        if len(failed) == needed - 1 and self.fits_exponent:
            text += " " + _(
                "With %(name)s given, one level fewer does.", name=field_name("exponent")
            )
        if len(failed) == needed - 1 and self.second_stress and self.interaction is None:
            name = field_name("interaction")
            text += " " + _("With %(name)s given, one level fewer does.", name=name)
        raise Refusal(text)

    def _fit(self, stressed: StressedSample, relation: Relation) -> AcceleratedFit:
        try:
            return fit_accelerated(
                stressed.lives,
                relation,
                self.distribution,
                bounds=self.bounds,
                confidence=self.confidence,
            )
        except NoRegression as refusal:
            raise Refusal(_why_not(refusal.reason, stressed)) from None
        except ExponentAtLimit as limit:
            raise Invalid("exponent", _why_no_exponent(limit.least)) from None
        except OverflowError:
            text = _(
                "The stresses are too large or too near zero for this model to compute with. "
                "Give them in another unit."
            )
            raise Invalid("stress", text) from None


def _why_no_exponent(least: bool) -> str:
    if least:
        return _(
            "The best exponent is near 0, where this model becomes the inverse power model. "
            "Choose that one, or give %(name)s.",
            name=field_name("exponent"),
        )
    return _(
        "The data set no exponent: the likelihood still rises at %(most)s. Give %(name)s, or "
        "choose another model.",
        most=figure(EXPONENTS[1]),
        name=field_name("exponent"),
    )


def _why_not(reason: Reason, stressed: StressedSample) -> str:
    if reason == Reason.CONFOUNDED and len(stressed.names) > 1:
        return _(
            "Among the levels with failures, %(first)s and %(second)s do not vary enough apart "
            "for their effects to be told from each other. Test two values of each in all four "
            "pairs, or in three with %(name)s set to 0.",
            first=stressed.names[0],
            second=stressed.names[1],
            name=field_name("interaction"),
        )
    if reason == Reason.CONFOUNDED:
        return _("The levels with failures are too close together to show an effect of stress.")
    if reason == Reason.NO_SPREAD_LEFT:
        return _(
            "The model explains every failure's age exactly, which leaves no spread to estimate. "
            "More failures are needed, or the exponential law."
        )
    return _(
        "No finite parameters suit these lives best. This happens with very few failures, or "
        "when every unit of a level had failed by its first inspection. Add a level, or try the "
        "exponential law."
    )

"""How much a harsher stress shortens a test, by a model whose parameters are known."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rexdb import limits
from rexdb.errors import Invalid
from rexdb.figures import figure
from rexdb.i18n import N_, _, field_name
from rexdb.stats.testing.stress import COEFFICIENTS, THERMAL, Acceleration
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing import stress_models as models
from rexdb.studies.testing.options import check_positive, option, unit_named, unit_option

_LARGE_FACTOR = 1000
_LARGEST_LOG = math.log(limits.LARGEST_AGE)
# How far out each parameter is supposed to be, to show how much rests on it.
DOUBT = 0.1


@dataclass(frozen=True)
class StressResult:
    """`found` names what was worked out beside the factor: test_time, life, test, or nothing."""

    acceleration: Acceleration
    test: tuple[float, ...]
    factor: float
    life: float | None
    test_time: float | None
    found: str | None
    unit: Unit
    notes: tuple[Note, ...]

    @property
    def sensitivity(self) -> dict[str, tuple[float | None, ...]]:
        """The factor with each parameter made smaller by DOUBT, and then larger."""
        known = self.acceleration

        def factor(name: str, share: float) -> float | None:
            parameters = {**known.parameters, name: known.parameters[name] * share}
            log = Acceleration(known.model, parameters, known.use).log_factors(self.test)[0]
            return math.exp(log) if abs(log) < _LARGEST_LOG else None

        return {
            name: (factor(name, 1 - DOUBT), factor(name, 1 + DOUBT))
            for name, value in known.parameters.items()
            if value
        }


@dataclass(frozen=True, kw_only=True)
class StressOptions:
    model: str = models.model_option()
    use: float = models.use_option()
    test: float | None = option(
        N_("Stress on test"),
        N_("Leave it out to find the stress that fits a life into a test time."),
        default=None,
    )
    energy: float | None = option(
        models.MODEL_PARAMETERS["energy"], N_("For Arrhenius and the Eyring models."), default=None
    )
    exponent: float | None = option(
        models.MODEL_PARAMETERS["exponent"],
        N_("For inverse power and exponential-power."),
        default=None,
    )
    coefficient: float | None = option(
        models.MODEL_PARAMETERS["coefficient"],
        N_("For the two exponential models, and the second stress of generalized Eyring."),
        default=None,
    )
    life: float | None = option(
        N_("Life in use"), N_("The time in use that the test must stand for."), default=None
    )
    test_time: float | None = option(
        N_("Time on test"), N_("How long the test can run."), default=None
    )
    second_use: float | None = models.second_use_option()
    second_test: float | None = option(
        N_("Second stress on test"), N_("For generalized Eyring."), default=None, folded=True
    )
    interaction: float | None = option(
        models.MODEL_PARAMETERS["interaction"],
        N_("For generalized Eyring: the eV that each unit of the second stress takes off E."),
        default=None,
        folded=True,
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        models.check_model(self.model)
        second = ("second_use", "second_test")
        offered = (*models.MODEL_PARAMETERS, *second)
        if self.model == models.TWO_STRESSES:
            models.check_taken(self, offered, ("energy", "coefficient", *second), ["interaction"])
        else:
            models.check_taken(self, offered, self._parameter_names)
            for name in self._parameter_names:
                check_positive(name, getattr(self, name))
        for flag in offered:
            models.check_number(flag, getattr(self, flag))
        models.check_stress(self.model, "use", self.use)
        models.check_stress(self.model, "test", self.test)
        check_positive("life", self.life)
        check_positive("test_time", self.test_time)
        unit_named(self.unit)
        names = {flag: field_name(flag) for flag in ("test", "life", "test_time")}
        both_times = self.life is not None and self.test_time is not None
        if self.test is None and not both_times:
            text = _("Give %(test)s, or both %(life)s and %(test_time)s to find it.", **names)
            raise Invalid("test", text)
        if self.test is not None and both_times:
            text = _("Any two of %(test)s, %(life)s and %(test_time)s set the third.", **names)
            raise Invalid("test_time", text + " " + _("Leave one out."))

    @property
    def _parameter_names(self) -> tuple[str, ...]:
        return COEFFICIENTS[self.model] + ("exponent",) * (self.model == "exponential-power")

    def run(self) -> StressResult:
        parameters = {name: getattr(self, name) or 0.0 for name in self._parameter_names}
        use = (self.use,) if self.second_use is None else (self.use, self.second_use)
        second = () if self.second_test is None else (self.second_test,)
        known = Acceleration(self.model, parameters, use)
        life, test_time, found = self.life, self.test_time, None
        if life and test_time:
            log_factor, found = math.log(life) - math.log(test_time), "test"
            factor = _computable(log_factor, "test_time")
            test = (_stress_for(known, log_factor, second), *second)
        else:
            assert self.test is not None
            test = (self.test, *second)
            log_factor = float(known.log_factors(test)[0])
            factor = _computable(log_factor, "test")
            if life:
                test_time, found = _computable(math.log(life) - log_factor, "life"), "test_time"
            elif test_time:
                life, found = _computable(math.log(test_time) + log_factor, "test_time"), "life"
        notes = tuple(_notes(known, factor))
        return StressResult(
            known, test, factor, life, test_time, found, unit_named(self.unit), notes
        )


def _computable(log: float, flag: str) -> float:
    if not abs(log) < _LARGEST_LOG:
        text = _(
            "The factor, or the time that follows from it, is too large or too near zero to "
            "compute with. Check the model's parameters, and that both stresses are in one unit."
        )
        raise Invalid(flag, text)
    return math.exp(log)


def _stress_for(known: Acceleration, log_factor: float, second: tuple[float, ...]) -> float:
    if second and known.energy_at(*second) <= 0:
        text = _(
            "At this second stress the activation energy is not above 0, so no temperature can "
            "be found. Check %(energy)s and %(interaction)s.",
            energy=field_name("energy"),
            interaction=field_name("interaction"),
        )
        raise Invalid("energy", text)
    if (stress := known.stress_for(log_factor, second)) is None:
        text = _(
            "No stress gives a factor of %(factor)s under this model. Check its parameters, or "
            "bring %(test_time)s nearer to %(life)s.",
            factor=figure(math.exp(log_factor)),
            test_time=field_name("test_time"),
            life=field_name("life"),
        )
        raise Invalid("test_time", text)
    return stress


def _notes(known: Acceleration, factor: float) -> Iterator[Note]:
    if factor < 1:
        text = _(
            "The test is milder than use, so it takes longer than the life it stands for. Check "
            "that the two stresses are not swapped."
        )
        yield Note("milder-than-use", text)
    if factor > _LARGE_FACTOR:
        text = _(
            "With so large a factor, a small error in the model moves the result a long way, and "
            "the stress may bring in ways of failing that never occur in use."
        )
        yield Note("large-factor", text)
    if known.model in THERMAL:
        yield from models.temperature_notes(
            known.model, known.use[0], known.energy_at(*known.use[1:])
        )
    text = _(
        "The model and its parameters are taken as true, so there are no bounds. They hold for "
        "one way of failing; an accelerated life test can measure them."
    )
    yield Note("assumed-model", text, warning=False)

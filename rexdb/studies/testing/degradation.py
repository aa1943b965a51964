"""Degradation: each unit's path run on to a threshold, and a law fitted to those lives."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rexdb import limits, stats
from rexdb.errors import Invalid, Refusal
from rexdb.figures import figure
from rexdb.i18n import N_, _, field_name
from rexdb.studies.fitted_law import LAW_NAMES, Asked, FittedLaw, fitted_law
from rexdb.studies.notes import Note, Unit, some_of
from rexdb.studies.sample import Sample, usable
from rexdb.studies.source import Lives, Scope
from rexdb.studies.study import check_percents
from rexdb.studies.testing.degradation_notes import age_notes, law_notes, path_notes
from rexdb.studies.testing.options import (
    check_not_negative,
    check_share,
    confidence_option,
    option,
    unit_named,
    unit_option,
)
from rexdb.studies.testing.paths import Paths
from rexdb.studies.testing.unit_paths import (
    Counted,
    Criterion,
    Status,
    UnitPath,
    readings_by_unit,
    unit_paths,
)

MODELS = {
    "linear": N_("Linear: a + b t"),
    "exponential": N_("Exponential: a exp(b t)"),
    "power": N_("Power: a t^b"),
    "paris": N_("Paris: da/dt = C a^(m/2)"),
}
DIRECTIONS = {"rising": N_("Rises to the threshold"), "falling": N_("Falls to the threshold")}
LAWS = {
    code: LAW_NAMES[code]
    for code in ("weibull", "lognormal", "normal", "exponential", "loglogistic", "gumbel", "gamma")
}


@dataclass(frozen=True)
class DegradationResult:
    """`units` have the shortest remaining life first. `sample` holds the lives behind `law`."""

    options: "DegradationOptions"
    paths: Paths
    unit: Unit
    rising: bool
    units: tuple[UnitPath, ...]
    sample: Sample
    law: FittedLaw | None
    notes: tuple[Note, ...]

    def reliability_at(self, ages: Iterable[float]) -> list[stats.Quantity]:
        """By the fleet's law. Without one, the quantities are empty."""
        if self.law is None:
            return [stats.Quantity(None) for _age in ages]
        curve = self.law.fit.reliability_curve(list(ages))
        return [stats.Quantity(*ends) for ends in zip(*curve, strict=True)]


@dataclass(frozen=True, kw_only=True)
class DegradationOptions:
    threshold: float = option(N_("Threshold"), N_("The value at which a unit has failed."))
    model: str = option(
        N_("Path"), N_("How the value changes with time."), default="linear", choices=MODELS
    )
    direction: str | None = option(
        N_("Direction"),
        N_("If left out, the first readings tell which side of the threshold is sound."),
        default=None,
        choices=DIRECTIONS,
        folded=True,
    )
    distribution: str = option(
        N_("Law"),
        N_("The law fitted to the units' lives."),
        default="weibull",
        flag="dist",
        choices=LAWS,
    )
    b_lives: tuple[float, ...] = option(
        N_("B-lives"),
        N_("Percentages failed, such as 10."),
        default=(10.0, 50.0),
        flag="b_life",
        folded=True,
    )
    ages: tuple[float, ...] = option(
        N_("Reliability at"), N_("Ages, in the unit of the readings' times."), default=(), flag="at"
    )
    confidence: float = confidence_option()
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        _check_choice("model", self.model, MODELS)
        _check_choice("dist", self.distribution, LAWS)
        _check_choice("direction", self.direction or "rising", DIRECTIONS)
        check_share("confidence", self.confidence)
        check_not_negative("at", *self.ages)
        unit_named(self.unit)
        check_percents("b_life", *self.b_lives)
        if not abs(self.threshold) <= limits.LARGEST_AGE:
            message = _("The number is too large or too near zero to compute with. Check it.")
            raise Invalid("threshold", message)
        if self.model != "linear" and self.threshold <= 0:
            message = _(
                "This kind of path stays above 0, so it never reaches such a threshold. Give one "
                "above 0, or choose the linear path."
            )
            raise Invalid("threshold", message)
        if self.model == "paris" and self.direction == "falling":
            raise Invalid("direction", _("Under Paris's law a crack only grows."))

    def run(self, paths: Paths) -> DegradationResult:
        if not paths.rows:
            causes = [note.text for note in paths.notes]
            raise Refusal(" ".join([_("There is no reading to analyse."), *causes]))
        if self.unit and paths.unit.code not in (None, self.unit):
            message = _("These readings count time in %(unit)s.", unit=paths.unit.label)
            raise Invalid("unit", message)
        unit = unit_named(self.unit) if self.unit else paths.unit
        criterion = Criterion(self.model, self.threshold, self._rises(paths))
        units = _bare_suspended(list(unit_paths(paths, criterion, self.confidence)))
        if paths.from_file:
            self._require_a_life(units)
        units.sort(key=_urgency)
        sample = usable(_lives(units, Scope(paths.name, unit, paths.facts), paths))
        law = self._law(sample)
        notes = (
            *paths.notes,
            *path_notes(units, criterion, guessed=not self.direction and self.model != "paris"),
            *age_notes(units, paths, self.model),
            *law_notes(units, sample, law),
        )
        return DegradationResult(
            self, paths, unit, criterion.rising, tuple(units), sample, law, notes
        )

    def _rises(self, paths: Paths) -> bool:
        if self.direction or self.model == "paris":
            return self.direction != "falling"
        firsts = np.array([value[0] for _time, value in readings_by_unit(paths).values()])
        below, above = (firsts < self.threshold).sum(), (firsts > self.threshold).sum()
        if below == above:
            message = _(
                "The first readings do not tell which side of the threshold is sound. Give "
                "%(name)s.",
                name=field_name("direction"),
            )
            raise Invalid("direction", message)
        return bool(below > above)

    def _require_a_life(self, units: Sequence[UnitPath]) -> None:
        """Once the direction is stated, the least life that the scatter allows is an answer."""
        bounded = self.direction and any(unit.life.lower for unit in units)
        if not bounded and all(unit.status is Status.NEVER for unit in units):
            message = _(
                "The path is level or leads away, so it never reaches the threshold of "
                "%(threshold)s, for: %(names)s. Check the threshold, and say with %(direction)s "
                "whether the value rises or falls to it.",
                threshold=figure(self.threshold, 6),
                names=some_of(unit.name for unit in units),
                direction=field_name("direction"),
            )
            raise Invalid("threshold", message)

    def _law(self, sample: Sample) -> FittedLaw | None:
        if sample.data.failures < 2 or not sample.watched:
            return None
        try:
            fit = stats.fit(sample.data, self.distribution, confidence=self.confidence)
        except stats.NoEstimate:
            return None
        return fitted_law(fit, sample.watched, Asked(self.b_lives, self.ages, None))


def _check_choice(flag: str, given: str, choices: Iterable[str]) -> None:
    if given not in choices:
        message = _(
            "%(name)s must be one of: %(choices)s.",
            name=field_name(flag),
            choices=", ".join(choices),
        )
        raise Invalid(flag, message)


def _bare_suspended(units: list[UnitPath]) -> list[UnitPath]:
    """A path through two close readings can give any life, so beside better ones it is not
    trusted. Where such paths are the rule, the test was planned that way."""
    if 2 * sum(unit.is_bare for unit in units) >= sum(unit.path is not None for unit in units):
        return units
    return [
        replace(unit, counted=Counted(unit.last, False)) if unit.is_bare else unit for unit in units
    ]


def _urgency(unit: UnitPath) -> tuple[bool, float, bool, float]:
    remaining, life = unit.remaining.value, unit.life.value
    return (
        unit.age is None,
        np.inf if remaining is None else remaining,
        unit.status is not Status.PAST,
        np.inf if life is None else life,
    )


def _lives(units: Sequence[UnitPath], scope: Scope, paths: Paths) -> Lives:
    rows = pd.DataFrame([vars(unit.counted) | {"equipment": unit.name} for unit in units])
    known = [unit.name not in paths.unknown_ages for unit in units]
    rows = rows.assign(entry=0.0, count=1, age_known=known, estimated=0.0, life=rows.index)
    if paths.item_ids:
        rows["item_id"] = [paths.item_ids[unit.name] for unit in units]
    return Lives(scope, rows)

"""A campaign's predicted reliability beside the field's curve. The two share no record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from sqlalchemy.orm import Session

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import N_, _
from rexdb.records.catalogue import Catalogue
from rexdb.records.models import Campaign
from rexdb.records.terms import Term, Terms
from rexdb.records.vocabulary import HOURS_METER
from rexdb.stats import Quantity
from rexdb.stats.testing.life import reliability_at
from rexdb.studies.campaigns.conclusion import Conclusion
from rexdb.studies.campaigns.time_units import unit_code
from rexdb.studies.estimate import CurveResult, EstimateOptions
from rexdb.studies.notes import Note
from rexdb.studies.population import CALENDAR, SECONDS_IN, Population
from rexdb.studies.population_source import PopulationSource
from rexdb.studies.sample import usable

# What the prediction of each kind rests on. The other kinds tell no reliability by age.
PREDICTING = {
    "life": N_("The prediction takes the test's failure rate as constant at every age."),
    "growth": N_("The prediction takes the MTBF reached at the end of the test as constant."),
    "accelerated": N_("The prediction is the fitted law at the stress in use."),
    "sudden-death": N_("The prediction is the Weibull law of the whole population."),
    "degradation": N_("The prediction is the law of the ages at which paths reach the threshold."),
}
Verdict = Literal["worse", "better", "consistent"]

_HALVINGS = 8
# A normal law may have half of its lives below 0.
_SHORTEST = 1e-12
# Where the test expects more failures than this before the field is watched, the curves differ
# in meaning: the field's is for the units that got that far.
_UNSEEN_SHARE = 0.01


@dataclass(frozen=True)
class FieldChoice:
    clock: str = CALENDAR
    part: str | None = None
    mode: str | None = None


@dataclass(frozen=True)
class Comparison:
    """Ages are in the field's unit, of which the test's unit is `factor`."""

    conclusion: Conclusion
    field: CurveResult
    factor: float
    choice: FieldChoice

    def predicted(self, ages: Sequence[float]) -> list[Quantity]:
        return _predict(self.conclusion, [age / self.factor for age in ages])

    def observed(self, age: float) -> Quantity:
        curve = self.field.curve
        if (at := int(np.searchsorted(curve.time, age, "right")) - 1) < 0:
            return Quantity(1.0)
        return Quantity(curve.reliability[at], curve.lower[at], curve.upper[at])

    @property
    def last_age(self) -> float:
        assert self.field.sample.watched
        return self.field.sample.watched.last

    def age_of_comparison(self) -> float:
        """The test's median life, or the last age well watched in the field if that comes first.

        The failures in the field do not choose it, so it does not hunt for a difference.
        """

        def is_past(age: float) -> bool:
            [found] = self.predicted([age])
            return (found.lower or 0 if found.value is None else found.value) < 0.5

        high = self.last_age
        if not is_past(high):
            return high
        while high > self.last_age * _SHORTEST and is_past(high / 2):
            high /= 2
        low = high / 2
        for _halving in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (low, middle) if is_past(middle) else (middle, high)
        return min(float(f"{high:.2g}"), self.last_age)

    def verdict(self, age: float) -> Verdict | None:
        """None where the bounds cannot speak."""
        [test], field, watched = (
            self.predicted([age]),
            self.observed(age),
            self.field.sample.watched,
        )
        if self.field.is_sunk or self._starts_late or not (watched and watched.covers(age)):
            return None
        if test.lower is None or field.lower is None or field.upper is None:
            return None
        if field.upper < test.lower:
            return "worse"
        return "better" if test.upper is not None and field.lower > test.upper else "consistent"

    def notes(self) -> Iterator[Note]:
        if not (self.choice.part or self.choice.mode):
            text = _(
                "The field's curve counts every failure of the class. If the test was of one part "
                "or one mode, choose it: otherwise the field looks worse than it is."
            )
            yield Note("every-failure", text)
        own = (*self.conclusion.notes, *self.conclusion.result.notes)
        for words, notes in (
            (N_("Test: %(note)s"), own),
            (N_("Field: %(note)s"), self.field.notes),
        ):
            yield from (replace(n, text=_(words, note=n.text)) for n in notes if n.warning)
        if self._starts_late:
            text = _(
                "The field's curve is for units that had already reached a good age, and the "
                "test's is for new ones, so their levels cannot be compared."
            )
            yield Note("late-entry", text)
        yield Note("prediction", _(PREDICTING[self.conclusion.kind]), warning=False)
        if self.choice.clock == CALENDAR:
            text = _(
                "Time on test is set against time installed, running or not. For equipment that "
                "often stands idle, choose a meter."
            )
            yield Note("calendar-clock", text, warning=False)
        if self.factor != 1:
            yield Note("converted", _("The test's times were converted to hours."), warning=False)

    @property
    def _starts_late(self) -> bool:
        first = float(self.field.sample.data.entry.min())
        [reached] = self.predicted([first]) if first else [Quantity(1.0)]
        return (reached.value or reached.lower or 0) < 1 - _UNSEEN_SHARE


def compare_with_field(session: Session, conclusion: Conclusion, choice: FieldChoice) -> Comparison:
    campaign, catalogue = conclusion.bench.campaign, Catalogue(session)
    _require_prediction(conclusion)
    clock = Terms([Term(CALENDAR), *catalogue.shared["meter"]]).require(choice.clock, "clock")
    factor = _factor(campaign, clock)
    population = Population(
        catalogue.class_by_id[campaign.class_id].code,
        modes=(choice.mode,) if choice.mode else (),
        part=choice.part,
        clock=clock.code,
        unit=unit_code(campaign) if clock.code == CALENDAR else None,
    )
    sample = usable(PopulationSource(session, population).lives())
    if not sample.watched:
        cause = _("The field has no life to set beside this test.")
        raise Refusal(" ".join([cause, *(note.text for note in sample.notes)]))
    field = EstimateOptions(confidence=_confidence(conclusion)).curve(sample)
    return Comparison(conclusion, field, factor, replace(choice, clock=clock.code))


def likely_clock(campaign: Campaign, catalogue: Catalogue) -> str:
    """A bench runs its units, so running time is its natural match."""
    unit = unit_code(campaign) or ""
    meter = catalogue.shared["meter"].find(HOURS_METER if unit in SECONDS_IN else unit)
    return meter.code if meter else CALENDAR


def _require_prediction(conclusion: Conclusion) -> None:
    if conclusion.kind not in PREDICTING:
        raise Refusal(_("This kind of test tells no reliability by age, so it has no curve."))
    if conclusion.missing:
        raise Refusal(conclusion.missing)
    if _predict(conclusion, [1.0]) == [Quantity(None)]:
        raise Refusal(_("No law of life could be fitted to this test yet, so it has no curve."))


def _factor(campaign: Campaign, clock: Term) -> float:
    unit = unit_code(campaign)
    if unit is None:
        message = _(
            "The campaign does not say what its times are counted in. Give its unit of time."
        )
        raise Refusal(message)
    if unit in SECONDS_IN and clock.code in (CALENDAR, HOURS_METER):
        return 1.0 if clock.code == CALENDAR else SECONDS_IN[unit] / SECONDS_IN["hours"]
    if clock.code != CALENDAR and Terms([clock]).find(unit):
        return 1.0
    message = _(
        "The test is counted in “%(unit)s”, which cannot be converted exactly to this clock. "
        "Choose a clock that counts the same thing.",
        unit=campaign.time_unit,
    )
    raise Invalid("clock", message)


def _confidence(conclusion: Conclusion) -> float:
    result = conclusion.result
    return float((result.fit if conclusion.kind == "accelerated" else result.options).confidence)


def _predict(conclusion: Conclusion, ages: Sequence[float]) -> list[Quantity]:
    result = conclusion.result
    if conclusion.kind == "life":
        return [result.reliability(age) for age in ages]
    if conclusion.kind == "growth":
        return [reliability_at(result.model.mtbf, age) for age in ages]
    if conclusion.kind == "sudden-death":
        return [result.law.reliability(age) for age in ages]
    return list(result.reliability_at(ages))

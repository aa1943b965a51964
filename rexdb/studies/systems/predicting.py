"""Predicting a system's reliability."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.figures import figure
from rexdb.i18n import _
from rexdb.records.settings import is_simulated
from rexdb.stats.systems import CutSets, Importance, Prediction, minimal_cut_sets, predict
from rexdb.stats.systems.lives import span
from rexdb.studies.notes import Note
from rexdb.studies.study import check_confidence, check_percents
from rexdb.studies.systems import notes
from rexdb.studies.systems.availability import Availability, steady_availability
from rexdb.studies.systems.definition import Definition
from rexdb.studies.systems.entries import LARGEST, SMALLEST
from rexdb.studies.systems.model import Model, build_model
from rexdb.studies.systems.sources import Sources

MOST_ASKED = 50
_MOST_ERROR = 0.05


@dataclass(frozen=True)
class SystemResult:
    """`importance` is at the first of the `times`, the block with most to gain first."""

    model: Model
    options: "SystemOptions"
    times: tuple[float, ...]
    prediction: Prediction
    importance: dict[str, Importance]
    cut_sets: CutSets | None
    availability: Availability
    unwatched: notes.Unwatched
    notes: tuple[Note, ...]
    simulated: bool

    @property
    def definition(self) -> Definition:
        return self.model.definition

    @property
    def criticality(self) -> dict[str, float]:
        return {name: each.criticality or 0.0 for name, each in self.importance.items()}

    def block_reliability(self, name: str) -> float:
        """At the first time, had it run all along."""
        hazard = self.model.lives[name].cumulative_hazard(np.array(self.times[:1], float))
        return math.exp(-hazard[0, 0])


@dataclass(frozen=True)
class SystemOptions:
    at: tuple[float, ...] = ()  # the file's mission, or else a time that suits the system
    b_lives: tuple[float, ...] = (10.0, 50.0)
    confidence: float = 0.95
    seed: int = 0

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        if not all(time == 0 or SMALLEST <= time <= LARGEST for time in self.at):
            raise Invalid("at", _("A time must be 0, or a number between 1e-30 and 1e30."))
        check_percents("b-life", *self.b_lives)
        for flag, values in (("at", self.at), ("b-life", self.b_lives)):
            if len(values) > MOST_ASKED:
                raise Invalid(flag, _("Give at most %(count)s values.", count=MOST_ASKED))
        if self.seed < 0:
            raise Invalid("seed", _("The seed must be a whole number, 0 or more."))

    def run(self, definition: Definition, session: Session | None = None) -> SystemResult:
        """The session is that of one snapshot. Only blocks from the records need one."""
        return self.run_all([definition], session)[0]

    def run_all(self, definitions: list[Definition], session: Session | None) -> list[SystemResult]:
        """At one instant, on the same fits and draws."""
        sources = Sources(session, self.confidence, self.seed)
        simulated = session is not None and is_simulated(session)
        return [
            self.evaluate(build_model(each, sources), simulated and each.needs_records)
            for each in definitions
        ]

    def evaluate(self, model: Model, simulated: bool = False) -> SystemResult:
        system, mission = model.system, model.definition.mission
        asked = self.at or (() if mission is None else (mission,))
        times = asked or (_telling_time(model),)
        if system.error > _MOST_ERROR:
            text = _(
                "A standby group holds lives that are too nearly certain to be added up: the "
                "reliability could be out by %(error)s. Put those members into one block, whose "
                "life is the sum of theirs.",
                error=figure(system.error, 1),
            )
            raise Invalid("definition", text)
        with model.definition.explaining():
            prediction = predict(system, times, self.b_lives, self.confidence)
            importance = system.importance(times[0])
        cut_sets = minimal_cut_sets(system.structure)
        availability = steady_availability(model, self.confidence)
        beyond = notes.unwatched(model, times, prediction)
        said = [
            *notes.structure_notes(model),
            *notes.block_notes(model, beyond, availability.up is not None),
            *_own_notes(model, None if asked else times[0], cut_sets),
            *notes.bound_notes(model, prediction, self.confidence),
            *notes.time_notes(model, prediction),
            *availability.notes,
        ]
        said.sort(key=lambda note: not note.warning)
        figures = (times, prediction, importance, cut_sets, availability, beyond)
        return SystemResult(model, self, *figures, tuple(said), simulated)


def _telling_time(model: Model) -> float:
    """A round time by which about one system in ten has failed."""
    ends = span(model.system, 0.106, 3.0)
    if ends is None:
        return 0.0
    time = min(max(math.exp(ends[0]), SMALLEST), LARGEST / 10)
    power = math.floor(math.log10(time))
    rounds = (float(f"{digit}e{power}") for digit in (5, 2))
    return next((each for each in rounds if each <= time), float(f"1e{power}"))


def _own_notes(model: Model, chosen: float | None, cut_sets: CutSets | None) -> Iterator[Note]:
    if chosen:
        text = _(
            "No time was asked for, so the figures are for %(time)s, a round time at which the "
            "system starts to fail. Give a mission time for your own.",
            time=model.unit.of(chosen),
        )
        yield Note("time-chosen", text, warning=False)
    if cut_sets is None:
        text = _("The minimal cut sets are too many to find. The other figures do not need them.")
        yield Note("no-cut-sets", text, warning=False)

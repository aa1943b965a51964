"""The laws of a system's populations, each fitted and drawn once, on one snapshot."""

import zlib
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

import numpy as np
from sqlalchemy.orm import Session

from rexdb import stats
from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.stats.results import Floats
from rexdb.stats.systems import parameter_draws
from rexdb.studies.fit import FitOptions, FitResult
from rexdb.studies.population import CALENDAR, SECONDS_IN, Population
from rexdb.studies.population_source import PopulationSource
from rexdb.studies.rates import RatesOptions, RatesResult
from rexdb.studies.source import Lives
from rexdb.studies.systems.clocks import Clock


@dataclass(frozen=True, eq=False)
class SharedFit:
    """`clock` is that of its parameters."""

    lives: Lives
    result: FitResult
    clock: Clock
    seed: int

    @property
    def fit(self) -> stats.Fit:
        return self.result.laws[0].fit

    @cached_property
    def failure_ids(self) -> list[int]:
        rows = self.result.sample.rows
        return sorted(rows["event_id"][rows["failed"]].tolist())

    @cached_property
    def own_seed(self) -> int:
        """From the failures alone, so that neither the other blocks nor the hour can move it."""
        identity = repr((self.clock.meter, self.fit.distribution, self.failure_ids))
        return self.seed << 32 | zlib.crc32(identity.encode())

    @cached_property
    def thetas(self) -> Floats | None:
        return parameter_draws(self.fit, self.own_seed)

    @cached_property
    def reach(self) -> stats.Extrapolation:
        assert self.result.sample.watched
        return stats.extrapolation(self.fit, self.result.sample.watched)

    @cached_property
    def rates(self) -> RatesResult:
        return RatesOptions(self.result.options.confidence).run(self.lives)


class Fits:
    def __init__(self, session: Session, confidence: float, seed: int) -> None:
        self.session, self._confidence, self._seed = session, confidence, seed
        self.now = instants.now() + timedelta(seconds=1)  # as any study: this second counts
        self._sources: dict[Population, PopulationSource] = {}
        self._asked: dict[object, SharedFit] = {}
        self._made: dict[object, SharedFit] = {}

    def source(self, population: Population) -> PopulationSource:
        if population not in self._sources:
            self._sources[population] = PopulationSource(self.session, population, self.now)
        return self._sources[population]

    def clock(self, population: Population) -> Clock:
        source = self.source(population)
        if meter := source.selection.meter:
            return Clock(meter.code, source.scope.unit)
        return Clock.named(CALENDAR, population.unit)

    def fit(self, population: Population, options: FitOptions) -> SharedFit:
        """Populations that are written differently but hold the same lives get the same fit."""
        options = replace(options, confidence=self._confidence, b_lives=())
        if (population, options) not in self._asked:
            lives, clock = self.source(population).lives(), self.clock(population)
            same = _identity(lives, clock, options)
            if same not in self._made:
                self._made[same] = SharedFit(lives, _fitted(lives, options), clock, self._seed)
            self._asked[population, options] = self._made[same]
        return self._asked[population, options]


def _identity(lives: Lives, clock: Clock, options: FitOptions) -> object:
    # Calendar ages are whole seconds, whatever their unit.
    scale = 1e6 if clock.meter else SECONDS_IN[clock.unit.code or "hours"]
    ages = np.round(lives.rows[["entry", "time"]].to_numpy(float) * scale)
    records = lives.rows[["item_id", "event_id", "failed"]].to_numpy(np.int64)
    options = replace(options, from_age=round(options.from_age * scale))
    return clock.meter, options, ages.tobytes(), records.tobytes()


def _fitted(lives: Lives, options: FitOptions) -> FitResult:
    result = options.run(lives)
    if result.laws and result.sample.data.failures:
        return result
    causes = [note.text for note in result.notes if note.code == "empty"]
    if not causes and not result.sample.data.failures:
        causes = [_("It holds no failure. Widen it, or type a rate.")]
        causes += [note.text for note in result.notes if note.code == "unknown-age"]
    cause = " ".join(causes or [refused.reason for refused in result.refused])
    raise Refusal(_("Its population cannot be fitted. %(cause)s", cause=cause))

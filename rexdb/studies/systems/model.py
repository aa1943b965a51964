"""A system with a life in each block, all on one clock."""

from dataclasses import dataclass, replace

import numpy as np

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.stats.systems import Fixed, Life, System, Timed, named_law
from rexdb.studies.notes import Unit
from rexdb.studies.population import CALENDAR, Population
from rexdb.studies.systems.blocks import Block
from rexdb.studies.systems.clocks import Clock, paces, system_clock
from rexdb.studies.systems.definition import Definition
from rexdb.studies.systems.entries import in_block
from rexdb.studies.systems.sources import BlockSource, Sources

# Past this cumulative hazard, what a block gains later is lost in the rounding.
_MOST_BORNE = 1e6


@dataclass(frozen=True)
class Model:
    """Without a `clock`, time is in whatever unit the typed numbers are."""

    definition: Definition
    clock: Clock | None
    sources: dict[str, BlockSource]
    lives: dict[str, Life]
    system: System

    @property
    def unit(self) -> Unit:
        return self.clock.unit if self.clock else Unit()

    @property
    def timed(self) -> dict[str, Timed]:
        return {name: life for name, life in self.lives.items() if isinstance(life, Timed)}

    def duty_used(self, name: str) -> float | None:
        source = self.sources[name]
        converts = source.clock and self.clock and source.clock.kind != self.clock.kind
        return source.duty if converts else None


def build_model(definition: Definition, records: Sources) -> Model:
    structure = definition.structure()
    with definition.explaining():
        structure.diagram(structure.top)  # a tangle is refused before anything is fitted
    # By name, so that the order of the file cannot choose the unit of a shared fit.
    found = {name: records.of(name, _block(definition, name)) for name in sorted(structure.blocks)}
    sources = {name: found[name] for name in structure.blocks}
    timed = {name: each for name, each in sources.items() if each.block.kind != "fixed"}
    clocks = {name: each.clock for name, each in timed.items()}
    duties = {name: each.duty for name, each in timed.items()}
    by_duty = None not in duties.values() or any(e.block.duty is not None for e in timed.values())
    clock = records.clock(definition.clock, definition.unit) or system_clock(clocks, by_duty)
    pace = paces(clock, clocks, duties)
    lives = {name: _life(name, each, pace.get(name, 0.0)) for name, each in sources.items()}
    with definition.explaining():
        return Model(definition, clock, sources, lives, System(structure, lives))


def _block(definition: Definition, name: str) -> Block:
    """A population that names no clock counts in the system's unit, and so does its typed age."""
    block = definition.blocks[name]
    population = block.population or (Population("") if block.position else None)
    if population is None or population.unit or population.clock != CALENDAR:
        return block
    return replace(block, population=replace(population, unit=definition.unit))


def _life(name: str, source: BlockSource, pace: float) -> Life:
    block, shared = source.block, source.shared
    if block.reliability is not None:
        return Fixed(block.reliability)
    if shared and source.clock:
        scale, fit = shared.clock.per(source.clock), shared.fit
        life = Timed(fit.family, fit.theta, source.age * scale, pace * scale, shared.thetas)
    else:
        life = Timed(*named_law(block.distribution or "", block.parameters), source.age, pace)
    with np.errstate(all="ignore"):
        borne = life.family.cumulative_hazard(life.theta, np.array([life.age]))[0]
    if life.age and not borne < _MOST_BORNE:
        text = _("Its law gives it no chance of having reached its age. Check the age's unit.")
        raise Invalid(f"blocks.{name}", in_block(name, text))
    return life

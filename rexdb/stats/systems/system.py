"""A structure with a life in each block."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from rexdb.stats.results import Floats
from rexdb.stats.systems.decisions import Diagram
from rexdb.stats.systems.lives import Drawn, Fixed, Life
from rexdb.stats.systems.standby import Cold
from rexdb.stats.systems.structure import Structure

_MOST_CELLS = 4_000_000


@dataclass(frozen=True)
class Importance:
    """`birnbaum` is R with the block working less R with it failed. `improvement` is the R to be
    gained if it never failed, and `criticality` is that as a share of the system's unreliability.
    """

    birnbaum: float
    improvement: float
    criticality: float | None


@dataclass(frozen=True)
class _Joined:
    diagram: Diagram = field(compare=False)
    members: tuple[Life, ...]
    shape: bytes  # so that equal trains are worked out once

    @property
    def draws(self) -> int:
        return max(member.draws for member in self.members)

    def cumulative_hazard(self, times: Floats, drawn: Drawn = None) -> Floats:
        hazards = self.hazards(times, drawn)
        whole = self.diagram.cumulative_hazard(hazards.reshape(len(hazards), -1))
        return whole.reshape(hazards.shape[1:])

    def hazards(self, times: Floats, drawn: Drawn = None) -> Floats:
        own = {life: life.cumulative_hazard(times, drawn) for life in set(self.members)}
        return np.array(np.broadcast_arrays(*(own[life] for life in self.members)))


class System:
    """Blocks fail independently. Raises BadStructure if the structure is too tangled."""

    def __init__(self, structure: Structure, lives: Mapping[str, Life]) -> None:
        self.structure, self._lives = structure, lives
        self._standbys: dict[Cold, Cold] = {}
        self._whole = self._joined(structure.top, self._life)
        counts = {lives[name].draws for name in structure.blocks} - {0}
        if len(counts) > 1:
            raise ValueError("every uncertain block needs the same number of draws")
        self.draws = max(counts, default=0)

    @property
    def error(self) -> float:
        """About how far the reliability may be out. Only standby groups are not exact."""
        return max((standby.error for standby in self._standbys), default=0.0)

    @property
    def effort(self) -> int:
        """Roughly the work in one draw at one time, in nodes of a diagram."""
        uncertain = {life for name in self.structure.blocks if (life := self._lives[name]).draws}
        switches = sum(
            (len(cold.members) - 1) << cold.sharpness for cold in self._standbys if cold.draws
        )
        whole = self._whole
        return len(whole.diagram) + 2 * len(whole.members) + 2 * len(uncertain) + 60 * switches

    def cumulative_hazard(self, times: Floats, drawn: Drawn = None) -> Floats:
        if drawn is None or not self.draws:
            width = max(_MOST_CELLS // len(self.structure.blocks), 1)
            parts = np.split(times, range(width, len(times), width))
            return np.hstack([self._whole.cumulative_hazard(part) for part in parts])
        start, stop, _ = drawn.indices(self.draws)
        height = min(max(_MOST_CELLS // (len(self.structure.blocks) * len(times)), 1), 250)
        rows = [slice(row, min(row + height, stop)) for row in range(start, stop, height)]
        return np.vstack([self._whole.cumulative_hazard(times, each) for each in rows])

    def reliability(self, times: ArrayLike) -> Floats:
        reliability: Floats = np.exp(-self.cumulative_hazard(np.array(times, float, ndmin=1))[0])
        return reliability

    def importance(self, time: float) -> dict[str, Importance]:
        """Of each block, the one with most to gain first."""
        diagram, hazards = self._whole.diagram, self._whole.hazards(np.array([time]))[:, 0, 0]
        unreliability = -math.expm1(-diagram.cumulative_hazard(hazards[:, None])[0])
        found = {}
        for name, weight, hazard in zip(
            diagram.names, diagram.birnbaum(hazards), hazards, strict=True
        ):
            within = (
                self._within_standby(name, time)
                if name in self.structure.standbys
                else {name: (1.0, -math.expm1(-hazard))}
            )
            for block, (swing, gain) in within.items():
                gained = float(weight * gain)
                share = min(gained / unreliability, 1.0) if unreliability else None
                found[block] = Importance(float(weight * swing), gained, share)

        def rank(name: str) -> list[float]:  # rounded, so that equal blocks keep their order
            return [-float(f"{x:.9g}") for x in (found[name].improvement, found[name].birnbaum)]

        return {name: found[name] for name in sorted(self.structure.blocks, key=rank)}

    def _within_standby(self, name: str, time: float) -> dict[str, tuple[float, float]]:
        """How much a group's unreliability swings with each block, and falls with a perfect one."""

        def unreliability(block: str | None, reliability: float) -> float:
            def life(member: str) -> Life:
                if member == block:
                    return Fixed(reliability)
                touched = member in self.structure.standbys and block in self._blocks_in(member)
                return self._cold(member, life) if touched else self._life(member)

            return -math.expm1(-self._cold(name, life).hazard_by(time, sharpness))

        sharpness = self._standby(name).sharpness
        now, found = unreliability(None, 1), {}
        for block in self._blocks_in(name):
            best, worst = unreliability(block, 1), unreliability(block, 0)
            found[block] = max(worst - best, 0.0), max(now - best, 0.0)
        return found

    def _blocks_in(self, name: str) -> list[str]:
        if name not in self.structure.standbys:
            return [name]
        diagrams = map(self.structure.diagram, self.structure.standbys[name].members)
        return [block for each in diagrams for n in each.names for block in self._blocks_in(n)]

    def _life(self, name: str) -> Life:
        return self._standby(name) if name in self.structure.standbys else self._lives[name]

    def _standby(self, name: str) -> Cold:
        cold = self._cold(name, self._life)
        return self._standbys.setdefault(cold, cold)

    def _cold(self, name: str, life: Callable[[str], Life]) -> Cold:
        group = self.structure.standbys[name]
        trains = [self._joined(member, life) for member in group.members]
        members = (train if len(train.members) > 1 else train.members[0] for train in trains)
        return Cold(tuple(members), group.switch)

    def _joined(self, name: str, life: Callable[[str], Life]) -> _Joined:
        diagram = self.structure.diagram(name)
        shape = np.array([diagram.level, diagram.low, diagram.high]).tobytes()
        return _Joined(diagram, tuple(map(life, diagram.names)), shape)

"""A binary decision diagram: factoring on one block after another, with shared sub-results.

The libraries for these cannot be told to give up after so much work, which a refusal needs.
"""

from collections.abc import Sequence

import numpy as np

from rexdb.stats.results import Floats

FAILED, WORKING = 0, 1
_MOST_CELLS = 2_000_000


class OutOfSteps(Exception):
    pass


class Nodes:
    """Each node asks about the block at its `level`, and is newer than the two it leads to."""

    def __init__(self, levels: int, steps: int) -> None:
        self.level, self.low, self.high = [levels, levels], [0, 1], [0, 1]
        self.steps = steps
        self._known: dict[tuple[int, int, int], int] = {}

    def spend(self) -> None:
        self.steps -= 1
        if self.steps < 0:
            raise OutOfSteps

    def node(self, level: int, low: int, high: int) -> int:
        node = self._known.setdefault((level, low, high), len(self.level))
        if node == len(self.level):
            self.level.append(level)
            self.low.append(low)
            self.high.append(high)
        return node

    def below(self, root: int) -> list[int]:
        """The nodes that the root leads to, ends apart, each after those that it needs."""
        wanted = bytearray(max(root, 1) + 1)
        wanted[root] = True
        for node in range(root, 1, -1):
            if wanted[node]:
                wanted[self.low[node]] = wanted[self.high[node]] = True
        return [node for node in range(2, root + 1) if wanted[node]]


class Decisions(Nodes):
    """`high` is followed if the block works, and `low` if it has failed."""

    def __init__(self, levels: int, steps: int) -> None:
        super().__init__(levels, steps)
        self._chosen: dict[tuple[int, int, int], int] = {}

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """With a stack of its own, since there may be more levels than Python has frames."""
        level, low, high = self.level, self.low, self.high
        asked = [(test, then, otherwise, -1)]
        answers: list[int] = []
        while asked:
            f, g, h, at = asked.pop()
            if at >= 0:
                works, fails = answers.pop(), answers.pop()
                answers.append(works if works == fails else self.node(at, fails, works))
                self._chosen[f, g, h] = answers[-1]
            elif f == WORKING or g == h:
                answers.append(g)
            elif f == FAILED:
                answers.append(h)
            elif g == WORKING and h == FAILED:
                answers.append(f)
            elif (known := self._chosen.get((f, g, h))) is not None:
                answers.append(known)
            else:
                self.spend()
                at = min(level[f], level[g], level[h])
                f0, f1 = (low[f], high[f]) if level[f] == at else (f, f)
                g0, g1 = (low[g], high[g]) if level[g] == at else (g, g)
                h0, h1 = (low[h], high[h]) if level[h] == at else (h, h)
                asked += (f, g, h, at), (f1, g1, h1, -1), (f0, g0, h0, -1)
        return answers[0]


class Diagram:
    """A finished diagram, which takes a cumulative hazard for each of `names`, one to a row.

    Reliability and unreliability are summed apart, so that either keeps its digits when small.
    """

    def __init__(self, decisions: Nodes, root: int, names: Sequence[str]) -> None:
        self.names = tuple(names)
        kept = sorted(decisions.below(root), key=lambda node: -decisions.level[node])
        place = np.arange(len(decisions.level))
        place[kept] = np.arange(len(kept)) + 2
        nodes = [FAILED, WORKING, *kept]
        self.level = np.array(decisions.level)[nodes]
        self.low = place[np.array(decisions.low)[nodes]]
        self.high = place[np.array(decisions.high)[nodes]]
        starts = (np.flatnonzero(np.diff(self.level[1:])) + 2).tolist()
        self._layers = [
            (int(self.level[start]), slice(start, end))
            for start, end in zip(starts, [*starts[1:], len(nodes)], strict=True)
        ]

    def __len__(self) -> int:
        return len(self.level)

    def cumulative_hazard(self, hazards: Floats) -> Floats:
        width = max(_MOST_CELLS // len(self), 1)
        parts = [
            hazard_of(*self._chances(hazards[:, start : start + width])[:, -1])
            for start in range(0, hazards.shape[1], width)
        ]
        return np.concatenate(parts) if parts else np.empty(0)

    def birnbaum(self, hazards: Floats) -> Floats:
        """For one column: how much likelier the whole is to work with each name than without."""
        works, fails = self._chances(hazards[:, None])[:, :, 0]
        low, high = self.low, self.high
        gain = np.where(works[high] < 0.5, works[high] - works[low], fails[low] - fails[high])
        reach, found = np.zeros(len(self)), np.zeros(len(self.names))
        reach[-1] = 1
        for level, nodes in reversed(self._layers):
            found[level] = reach[nodes] @ gain[nodes]
            np.add.at(reach, high[nodes], reach[nodes] * np.exp(-hazards[level]))
            np.add.at(reach, low[nodes], reach[nodes] * -np.expm1(-hazards[level]))
        return np.maximum(found, 0)

    def _chances(self, hazards: Floats) -> Floats:
        works, fails = np.exp(-hazards), -np.expm1(-hazards)
        chances = np.empty((2, len(self), hazards.shape[1]))
        chances[:, :2] = np.array([[0.0, 1.0], [1.0, 0.0]])[:, :, None]
        for level, nodes in self._layers:
            chances[:, nodes] = (
                works[level] * chances[:, self.high[nodes]]
                + fails[level] * chances[:, self.low[nodes]]
            )
        return chances


def hazard_of(works: Floats, fails: Floats) -> Floats:
    """From whichever of the two chances has more digits."""
    with np.errstate(all="ignore"):
        return np.where(fails < 0.5, -np.log1p(-fails), -np.log(works))

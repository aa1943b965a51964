"""Minimal cut sets: the least sets of blocks whose failing fails the system."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from rexdb.stats.systems.decisions import Diagram, Nodes, OutOfSteps
from rexdb.stats.systems.groups import BadStructure
from rexdb.stats.systems.structure import Structure

MOST_LISTED = 1000
_STEPS = 1_000_000
_NO_SET, _EMPTY_SET = 0, 1


@dataclass(frozen=True)
class CutSets:
    """The `smallest`, in order of size, and the `total` that there are."""

    smallest: tuple[tuple[str, ...], ...]
    total: int


def minimal_cut_sets(structure: Structure, most: int = MOST_LISTED) -> CutSets | None:
    """None if finding them takes too much work. A standby's switch is in none of them."""
    try:
        diagram = structure.logic
        sets = _Sets(len(diagram.names), _STEPS)
        root = sets.cuts_of(diagram)
    except (OutOfSteps, BadStructure):
        return None
    rank = {name: place for place, name in enumerate(structure.blocks)}
    ranks = [rank[name] for name in diagram.names]
    found = [sorted(ranks[level] for level in cut) for cut in islice(sets.by_size(root), most)]
    found.sort(key=lambda cut: (len(cut), cut))
    named = tuple(tuple(structure.blocks[place] for place in cut) for cut in found)
    return CutSets(named, sets.count(root))


class _Sets(Nodes):
    """A family of sets: `high` holds those with the node's block, and `low` those without."""

    def __init__(self, levels: int, steps: int) -> None:
        super().__init__(levels, steps)
        self._differences: dict[tuple[int, int], int] = {}

    def cuts_of(self, diagram: Diagram) -> int:
        """Those that cut with a block working, and with the block, the others that cut without."""
        cuts = [_EMPTY_SET, _NO_SET]
        columns = (column[2:].tolist() for column in (diagram.level, diagram.low, diagram.high))
        for level, failed, working in zip(*columns, strict=True):
            self.spend()
            without = cuts[working]
            cuts.append(self._family(level, without, self._less(cuts[failed], without)))
        return cuts[-1]

    def count(self, root: int) -> int:
        counts = {_NO_SET: 0, _EMPTY_SET: 1}
        for node in self.below(root):
            counts[node] = counts[self.low[node]] + counts[self.high[node]]
        return counts[root]

    def by_size(self, root: int) -> Iterator[tuple[int, ...]]:
        sizes = {_NO_SET: 0, _EMPTY_SET: 1}  # a bit for each size of set that a node holds
        for node in self.below(root):
            sizes[node] = sizes[self.low[node]] | sizes[self.high[node]] << 1
        for size in range(sizes[root].bit_length()):
            waiting: list[tuple[int, tuple[int, ...]]] = [(root, ())]
            while waiting:
                node, taken = waiting.pop()
                if len(taken) > size or not sizes[node] >> (size - len(taken)) & 1:
                    continue
                if node == _EMPTY_SET:
                    yield taken
                else:
                    with_it = (*taken, self.level[node])
                    waiting += (self.low[node], taken), (self.high[node], with_it)

    def _family(self, level: int, low: int, high: int) -> int:
        return low if high == _NO_SET else self.node(level, low, high)

    def _less(self, kept: int, dropped: int) -> int:
        level, low, high = self.level, self.low, self.high
        asked = [(kept, dropped, -1)]
        answers: list[int] = []
        while asked:
            f, g, at = asked.pop()
            if at >= 0:
                with_it, without = answers.pop(), answers.pop()
                answers.append(self._family(at, without, with_it))
                self._differences[f, g] = answers[-1]
            elif f in (_NO_SET, g):
                answers.append(_NO_SET)
            elif g == _NO_SET:
                answers.append(f)
            elif (known := self._differences.get((f, g))) is not None:
                answers.append(known)
            else:
                self.spend()
                at = min(level[f], level[g])
                f0, f1 = (low[f], high[f]) if level[f] == at else (f, _NO_SET)
                g0, g1 = (low[g], high[g]) if level[g] == at else (g, _NO_SET)
                asked += (f, g, at), (f1, g1, -1), (f0, g0, -1)
        return answers[0]

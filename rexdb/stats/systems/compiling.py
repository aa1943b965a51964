"""From groups to a decision diagram, in bounded work."""

from collections import deque
from collections.abc import Sequence

from rexdb.stats.systems.decisions import FAILED, WORKING, Decisions, Diagram, OutOfSteps
from rexdb.stats.systems.groups import IN, OUT, BadStructure, Flaw, Network, Vote
from rexdb.stats.systems.ordering import Logic, orders

# Every order gets a short try before the likeliest gets a long one.
_SHORT_TRY, _LONG_TRY = 60_000, 600_000


def compile_diagram(top: str, groups: Logic) -> Diagram:
    """Any name that is not among the groups is a block."""
    tried = []
    for order in orders(top, groups):
        tried.append(builder := _Builder(groups, order, _SHORT_TRY))
        if diagram := builder.diagram(top):
            return diagram
    furthest = max(tried, key=lambda builder: builder.progress)
    furthest.decisions.steps = _LONG_TRY
    if diagram := furthest.diagram(top):
        return diagram
    raise BadStructure(Flaw.TOO_TANGLED, furthest.working_on)


class _Builder:
    def __init__(self, groups: Logic, order: Sequence[str], steps: int) -> None:
        self._groups, self._order = groups, order
        self.decisions = Decisions(len(order), steps)
        self._built = {
            name: self.decisions.node(level, FAILED, WORKING) for level, name in enumerate(order)
        }
        self.working_on: str | None = None
        self.progress = 0

    def diagram(self, top: str) -> Diagram | None:
        try:
            return Diagram(self.decisions, self._build(top), self._order)
        except OutOfSteps:
            return None

    def _build(self, name: str) -> int:
        if name not in self._built:
            group = self._groups[name]
            members = group.connected if isinstance(group, Network) else group.members
            nodes = [self._build(member) for member in members]
            self.working_on = name
            self._built[name] = (
                self._network(group) if isinstance(group, Network) else self._vote(group, nodes)
            )
        return self._built[name]

    def _vote(self, vote: Vote, nodes: list[int]) -> int:
        """`enough[j]` says that at least j of the members taken so far work."""
        enough = [WORKING] + [FAILED] * vote.k
        for taken, node in enumerate(self._last_first(nodes), 1):
            least = max(vote.k - (len(nodes) - taken), 1)
            for j in range(min(taken, vote.k), least - 1, -1):
                enough[j] = self.decisions.choose(node, enough[j - 1], enough[j])
            self.progress += 1
        return enough[vote.k]

    def _network(self, network: Network) -> int:
        """What each member needs to reach OUT grows until no link adds to it."""
        decisions = self.decisions
        reaches = dict.fromkeys(network.connected, FAILED) | {OUT: WORKING}

        def onward(name: str) -> int:
            either = FAILED
            ends = [reaches.get(end, FAILED) for end in network.after[name]]
            for node in self._last_first(ends):
                decisions.spend()
                either = decisions.choose(node, WORKING, either)
            return either

        waiting = deque(reversed(network.connected))
        queued = set(waiting)
        while waiting:
            queued.remove(name := waiting.popleft())
            self.progress += reaches[name] == FAILED
            grown = decisions.choose(self._built[name], onward(name), FAILED)
            if grown != reaches[name]:
                reaches[name] = grown
                again = [n for n in network.before[name] if n in reaches and n not in queued]
                waiting += again
                queued.update(again)
        return onward(IN)

    def _last_first(self, nodes: list[int]) -> list[int]:
        """A diagram is cheap to extend at its top, and dear at its bottom."""
        return sorted(nodes, key=lambda node: -self.decisions.level[node])

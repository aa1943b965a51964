"""Orders in which to ask about blocks. The order decides whether a diagram is small or vast."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain

from rexdb.stats.systems.groups import Network, Vote

Logic = Mapping[str, Vote | Network]
_Visit = Callable[[Vote | Network], Sequence[str]]


def orders(top: str, groups: Logic) -> Iterator[list[str]]:
    """The likeliest first, and each only once."""
    tried: list[list[str]] = []
    first = _depth_first(top, groups, _narrowest)
    makers: list[Callable[[], list[str]]] = [
        lambda: first,
        lambda: _depth_first(top, groups, _nearest),
        lambda: _small_groups_together(top, groups, first),
    ]
    for make in makers:
        if (order := make()) not in tried:
            tried.append(order)
            yield order


def _depth_first(top: str, groups: Logic, visit: _Visit) -> list[str]:
    seen: dict[str, None] = {}

    def enter(name: str) -> None:
        if name not in seen:
            seen[name] = None
            for member in visit(groups[name]) if name in groups else ():
                enter(member)

    enter(top)
    return [name for name in seen if name not in groups]


def _nearest(group: Vote | Network) -> Sequence[str]:
    return group.connected if isinstance(group, Network) else group.members


def _narrowest(group: Vote | Network) -> Sequence[str]:
    """Each next member is the one that leaves the fewest with a neighbour still to come."""
    if isinstance(group, Vote):
        return group.members
    rank = {name: place for place, name in enumerate(group.connected)}
    near = {name: {*group.after[name], *group.before[name]} & rank.keys() - {name} for name in rank}
    to_come = {name: len(near[name]) for name in rank}
    placed: dict[str, None] = {}
    candidates: set[str] = set()
    closed: Counter[str] = Counter()
    for start in rank:
        if start not in placed:
            candidates.add(start)
        while candidates:
            name = min(candidates, key=lambda n: (bool(to_come[n]) - closed[n], rank[n]))
            placed[name] = None
            candidates = (candidates | near[name]) - placed.keys()
            for other in near[name]:
                to_come[other] -= 1
            for other in chain([name], near[name]):
                if other in placed and to_come[other] == 1:
                    closed.update(near[other] - placed.keys())
    return list(placed)


def _small_groups_together(top: str, groups: Logic, order: list[str]) -> list[str]:
    """For blocks that a large group lists one way and small groups pair up another."""
    reached: dict[str, frozenset[str]] = {}

    def blocks_of(name: str) -> frozenset[str]:
        if name not in reached:
            inner = map(blocks_of, _nearest(groups[name])) if name in groups else [{name}]
            reached[name] = frozenset().union(*inner)
        return reached[name]

    blocks_of(top)
    rank = {name: place for place, name in enumerate(order)}
    sets = sorted((blocks for blocks in reached.values() if len(blocks) > 1), key=len)
    together = chain.from_iterable(sorted(blocks, key=rank.__getitem__) for blocks in sets)
    return list(dict.fromkeys(chain(together, order)))

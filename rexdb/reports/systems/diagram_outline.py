"""What a block diagram shows of a system, and what it folds away to stay readable."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from rexdb.stats.systems import Group, Network, Standby, Vote

MOST_BOXES = 60
_MOST_LEVELS = 12
_MOST_IN_SERIES, _MOST_BRANCHES = 24, 9
_MOST_IN_A_NETWORK, _MOST_LINKS = 40, 120


@dataclass(eq=False)
class Part:
    """A block or a group at one place. One without `parts` is drawn as a single box.

    With `folded`, it stands for so many members of the group `name`.
    """

    name: str
    blocks: frozenset[str]
    group: Group | None = None
    folded: int = 0
    parts: list["Part"] = field(default_factory=list)

    def walk(self) -> Iterator["Part"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def is_series(group: Group | None) -> bool:
    return isinstance(group, Vote) and group.is_series


def outline(
    top: str,
    groups: Mapping[str, Group],
    importance: Mapping[str, float],
    most_boxes: int = MOST_BOXES,
) -> Part:
    """Opens groups while there is room: the most important first, then the outermost."""
    parts = _Parts(groups, importance)
    root, boxes, order = parts.make(top), 1, count()
    waiting = [(0.0, 0, next(order), root)]
    while waiting:
        _weight, level, _order, part = heappop(waiting)
        if part.group is None or level >= _MOST_LEVELS or _too_tangled(part.group):
            continue
        members = parts.members(part.name)
        if boxes > 1 and boxes + len(members) - 1 > most_boxes:
            continue
        part.parts, boxes = members, boxes + len(members) - 1
        for member in members:
            # A series within a series only makes the row longer.
            deeper = not (is_series(part.group) and is_series(member.group))
            heappush(waiting, (-parts.weight(member.name), level + deeper, next(order), member))
    return root


def _too_tangled(group: Group) -> bool:
    return isinstance(group, Network) and (
        len(group.connected) > _MOST_IN_A_NETWORK or len(set(group.links)) > _MOST_LINKS
    )


def _members(group: Group) -> tuple[str, ...]:
    return group.connected if isinstance(group, Network) else group.members


class _Parts:
    """Works each group out once, however many places it has."""

    def __init__(self, groups: Mapping[str, Group], importance: Mapping[str, float]) -> None:
        self._groups, self._importance = groups, importance
        self._blocks: dict[str, frozenset[str]] = {}
        self._weights: dict[str, float] = {}

    def make(self, name: str) -> Part:
        return Part(name, self._blocks_of(name), self._groups.get(name))

    def weight(self, name: str) -> float:
        if name not in self._groups:  # rounded, so that equal blocks keep their order
            return float(f"{self._importance.get(name, 0):.6g}")
        if name not in self._weights:
            self._weights[name] = max(map(self.weight, _members(self._groups[name])))
        return self._weights[name]

    def members(self, name: str) -> list[Part]:
        group = self._groups[name]
        members = _members(group)
        most = _MOST_IN_SERIES if is_series(group) else _MOST_BRANCHES
        if isinstance(group, Network) or len(members) <= most:
            return [self.make(member) for member in members]
        places = sorted(range(len(members)), key=lambda at: min(at, len(members) - 1 - at))
        if not isinstance(group, Standby):  # whose order matters, so only its middle may go
            places.sort(key=lambda at: -self.weight(members[at]))
        kept, gone = sorted(places[: most - 1]), places[most - 1 :]
        parts = [self.make(members[at]) for at in kept]
        blocks = self._union({members[at] for at in gone})
        parts.insert(min(gone), Part(name, blocks, folded=len(gone)))
        return parts

    def _blocks_of(self, name: str) -> frozenset[str]:
        if name not in self._blocks:
            group = self._groups.get(name)
            self._blocks[name] = self._union({*_members(group)}) if group else frozenset([name])
        return self._blocks[name]

    def _union(self, names: set[str]) -> frozenset[str]:
        return frozenset().union(*map(self._blocks_of, names))

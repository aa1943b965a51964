"""The ways of joining blocks, and what can be wrong with them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

IN, OUT = "in", "out"


@dataclass(frozen=True)
class Vote:
    """Works while `k` members do: all of them in series, and one in parallel."""

    k: int
    members: tuple[str, ...]

    @property
    def is_series(self) -> bool:
        return self.k == len(self.members)


@dataclass(frozen=True)
class Standby:
    """One member runs at a time, in order, and the others wait without ageing.

    Each change-over succeeds with the probability `switch`, and one that fails ends the group.
    """

    members: tuple[str, ...]
    switch: float = 1.0


@dataclass(frozen=True)
class Network:
    """Works while directed links lead from IN to OUT through members that work."""

    links: tuple[tuple[str, str], ...]

    @cached_property
    def members(self) -> tuple[str, ...]:
        named = dict.fromkeys(name for link in self.links for name in link)
        return tuple(name for name in named if name not in (IN, OUT))

    @cached_property
    def after(self) -> dict[str, list[str]]:
        return _adjacent(self.links)

    @cached_property
    def before(self) -> dict[str, list[str]]:
        return _adjacent((end, start) for start, end in self.links)

    @cached_property
    def connected(self) -> tuple[str, ...]:
        """The members that IN leads to and that lead to OUT, nearest to IN first."""
        leading_out = set(_reached(OUT, self.before)) - {IN, OUT}
        return tuple(name for name in _reached(IN, self.after) if name in leading_out)


Group = Vote | Standby | Network


class Flaw(StrEnum):
    """What `BadStructure.names` holds is said of each."""

    UNKNOWN = "unknown"  # the name; no group if it is the top
    NAMED_TWICE = "named-twice"  # a name that is both a block and a group
    LOOP = "loop"  # the groups around the loop, the first again at the end
    EMPTY = "empty"
    K_OUT_OF_RANGE = "k-out-of-range"
    SWITCH_OUT_OF_RANGE = "switch-out-of-range"
    NO_PATH = "no-path"
    BYPASS = "bypass"  # IN is linked straight to OUT
    BACKWARD_LINK = "backward-link"  # its two ends: it enters IN or leaves OUT
    SHARED_STANDBY = "shared-standby"  # what would have to wait and to run at once
    TOO_MANY_BLOCKS = "too-many-blocks"
    TOO_DEEP = "too-deep"
    TOO_MANY_SPARES = "too-many-spares"
    TOO_TANGLED = "too-tangled"


class BadStructure(ValueError):
    def __init__(self, flaw: Flaw, group: str | None = None, names: Iterable[str] = ()) -> None:
        self.flaw, self.group, self.names = flaw, group, tuple(names)
        super().__init__(f"{flaw} in {group or 'the system'}: {', '.join(self.names)}".strip(": "))


def check_group(name: str, group: Group) -> None:
    if isinstance(group, Network):
        _check_links(name, group)
    elif not group.members:
        raise BadStructure(Flaw.EMPTY, name)
    elif isinstance(group, Vote) and not 1 <= group.k <= len(group.members):
        raise BadStructure(Flaw.K_OUT_OF_RANGE, name)
    elif isinstance(group, Standby) and not 0 <= group.switch <= 1:
        raise BadStructure(Flaw.SWITCH_OUT_OF_RANGE, name)


def _check_links(name: str, network: Network) -> None:
    for start, end in network.links:
        if start == OUT or end == IN:
            raise BadStructure(Flaw.BACKWARD_LINK, name, (start, end))
    if (IN, OUT) in network.links:
        raise BadStructure(Flaw.BYPASS, name)
    if not network.connected:
        raise BadStructure(Flaw.NO_PATH, name, _reached(IN, network.after)[1:])


def _adjacent(links: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    adjacent = defaultdict(list)
    for start, end in dict.fromkeys(links):
        adjacent[start].append(end)
    return dict(adjacent)


def _reached(start: str, adjacent: dict[str, list[str]]) -> list[str]:
    reached, seen = [start], {start}
    for name in reached:
        new = [each for each in adjacent.get(name, ()) if each not in seen]
        reached += new
        seen.update(new)
    return reached

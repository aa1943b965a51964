"""How blocks make up a system, checked and ready to be worked out."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from rexdb.stats.systems.compiling import compile_diagram
from rexdb.stats.systems.decisions import Diagram
from rexdb.stats.systems.groups import (
    BadStructure,
    Flaw,
    Group,
    Network,
    Standby,
    Vote,
    check_group,
)

MOST_BLOCKS, MOST_LEVELS, MOST_IN_A_STANDBY = 2000, 50, 50


class Structure:
    """Raises BadStructure. Groups are checked whether or not the top uses them.

    `blocks` are those that the top uses, in the order in which it names them. `standbys` are its
    standby groups, less the blocks that every member has in series: those run all the time.
    """

    def __init__(self, top: str, groups: Mapping[str, Group], blocks: Collection[str]) -> None:
        _check(top, groups, blocks)
        self.top, self.groups = top, dict(groups)
        used = list(self.within(top))
        self.blocks = tuple(name for name in used if name not in groups)
        self.unused = tuple(sorted({*blocks, *groups} - {*used}))
        self.standbys: dict[str, Standby] = {}
        self._timed = {name: groups[name] for name in used if name in groups}
        self._diagrams: dict[str, Diagram] = {}
        self._settled: set[str] = set()
        self._take_out_common_blocks(top)
        self._check_standbys()

    def within(self, name: str) -> Iterator[str]:
        """The name and all that it is made of, each once."""
        return _within(name, self.groups)

    def diagram(self, name: str) -> Diagram:
        """Of the top or of a standby's member. Its names are blocks and `standbys`."""
        if name not in self._diagrams:
            logic = {n: g for n, g in self._timed.items() if not isinstance(g, Standby)}
            self._diagrams[name] = compile_diagram(name, logic)
        return self._diagrams[name]

    @cached_property
    def logic(self) -> Diagram:
        """Of the blocks alone, with a standby group as a parallel one."""
        if not self.standbys:
            return self.diagram(self.top)
        logic = {
            name: Vote(1, group.members) if isinstance(group, Standby) else group
            for name, group in self.groups.items()
        }
        return compile_diagram(self.top, logic)

    def _take_out_common_blocks(self, name: str) -> None:
        if name not in self._timed or name in self._settled:
            return
        self._settled.add(name)
        group = self._timed[name]
        for member in group.members:
            self._take_out_common_blocks(member)
        if not isinstance(group, Standby):
            return
        trains = [self._in_series(member) for member in group.members]
        common = [each for each in trains[0] if all(each in train for train in trains)]
        if len(trains) == 1:
            self._timed[name] = Vote(1, group.members)
        elif common:
            # No name of the user's holds a NUL.
            own = {f"{name}\0{place}": train for place, train in enumerate(trains)}
            for label, train in own.items():
                rest = tuple(each for each in train if each not in common)
                if not rest:
                    raise BadStructure(Flaw.SHARED_STANDBY, name, common)
                self._timed[label] = Vote(len(rest), rest)
            self._timed[f"{name}\0"] = Standby(tuple(own), group.switch)
            self._timed[name] = Vote(len(common) + 1, (*common, f"{name}\0"))

    def _in_series(self, name: str) -> list[str]:
        def is_series(each: str) -> bool:
            return isinstance(group := self._timed.get(each), Vote) and group.is_series

        series = {each: group for each, group in self._timed.items() if is_series(each)}
        return [each for each in _within(name, series) if each not in series]

    def _check_standbys(self) -> None:
        """What waits cold must belong to one member, and be reached through its group alone."""
        used = [name for name in _within(self.top, self._timed) if name in self._timed]
        for name in used:
            if not isinstance(group := self._timed[name], Standby):
                continue
            others = {each: self._timed[each] for each in used if each != name}
            inside = Counter(n for member in group.members for n in _within(member, self._timed))
            named = Counter(_within(self.top, others)) + inside
            shared = [each for each in inside if named[each] > 1 and each not in self._timed]
            if shared:
                raise BadStructure(Flaw.SHARED_STANDBY, name.partition("\0")[0], shared)
            if sum(each not in self._timed for each in inside) > MOST_IN_A_STANDBY:
                raise BadStructure(Flaw.TOO_MANY_SPARES, name.partition("\0")[0])
            self.standbys[name] = group


def _within(name: str, groups: Mapping[str, Group]) -> Iterator[str]:
    seen, waiting = set(), [name]
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            yield name
            if group := groups.get(name):
                waiting += reversed(
                    group.connected if isinstance(group, Network) else group.members
                )


def _check(top: str, groups: Mapping[str, Group], blocks: Collection[str]) -> None:
    if len(blocks) > MOST_BLOCKS:
        raise BadStructure(Flaw.TOO_MANY_BLOCKS)
    if both := [name for name in groups if name in blocks]:
        raise BadStructure(Flaw.NAMED_TWICE, None, both)
    if top not in groups and top not in blocks:
        raise BadStructure(Flaw.UNKNOWN, None, [top])
    for name, group in groups.items():
        if unknown := [each for each in group.members if each not in groups and each not in blocks]:
            raise BadStructure(Flaw.UNKNOWN, name, dict.fromkeys(unknown))
        check_group(name, group)
    depths: dict[str, int] = {}
    for name in (top, *groups):
        _depth(name, groups, depths, ())


def _depth(
    name: str, groups: Mapping[str, Group], depths: dict[str, int], path: tuple[str, ...]
) -> int:
    if name not in groups:
        return 0
    if name in path:
        raise BadStructure(Flaw.LOOP, name, (*path[path.index(name) :], name))
    if len(path) + depths.get(name, 1) > MOST_LEVELS:
        raise BadStructure(Flaw.TOO_DEEP, name)
    if name not in depths:
        members = groups[name].members
        depths[name] = 1 + max(_depth(each, groups, depths, (*path, name)) for each in members)
    return depths[name]

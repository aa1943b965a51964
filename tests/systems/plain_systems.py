"""Systems by truth table: slow, and plainly right."""

from itertools import product
from math import prod

from hypothesis import strategies as st

from rexdb.stats.systems import Network, Vote


def works(name, groups, up):
    group = groups.get(name)
    if group is None:
        return name in up
    if isinstance(group, Vote):
        return sum(works(member, groups, up) for member in group.members) >= group.k
    open_ = {member for member in group.members if works(member, groups, up)} | {"out"}
    reached = {"in"}
    while (
        more := {end for start, end in group.links if start in reached and end in open_} - reached
    ):
        reached |= more
    return "out" in reached


def truth_table(top, groups, blocks):
    """Whether the system works, for each set of working blocks."""
    states = product((False, True), repeat=len(blocks))
    ups = (frozenset(b for b, on in zip(blocks, state, strict=True) if on) for state in states)
    return {up: works(top, groups, up) for up in ups}


def reliability(table, chances):
    return sum(
        prod(p if block in up else 1 - p for block, p in chances.items())
        for up, working in table.items()
        if working
    )


def cut_sets(table, blocks):
    return {
        frozenset(blocks) - up
        for up, working in table.items()
        if not working and all(table[up | {block}] for block in blocks if block not in up)
    }


@st.composite
def systems(draw):
    """Groups that draw freely on the blocks and on each other, so that much is shared."""
    blocks = [f"b{n}" for n in range(draw(st.sampled_from([2, 4, 6, 8, 10, 12])))]
    names, unused, groups = list(blocks), list(blocks), {}
    while len(unused) > 1:
        size = draw(st.integers(2, 6))
        members, unused = unused[:size], unused[size:]
        members += draw(st.lists(st.sampled_from(names), max_size=2))
        members = draw(st.permutations(members))
        if draw(st.booleans()):
            group = Vote(draw(st.integers(1, len(members))), tuple(members))
        else:
            one = st.sampled_from(members)
            links = [
                (draw(st.sampled_from(["in", *members[:n]])), m) for n, m in enumerate(members)
            ]
            links += [
                (m, draw(st.sampled_from(["out", *members[n + 1 :]])))
                for n, m in enumerate(members)
            ]
            links += [("in", members[0]), (members[-1], "out")]
            group = Network(tuple(links + draw(st.lists(st.tuples(one, one), max_size=6))))
        name = f"g{len(groups)}"
        groups[name] = group
        names.append(name)
        unused.append(name)
    return unused[0], groups, {block: draw(st.floats(0, 1)) for block in blocks}

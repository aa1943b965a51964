"""A network in columns, whose links slant only in the gaps between them, clear of every box."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise, permutations
from statistics import fmean

import numpy as np
from scipy.optimize import isotonic_regression

from rexdb.reports.systems.diagram_shapes import Drawing, Point
from rexdb.stats.systems import IN, OUT, Network

Link = tuple[str, str]
Stop = str | tuple[str, str, int]  # a member, or a link's way through a column
Neighbours = dict[tuple[Stop, int], list[Stop]]  # on a stop's left (0) and right (1)

_GAP, _END_GAP, _ROW_GAP, _LEAD, _PORT_GAP = 52, 34, 16, 10, 10
_FRAME_SIDE = 24
_SWEEPS = 8


def draw_network(network: Network, members: Mapping[str, Drawing]) -> Drawing:
    drawn = {IN, OUT, *members}
    links = [(a, b) for a, b in dict.fromkeys(network.links) if a != b and {a, b} <= drawn]
    if bridge := _as_bridge(set(links), list(members)):
        return _bridge(*(members[name] for name in bridge))
    return _layered(links, members)


def _as_bridge(links: set[Link], names: Sequence[str]) -> tuple[str, ...] | None:
    for a, b, c, d, e in permutations(names) if len(names) == 5 else ():
        needed = {(IN, a), (a, c), (c, OUT), (IN, b), (b, d), (d, OUT)}
        needed |= {(a, e), (b, e), (e, c), (e, d)}
        # These open no further way from IN to OUT.
        if needed <= links <= needed | {(e, a), (e, b), (c, e), (d, e)}:
            return a, b, c, d, e
    return None


def _bridge(a: Drawing, b: Drawing, c: Drawing, d: Drawing, across: Drawing) -> Drawing:
    drawing, lead = Drawing(), 2 * _LEAD
    before, after = max(a.width, b.width), max(c.width, d.width)
    middle = 2 * lead + before
    second = middle + across.width + (lead if across.is_box else 2 * lead)
    right = second + after + lead

    def line(first: Drawing, last: Drawing, top: float) -> tuple[float, float, float]:
        level = top + max(first.outlet, last.inlet)
        start, end = drawing.place(first, _LEAD + lead, level - first.outlet)
        onward, finish = drawing.place(last, second, level - last.inlet)
        drawing.join((_LEAD, start[1]), start)
        drawing.join(end, onward)
        drawing.join(finish, (right, finish[1]))
        return start[1], level, finish[1]

    upper = line(a, c, 0)
    top = drawing.height + _LEAD
    start, end = drawing.place(across, middle + (_LEAD // 2 if across.is_box else _LEAD), top)
    lower = line(b, d, drawing.height + _LEAD)
    if across.is_box:
        x = (start[0] + end[0]) / 2
        drawing.join((x, upper[1]), (x, top))
        drawing.join((x, top + across.height), (x, lower[1]))
    else:
        drawing.join((start[0] - _LEAD, upper[1]), (start[0] - _LEAD, start[1]), start)
        drawing.join(end, (end[0] + _LEAD, end[1]), (end[0] + _LEAD, lower[1]))
    drawing.width = right + _LEAD
    drawing.inlet, drawing.outlet = (upper[0] + lower[0]) / 2, (upper[2] + lower[2]) / 2
    drawing.join((_LEAD, upper[0]), (_LEAD, lower[0]))
    drawing.join((right, upper[2]), (right, lower[2]))
    drawing.join((0, drawing.inlet), (_LEAD, drawing.inlet))
    drawing.join((right, drawing.outlet), (drawing.width, drawing.outlet))
    return drawing


def _layered(links: Sequence[Link], members: Mapping[str, Drawing]) -> Drawing:
    rank = _ranks(links, list(members))
    routes: dict[Link, list[Stop]] = {}  # each from left to right, whichever way its link leads
    for link in links:
        a, b = sorted(link, key=rank.__getitem__)
        routes[a, b] = [a, *((a, b, at) for at in range(rank[a] + 1, rank[b])), b]
    columns: list[list[Stop]] = [[] for _ in range(rank[OUT] + 1)]
    for stop in dict.fromkeys(stop for route in routes.values() for stop in route):
        columns[rank[stop] if isinstance(stop, str) else stop[2]].append(stop)
    steps = [step for route in routes.values() for step in pairwise(route)]
    sizes: dict[Stop, Drawing] = defaultdict(Drawing, members.items())
    neighbours = _neighbours(steps)
    tops = _tops(_untangled(columns, neighbours), steps, sizes)

    drawing, x = Drawing(), 0.0
    ends: dict[Stop, tuple[Point, Point]] = {}
    edges: dict[Stop, tuple[float, float]] = {}
    for at, column in enumerate(columns):
        width = max(sizes[stop].width for stop in column)
        for stop in column:
            ends[stop] = drawing.place(
                sizes[stop], x + _LEAD + (width - sizes[stop].width) // 2, tops[stop]
            )
            edges[stop] = x, x + width + 2 * _LEAD
        x += width + 2 * _LEAD + (_END_GAP if at in (0, len(columns) - 2) else _GAP) - 2 * _LEAD

    def port(stop: Stop, side: int, other: Stop, backward: bool) -> Point:
        """Links have ports of their own, or they would seem to meet without the member."""
        across, down = ends[stop][side]
        others = sorted(neighbours[stop, side], key=tops.__getitem__)
        if sizes[stop].wires:  # a group's frame, whose own ends serve the links that lead on
            return across, down - backward * _FRAME_SIDE * (1 - others.index(other) / len(others))
        apart = min(_PORT_GAP, 0.8 * sizes[stop].height / len(others))
        return across, down + apart * (others.index(other) - (len(others) - 1) / 2)

    for (a, b), route in routes.items():
        forward, backward = (a, b) in links, (b, a) in links
        points: list[Point] = []
        for left, right in pairwise(route):
            start, end = port(left, 1, right, backward), port(right, 0, left, backward)
            points += [start, (edges[left][1], start[1]), (edges[right][0], end[1]), end]
        way = points if forward else points[::-1]
        drawing.join(*way, arrow=b != OUT, two_way=forward and backward)
    drawing.inlet, drawing.outlet = tops[IN], tops[OUT]
    drawing.width += _LEAD
    drawing.join((0, tops[IN]), ends[IN][0])
    drawing.join(ends[OUT][1], (drawing.width, tops[OUT]))
    return drawing


def _neighbours(steps: Sequence[tuple[Stop, Stop]]) -> Neighbours:
    neighbours: Neighbours = defaultdict(list)
    for left, right in steps:
        neighbours[left, 1].append(right)
        neighbours[right, 0].append(left)
    return neighbours


def _ranks(links: Sequence[Link], nearest_first: Sequence[str]) -> dict[str, int]:
    """Each name's column. A link leads to the right, unless that would close a cycle."""
    rank = {IN: 0}
    waiting = list(nearest_first)
    while waiting:
        held = {b for a, b in links if a not in rank and (b, a) not in links}
        fed = {b for a, b in links if a in rank}
        name = min(waiting, key=lambda each: (each not in fed, each in held))
        linked = (each for link in links if name in link for each in link)
        rank[name] = 1 + max(rank.get(each, 0) for each in linked)
        waiting.remove(name)
    return rank | {OUT: max(rank.values()) + 1}


def _untangled(columns: list[list[Stop]], neighbours: Neighbours) -> list[list[Stop]]:
    """Sorts each column by where its neighbours are, and keeps the order of fewest crossings."""

    def crossings(order: list[list[Stop]]) -> int:
        row = {stop: at for column in order for at, stop in enumerate(column)}
        return sum(
            row[high] > row[low]
            for column in order
            for upper, lower in combinations(column, 2)
            for high in neighbours[upper, 1]
            for low in neighbours[lower, 1]
        )

    orders = [columns]
    for sweep in range(_SWEEPS // 2):
        side, order = sweep % 2, []
        place: dict[Stop, float] = {}
        for column in orders[-1][:: -1 if side else 1]:
            own = {stop: (at + 0.5) / len(column) for at, stop in enumerate(column)}
            pull = {s: fmean([place[n] for n in neighbours[s, side]] or [own[s]]) for s in column}
            order.append(sorted(column, key=pull.__getitem__))
            place |= {stop: (at + 0.5) / len(column) for at, stop in enumerate(order[-1])}
        orders.append(order[:: -1 if side else 1])
    return min(orders, key=crossings)


def _tops(
    columns: list[list[Stop]], steps: Sequence[tuple[Stop, Stop]], sizes: Mapping[Stop, Drawing]
) -> dict[Stop, float]:
    """Each stop as level with its neighbours as the others of its column allow."""
    pulls: dict[Stop, list[tuple[Stop, float]]] = defaultdict(list)
    for left, right in steps:
        drop = sizes[left].outlet - sizes[right].inlet
        pulls[right].append((left, drop))
        pulls[left].append((right, -drop))
    tops: dict[Stop, float] = {}
    for column in columns + (columns[::-1] + columns) * _SWEEPS:
        packed = np.cumsum([0, *(sizes[stop].height + _ROW_GAP for stop in column[:-1])])
        # A pull towards the axis too, or a lopsided network would climb from column to column.
        centred = packed - (packed[-1] + sizes[column[-1]].height) / 2
        wanted = [
            fmean([own, *(tops[other] + drop for other, drop in pulls[stop] if other in tops)])
            for stop, own in zip(column, centred, strict=True)
        ]
        tops |= zip(column, (isotonic_regression(wanted - packed).x + packed).tolist(), strict=True)
    highest = min(tops.values())
    return {stop: round(top - highest) for stop, top in tops.items()}

"""Reads a diagram back from its geometry alone."""

from collections import defaultdict
from itertools import combinations, pairwise

from rexdb.reports.systems.diagram_shapes import Kind


def touches(shape, point, margin=1e-6):
    x, y = point
    return (
        shape.x - margin <= x <= shape.right + margin
        and shape.y - margin <= y <= shape.bottom + margin
    )


def wiring(drawing, ends):
    """Where each wire's end leads. Only upright bars and two-way links lead both ways."""
    onward, links = defaultdict(set), []
    for wire in drawing.wires:
        first, last = wire.points[0], wire.points[-1]
        if len(wire.points) > 2:
            onward[first].add(last)
            links.append((first, last))
            if wire.two_way:
                onward[last].add(first)
                links.append((last, first))
            continue
        on = sorted(
            p for p in ends if all(first[i] - 1e-6 <= p[i] <= last[i] + 1e-6 for i in (0, 1))
        )
        for a, b in pairwise(on):
            onward[a].add(b)
            onward[b] |= {a} if first[0] == last[0] else set()
    return onward, links


def reader(drawing):
    """Follows the wires as an eye would, and says if they lead through the boxes that work."""
    start, finish = (0, drawing.inlet), (drawing.width, drawing.outlet)
    ends = {start, finish} | {w.points[at] for w in drawing.wires for at in (0, -1)}
    onward, links = wiring(drawing, ends)
    ports = {shape: {p for p in ends if touches(shape, p)} for shape in drawing.shapes}
    leads = [wire.points for wire in drawing.wires if len(wire.points) == 2]
    for frame in (shape for shape in drawing.shapes if shape.kind is Kind.FRAME):
        edge = {p for p in ports[frame] if p[0] in (frame.x, frame.right)}
        (inlet,) = {a for a, b in leads if a in edge and a[0] == frame.x}
        (outlet,) = {b for a, b in leads if b in edge and b[0] == frame.right}
        onward[outlet] |= {a for a, _ in links if a in edge}
        for point in {b for _, b in links if b in edge}:
            onward[point].add(inlet)

    def branches(node):
        (x, y) = next(a for a, b in leads if b == (node.x, node.centre[1]))
        (a, b) = next((a, b) for a, b in leads if a[0] == b[0] == x and a[1] <= y <= b[1])
        return [p for p, q in leads if p[0] < q[0] == x and a[1] <= q[1] <= b[1]]

    votes = {shape: branches(shape) for shape in drawing.shapes if shape.kind is Kind.VOTE}

    def passes(shape, reached, working):
        if shape in votes:
            return sum(p in reached for p in votes[shape]) >= shape.part.group.k
        return shape.kind is Kind.SWITCH or (shape.kind is Kind.BOX and working(shape.part.name))

    def leads_through(working):
        reached, known = {start}, 0
        while known < (known := len(reached)):
            reached |= {b for a in reached for b in onward[a]}
            for shape, own in ports.items():
                if own & reached and passes(shape, reached, working):
                    reached |= own
        return finish in reached

    return leads_through


def check_clear(drawing):
    solid = [shape for shape in drawing.shapes if shape.kind is not Kind.FRAME]
    for a, b in combinations(solid, 2):
        assert a.right < b.x or b.right < a.x or a.bottom < b.y or b.bottom < a.y
    for shape in drawing.shapes:
        assert 0 <= shape.x < shape.right <= drawing.width
        assert 0 <= shape.y < shape.bottom <= drawing.height
    for wire in drawing.wires:
        for (x, y), (x2, y2) in pairwise(wire.points):
            assert 0 <= x2 <= drawing.width
            assert 0 <= y2 <= drawing.height
            for box in solid:  # not even the rectangle around a slanting wire enters a box
                beside = max(x, x2) <= box.x or min(x, x2) >= box.right
                assert beside or max(y, y2) <= box.y or min(y, y2) >= box.bottom

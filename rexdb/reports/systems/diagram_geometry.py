"""Where the boxes and wires of a block diagram go."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from rexdb.reports.systems.diagram_networks import draw_network
from rexdb.reports.systems.diagram_outline import Part, is_series
from rexdb.reports.systems.diagram_shapes import Drawing, Kind, Shape
from rexdb.stats.systems import Network, Standby

BOX_WIDTH = 120
ROOM = 860
_GAP, _STUB, _BRANCH_GAP = 20, 14, 12
_PADDING, _TITLE = 8, 22
_NODE = 36


@dataclass(frozen=True)
class Geometry:
    """The groups in `titled` get a frame, as do those that would be misread without one."""

    box_height: float = 44
    titled: Collection[Part] = ()

    def draw(self, part: Part, room: float = ROOM, *, framed: bool = False) -> Drawing:
        """A series wraps to stay within `room`, where it can."""
        if not part.parts:
            middle = self.box_height / 2
            box = Shape(Kind.BOX, part, 0, 0, BOX_WIDTH, self.box_height)
            return Drawing(box.width, box.height, middle, middle, [box])
        if framed or part in self.titled:
            return _frame(part, self._group(part, room - 2 * _PADDING))
        return self._group(part, room)

    def _group(self, part: Part, room: float) -> Drawing:
        if isinstance(part.group, Network):
            members = {each.name: self.draw(each, room / 2, framed=True) for each in part.parts}
            return draw_network(part.group, members)
        if is_series(part.group):
            inner = room - 2 * _STUB * (len(part.parts) > 1)
            return _series([self.draw(each, inner) for each in self._in_a_row(part)], room)
        inner = room - 4 * _STUB - (_NODE + _STUB) * (_node(part) is not None)
        return _branches(part, [self.draw(each, inner) for each in part.parts])

    def _in_a_row(self, series: Part) -> list[Part]:
        row = []
        for part in series.parts:
            plain = part.parts and is_series(part.group) and part not in self.titled
            row += self._in_a_row(part) if plain else [part]
        return row


def _frame(part: Part, inner: Drawing) -> Drawing:
    drawing = Drawing()
    start, end = drawing.place(inner, _PADDING, _TITLE)
    drawing.width += _PADDING
    drawing.height += _PADDING
    drawing.inlet, drawing.outlet = start[1], end[1]
    drawing.join((0, start[1]), start)
    drawing.join(end, (drawing.width, end[1]))
    drawing.shapes.insert(0, Shape(Kind.FRAME, part, 0, 0, drawing.width, drawing.height))
    return drawing


def _row(members: Sequence[Drawing]) -> Drawing:
    tops, level = [], 0.0
    for member in members:
        tops.append(level - member.inlet)
        level += member.outlet - member.inlet
    row = Drawing(inlet=-min(tops), outlet=level - min(tops))
    end = None
    for member, top in zip(members, tops, strict=True):
        start, next_end = row.place(member, end[0] + _GAP if end else 0, top - min(tops))
        row.join(end or start, start)
        end = next_end
    return row


def _series(members: Sequence[Drawing], room: float) -> Drawing:
    if (whole := _row(members)).width <= room or len(members) == 1:
        return whole
    rows: list[list[Drawing]] = [[]]
    for member in members:
        taken = sum(each.width + _GAP for each in rows[-1])
        if rows[-1] and taken + member.width > room - 2 * _STUB:
            rows.append([])
        rows[-1].append(member)
    drawing = Drawing()
    start, end = drawing.place(_row(rows[0]), _STUB, 0)
    drawing.join((0, start[1]), start)
    for row in rows[1:]:
        lane, turn = drawing.height + _STUB, end[0] + _STUB
        first, last = drawing.place(_row(row), _STUB, lane + _STUB)
        way_back = (turn, end[1]), (turn, lane), (0, lane), (0, first[1])
        drawing.join(end, *way_back, first, arrow=True)
        end = last
    drawing.width += _STUB
    drawing.inlet, drawing.outlet = start[1], end[1]
    drawing.join(end, (drawing.width, end[1]))
    return _with_leads(drawing)


def _with_leads(inner: Drawing) -> Drawing:
    """Keeps the wires at a drawing's edges clear of whatever stands next to it."""
    drawing = Drawing(inlet=inner.inlet, outlet=inner.outlet)
    start, end = drawing.place(inner, _STUB / 2, 0)
    drawing.width += _STUB / 2
    drawing.join((0, start[1]), start)
    drawing.join(end, (drawing.width, end[1]))
    return drawing


def _node(part: Part) -> Kind | None:
    if isinstance(part.group, Standby):
        return Kind.SWITCH
    return Kind.VOTE if getattr(part.group, "k", 1) > 1 else None


def _branches(part: Part, members: Sequence[Drawing]) -> Drawing:
    """Between two bus bars, with a switch before them or a vote after."""
    drawing, node = Drawing(), _node(part)
    left = _NODE + _STUB if node is Kind.SWITCH else 0
    widest = max(member.width for member in members)
    right = left + widest + 2 * _STUB
    starts, ends, top = [], [], 0.0
    for at, member in enumerate(members):
        start, end = drawing.place(member, left + _STUB + (widest - member.width) // 2, top)
        waits = node is Kind.SWITCH and at > 0
        drawing.join((left, start[1]), start, dashed=waits)
        drawing.join(end, (right, end[1]), dashed=waits)
        starts.append(start[1])
        ends.append(end[1])
        top = drawing.height + _BRANCH_GAP
    if node is Kind.SWITCH:  # the member that runs first lies on the main line
        inlet, outlet = starts[0], ends[0]
    else:
        inlet, outlet = (starts[0] + starts[-1]) / 2, (ends[0] + ends[-1]) / 2
    for x, heights in ((left, starts), (right, ends)):
        drawing.join((x, heights[0]), (x, heights[-1]), dashed=node is Kind.SWITCH)
    drawing.width, drawing.inlet, drawing.outlet = right, inlet, outlet
    if node is Kind.SWITCH:
        drawing.shapes.append(Shape(node, part, 0, inlet - _NODE / 2, _NODE, _NODE))
        drawing.join((_NODE, inlet), (left, inlet))
    elif node is Kind.VOTE:
        drawing.shapes.append(Shape(node, part, right + _STUB, outlet - _NODE / 2, _NODE, _NODE))
        drawing.join((right, outlet), (right + _STUB, outlet))
        drawing.width += _STUB + _NODE
    return _with_leads(drawing)

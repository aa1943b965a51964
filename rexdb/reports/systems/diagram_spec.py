"""A block diagram's shapes as Vega-Lite marks. Users' text enters only as data."""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import Any

from rexdb.figures import percent
from rexdb.i18n import _
from rexdb.reports.charts import Spec
from rexdb.reports.systems.diagram_faces import Faces
from rexdb.reports.systems.diagram_geometry import BOX_WIDTH
from rexdb.reports.systems.diagram_shapes import Drawing, Kind, Point, Shape, Wire
from rexdb.stats.systems import Standby, Vote

LINE_HEIGHT = 14
_INK, _WIRE, _MUTED, _WHITE, _NEUTRAL = "#16202a", "#3d4853", "#525d68", "#ffffff", "#eef1f4"
# ColorBrewer's YlOrBr. Each is darker than the last, so their order needs no hue.
SHADES = [("#ffffe5", _INK), ("#fee391", _INK), ("#fe9929", _INK), ("#b84402", _WHITE)]
SHADES += [("#662506", _WHITE)]
_STEPS = [0.01, 0.05, 0.2, 0.5]
_MARGIN, _END, _SWATCH, _LEGEND = 10, 40, 56, 56

_FONT = "Arial, Liberation Sans, Helvetica, sans-serif"  # labels are wrapped for its widths
_ARROW = "M0,-1L0.65,0.8L-0.65,0.8Z"
_RULE = {"type": "rule", "stroke": _WIRE, "strokeWidth": 1.5}
_TEXT = {"type": "text", "baseline": "middle", "fontSize": 12, "limit": BOX_WIDTH - 8}
_BOX = {"type": "rect", "stroke": _WIRE, "cornerRadius": 4}
_MARKS: dict[str, Spec] = {  # from the back to the front
    "frame": {"type": "rect", "stroke": "#b4bdc7", "cornerRadius": 6, "fillOpacity": 0.04},
    "wire": _RULE | {"strokeCap": "round"},
    "waiting": _RULE | {"strokeDash": [4, 3]},
    "arrow": {"type": "point", "shape": _ARROW, "size": 90, "opacity": 1, "stroke": None},
    "box": _BOX,
    "node": _BOX | {"cornerRadius": 18, "strokeWidth": 1.5},
    "lever": _RULE,
    "dot": {"type": "circle", "size": 28, "opacity": 1},
    "title": _TEXT,
    "figure": _TEXT | {"fontWeight": "bold"},
    "small": _TEXT | {"fontSize": 10},
    "note": _TEXT | {"fontSize": 11, "align": "left", "limit": {"expr": "datum.room"}},
}


def diagram_spec(drawing: Drawing, faces: Faces) -> Spec:
    whole_drawing, marks = Drawing(), _Marks(faces)
    start, end = whole_drawing.place(drawing, _END, _MARGIN)
    for (x, y), lead, text in ((start, -_END / 2, _("in")), (end, _END / 2, _("out"))):
        whole_drawing.join((x, y), (x + lead, y))
        marks.add("dot", x + lead, y, _WIRE)
        marks.add("title", x + lead, y - 12, _MUTED, text=text)
    for wire in whole_drawing.wires:
        marks.wire(wire)
    for shape in whole_drawing.shapes:
        marks.shape(shape)
    width, height = whole_drawing.width + _END, whole_drawing.height + _MARGIN
    if any(face.share is not None for face in faces.of.values()):
        marks.legend(height)
        width, height = max(width, 2 * _MARGIN + _SWATCH * len(SHADES)), height + _LEGEND
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
        "width": math.ceil(width),
        "height": math.ceil(height),
        "autosize": {"type": "none"},
        "padding": 0,
        "layer": [_layer(name, marks.rows[name]) for name in _MARKS if name in marks.rows],
        "config": {"font": _FONT, "view": {"stroke": None}},
    }


def _layer(name: str, rows: list[Spec]) -> Spec:
    encoding: Spec = {}
    for column in dict.fromkeys(column for row in rows for column in row):
        if column in ("x", "y", "angle"):
            encoding[column] = {"field": column, "type": "quantitative", "scale": None}
        elif column == "fill":
            encoding[column] = {"field": column, "type": "nominal", "scale": None}
        elif column != "room":
            encoding[column] = {"field": column}
    mark = _MARKS[name] | {"aria": False}
    return {"name": name, "data": {"values": rows}, "mark": mark, "encoding": encoding}


class _Marks:
    def __init__(self, faces: Faces) -> None:
        self._faces = faces
        self.rows: dict[str, list[Spec]] = defaultdict(list)

    def add(self, layer: str, x: float, y: float, fill: str = "", **more: Any) -> None:
        row = {"x": x, "y": y} | ({"fill": fill} if fill else {})
        # Without a tooltip of its own, a text would show "undefined".
        self.rows[layer].append(row | ({"tooltip": ""} if "text" in more else {}) | more)

    def wire(self, wire: Wire) -> None:
        for start, (x2, y2) in pairwise(wire.points):
            self.add("waiting" if wire.dashed else "wire", *start, x2=x2, y2=y2)
        if wire.arrow:
            self._arrow(*wire.points[-2:])
        if wire.two_way:
            self._arrow(wire.points[1], wire.points[0])

    def shape(self, shape: Shape) -> None:
        if shape.kind is Kind.BOX:
            self._box(shape)
            return
        (x, y), group, tip = shape.centre, shape.part.group, self._faces.group_tip(shape.part)
        if shape.kind is Kind.FRAME:
            self._rect("frame", shape, _WIRE, tip)
            text, room = self._faces.label(shape.part.name), shape.width - 16
            self.add("note", shape.x + 8, shape.y + 11, _MUTED, text=text, room=room, tooltip=tip)
            return
        self._rect("node", shape, _WHITE, tip)
        if isinstance(group, Vote):
            text = f"{group.k}/{len(group.members)}"
            self.add("figure" if len(text) < 5 else "small", x, y, _INK, text=text, tooltip=tip)
        elif isinstance(group, Standby):
            self.add("lever", x - 10, y, x2=x + 8, y2=y - 7)
            for across, down in ((-10, 0), (8, -7), (8, 7)):
                self.add("dot", x + across, y + down, _WIRE)
            if group.switch < 1:
                self.add("small", x, y + 27, _MUTED, text=percent(group.switch), tooltip=tip)

    def legend(self, top: float) -> None:
        title = _("Importance")
        self.add("note", _MARGIN, top + 10, _MUTED, text=title, room=_SWATCH * len(SHADES))
        for at, (fill, _ink) in enumerate(SHADES):
            x = _MARGIN + at * _SWATCH
            self.add("box", x, top + 20, fill, x2=x + _SWATCH, y2=top + 34, tooltip=title)
        for at, step in enumerate(_STEPS, 1):
            self.add("small", _MARGIN + at * _SWATCH, top + 44, _MUTED, text=percent(step))

    def _box(self, shape: Shape) -> None:
        face = self._faces.of[shape.part]
        fill, ink = (
            (_NEUTRAL, _INK) if face.share is None else SHADES[bisect_right(_STEPS, face.share)]
        )
        if shape.part.group or shape.part.folded:  # a pile, since it holds several
            self._rect("box", shape, _WHITE, face.tip, shift=3)
        self._rect("box", shape, fill, face.tip)
        lines = [("title", line) for line in face.title]
        lines += [line for line in (("small", face.detail), ("figure", face.figure)) if line[1]]
        x, y = shape.centre
        for at, (layer, text) in enumerate(lines):
            down = LINE_HEIGHT * (at - (len(lines) - 1) / 2)
            self.add(layer, x, y + down, ink, text=text, tooltip=face.tip)
        if face.mark:
            x, y = shape.right - 12, shape.y - 1
            self.add("node", x - 14, y - 7, _WHITE, x2=x + 14, y2=y + 7, tooltip=face.tip)
            self.add("small", x, y, _INK, text=face.mark, tooltip=face.tip)

    def _rect(self, layer: str, shape: Shape, fill: str, tip: str, shift: float = 0) -> None:
        x2, y2 = shape.right + shift, shape.bottom + shift
        self.add(layer, shape.x + shift, shape.y + shift, fill, x2=x2, y2=y2, tooltip=tip)

    def _arrow(self, start: Point, tip: Point) -> None:
        way = 1 if tip[0] > start[0] else -1  # every wire meets its box level
        self.add("arrow", tip[0] - 5 * way, tip[1], _WIRE, angle=90 * way)

"""The shapes of a block diagram, in pixels from its top left corner."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto

from rexdb.reports.systems.diagram_outline import Part

Point = tuple[float, float]


class Kind(Enum):
    BOX = auto()
    FRAME = auto()
    VOTE = auto()
    SWITCH = auto()


@dataclass(frozen=True)
class Shape:
    kind: Kind
    part: Part
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2


@dataclass(frozen=True)
class Wire:
    """An arrow points at its last point, and one that is `two_way` at its first too."""

    points: tuple[Point, ...]
    dashed: bool = False
    arrow: bool = False
    two_way: bool = False


@dataclass
class Drawing:
    """Entered at the height `inlet` of its left edge, and left at `outlet` of its right."""

    width: float = 0
    height: float = 0
    inlet: float = 0
    outlet: float = 0
    shapes: list[Shape] = field(default_factory=list)
    wires: list[Wire] = field(default_factory=list)

    @property
    def is_box(self) -> bool:
        return not self.wires

    def place(self, other: "Drawing", x: float, y: float) -> tuple[Point, Point]:
        """Grows to hold the other drawing, and gives where its two ends now are."""
        self.shapes += [replace(each, x=each.x + x, y=each.y + y) for each in other.shapes]
        self.wires += [
            replace(wire, points=tuple((across + x, down + y) for across, down in wire.points))
            for wire in other.wires
        ]
        self.width = max(self.width, x + other.width)
        self.height = max(self.height, y + other.height)
        return (x, y + other.inlet), (x + other.width, y + other.outlet)

    def join(
        self, *points: Point, dashed: bool = False, arrow: bool = False, two_way: bool = False
    ) -> None:
        if len(distinct := tuple(dict.fromkeys(points))) > 1:
            self.wires.append(Wire(distinct, dashed, arrow, two_way))

"""A system as a reliability block diagram."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

from rexdb.figures import whole
from rexdb.i18n import _
from rexdb.reports.layout import Chart
from rexdb.reports.systems.diagram_faces import Faces
from rexdb.reports.systems.diagram_geometry import Geometry
from rexdb.reports.systems.diagram_outline import MOST_BOXES, Part, is_series, outline
from rexdb.reports.systems.diagram_spec import LINE_HEIGHT, diagram_spec
from rexdb.stats.systems import Group, Network, Standby, Vote

_MOST_NAMED, _MOST_FRAMES = 5, 3
# Fewer boxes are tried until the drawing can still be read when it is scaled to a page.
_BUDGETS = (MOST_BOXES, 44, 32, 24, 16)
_WIDEST, _TALLEST = 1800, 1300


def block_diagram(
    top: str,
    groups: Mapping[str, Group],
    labels: Mapping[str, str],
    importance: Mapping[str, float | None] | None = None,
    captions: Mapping[str, str] | None = None,
) -> Chart:
    """Of groups that `Structure` accepts.

    `importance` is each block's criticality, from 0 to 1, and `captions` a line for its box.
    """
    shares = {
        name: max(share, 0.0)
        for name, share in (importance or {}).items()
        if share is not None and math.isfinite(share)
    }
    for most_boxes in _BUDGETS:
        root = outline(top, groups, shares, most_boxes)
        faces = Faces(root, labels, shares, captions or {})
        lines = max(2, *(face.lines for face in faces.of.values()))
        drawing = Geometry(LINE_HEIGHT * (lines + 1), set(_titled(root, labels))).draw(root)
        fits = drawing.width <= _WIDEST and drawing.height <= _TALLEST
        if fits or len(faces.of) > most_boxes:  # which only the top's own members can be
            break
    caption = " ".join([*_key(root, faces), *_left_out(root, faces)])
    return Chart(_("Block diagram"), lambda: diagram_spec(drawing, faces), caption)


def _titled(group: Part, labels: Mapping[str, str], frames: int = 0) -> Iterator[Part]:
    """The groups that have a label, down to where more frames would only crowd."""
    for part in group.parts if frames < _MOST_FRAMES else ():
        if titled := (labels.get(part.name) or part.name) != part.name:
            yield part
        yield from _titled(part, labels, frames + titled)


def _key(root: Part, faces: Faces) -> Iterator[str]:
    drawn = [part.group for part in root.walk() if part.parts]
    yield _("The system works while working blocks lead from its way in to its way out.")
    if any(face.share is not None for face in faces.of.values()):
        yield _(
            "A block's importance is the share of the system's unreliability that would go"
            " if that block never failed."
        )
    if any(isinstance(group, Vote) and group.k > 1 and not is_series(group) for group in drawn):
        yield _("A circle marked k/n needs k of its n branches.")
    if any(isinstance(group, Standby) for group in drawn):
        yield _("Dashed branches wait until the switch turns to them, from the top down.")
    if any(face.mark for face in faces.of.values()):
        yield _("A mark such as =1 shows one item that serves at several places.")


def _left_out(root: Part, faces: Faces) -> Iterator[str]:
    def listed(names: list[str]) -> str:
        names = list(dict.fromkeys(names))
        return ", ".join(
            [*map(faces.label, names[:_MOST_NAMED]), *["…"][: len(names) > _MOST_NAMED]]
        )

    if folded := [box.name for box in faces.of if box.folded]:
        yield _("Members are folded into one box in: %(groups)s.", groups=listed(folded))
    if closed := [box.name for box in faces.of if box.group]:
        yield _("Groups drawn as one box: %(groups)s.", groups=listed(closed))
    if folded or closed:
        shown = {box.name for box in faces.of} & root.blocks
        yield _(
            "Blocks with a box of their own: %(shown)s of %(blocks)s.",
            shown=whole(len(shown)),
            blocks=whole(len(root.blocks)),
        )
    hidden = Counter(block for box in faces.of if box.group or box.folded for block in box.blocks)
    if any(places > 1 for places in hidden.values()):
        yield _("Some of the boxes that hold several blocks have blocks in common.")
    if astray := [
        name
        for part in root.walk()
        if part.parts and isinstance(part.group, Network)
        for name in part.group.members
        if name not in part.group.connected
    ]:
        yield _("Not drawn, being on no path through a network: %(names)s.", names=listed(astray))

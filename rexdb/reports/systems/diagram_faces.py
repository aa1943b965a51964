"""What each shape of a block diagram says."""

import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from rexdb.figures import percent, whole
from rexdb.i18n import _, ngettext
from rexdb.reports.systems.diagram_outline import Part
from rexdb.stats.systems import Network, Standby, Vote
from rexdb.text import printable, tidy

_LINE, _LONGEST = 18, 200
_LEAST_SHARE = 0.001


@dataclass(frozen=True)
class Face:
    """`mark` is the same on every box of one item, and empty where an item has one place."""

    title: list[str]
    detail: str
    figure: str
    share: float | None
    mark: str
    tip: str

    @property
    def lines(self) -> int:
        return len(self.title) + bool(self.detail) + bool(self.figure)


class Faces:
    def __init__(
        self,
        root: Part,
        labels: Mapping[str, str],
        importance: Mapping[str, float],
        captions: Mapping[str, str],
    ) -> None:
        self._labels, self._importance, self._captions = labels, importance, captions
        boxes = [part for part in root.walk() if not part.parts]
        # A block counts as shared even if its other place is within a closed box.
        places = Counter(block for box in boxes for block in box.blocks)
        named = Counter(box.name for box in boxes if not box.folded)
        shared = [name for name in named if max(named[name], places[name]) > 1]
        self._marks = {name: f"={at}" for at, name in enumerate(shared, 1)}
        self.of = {box: self._face(box) for box in boxes}

    def label(self, name: str) -> str:
        return _short(self._labels.get(name) or name)

    def group_tip(self, part: Part) -> str:
        group, label = part.group, self.label(part.name)
        if isinstance(group, Standby):
            chance = percent(group.switch)
            return f"{label} · " + _("standby, switch reliability %(chance)s", chance=chance)
        if isinstance(group, Vote):
            k, n = whole(group.k), whole(len(group.members))
            return f"{label} · " + _("%(k)s of %(n)s must work", k=k, n=n)
        return f"{label} · " + _("network of links") if isinstance(group, Network) else label

    def _face(self, box: Part) -> Face:
        known = [block for block in sorted(box.blocks) if block in self._importance]
        worst = max(known, key=self._importance.__getitem__, default=None)
        share = None if worst is None else self._importance[worst]
        figure = "" if share is None else _share(share)
        title = self.label(box.name)
        if box.folded or box.group:
            detail = ngettext("%(num)s block", "%(num)s blocks", len(box.blocks))
            tips = [self.group_tip(box), detail]
            if box.folded:
                title = _("… %(count)s more", count=whole(box.folded))
                tips.insert(1, title)
                detail = "" if len(box.blocks) == box.folded else detail
            if worst is not None:
                name = self.label(worst)
                tips.append(_("most important: %(name)s, %(share)s", name=name, share=figure))
                figure = _("max. %(share)s", share=figure)
        else:
            detail = _short(self._captions.get(box.name, ""))
            tips = [*dict.fromkeys([title, _short(box.name)]), detail]
            tips += [_("importance %(share)s", share=figure)] if figure else []
        mark = "" if box.folded else self._marks.get(box.name, "")
        tips += [_("the same item at each of its places")] if mark else []
        return Face(_wrapped(title), detail, figure, share, mark, " · ".join(filter(None, tips)))


def _share(share: float) -> str:
    return f"< {percent(_LEAST_SHARE)}" if 0 < share < _LEAST_SHARE else percent(share)


def _short(text: str) -> str:
    text = printable(tidy(text))
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _wrapped(title: str) -> list[str]:
    """Two lines at most. The end stays, since it often tells one like block from the next."""
    capitals = sum(map(str.isupper, title)) / (len(title) or 1)
    room = round(_LINE / (1 + 0.4 * capitals))
    lines = textwrap.wrap(title, room)
    return lines if len(lines) <= 2 else [lines[0], "…" + title[2 - room :].lstrip()]

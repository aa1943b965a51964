"""All that the home page shows, in a form that can be stored."""

import gzip
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from rexdb.reports import fleet as panels
from rexdb.reports.fleet import Lead, Panel
from rexdb.reports.layout import Layout
from rexdb.reports.saved.layouts import freeze_layout, thaw_layout
from rexdb.studies.fleet import Fleet


@dataclass(frozen=True)
class FleetPage:
    warnings: Sequence[tuple[str, str, str]]  # a class's label, and a note's code and text
    questions: Sequence[tuple[str, Sequence[tuple[str, Lead]]]]  # under each class's label
    classes: Panel
    actors: Panel
    charts: Sequence[Panel]  # the months and then the Paretos, if anything has failed

    @classmethod
    def of(cls, fleet: Fleet) -> Self:
        failing = [each for each in fleet.classes if each.rates.failures]
        return cls(
            [
                (each.item_class.label, note.code, note.text)
                for each in fleet.classes
                for note in each.rates.notes
                if note.warning
            ],
            [(each.item_class.label, list(panels.questions(each))) for each in failing],
            panels.classes_panel(fleet),
            panels.actors_panel(fleet.bad_actors),
            [panels.months_panel(fleet), *panels.pareto_panels(fleet)] if failing else [],
        )

    def packed(self) -> bytes:
        frozen = [_frozen(panel) for panel in (self.classes, self.actors, *self.charts)]
        return gzip.compress(json.dumps([self.warnings, self.questions, frozen]).encode())

    @classmethod
    def unpacked(cls, content: bytes) -> Self:
        warnings, questions, frozen = json.loads(gzip.decompress(content))
        classes, actors, *charts = (_thawed(*each) for each in frozen)
        return cls(warnings, questions, classes, actors, charts)


def _frozen(panel: Panel) -> tuple[Any, Sequence[Lead]]:
    drawn = Layout("", "", charts=[panel.chart] if panel.chart else [], tables=[panel.table])
    return freeze_layout(drawn), panel.leads


def _thawed(frozen: Any, leads: Sequence[Lead]) -> Panel:
    drawn = thaw_layout(frozen)
    return Panel(drawn.tables[0], leads, next(iter(drawn.charts), None))

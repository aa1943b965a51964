"""What a reader must know before quoting a system's figures."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from rexdb.figures import figure, percent
from rexdb.i18n import _, ngettext
from rexdb.stats.systems import Network, Prediction, Standby, Vote
from rexdb.studies.law_notes import extrapolation_note
from rexdb.studies.notes import Note, some_of
from rexdb.studies.systems.model import Model

_NOTABLE_ERROR = 1e-4
_DRAWS_BEYOND_A_BOUND = 5


@dataclass(frozen=True)
class Unwatched:
    """For each figure, the blocks that it takes to ages that were hardly watched."""

    times: tuple[list[str], ...]
    b_lives: tuple[list[str], ...]
    mttf: list[str]


def unwatched(model: Model, times: Sequence[float], prediction: Prediction) -> Unwatched:
    def by(time: float | None) -> list[str]:
        return [
            name
            for name, life in model.timed.items()
            if time
            and life.pace
            and (shared := model.sources[name].shared)
            and shared.reach.affects_span(life.age, life.age + life.pace * time)
        ]

    most_lived = None
    if mean := prediction.mttf.value:  # as for a fit, its last quarter may lie beyond
        grid = np.linspace(0, 10 * mean, 201)
        lived = np.cumsum(model.system.reliability(grid[1:] - grid[1] / 2)) * grid[1]
        most_lived = float(np.interp(0.75 * mean, lived, grid[1:]))
    lives = tuple(by(life.value) for life in prediction.b_lives)
    return Unwatched(tuple(map(by, times)), lives, by(most_lived))


def block_notes(model: Model, beyond: Unwatched, with_repairs: bool) -> Iterator[Note]:
    """Each once, under the names of the blocks that it concerns."""
    reaching = {name for names in (*beyond.times, *beyond.b_lives, beyond.mttf) for name in names}
    named = defaultdict(list)
    for name, source in model.sources.items():
        notes = [*source.notes, *_duty_notes(model, name), *_age_notes(model, name)]
        if shared := source.shared:
            notes += [note for note in shared.result.notes if note.code != "extrapolated"]
            notes += (
                [extrapolation_note(shared.reach.watched, shared.clock.unit)]
                if name in reaching
                else []
            )
            if with_repairs and source.block.repair_hours is None:
                notes += [note for note in shared.rates.notes if note.code == "untimed-repairs"]
        for note in notes:
            named[note].append(name)
    for note, names in named.items():
        yield replace(note, text=_("%(names)s: %(text)s", names=some_of(names), text=note.text))


def structure_notes(model: Model) -> Iterator[Note]:
    structure = model.system.structure
    if structure.unused:
        text = _(
            "These are not part of the system, and count for nothing: %(names)s.",
            names=some_of(structure.unused),
        )
        yield Note("unused", text)
    for name in structure.within(structure.top):
        group = structure.groups.get(name)
        if isinstance(group, Network) and (loose := set(group.members) - set(group.connected)):
            text = _(
                "In “%(group)s”, no path from “in” to “out” goes through: %(names)s.",
                group=name,
                names=some_of(sorted(loose)),
            )
            yield Note("dead-end", text)
        if isinstance(group, Vote) and (
            twice := [each for each, count in Counter(group.members).items() if count > 1]
        ):
            text = _(
                "“%(group)s” names %(names)s more than once. That is one item, counted each time, "
                "and not a second one: give each item its own block.",
                group=name,
                names=some_of(twice),
            )
            yield Note("counted-twice", text)
    if (error := model.system.error) > _NOTABLE_ERROR:
        text = _(
            "The standby groups are worked out numerically, and the reliability may be out by "
            "about %(error)s.",
            error=figure(error, 1),
        )
        yield Note("inexact", text)


def time_notes(model: Model, prediction: Prediction) -> Iterator[Note]:
    if not model.timed:
        return
    if fixed := [name for name in model.lives if name not in model.timed]:
        text = _(
            "These blocks have a fixed reliability, the same at every time: %(names)s. Their "
            "failures count at time 0, and are not in the hazard.",
            names=some_of(fixed),
        )
        yield Note("fixed-blocks", text, warning=False)
    bare = [name for name in model.timed if model.sources[name].clock is None]
    if bare and model.clock and not (model.definition.clock or model.definition.unit):
        text = _(
            "These blocks name no clock, and are read in %(clock)s like the others: %(names)s.",
            clock=model.clock.words,
            names=some_of(bare),
        )
        yield Note("clock-assumed", text)
    if prediction.mttf.value is None:
        text = _("There is no MTTF: the chance of a very long life is too large for a mean.")
        if prediction.lasting:
            text = _(
                "There is no MTTF, because the system has a chance of never failing (%(share)s).",
                share=percent(prediction.lasting),
            )
        yield Note("no-mttf", text, warning=False)
    text = _(
        "Reliability and lives count from now, with no repair on the way: a block that fails "
        "stays failed. Blocks fail independently, so a common cause would make things worse."
    )
    yield Note("no-repair", text, warning=False)


def bound_notes(model: Model, prediction: Prediction, confidence: float) -> Iterator[Note]:
    if not prediction.draws:
        return
    if known := [name for name, life in model.lives.items() if not life.draws]:
        text = _(
            "The bounds cover only the uncertainty of the fits. These blocks are taken as exactly "
            "known: %(names)s.",
            names=some_of(known),
        )
        yield Note("partial-bounds", text, warning=False)
    fits = {source.shared: name for name, source in model.sources.items() if source.shared}
    failures = {name: set(shared.failure_ids) for shared, name in fits.items()}
    pairs = (pair for pair in combinations(failures, 2) if failures[pair[0]] & failures[pair[1]])
    if overlapping := [name for pair in pairs for name in pair]:
        text = _(
            "These blocks have different fits that share some failures: %(names)s. The bounds "
            "take the fits as independent, and may be too narrow.",
            names=some_of(overlapping),
        )
        yield Note("overlapping-fits", text)
    if (1 - confidence) / 2 * prediction.draws < _DRAWS_BEYOND_A_BOUND:
        text = ngettext(
            "%(num)s draw is too few for this confidence, so the bounds may be too narrow.",
            "%(num)s draws are too few for this confidence, so the bounds may be too narrow.",
            prediction.draws,
        )
        yield Note("few-draws", text)


def _age_notes(model: Model, name: str) -> Iterator[Note]:
    source = model.sources[name]
    own = source.clock
    if source.shared and source.block.age and own and model.clock and not own.same_as(model.clock):
        text = _(
            "The age is read on the block's own clock, not the system's: %(age)s.",
            age=own.unit.of(source.age, 6),
        )
        yield Note("age-clock", text, warning=source.block.kind == "study")


def _duty_notes(model: Model, name: str) -> Iterator[Note]:
    source = model.sources[name]
    if source.duty is None or not (source.clock and model.clock):
        return
    if source.clock.kind == model.clock.kind:
        if source.block.duty is not None:
            text = _("The duty is not used: the block is on the same clock as the system.")
            yield Note("duty-ignored", text)
    elif not source.duty:
        yield Note("no-duty", _("With a duty of 0 the block never runs, so it never fails."))
    elif source.block.duty is None and _in_standby(model, name):
        text = _(
            "Once its turn comes, the block runs at its position's duty (%(duty)s). If it would "
            "then run more, give it that duty.",
            duty=percent(source.duty),
        )
        yield Note("standby-duty", text, warning=source.duty < 1)


def _in_standby(model: Model, name: str) -> bool:
    structure = model.system.structure
    cold = (each for each, group in structure.groups.items() if isinstance(group, Standby))
    return any(name in structure.within(each) for each in cold)

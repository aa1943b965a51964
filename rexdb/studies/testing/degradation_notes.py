"""What a reader must know before quoting a life that was read off a path."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rexdb.i18n import N_, _, field_name
from rexdb.stats.testing.degradation import FEWEST_READINGS, PARIS_EXPONENTS, wander_p
from rexdb.studies.fit_notes import fit_notes
from rexdb.studies.fitted_law import FittedLaw
from rexdb.studies.notes import Note, some_of
from rexdb.studies.sample import Sample
from rexdb.studies.testing.paths import Paths
from rexdb.studies.testing.unit_paths import Criterion, Status, UnitPath

# A life is far when it lies more spans of the readings than this beyond the last one.
FAR = 2.0
_BY_CHANCE = 0.01
_LAW_NOTES = ("few-failures", "poor-fit")

_SENTENCES = {
    "past-threshold": N_("The last reading is already at or past the threshold for: %(names)s."),
    "never-reaches": N_(
        "The path is level or leads away, so it never reaches the threshold, for: %(names)s."
    ),
    "trend-unsure": N_(
        "The scatter hides whether the path heads for the threshold at all, so the life has no "
        "upper bound, for: %(names)s."
    ),
    "too-few-readings": N_(
        "This kind of path needs readings at %(fewest)s different times, so there is no life for: "
        "%(names)s."
    ),
    "no-bounds": N_(
        "The path runs through every reading, so nothing measures its error, for: %(names)s. One "
        "more reading would give bounds."
    ),
    "set-aside": N_(
        "This kind of path has no place for a value of 0 or less, nor a power path for time 0. "
        "Such readings are set aside for: %(names)s."
    ),
    "far-extrapolation": N_(
        "The life lies beyond the last reading by more than twice the time that the readings "
        "span, for: %(names)s. It rests on the kind of path, which the bounds take for granted."
    ),
    "poor-path": N_(
        "The readings bend away from this kind of path, so neither the life nor its bounds can be "
        "trusted, for: %(names)s. Look at the chart, and try another path."
    ),
    "shrinking": N_(
        "Under Paris's law a crack only grows, yet the readings fall for: %(names)s. If the value "
        "falls to its threshold, choose another path."
    ),
    "stale": N_(
        "More time has passed since the last measurement than all of them span, for: %(names)s. "
        "Measure again before relying on the remaining life."
    ),
    "unknown-age": N_(
        "The age at the first installation is not known, so the life shown is too short and stays "
        "out of the fleet's law, for: %(names)s."
    ),
    "unknown-origin": N_(
        "A power path depends on the true age, so even the remaining life is in doubt for: "
        "%(names)s."
    ),
    "failed-when-new": N_(
        "No law of life can hold a unit that is past the threshold at time 0, so the fleet's law "
        "leaves out: %(names)s."
    ),
    "suspended": N_(
        "Units without an established life count in the fleet's law as suspensions, at their last "
        "reading or at their life's lower bound if that is later: %(names)s. If they wear more "
        "slowly than the others, the law is pessimistic."
    ),
}


def bends(unit: UnitPath, among: int) -> bool:
    """The more units are tested, the more each must bend, or chance would accuse some."""
    if unit.path is None:
        return False
    at_wall = unit.path.parameters.get("m") in PARIS_EXPONENTS and unit.status is Status.HEADING
    return at_wall or (unit.path.bend_p is not None and unit.path.bend_p < _BY_CHANCE / among)


def path_notes(units: Sequence[UnitPath], criterion: Criterion, guessed: bool) -> Iterator[Note]:
    outlooks: dict[str, Callable[[UnitPath], object]] = {
        "past-threshold": lambda unit: unit.status is Status.PAST,
        "never-reaches": lambda unit: unit.status is Status.NEVER,
        "trend-unsure": lambda unit: unit.status is Status.UNSURE,
        "too-few-readings": lambda unit: unit.status is Status.TOO_FEW,
        "no-bounds": lambda unit: unit.is_bare,
        "stale": _is_stale,
    }
    in_service = [unit for unit in units if unit.age is not None]
    for code, test in outlooks.items():
        yield from _naming(code, in_service, test, fewest=FEWEST_READINGS[criterion.model])
    tests: dict[str, Callable[[UnitPath], object]] = {
        "set-aside": lambda unit: unit.set_aside,
        "far-extrapolation": lambda unit: unit.reach > FAR,
        "poor-path": lambda unit: bends(unit, len(units)),
        "shrinking": lambda unit: criterion.model == "paris" and unit.value[-1] < unit.value[0],
    }
    for code, test in tests.items():
        yield from _naming(code, units, test)
    if guessed and 2 * sum(unit.status is Status.NEVER for unit in units) > len(units):
        text = _(
            "Most paths lead away from the threshold. Check its value, or give %(name)s if the "
            "units were past it from their first reading.",
            name=field_name("direction"),
        )
        yield Note("check-threshold", text)
    p_value = wander_p([unit.path for unit in units if unit.path])
    if p_value is not None and p_value < _BY_CHANCE:
        text = _(
            "Readings stay on one side of their path for longer than chance explains. The bounds "
            "of a unit's life take their errors to be independent, so they are too narrow."
        )
        yield Note("wandering", text)
    if 2 * sum(len(np.unique(unit.time)) for unit in units) <= sum(len(u.time) for u in units):
        text = _(
            "Most times have several readings of one unit. If these are copies, or different "
            "units or places under one name, the bounds are wrong."
        )
        yield Note("repeated-times", text)


def _is_stale(unit: UnitPath) -> bool:
    if unit.age is None or unit.status in (Status.PAST, Status.TOO_FEW):
        return False
    return unit.age - unit.last > unit.last - float(unit.time[0])


def age_notes(units: Sequence[UnitPath], paths: Paths, model: str) -> Iterator[Note]:
    for code in ("unknown-age", "unknown-origin") if model == "power" else ("unknown-age",):
        yield from _naming(code, units, lambda unit: unit.name in paths.unknown_ages)


def law_notes(units: Sequence[UnitPath], sample: Sample, law: FittedLaw | None) -> Iterator[Note]:
    if law is None:
        if len(units) > 1:
            text = _("The fleet has no law of life: that needs two lives or more that differ.")
            yield Note("no-law", text, warning=False)
        return
    yield from _naming("failed-when-new", units, lambda u: u.counted.failed and not u.counted.time)
    yield from _naming("suspended", units, lambda unit: not unit.counted.failed)
    poor_fit = _("The units’ lives depart from the fleet’s law by more than chance explains.")
    for note in fit_notes(sample, [law], None):
        if note.code in _LAW_NOTES:
            yield Note(note.code, poor_fit, note.warning) if note.code == "poor-fit" else note
    text = _(
        "The fleet's law takes the lives read off the paths as if they had been observed. Their "
        "own error adds to its spread, and it covers no other way of failing."
    )
    yield Note("pseudo-lives", text, warning=False)


def _naming(
    code: str, units: Sequence[UnitPath], test: Callable[[UnitPath], object], **values: object
) -> Iterator[Note]:
    if names := [unit.name for unit in units if test(unit)]:
        listed = some_of(names)
        if listed.endswith("…"):
            listed = _("%(names)s (%(count)s in all)", names=listed, count=len(names))
        yield Note(code, _(_SENTENCES[code], names=listed, **values), code != "past-threshold")

"""What each unit's readings say of its life, and how it counts in the fleet's law."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from rexdb import limits
from rexdb.stats import Quantity
from rexdb.stats.results import Floats
from rexdb.stats.testing.degradation import Path, fit_path, usable
from rexdb.studies.testing.paths import Paths

# How a unit counts in the law is settled at this confidence, so the law is the same at any other.
_SETTLED_AT = 0.95


class Status(StrEnum):
    HEADING = "heading"  # for the threshold
    UNSURE = "unsure"  # as far as the scatter lets one tell
    NEVER = "never"
    TOO_FEW = "too-few"
    PAST = "past"  # its last reading is at or beyond the threshold


@dataclass(frozen=True)
class Criterion:
    model: str
    threshold: float
    rising: bool

    def is_past(self, values: Floats) -> np.ndarray:
        return values >= self.threshold if self.rising else values <= self.threshold

    def path(self, time: Floats, value: Floats, confidence: float) -> Path | None:
        kept = usable(self.model, time, value)
        return fit_path(
            self.model, time[kept], value[kept], self.threshold, self.rising, confidence
        )


@dataclass(frozen=True)
class Counted:
    """A life as a law takes it. A failure with `last_ok` lies between that age and `time`."""

    time: float
    failed: bool
    last_ok: float = np.nan


@dataclass(frozen=True, eq=False)
class UnitPath:
    """`age` is what `remaining` counts from, and None once the unit has left service."""

    name: str
    time: Floats
    value: Floats
    path: Path | None
    status: Status
    life: Quantity
    age: float | None
    counted: Counted
    set_aside: int

    @property
    def last(self) -> float:
        return float(self.time[-1])

    @property
    def remaining(self) -> Quantity:
        if self.age is None:
            return Quantity(None)
        if self.status is Status.PAST:
            return Quantity(0)
        ends = (self.life.value, self.life.lower, self.life.upper)
        return Quantity(*(None if end is None else max(end - self.age, 0) for end in ends))

    @property
    def is_bare(self) -> bool:
        """Its path has no reading to spare, so nothing measures the scatter."""
        return self.status is Status.HEADING and not (self.path and self.path.bounded)

    @property
    def reach(self) -> float:
        """How far past the last reading the life lies, in spans of the readings."""
        if self.status is not Status.HEADING or self.life.value is None:
            return 0.0
        return (self.life.value - self.last) / (self.last - float(self.time[0]))


def readings_by_unit(paths: Paths) -> dict[str, tuple[Floats, Floats]]:
    grouped = defaultdict(list)
    for name, time, value in paths.rows:
        grouped[name].append((time, value))
    tables = {
        name: np.array(sorted(rows, key=lambda row: row[0]), float)
        for name, rows in grouped.items()
    }
    return {name: (table[:, 0], table[:, 1]) for name, table in tables.items()}


def unit_paths(paths: Paths, criterion: Criterion, confidence: float) -> Iterator[UnitPath]:
    for name, (time, value) in readings_by_unit(paths).items():
        path = criterion.path(time, value, confidence)
        status, life, counted = _judge(criterion, time, value, path)
        if confidence != _SETTLED_AT:
            counted = _judge(criterion, time, value, criterion.path(time, value, _SETTLED_AT))[2]
        age = float(time[-1]) if paths.ages_today is None else paths.ages_today.get(name)
        # A power path starts from the origin, so that reading is on it already.
        on_path = (time == 0) & (value == 0) & (criterion.model == "power")
        set_aside = int((~usable(criterion.model, time, value) & ~on_path).sum())
        yield UnitPath(name, time, value, path, status, life, age, counted, set_aside)


def _judge(
    criterion: Criterion, time: Floats, value: Floats, path: Path | None
) -> tuple[Status, Quantity, Counted]:
    last, past = float(time[-1]), criterion.is_past(value)
    if past[time == last].any():
        return Status.PAST, *_crossed(time, past, path)
    if path is None:
        return Status.TOO_FEW, Quantity(None), Counted(last, False)
    life = path.life
    survived = Counted(min(max(life.lower or 0, last), limits.LARGEST_AGE), False)
    if life.value is None or life.value > limits.LARGEST_AGE:
        return Status.NEVER, Quantity(None, life.lower), survived
    # A path that crosses before the readings begin, while the last is sound, tells nothing.
    if life.value <= time[0]:
        return Status.UNSURE, Quantity(None), Counted(last, False)
    if path.bounded and life.upper is None:
        return Status.UNSURE, life, survived
    return Status.HEADING, life, Counted(life.value, True)


def _crossed(time: Floats, past: np.ndarray, path: Path | None) -> tuple[Quantity, Counted]:
    """The path's own crossing if it lies among the readings, or else the readings around it."""
    life = path.life if path else Quantity(None)
    established = path is not None and (life.upper is not None or not path.bounded)
    # Scatter alone can put the last reading past the threshold a little before the path.
    latest = time[-1] + np.diff(np.unique(time))[-1:].sum() / 2
    if established and life.value is not None and time[0] < life.value <= latest:
        return life, Counted(life.value, True)
    sound = time[~past & (time < time[-1])]
    if not len(sound):
        return Quantity(None, None, time[0]), Counted(float(time[0]), True, 0.0)
    before, after = float(sound[-1]), float(time[time > sound[-1]][0])
    return Quantity(None, before, after), Counted(after, True, before)

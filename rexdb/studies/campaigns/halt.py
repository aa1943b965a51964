"""The limits that the steps of a HALT have found."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from rexdb.records.models import HaltStep
from rexdb.text import key

_WORKS, _OPERATING, _DESTRUCT = "works", "operating-limit", "destruct-limit"


@dataclass(frozen=True)
class Limits:
    """Of one stress, in one unit. Each is the step that sets it, if there is one."""

    stress: str
    level_unit: str | None
    works: HaltStep | None
    operating: HaltStep | None
    destruct: HaltStep | None


@dataclass(frozen=True)
class HaltResult:
    steps: Sequence[HaltStep]
    limits: Sequence[Limits]

    @property
    def weaknesses(self) -> list[HaltStep]:
        return [step for step in self.steps if step.weakness or step.corrective_action]

    @property
    def uncorrected(self) -> list[HaltStep]:
        return [step for step in self.weaknesses if not step.corrective_action]


def find_limits(steps: Sequence[HaltStep]) -> HaltResult:
    """Levels in different units are never set against each other."""
    ladders = defaultdict(list)
    for step in steps:
        ladders[step.kind, key(step.level_unit or ""), step.level is None].append(step)
    return HaltResult(steps, [_limits(ladder) for ladder in ladders.values()])


def _limits(ladder: Sequence[HaltStep]) -> Limits:
    operating = _mildest_standing(ladder, _OPERATING, [_WORKS])
    destruct = _mildest_standing(ladder, _DESTRUCT, [_WORKS, _OPERATING])
    # What one unit bore says little once another has given way under less.
    ceiling = min((_harshness(step) for step in (operating, destruct) if step), default=None)
    borne = [
        step
        for step in ladder
        if step.outcome == _WORKS and (ceiling is None or _harshness(step) < ceiling)
    ]
    works = max(borne, key=_harshness, default=None)
    return Limits(ladder[0].kind, ladder[0].level_unit, works, operating, destruct)


def _mildest_standing(
    ladder: Sequence[HaltStep], outcome: str, better: Collection[str]
) -> HaltStep | None:
    """A limit no longer stands once a later step has done better at that level or beyond."""
    standing: list[HaltStep] = []
    for step in ladder:
        if step.outcome == outcome:
            standing.append(step)
        elif step.outcome in better:
            standing = [limit for limit in standing if _harshness(limit) > _harshness(step)]
    return min(standing, key=_harshness, default=None)


def _harshness(step: HaltStep) -> float:
    level = step.level or 0.0
    return -level if step.kind == "cold" else level

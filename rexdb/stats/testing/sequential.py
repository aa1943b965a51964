"""Wald's sequential test. Its progress is the passes so far, or the accumulated time."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

# A path that lands exactly on a line has crossed it, whatever the rounding.
_ON_THE_LINE = 1 - 1e-10


class Decision(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    CONTINUE = "continue"


@dataclass(frozen=True, slots=True)
class Step:
    """Where a test stands. `failed` tells whether a failure brought it there."""

    progress: float
    failures: int
    log_ratio: float
    decision: Decision
    failed: bool = False


@dataclass(frozen=True, slots=True)
class WaldTest:
    """The log ratio gains `per_failure` at a failure, and loses `per_progress` a pass or hour."""

    per_failure: float
    per_progress: float
    accept: float
    reject: float
    timed: bool

    @classmethod
    def on_passes(cls, desired: float, minimum: float, alpha: float, beta: float) -> Self:
        gap = desired - minimum
        weights = math.log1p(gap / (1 - desired)), math.log1p(gap / minimum)
        return cls(*weights, *_limits(alpha, beta), timed=False)

    @classmethod
    def on_time(cls, good: float, bad: float, alpha: float, beta: float) -> Self:
        weights = math.log(good / bad), (good - bad) / good / bad
        return cls(*weights, *_limits(alpha, beta), timed=True)

    def step(self, progress: float, failures: int, *, failed: bool = False) -> Step:
        ratio = failures * self.per_failure - progress * self.per_progress
        decision = Decision.CONTINUE
        if ratio >= self.reject * _ON_THE_LINE:
            decision = Decision.REJECT
        elif ratio <= self.accept * _ON_THE_LINE:
            decision = Decision.ACCEPT
        return Step(progress, failures, ratio, decision, failed)

    def failures_on(self, limit: float, progress: float) -> float:
        """The height of the line on which the log ratio is `limit`."""
        return (limit + progress * self.per_progress) / self.per_failure

    def accepts_from(self, failures: int) -> float:
        """The least progress that accepts with so many failures."""
        if self.timed:
            return self._progress_on(self.accept, failures)
        return math.ceil(self._progress_on(self.accept * _ON_THE_LINE, failures))

    def rejects_before(self, failures: int) -> float:
        """The progress from which so many failures no longer reject."""
        last = self._progress_on(self.reject * _ON_THE_LINE, failures)
        return last if self.timed else math.floor(last) + 1

    def failures_to_reject(self, progress: float) -> int:
        return math.ceil(self.failures_on(self.reject * _ON_THE_LINE, progress))

    def _progress_on(self, limit: float, failures: int) -> float:
        return (failures * self.per_failure - limit) / self.per_progress


def _limits(alpha: float, beta: float) -> tuple[float, float]:
    return math.log(beta / (1 - alpha)), math.log((1 - beta) / alpha)


def follow_results(test: WaldTest, failed: Iterable[bool]) -> list[Step]:
    """A step for each result in order, up to the first that decides. Later ones get none."""
    steps: list[Step] = []
    passes = failures = 0
    for has_failed in failed:
        passes, failures = passes + (not has_failed), failures + has_failed
        steps.append(test.step(passes, failures, failed=has_failed))
        if steps[-1].decision is not Decision.CONTINUE:
            break
    return steps


def follow_times(test: WaldTest, failure_times: Iterable[float], exposure: float) -> list[Step]:
    """A step for each failure, at its accumulated time, up to the first crossing of a line.

    A last step that is no failure marks where the accept line was met, or else `exposure`.
    """
    steps: list[Step] = []
    for time in failure_times:
        if test.step(time, len(steps)).decision is Decision.ACCEPT:
            exposure = time
            break
        steps.append(test.step(time, len(steps) + 1, failed=True))
        if steps[-1].decision is Decision.REJECT:
            return steps
    if exposure > (steps[-1].progress if steps else 0):
        steps.append(test.step(min(exposure, test.accepts_from(len(steps))), len(steps)))
    return steps

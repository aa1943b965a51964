"""Two systems at the same time, and how far the second is from the first."""

from dataclasses import dataclass, replace

import numpy as np

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.stats.results import Floats, Quantity
from rexdb.stats.systems.prediction import quantities
from rexdb.studies.systems.clocks import Clock
from rexdb.studies.systems.predicting import SystemResult


@dataclass(frozen=True)
class Comparison:
    """`gains` are in reliability, at each time. Their bounds pair the draws of the two."""

    before: SystemResult
    after: SystemResult
    gains: tuple[Quantity, ...]


def compared(before: SystemResult, after: SystemResult) -> Comparison:
    """At the times of the first, unless time does nothing to it."""
    hours = Clock.named(None, "hours")
    first, second = before.model.clock or hours, after.model.clock or hours
    if before.model.timed and after.model.timed and not first.same_as(second):
        text = _(
            "One system counts in %(first)s and the other in %(second)s. Give both the same clock "
            "and unit.",
            first=first.words,
            second=second.words,
        )
        raise Invalid("compare", text)
    times = after.times if before.prediction.is_timeless else before.times
    before, after = _at(before, times), _at(after, times)
    draws = min(filter(None, (before.prediction.draws, after.prediction.draws)), default=0)

    def gain(drawn: slice | None) -> Floats:
        was, now = (r.model.system.cumulative_hazard(np.array(times), drawn) for r in both)
        gained: Floats = np.expm1(-now) - np.expm1(-was)
        return np.where(abs(gained) <= -1e-12 * np.expm1(-was), 0.0, gained)

    both = before, after
    drawn = gain(slice(draws)) if draws else None
    return Comparison(before, after, quantities(gain(None)[0], drawn, before.options.confidence))


def _at(result: SystemResult, times: tuple[float, ...]) -> SystemResult:
    if result.times == times:
        return result
    return replace(result.options, at=times).evaluate(result.model, result.simulated)

"""A system's answer in a few sentences."""

import math

from rexdb.figures import percent
from rexdb.i18n import _
from rexdb.reports.systems.wording import chance, chance_range, named
from rexdb.studies.notes import some_of
from rexdb.studies.systems import SystemResult


def headline(result: SystemResult) -> str:
    reliability = result.prediction.reliability[0]
    share, time = chance(reliability.value), result.model.unit.of(result.times[0], 6)
    if result.prediction.is_timeless:
        sentences = [_("The chance that the system works is %(share)s.", share=share)]
    elif not result.model.clock:
        text = _("The chance that the system lasts to the time %(time)s is %(share)s.")
        sentences = [text % {"time": time, "share": share}]
    else:
        text = _("The chance that the system lasts %(time)s is %(share)s.")
        sentences = [text % {"time": time, "share": share}]
    if bounds := chance_range(reliability):
        text = _(
            "The records support %(bounds)s, at %(confidence)s confidence.",
            bounds=bounds,
            confidence=percent(result.options.confidence),
        )
        sentences.append(text)
    if result.unwatched.times[0]:
        sentences.append(_("This rests on ages that the records hardly cover."))
    return " ".join([*sentences, *_advice(result)])


def best_to_improve(result: SystemResult) -> list[str]:
    """The blocks that tie for the largest improvement."""
    best = max(each.improvement for each in result.importance.values())
    return [
        name
        for name, each in result.importance.items()
        if best > 0 and math.isclose(each.improvement, best, rel_tol=1e-4)
    ]


def _advice(result: SystemResult) -> list[str]:
    names = best_to_improve(result)
    if not names or len(result.importance) == 1:
        return []
    gain = result.importance[names[0]].improvement
    reached = chance((result.prediction.reliability[0].value or 0) + gain)
    values = {"names": some_of(named(result, name) for name in names), "share": reached}
    if len(names) == 1:
        text = _("Improve %(names)s first: if it never failed, the estimate would be %(share)s.")
    else:
        text = _(
            "Improve one of %(names)s first: if it never failed, the estimate would be %(share)s."
        )
    return [text % values]

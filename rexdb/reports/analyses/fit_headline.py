"""A fit's answer in a sentence or two, claiming only what its bounds support."""

from collections.abc import Sequence

from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.layout import with_bounds
from rexdb.studies.fit import FitResult
from rexdb.studies.fitted_law import LAW_NAMES, FittedLaw
from rexdb.studies.notes import FEW_FAILURES, some_of
from rexdb.studies.study import GroupResult

_MOST_CONTRASTED = 12


def headline(result: FitResult) -> str:
    weibull = result.law("weibull")
    return " ".join(filter(None, [_ageing(result, weibull) if weibull else "", _life(result)]))


def _ageing(result: FitResult, weibull: FittedLaw) -> str:
    shape = weibull.fit.parameters["shape"]
    if shape.lower is None or shape.upper is None:
        return ""
    facts = {name: figure(getattr(shape, name), 3) for name in ("value", "lower", "upper")}
    evidence = _("Weibull shape %(value)s, between %(lower)s and %(upper)s.", **facts)
    repaired = result.sample.has_repeats
    if result.curving and min(result.curving.test.shapes) < 1 < max(result.curving.test.shapes):
        return _("No single shape tells how these age: the Weibull plot curves.")
    if shape.lower > 1:
        claim = _("Failures grow more frequent with age.") if repaired else _("These wear out.")
    elif shape.upper >= 1:
        claim = _("The data do not show whether age matters.")
    elif repaired or weibull.mean.extrapolated:
        claim = _("Over the ages watched, older units fail less often than younger ones.")
    else:
        claim = _("These fail young, and the survivors fail less often.")
    return f"{claim} {evidence}"


def _life(result: FitResult) -> str:
    best, unit = result.laws[0], result.sample.scope.unit
    life = next((life for life in best.b_lives if not life.extrapolated), None)
    if not best.fit.failures and best.b_lives:
        return _(
            "Nothing has failed. With this shape, no more than %(share)s should fail by %(age)s.",
            share=percent(best.b_lives[0].asked / 100),
            age=unit.of(best.b_lives[0].quantity.lower),
        )
    if life is None:
        return _("No life is quoted: it would rest on ages at which almost nothing was watched.")
    facts = {
        "share": percent(life.asked / 100),
        "age": with_bounds(life.quantity, unit),
        "law": best.name,
    }
    if result.sample.has_repeats:
        return _(
            "%(law)s fit: if all are alike, %(share)s have a first failure by %(age)s.", **facts
        )
    return _("%(law)s fit: %(share)s fail by %(age)s.", **facts)


def contrast(groups: Sequence[GroupResult[FitResult]]) -> str:
    return _lives_apart(groups) or _ageing_apart(groups)


def _ageing_apart(groups: Sequence[GroupResult[FitResult]]) -> str:
    """Where groups age in opposite ways, the shape of all together is that of none."""
    if len(groups) > _MOST_CONTRASTED:
        return ""
    shapes = [
        (group.label, law.fit.parameters["shape"])
        for group in groups
        if (law := group.result.law("weibull")) and law.fit.failures >= FEW_FAILURES
    ]
    rising = [label for label, shape in shapes if (shape.lower or 0) > 1]
    falling = [label for label, shape in shapes if shape.upper is not None and shape.upper < 1]
    if not (rising and falling):
        return ""
    return _(
        "The groups do not age alike. Over the ages watched, failures grow more frequent with age "
        "for %(rising)s, and rarer for %(falling)s.",
        rising=some_of(rising),
        falling=some_of(falling),
    )


def _lives_apart(groups: Sequence[GroupResult[FitResult]]) -> str:
    """The two groups furthest apart, if their bounds part and the records reach both lives."""
    options, unit = groups[0].result.options, groups[0].result.sample.scope.unit
    lives = [
        (law.b_lives[0].quantity, group.label)
        for group in groups
        if (law := group.result.law(options.common_law)) and law.b_lives
        if not law.b_lives[0].extrapolated and law.b_lives[0].quantity.upper is not None
    ]
    # Among very many groups, some two will part by chance.
    if not 2 <= len(lives) <= _MOST_CONTRASTED:
        return ""
    short, short_label = min(lives, key=lambda life: life[0].upper or 0)
    long, long_label = max(lives, key=lambda life: life[0].lower or 0)
    if (short.upper or 0) >= (long.lower or 0):
        return ""
    return _(
        "The groups differ: %(share)s fail by %(short)s for %(first)s, and by %(long)s for "
        "%(second)s (%(law)s fits).",
        law=_(LAW_NAMES[options.common_law]),
        share=percent(options.b_lives[0] / 100),
        short=unit.of(short.value),
        first=short_label,
        long=unit.of(long.value),
        second=long_label,
    )

"""What a regression says about how far it can be trusted."""

import math
from collections.abc import Iterator, Sequence

from rexdb import stats
from rexdb.i18n import _
from rexdb.stats.regression.result import exponentiated
from rexdb.studies.factors import Factor
from rexdb.studies.law_notes import too_many_parameters
from rexdb.studies.notes import Note, some_of
from rexdb.studies.sample import Sample
from rexdb.studies.study import side_notes

_FAILURES_PER_CODE = 5


def regression_notes(
    sample: Sample, fit: stats.Regression, factors: Sequence[Factor]
) -> tuple[Note, ...]:
    return (
        *sample.notes,
        *side_notes(fit.side),
        *(note for factor in factors for note in (*_unfailed(factor), *_shapes(factor))),
        *_few_failures(sample, fit, factors),
        *_unbounded(fit, factors),
        *_extrapolated(sample, fit, factors),
        *_unseen_reference(sample, fit),
    )


def _unfailed(factor: Factor) -> Iterator[Note]:
    name = factor.attribute.label
    if factor.reference and not factor.reference_failures:
        text = _(
            "The reference of %(name)s, %(code)s, has no failure. So ratios to it have no "
            "estimate, only a one-sided upper bound, and its own life is unknown. Choose another "
            "reference (--reference).",
            name=name,
            code=factor.reference.label,
        )
        yield Note("reference-without-failures", text)
    if codes := [
        each.term.label for each in factor.ratios if each.term and not each.effect.failures
    ]:
        text = _(
            "No failure was seen for these values of %(name)s: %(codes)s. Their ratios have no "
            "estimate, only a one-sided lower bound.",
            name=name,
            codes=some_of(codes),
        )
        yield Note("level-without-failures", text, warning=False)


def _shapes(factor: Factor) -> Iterator[Note]:
    if factor.shapes_differ:
        text = _(
            "The values of %(name)s do not share one shape, as a regression assumes. So no one "
            "ratio holds at every age: fit each on its own (fit --by).",
            name=factor.attribute.label,
        )
        yield Note("shapes-differ", text)


def _few_failures(
    sample: Sample, fit: stats.Regression, factors: Sequence[Factor]
) -> Iterator[Note]:
    if notes := list(too_many_parameters(sample.data.failures, fit.free_parameters)):
        yield from notes
        return
    counted = [(each.term, each.effect.failures) for factor in factors for each in factor.ratios]
    counted += [(factor.reference, factor.reference_failures) for factor in factors]
    if rare := [term.label for term, seen in counted if term and 0 < seen < _FAILURES_PER_CODE]:
        text = _(
            "Some values have fewer than five failures (%(codes)s), so their ratios are rough.",
            codes=some_of(rare),
        )
        yield Note("few-failures", text, warning=False)


def _unbounded(fit: stats.Regression, factors: Sequence[Factor]) -> Iterator[Note]:
    wanted = ("value", fit.side) if fit.side else ("value", "lower", "upper")
    keys = [
        each.key
        for factor in factors
        for each in factor.ratios
        if each.effect.log_ratio.value is not None
        if any(getattr(each.ratio, part) is None for part in wanted)
    ]
    if keys:
        text = _(
            "The data set no limit that could be found to some ratios (%(names)s), so a bound is "
            "missing and the estimate means little.",
            names=some_of(keys),
        )
        yield Note("unbounded", text)


def _extrapolated(
    sample: Sample, fit: stats.Regression, factors: Sequence[Factor]
) -> Iterator[Note]:
    """A ratio matches an age of one group with an age of another, and both should be seen."""
    watched, unit = sample.watched, sample.scope.unit
    if watched is None or watched.first <= 0 or fit.distribution == "exponential":
        return
    span = math.log(watched.last) - math.log(watched.first)
    keys = [
        each.key
        for factor in factors
        for each in factor.ratios
        if abs(each.effect.log_ratio.value or 0) * each.step > span
    ]
    if keys:
        text = _(
            "Units were well watched only between the ages of %(first)s and %(last)s. Some ratios "
            "(%(names)s) are wider than that span, so they rest on the law and not on the records.",
            first=unit.of(watched.first),
            last=unit.of(watched.last),
            names=some_of(keys),
        )
        yield Note("extrapolated", text)


def _unseen_reference(sample: Sample, fit: stats.Regression) -> Iterator[Note]:
    watched, unit = sample.watched, sample.scope.unit
    typical = fit.parameters.get("scale")
    if "mu" in fit.parameters:
        typical = exponentiated(fit.parameters["mu"])
    if watched and typical and typical.value and not watched.covers(typical.value):
        text = _(
            "The law of the reference centres on an age of %(age)s, at which almost nothing was "
            "watched. Do not read it as a life.",
            age=unit.of(typical.value),
        )
        yield Note("extrapolated", text, warning=False)

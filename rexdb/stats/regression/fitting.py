"""Fitting a regression: from lives and their attributes to life ratios and tests."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rexdb.stats.data import LifeData
from rexdb.stats.fitting import fit, usual_bounds
from rexdb.stats.laws import law_named
from rexdb.stats.regression import design
from rexdb.stats.regression.design import MOST_EFFECTS, Coded, NoRegression, Number, Term
from rexdb.stats.regression.model import Model
from rexdb.stats.regression.result import (
    AttributeEffects,
    Effect,
    Regression,
    ShapeTest,
    exponentiated,
)
from rexdb.stats.results import Quantity, Reason, normal_margin

REGRESSION_LAWS = ("exponential", "weibull", "lognormal", "loglogistic")
_FAILURES_FOR_OWN_SHAPE = 10


def regress(
    data: LifeData,
    attributes: Mapping[str, ArrayLike],
    distribution: str = "weibull",
    *,
    references: Mapping[str, Any] | None = None,
    bounds: str | None = None,
    confidence: float = 0.95,
    side: str | None = None,
) -> Regression:
    """Fit ln(life) = mu + the attributes' effects + sigma z, by maximum likelihood.

    Each attribute has a value for every row. Texts are codes, and so are numbers named in
    `references`; a reference that is absent or None is the code with most failures. `bounds` is
    "likelihood" or "wald", by default as for `fit`. Raises NoRegression, with the cause.
    """
    if distribution not in REGRESSION_LAWS:
        laws = ", ".join(REGRESSION_LAWS)
        raise ValueError(f"distribution must be one of {laws}, not {distribution!r}")
    if bounds not in (None, "likelihood", "wald"):
        raise ValueError(f"bounds must be likelihood or wald, not {bounds!r}")
    margin, law = normal_margin(confidence, side), law_named(distribution)
    terms = _terms(data, attributes, references or {})
    data, found = data.compact(), {}
    with np.errstate(all="ignore"):
        model = Model(data, law, terms, bounds == "likelihood", margin)
        bounds = bounds or usual_bounds(data.failures, model.log_sigma_error)
        model.by_likelihood = bounds == "likelihood"
        for term in terms:
            effects = tuple(
                Effect(code, failures, log_ratio.on_side(side))
                for code, failures, log_ratio in _effects(model, term, data.failures, confidence)
            )
            found[term.name] = _with_tests(model, data, term, distribution, effects)
        parameters = {
            name: value.on_side(side) for name, value in _parameters(model, distribution).items()
        }
    free = len(parameters) + sum(map(_width, terms))
    return Regression(
        distribution, bounds, confidence, side, found, parameters, model.log_likelihood, free
    )


def _terms(
    data: LifeData, attributes: Mapping[str, ArrayLike], references: Mapping[str, Any]
) -> list[Term]:
    columns = {name: _checked(name, values, len(data)) for name, values in attributes.items()}
    if not columns or "" in columns:
        raise ValueError("attributes must hold at least one, each with a name")
    if strays := references.keys() - columns.keys():
        raise ValueError(f"{min(strays)} has a reference, but is not among the attributes")
    if not data.failures:
        raise NoRegression(Reason.NO_FAILURE)
    kept, compact = data.informative, data.compact()
    terms: list[Term] = [
        design.number(name, values[kept], compact)
        if values.dtype.kind in "iuf" and name not in references
        else design.coded(name, values[kept], compact, references.get(name))
        for name, values in columns.items()
    ]
    if sum(map(_width, terms)) > MOST_EFFECTS:
        raise NoRegression(Reason.TOO_MANY_LEVELS, [max(terms, key=_width).name])
    return terms


def _checked(name: str, values: ArrayLike, rows: int) -> np.ndarray:
    column = np.asarray(values)
    if column.shape != (rows,):
        raise ValueError(f"{name} must be a flat list of {rows} values, one per row")
    missing = np.zeros(rows, dtype=bool)
    if column.dtype.kind == "f":
        missing = ~np.isfinite(column)
    elif column.dtype.kind == "O":
        missing = np.array([value is None or value != value for value in column], dtype=bool)
    if missing.any():
        raise ValueError(f"row {missing.argmax()}: {name} is missing or infinite; set it aside")
    return np.array(column.tolist()) if column.dtype.kind == "O" else column


def _width(term: Term) -> int:
    return 1 if isinstance(term, Number) else len(term.codes) - 1


def _effects(
    model: Model, term: Term, failures: int, confidence: float
) -> Iterator[tuple[Any, int, Quantity]]:
    if isinstance(term, Number):
        yield None, failures, model.per_unit(term)
        return
    for level, code in enumerate(term.codes):
        if level != term.reference:
            yield code, int(term.failures[level]), model.against_reference(term, level, confidence)


def _with_tests(
    model: Model, data: LifeData, term: Term, distribution: str, effects: tuple[Effect, ...]
) -> AttributeEffects:
    if isinstance(term, Number):
        return AttributeEffects(None, 0, effects, model.test(term), None)
    reference, failures = term.codes[term.reference], int(term.failures[term.reference])
    shapes = _shape_test(model, data, term, distribution)
    return AttributeEffects(reference, failures, effects, model.test(term), shapes)


def _parameters(model: Model, distribution: str) -> dict[str, Quantity]:
    mu = model.location()
    if distribution == "exponential":
        return {"rate": exponentiated(mu, -1)}
    if distribution == "weibull":
        return {"shape": exponentiated(model.log_sigma(), -1), "scale": exponentiated(mu)}
    return {"mu": mu, "sigma": exponentiated(model.log_sigma())}


def _shape_test(model: Model, data: LifeData, term: Coded, distribution: str) -> ShapeTest | None:
    """With every effect taken off the ages, does a law for each code beat one law for all?"""
    levels = np.flatnonzero(term.failures >= _FAILURES_FOR_OWN_SHAPE)
    shifts = model.shifts()
    if len(levels) < 2 or distribution == "exponential" or np.abs(shifts).max() > 100:
        return None
    kept, level, pace = data.select(model.rows), term.level[model.rows], np.exp(-shifts)

    def best(rows: np.ndarray) -> tuple[float, float] | None:
        """The log-likelihood, and the shape or sigma."""
        own, by = kept.select(rows), pace[rows]
        try:
            lives = LifeData(own.time * by, own.failed, own.entry * by, own.last_ok * by, own.count)
            law = fit(lives, distribution, bounds="wald")
        except ValueError:  # no estimate, or rounding closed a very short row
            return None
        shape = law.parameters["shape" if distribution == "weibull" else "sigma"].value
        return None if law.log_likelihood is None or not shape else (law.log_likelihood, shape)

    apart = {each: found for each in levels.tolist() if (found := best(level == each))}
    together = best(np.isin(level, list(apart))) if len(apart) > 1 else None
    if together is None:
        return None
    heights, shapes = zip(*apart.values(), strict=True)
    chi2 = max(2 * (sum(heights) - together[0]), 0.0)
    return ShapeTest(chi2, len(apart) - 1, max(shapes) / min(shapes))

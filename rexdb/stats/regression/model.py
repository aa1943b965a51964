"""A regression at its maximum, and the bounds and tests that follow from it."""

import math
from collections.abc import Sequence

import numpy as np

from rexdb.stats.data import LifeData
from rexdb.stats.laws import Law
from rexdb.stats.regression import profile
from rexdb.stats.regression.design import Coded, Design, NoRegression, Number, Term
from rexdb.stats.regression.likelihood import AgeScale, Likelihood
from rexdb.stats.regression.newton import highest, maximum
from rexdb.stats.regression.result import ChiSquare
from rexdb.stats.results import Flags, Floats, Quantity, Reason

# A log ratio past this is no bound: a float could not hold the ratio.
_FARTHEST_LOG = 700.0


class Model:
    """The best life for a code without failures is endless, where its rows add exactly 0 to the
    log-likelihood. So they are left out of the fit, and come back for their own bound and test.

    Bounds lie `margin` standard errors away. The caller silences numpy.
    """

    def __init__(
        self,
        data: LifeData,
        law: Law,
        terms: Sequence[Term],
        by_likelihood: bool,
        margin: float,
    ) -> None:
        self._data, self._law, self._terms = data, law, terms
        self.by_likelihood, self._margin = by_likelihood, margin
        self.rows = self._rows_without(terms)
        self._scale = AgeScale.of(data.select(self.rows), law)
        self._likelihood = self._likelihood_of(terms, self.rows)
        self._design = self._likelihood.design
        if names := self._design.confounded():
            if len(names) == 1:  # it varies only along with a code that has no failure
                names += [t.name for t in terms if isinstance(t, Coded) and not t.failures.all()]
            raise NoRegression(Reason.CONFOUNDED, dict.fromkeys(names))
        self._peak, self._covariance = maximum(self._likelihood)
        self.log_likelihood = self._peak.value

    def location(self) -> Quantity:
        """mu, at the references and with every number at 0."""
        contrast = np.eye(self._design.width)[0]
        for term in self._terms:
            if isinstance(term, Number):
                contrast -= _column(self._design, term, None) * term.centre / term.unit
            elif term.failures[term.reference]:
                contrast += _column(self._design, term, term.reference)
            else:
                return Quantity(None)
        return self._contrast(contrast, self._scale.spread, self._scale.centre)

    @property
    def log_sigma_error(self) -> float:
        return math.sqrt(self._covariance[-1, -1]) / float(self._peak.parameters[-1])

    def log_sigma(self) -> Quantity:
        slope, error = float(self._peak.parameters[-1]), self.log_sigma_error
        held = profile.holding_log_slope(self._likelihood)
        found = self._with_bounds(held, math.log(slope), error, _FARTHEST_LOG)
        return _rescaled(found, -1, math.log(self._scale.spread))

    def per_unit(self, term: Number) -> Quantity:
        return self._contrast(_column(self._design, term, None), self._scale.spread / term.unit)

    def against_reference(self, term: Coded, level: int, confidence: float) -> Quantity:
        """The log life ratio of a level."""
        seen, reference_seen = term.failures[level] > 0, term.failures[term.reference] > 0
        if seen and reference_seen:
            contrast = _column(self._design, term, level)
            contrast -= _column(self._design, term, term.reference)
            return self._contrast(contrast, self._scale.spread)
        if reference_seen:
            return Quantity(None, self._least_advantage(term, level, term.reference, confidence))
        least = self._least_advantage(term, term.reference, level, confidence) if seen else None
        return Quantity(None, None, None if least is None else -least)

    def shifts(self) -> Floats:
        """How far the attributes move the log life of each row in the fit."""
        parameters = self._peak.parameters
        shift = self._design.times(np.append(0.0, parameters[1:-1]))
        return np.asarray(shift * self._scale.spread / parameters[-1])

    def test(self, term: Term) -> ChiSquare | None:
        """The likelihood-ratio test of the model without this term."""
        others = [other for other in self._terms if other is not term]
        rows = self._rows_without(others)
        df = 1 if isinstance(term, Number) else len(np.unique(term.level[rows])) - 1
        point, settled = highest(self._likelihood_of(others, rows))
        chi2 = 2 * (self.log_likelihood - point.value)
        return ChiSquare(max(chi2, 0.0), df) if settled and df and chi2 > -1e-4 else None

    def _rows_without(self, terms: Sequence[Term]) -> Flags:
        """The rows that have none of these terms' codes without failures."""
        rows = np.ones(len(self._data), dtype=bool)
        for term in terms:
            if isinstance(term, Coded):
                rows &= term.failures[term.level] > 0
        return rows

    def _likelihood_of(self, terms: Sequence[Term], rows: Flags) -> Likelihood:
        return Likelihood(self._data.select(rows), self._law, Design(terms, rows), self._scale)

    def _contrast(self, contrast: Floats, factor: float, offset: float = 0.0) -> Quantity:
        """offset + factor x contrast . a / slope."""
        parameters = self._peak.parameters
        value = float(contrast @ parameters[:-1] / parameters[-1])
        gradient = np.append(contrast, -value) / parameters[-1]
        error = math.sqrt(max(gradient @ self._covariance @ gradient, 0))
        held = profile.holding_contrast(self._likelihood, contrast)
        limit = _FARTHEST_LOG / self._scale.spread * float(np.abs(contrast).max())
        return _rescaled(self._with_bounds(held, value, error, limit), factor, offset)

    def _with_bounds(
        self, held: profile.Held, value: float, error: float, limit: float
    ) -> Quantity:
        reach, peak = self._margin * error, self._peak
        if not self.by_likelihood:
            return Quantity(value, value - reach, value + reach)
        lower, upper = (
            profile.bound(held, peak, value, step, peak.value, self._margin, limit)
            for step in (-reach, reach)
        )
        return Quantity(value, lower, upper)

    def _least_advantage(
        self, term: Coded, unfailed: int, other: int, confidence: float
    ) -> float | None:
        """The least log ratio of a level without failures to another: that at which seeing none
        has probability 1 - confidence, with all else free to make the best of it."""
        others = [each for each in self._terms if each is not term]
        own = self._rows_without(others) & (term.level == unfailed)
        if not own.any():
            return None
        likelihood = self._likelihood_of(self._terms, self.rows | own)
        new = likelihood.design.owners.index((term.name, unfailed))
        contrast = _column(likelihood.design, term, unfailed)
        contrast -= _column(likelihood.design, term, other)
        margin = math.sqrt(-2 * math.log1p(-confidence))
        # Begin with a life so long that these rows cost next to nothing.
        for advantage in 2.0 ** np.arange(12):
            inside = likelihood.at(np.insert(self._peak.parameters, new, advantage))
            if inside.is_sound and self.log_likelihood - inside.value < margin**2 / 20:
                break
        else:
            return None
        slope, spread = inside.parameters[-1], self._scale.spread
        value = float(contrast @ inside.parameters[:-1] / slope)
        held = profile.holding_contrast(likelihood, contrast)
        least = profile.bound(
            held, inside, value, -1 / slope, self.log_likelihood, margin, _FARTHEST_LOG / spread
        )
        return None if least is None else least * spread


def _column(design: Design, term: Term, level: int | None) -> Floats:
    """1 at the column of this level, if it has one."""
    return np.array([owner == (term.name, level) for owner in design.owners], dtype=np.float64)


def _rescaled(quantity: Quantity, factor: float, offset: float) -> Quantity:
    value, lower, upper = (
        None if each is None else offset + factor * each
        for each in (quantity.value, quantity.lower, quantity.upper)
    )
    return Quantity(value, lower, upper) if factor > 0 else Quantity(value, upper, lower)

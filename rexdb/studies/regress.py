"""Which attributes lengthen or shorten life, other things equal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rexdb import stats
from rexdb.errors import Invalid, Refusal
from rexdb.figures import whole
from rexdb.i18n import _, ngettext
from rexdb.stats.regression import MOST_EFFECTS
from rexdb.studies.factors import Factor, factor_of
from rexdb.studies.notes import Note
from rexdb.studies.reasons import explain
from rexdb.studies.regress_notes import regression_notes
from rexdb.studies.sample import Sample, require_failures, usable
from rexdb.studies.source import Attribute, Described, Lives, Source
from rexdb.studies.study import check_ages, check_confidence

# Past this share of the rows or of the failures, what is left may not stand for the whole.
_TOLERATED_MISSING = 0.05
# The notes that may explain a refusal.
_CAUSES = ("missing-values", "read-as-codes")


@dataclass(frozen=True)
class RegressionResult:
    sample: Sample
    fit: stats.Regression
    factors: tuple[Factor, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class RegressOptions:
    """`references` pairs an attribute with the code that its others are measured against."""

    on: tuple[str, ...]
    references: tuple[tuple[str, str], ...] = ()
    distribution: str = "weibull"
    bounds: str | None = None  # by default, as `stats.regress` chooses
    confidence: float = 0.95
    side: str | None = None
    from_age: float = 0.0

    def __post_init__(self) -> None:
        if not self.on:
            raise Invalid("on", _("Name at least one attribute whose effect is to be found."))
        if self.distribution not in stats.REGRESSION_LAWS:
            text = _(
                "A regression multiplies life by a ratio, and is offered for these laws only: "
                "%(laws)s.",
                laws=", ".join(stats.REGRESSION_LAWS),
            )
            raise Invalid("dist", text)
        if self.bounds not in (None, "likelihood", "wald"):
            raise Invalid("bounds", _("The bounds must be likelihood or wald."))
        check_confidence(self.confidence, self.side)
        check_ages("from-age", self.from_age)

    def run(self, source: Source) -> RegressionResult:
        referred = [name for name, _code in self.references]
        # Asked for together, so that the source tells which names mean the same attribute.
        described = source.described([*self.on, *referred], as_codes=referred)
        attributes = {each.code: each for each in described.attributes[: len(self.on)]}
        sample = usable(self._complete(described, list(attributes.values())), self.from_age)
        require_failures(sample)
        columns = {
            code: each.values.loc[sample.rows.index].to_numpy(
                np.float64 if each.codes is None else np.int64
            )
            for code, each in attributes.items()
        }
        references = self._references(described.attributes[len(self.on) :], columns)
        coded = {code: None for code, each in attributes.items() if each.codes is not None}
        try:
            fit = stats.regress(
                sample.data,
                columns,
                self.distribution,
                references=coded | references,
                bounds=self.bounds,
                confidence=self.confidence,
                side=self.side,
            )
        except stats.NoRegression as refusal:
            labels = [attributes[name].label for name in refusal.attributes]
            aside = [note.text for note in sample.notes if note.code in _CAUSES]
            raise Refusal("\n".join([_why_not(refusal.reason, labels), *aside])) from None
        factors = tuple(
            factor_of(each, fit.attributes[code], columns[code], sample.data)
            for code, each in attributes.items()
        )
        return RegressionResult(sample, fit, factors, regression_notes(sample, fit, factors))

    def _complete(self, described: Described, attributes: Sequence[Attribute]) -> Lives:
        """The lives that have a value of every attribute."""
        lives = described.lives
        rows = lives.rows
        missing = np.any([each.values.isna() for each in attributes], axis=0)
        if not missing.any():
            return lives
        notes = _set_aside(usable(lives, self.from_age), attributes)
        return replace(lives, rows=rows[~missing], notes=(*lives.notes, *notes))

    def _references(
        self, referred: Sequence[Attribute], columns: dict[str, np.ndarray]
    ) -> dict[str, int]:
        chosen: dict[str, int] = {}
        for attribute, (_name, typed) in zip(referred, self.references, strict=True):
            assert attribute.codes is not None
            if attribute.code not in columns:
                text = _(
                    "%(name)s has a reference, but is not among the attributes studied (--on).",
                    name=attribute.label,
                )
                raise Invalid("reference", text)
            term = attribute.codes.require(typed, attribute.code)
            place = list(attribute.codes).index(term)
            if place not in columns[attribute.code]:
                text = _(
                    "No life used has the reference %(code)s. Choose another.", code=term.label
                )
                raise Invalid("reference", text)
            if chosen.setdefault(attribute.code, place) != place:
                text = _("%(name)s has two references. Keep one.", name=attribute.label)
                raise Invalid("reference", text)
        return chosen


def _set_aside(everything: Sample, attributes: Sequence[Attribute]) -> Iterator[Note]:
    data = everything.data
    gaps = {each.label: each.values.loc[everything.rows.index].isna() for each in attributes}
    missing = np.any(list(gaps.values()), axis=0)
    if not missing.any():
        return
    rows, failures = int(data.count @ missing), int(data.count @ (missing & data.failed))
    text = ngettext(
        "%(num)s row is set aside because it has no value for %(names)s (failures: %(failures)s).",
        "%(num)s rows are set aside because they have no value for %(names)s (failures: "
        "%(failures)s).",
        rows,
        names=", ".join(label for label, gap in gaps.items() if gap.any()),
        failures=whole(failures),
    )
    share = max(rows / int(data.count.sum()), failures / max(data.failures, 1))
    yield Note("missing-values", text, warning=share > _TOLERATED_MISSING)


def _why_not(reason: stats.Reason, labels: Sequence[str]) -> str:
    if reason in (stats.Reason.NO_FINITE_MAXIMUM, stats.Reason.NOT_CONVERGED):
        return _(
            "The search found no finite parameters of this law that suit these lives best. This "
            "happens with very few failures, and with late entry when failures grow fast rarer "
            "with age. Try the exponential law, or fewer attributes."
        )
    cause = explain(reason)
    if reason == stats.Reason.TOO_MANY_LEVELS:
        cause += " " + _("The limit is %(most)s effects.", most=MOST_EFFECTS)
    return _("%(name)s: %(cause)s", name=", ".join(labels), cause=cause) if labels else cause

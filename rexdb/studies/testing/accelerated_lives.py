"""The lives of an accelerated test, each with the stresses that it ran at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rexdb.errors import Invalid, Refusal
from rexdb.exchange.problems import quoted
from rexdb.figures import figure
from rexdb.i18n import _, ngettext
from rexdb.stats.testing.accelerated import StressedLives
from rexdb.studies.file_attributes import is_numeric
from rexdb.studies.notes import some_of
from rexdb.studies.sample import Sample, usable, whose
from rexdb.studies.source import Attribute, Source
from rexdb.studies.testing.stress_models import check_number, check_stress, condition_text


@dataclass(frozen=True)
class StressedSample:
    """`names` are those of the stresses' columns."""

    sample: Sample
    lives: StressedLives
    model: str
    names: tuple[str, ...]

    def named(self, condition: Sequence[float]) -> str:
        return condition_text(self.model, condition, self.names)


def stressed_sample(source: Source, columns: Mapping[str, str], model: str) -> StressedSample:
    """`columns` gives the column that each option names, the first stress first."""
    for flag, name in columns.items():
        try:
            source.described([name])
        except Invalid as fault:
            raise Invalid(flag, str(fault)) from None
    described = source.described(list(columns.values()))
    if len({each.code for each in described.attributes}) < len(columns):
        raise Invalid("second_stress", _("The two stresses must be in different columns."))
    # A stress is a number by nature, so the doubt whether it holds codes does not arise.
    notes = tuple(note for note in described.lives.notes if note.code != "read-as-number")
    sample = usable(replace(described.lives, notes=notes))
    rows = sample.data.informative
    sample = replace(sample, rows=sample.rows[rows], data=sample.data.compact())
    if not sample.data.failures:
        cause = _(
            "No unit failed, so the effect of stress cannot be fitted. If the model's parameters "
            "are known, the method “stress” turns the test's time into time in use."
        )
        if not len(sample.data):
            cause = _("No life is left to analyse, for the reasons below.")
        raise Refusal("\n".join([cause, *(note.text for note in sample.notes)]))
    pairs = zip(columns, described.attributes, strict=True)
    stresses = np.column_stack([_stresses(flag, each, sample) for flag, each in pairs])
    names = tuple(each.label for each in described.attributes)
    check_stress(model, "stress", float(stresses[:, 0].min()), names[0])
    return StressedSample(sample, StressedLives(sample.data, stresses), model, names)


def _stresses(flag: str, column: Attribute, sample: Sample) -> np.ndarray:
    values = column.values.loc[sample.rows.index].to_numpy(np.float64)
    if words := [term.code for term in column.codes or () if not is_numeric(term.code)]:
        text = _(
            "The column %(name)s must hold only numbers, without a unit, and it holds %(words)s.",
            name=column.label,
            words=some_of(map(quoted, words)),
        )
        raise Invalid(flag, text)
    if column.codes is not None and not np.isnan(values).all():
        text = _("The column %(name)s holds codes, and a stress is a number.", name=column.label)
        raise Invalid(flag, text)
    if (missing := np.isnan(values)).any():
        text = ngettext(
            "%(num)s row has no value for %(name)s (%(where)s). Every unit needs its stress.",
            "%(num)s rows have no value for %(name)s (%(where)s). Every unit needs its stress.",
            int(missing.sum()),
            name=column.label,
            where=whose(sample.rows[missing]),
        )
        raise Invalid(flag, text)
    check_number(flag, float(np.abs(values).max()))
    if values.min() == values.max():
        text = _(
            "There is a single stress level: %(name)s is %(stress)s for every unit. The effect "
            "of a stress shows only between two levels or more.",
            name=column.label,
            stress=figure(values[0], 6),
        )
        raise Invalid(flag, text)
    return values

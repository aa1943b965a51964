"""The features of a signal, and which of them follow wear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from rexdb.errors import Invalid, Refusal
from rexdb.figures import figure, whole
from rexdb.i18n import N_, _, field_name
from rexdb.stats.results import Floats
from rexdb.stats.testing.features import Features, deviations, features
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.feature_ranking import Feature, Ranking, of_snapshots, rank
from rexdb.studies.testing.options import (
    check_not_negative,
    check_positive,
    option,
    unit_named,
    unit_option,
)
from rexdb.studies.testing.signals import LAYOUTS, LEAST_SAMPLES, Signals

_USUAL_BANDS, _MOST_BANDS = 4, 100
_MOST_SNAPSHOTS = 20_000


@dataclass(frozen=True)
class Signal:
    """Without a `sample_rate`, frequencies are in cycles per sample."""

    values: Floats
    sample_rate: float | None
    features: Features


@dataclass(frozen=True)
class FeaturesResult:
    """It has either a `signal` or a `ranking`."""

    options: "FeaturesOptions"
    unit: Unit
    source: Signals
    layout: str
    signal: Signal | None
    ranking: Ranking | None
    notes: tuple[Note, ...]


@dataclass(frozen=True, kw_only=True)
class FeaturesOptions:
    sample_rate: float | None = option(
        N_("Sample rate"), N_("Samples per second, which gives frequencies in Hz."), default=None
    )
    bands: tuple[float, ...] = option(
        N_("Band edges"),
        N_("Rising frequencies, up to half the sample rate. Four equal bands unless given."),
        default=(),
    )
    remove_mean: bool = option(
        N_("Remove the mean"), N_("For a sensor whose zero is offset."), default=False
    )
    layout: str | None = option(
        N_("Layout"),
        N_("What the file holds, where its columns leave a doubt."),
        default=None,
        choices=LAYOUTS,
        folded=True,
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        check_positive("sample_rate", self.sample_rate)
        check_not_negative("bands", *self.bands)
        unit_named(self.unit)
        rising = all(low < high for low, high in pairwise(self.bands))
        if self.bands and not (rising and 2 <= len(self.bands) <= _MOST_BANDS):
            name, most = field_name("bands"), _MOST_BANDS
            text = _(
                "%(name)s must be from 2 to %(most)s rising frequencies.", name=name, most=most
            )
            raise Invalid("bands", text)
        if self.layout is not None and self.layout not in LAYOUTS:
            name, known = field_name("layout"), ", ".join(LAYOUTS)
            raise Invalid(
                "layout", _("%(name)s must be one of: %(known)s.", name=name, known=known)
            )

    def run(self, source: Signals) -> FeaturesResult:
        is_sampled = bool(self.sample_rate or "value" in source.file.table.mapping.columns)
        layout, signal, ranking = self.layout or source.layout(is_sampled), None, None
        if layout == "signal":
            signal, notes = self._signal(source)
        else:
            ranking, notes = self._table(source) if layout == "table" else self._snapshots(source)
            notes += ranking.notes
        unit = unit_named(self.unit)
        return FeaturesResult(self, unit, source, layout, signal, ranking, tuple(notes))

    def _signal(self, source: Signals) -> tuple[Signal, list[Note]]:
        values, own_rate, notes = source.signal()
        rate = self.sample_rate or own_rate
        if own_rate and not self.sample_rate:
            text = _(
                "The rows are read as one signal, and frequencies are per unit of its column of "
                "times: Hz if that is in seconds. If the values are a feature's readings, set "
                "%(layout)s to table.",
                layout=field_name("layout"),
            )
            notes.append(Note("rate-from-times", text))
        values = deviations(values) if self.remove_mean else values
        found = features(values, rate or 1, self._edges(rate))
        notes += [*_signal_notes([found], rate), *source.unused_notes()]
        return Signal(values, rate, found), notes

    def _snapshots(self, source: Signals) -> tuple[Ranking, list[Note]]:
        source.require("time", "value")
        groups = source.rows.groupby(["equipment", "time"])["value"]
        readings = groups.size().reset_index(name="samples")
        _check_snapshots(readings)
        edges, found = self._edges(self.sample_rate), []
        for _when, samples in groups:
            values = samples.to_numpy(float)
            values = deviations(values) if self.remove_mean else values
            found.append(features(values, self.sample_rate or 1, edges))
        notes = [*_signal_notes(found, self.sample_rate), *source.unused_notes()]
        return rank(readings, of_snapshots(found)), notes

    def _table(self, source: Signals) -> tuple[Ranking, list[Note]]:
        source.require("time")
        for flag in ("sample_rate", "bands", "remove_mean"):
            if getattr(self, flag):
                text = _(
                    "The file is read as a column for each feature, where %(name)s has no use. "
                    "Leave it out or, if this is a signal, pick one unit and name its column "
                    "value.",
                    name=field_name(flag),
                )
                raise Invalid(flag, text)
        rows, columns = source.rows, source.columns()
        if not columns:
            raise Refusal(_("The file has no column of numbers beside its times."))
        if (twice := rows.duplicated(["equipment", "time"])).any():
            text = _(
                "Line %(line)s repeats a time of its unit. Keep one row for each, or name the "
                "units in a column equipment. If these are snapshots, name their column value.",
                line=rows["line"][twice].iloc[0],
            )
            raise Refusal(text)
        found = [Feature(name, name, values) for name, values in columns.items()]
        return rank(rows, found), list(source.unused_notes(tuple(columns)))

    def _edges(self, rate: float | None) -> list[float]:
        highest = (rate or 1) / 2
        if self.bands and not rate:
            text = _("Bands need %(name)s.", name=field_name("sample_rate"))
            raise Invalid("sample_rate", text)
        if self.bands and self.bands[-1] > highest * (1 + 1e-9):
            text = _(
                "The samples show no frequency above half their rate, %(highest)s. End the bands "
                "there.",
                highest=figure(highest, 6),
            )
            raise Invalid("bands", text)
        return list(self.bands or np.linspace(0, highest, _USUAL_BANDS + 1).tolist())


def _check_snapshots(readings: pd.DataFrame) -> None:
    if len(short := readings[readings["samples"] < LEAST_SAMPLES]):
        text = _(
            "The rows that share a time are one snapshot, which needs at least %(least)s samples. "
            "That at %(time)s has %(count)s.",
            least=LEAST_SAMPLES,
            time=figure(short["time"].iloc[0], 6),
            count=short["samples"].iloc[0],
        )
        raise Refusal(text)
    if len(readings) > _MOST_SNAPSHOTS:
        most = whole(_MOST_SNAPSHOTS)
        raise Refusal(_("The file has more than the limit of %(limit)s snapshots.", limit=most))


def _signal_notes(found: Sequence[Features], rate: float | None) -> Iterator[Note]:
    if not rate:
        name = field_name("sample_rate")
        text = _("Without %(name)s, frequencies are in cycles per sample.", name=name)
        yield Note("no-sample-rate", text, warning=False)
    if any(not each.sd for each in found):
        yield Note("constant", _("A signal never varies, so it has no kurtosis and no spectrum."))
    if any(abs(each.mean) > each.sd / 2 > 0 for each in found):
        text = _(
            "The mean is large beside the variation, and weighs on the RMS, the peak and the crest "
            "factor. If it is the sensor's offset, choose %(name)s.",
            name=field_name("remove_mean"),
        )
        yield Note("offset", text)
    if any(band.energy is None for each in found for band in each.bands):
        text = _("A band falls between two lines of the spectrum. Widen it, or record for longer.")
        yield Note("narrow-band", text)
    if max(each.samples for each in found) > 1.5 * min(each.samples for each in found):
        text = _("The snapshots differ in length, and a longer one tends to have a higher peak.")
        yield Note("unequal-snapshots", text)

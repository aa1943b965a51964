"""The features of one signal."""

from dataclasses import asdict

import numpy as np

from rexdb.figures import figure, percent, whole
from rexdb.i18n import _
from rexdb.reports.analyses.common import Json
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Cell, Chart, Column, Layout, Table, Worded
from rexdb.stats.results import Floats, Integers
from rexdb.stats.testing.features import spectrum
from rexdb.studies.notes import Unit
from rexdb.studies.testing.feature_ranking import FEATURE_NAMES
from rexdb.studies.testing.features import FeaturesResult, Signal

_STRETCHES = 400


def lay_out(result: FeaturesResult, signal: Signal, title: str) -> Layout:
    found, (time, frequency) = signal.features, _units(result, signal)
    headline = _("The signal is constant, at %(value)s.", value=figure(found.mean))
    if found.sd:
        headline = _(
            "The signal has an RMS of %(rms)s, a crest factor of %(crest)s and a kurtosis of "
            "%(kurtosis)s (3 for normal noise). Its strongest frequency is %(frequency)s.",
            rms=figure(found.rms),
            crest=figure(found.crest_factor, 3),
            kurtosis=figure(found.kurtosis, 3),
            frequency=frequency.of(found.peak_frequency, 4),
        )
    names = {code: _(label) for code, label in FEATURE_NAMES.items()}
    names["peak_frequency"] = frequency.heading(names["peak_frequency"])
    figures = [(name, figure(getattr(found, code))) for code, name in names.items()]
    caption = _("The energy of each line, without the mean. Together they make the variance.")
    charts = [
        Chart(_("Signal"), lambda: _signal_chart(signal, time)),
        Chart(_("Spectrum"), lambda: _spectrum_chart(signal, frequency), caption),
    ]
    facts = [
        *result.source.facts,
        (_("Method"), _("Moments, and a Fourier transform with no window")),
        (_("Samples"), whole(found.samples)),
        (_("Frequency resolution"), frequency.of(_resolution(signal))),
    ]
    tables = [_bands_table(signal, frequency)]
    return Layout(title, headline, figures, charts, tables, result.notes, facts)


def _units(result: FeaturesResult, signal: Signal) -> tuple[Unit, Unit]:
    """Of time, and of frequency."""
    if result.options.sample_rate:
        return Unit(label="s"), Unit(label="Hz")
    if signal.sample_rate:
        return result.unit, Unit(label=_("per unit of time"))
    return Unit(label=_("samples")), Unit(label=_("per sample"))


def _resolution(signal: Signal) -> float:
    return (signal.sample_rate or 1) / signal.features.samples


def _bands_table(signal: Signal, frequency: Unit) -> Table:
    names = frequency.heading(_("From")), frequency.heading(_("To")), _("Band energy"), _("Share")
    rows: list[list[Cell]] = [
        [
            band.low,
            band.high,
            band.energy,
            None if band.share is None else Worded.of(percent(band.share), band.share),
        ]
        for band in signal.features.bands
    ]
    caption = _("A band's energy is its part of the variance, in the signal's unit squared.")
    return Table(_("Bands"), [Column(name) for name in names], rows, caption)


def _extremes(values: Floats) -> Integers:
    """The highest and lowest of each short stretch, so that thinning hides no shock and no line."""
    if len(values) <= 2 * _STRETCHES:
        return np.arange(len(values))
    stretches = np.array_split(np.arange(len(values)), _STRETCHES)
    return np.unique([at[[values[at].argmin(), values[at].argmax()]] for at in stretches])


def _signal_chart(signal: Signal, time: Unit) -> Spec:
    shown = _extremes(signal.values)
    x = Axis(time.heading(_("Time")), {"nice": False}, {"tickCount": 6})
    plot = Plot(x, Axis(_("Value"), {"zero": False}))
    plot.line(_("Signal"), shown / (signal.sample_rate or 1), signal.values[shown])
    return plot.spec()


def _spectrum_chart(signal: Signal, frequency: Unit) -> Spec:
    lines = spectrum(signal.values, signal.sample_rate or 1)
    shown = _extremes(lines.energy)
    x = Axis(frequency.heading(_("Frequency")), {"nice": False}, {"tickCount": 6})
    plot = Plot(x, Axis(_("Mean square")))
    plot.line(_("Spectrum"), lines.frequency[shown], lines.energy[shown])
    if peak := signal.features.peak_frequency:
        plot.points(_("Peak frequency"), [peak], [lines.energy.max()], [frequency.of(peak, 4)])
    return plot.spec()


def as_json(signal: Signal) -> Json:
    return {
        **asdict(signal.features),
        "bands": [asdict(band) for band in signal.features.bands],
        "sample_rate": signal.sample_rate,
        "resolution": _resolution(signal),
    }

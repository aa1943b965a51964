"""Features of a signal sampled at even steps, in time and in frequency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rexdb.stats.results import Floats, ReadOnlyArrays


@dataclass(frozen=True)
class Band:
    """`energy` is the band's part of the variance. None if the band holds no line."""

    low: float
    high: float
    energy: float | None
    share: float | None


@dataclass(frozen=True)
class Features:
    """Moments divide by the number of samples. What a constant signal lacks is None."""

    samples: int
    mean: float
    sd: float
    rms: float
    peak: float
    peak_to_peak: float
    crest_factor: float | None
    kurtosis: float | None
    skewness: float | None
    peak_frequency: float | None
    bands: tuple[Band, ...]


@dataclass(frozen=True, eq=False)
class Spectrum(ReadOnlyArrays):
    """One-sided and without the mean, so that the energies add up to the variance."""

    frequency: Floats
    energy: Floats


def spectrum(values: Floats, sample_rate: float) -> Spectrum:
    n = len(values)
    energy = 2 * np.abs(np.fft.rfft(deviations(values))[1:] / n) ** 2
    if n % 2 == 0:
        energy[-1] /= 2  # the line at half the sample rate has no mirror image
    return Spectrum(np.arange(1, len(energy) + 1) * sample_rate / n, energy)


def deviations(values: Floats) -> Floats:
    """Exactly 0 for a constant signal, whose mean can round."""
    shifted: Floats = values - values[0]
    return shifted - float(shifted.mean())


def features(values: Floats, sample_rate: float, edges: Sequence[float]) -> Features:
    centred, lines = deviations(values), spectrum(values, sample_rate)
    mean, sd, peak = float(values.mean()), float(centred.std()), float(np.abs(values).max())
    rms, z = math.hypot(mean, sd), centred / (sd or 1)
    return Features(
        samples=len(values),
        mean=mean,
        sd=sd,
        rms=rms,
        peak=peak,
        peak_to_peak=float(np.ptp(values)),
        crest_factor=peak / rms if rms else None,
        kurtosis=float(((z * z) ** 2).mean()) if sd else None,
        skewness=round(float((z * z * z).mean()), 12) + 0.0 if sd else None,
        peak_frequency=float(lines.frequency[lines.energy.argmax()]) if sd else None,
        bands=tuple(_band(lines, *ends, ends[1] == edges[-1]) for ends in pairwise(edges)),
    )


def _band(lines: Spectrum, low: float, high: float, last: bool) -> Band:
    """A line on an edge belongs to the band above, or to the last band."""
    nudged = [low * (1 - 1e-9), high * (1 + 1e-9 if last else 1 - 1e-9)]
    first, past = np.searchsorted(lines.frequency, nudged)
    if first == past:
        return Band(low, high, None, None)
    energy, total = float(lines.energy[first:past].sum()), float(lines.energy.sum())
    # What is left in a silent band is rounding, which must not pass for a trend.
    energy = energy if energy > 1e-24 * total else 0.0
    return Band(low, high, energy, energy / total if total else None)

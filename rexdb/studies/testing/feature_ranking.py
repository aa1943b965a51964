"""Features over the lives of units, steadiest first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rexdb.errors import Refusal
from rexdb.figures import figure
from rexdb.i18n import N_, _
from rexdb.stats.results import Floats
from rexdb.stats.testing.features import Band, Features
from rexdb.stats.testing.steadiness import LEAST_READINGS, Steadiness, steadiness
from rexdb.studies.notes import Note, some_of

FEATURE_NAMES = {
    "rms": N_("RMS"),
    "peak": N_("Peak"),
    "peak_to_peak": N_("Peak to peak"),
    "crest_factor": N_("Crest factor"),
    "kurtosis": N_("Kurtosis"),
    "skewness": N_("Skewness"),
    "peak_frequency": N_("Peak frequency"),
}
_CHANCE = 0.05
_FEW_READINGS = 10


@dataclass(frozen=True)
class Feature:
    """`values` has one for each reading, NaN where there is none."""

    code: str
    label: str
    values: Floats


@dataclass(frozen=True)
class Ranked:
    """`p_value` allows for the number of features tried."""

    feature: Feature
    steadiness: Steadiness
    p_value: float

    @property
    def trends(self) -> bool:
        return self.p_value < _CHANCE


@dataclass(frozen=True)
class Ranking:
    """`units` holds each one's places among the readings, in order of time."""

    times: Floats
    units: dict[str, list[int]]
    ranked: tuple[Ranked, ...]
    notes: tuple[Note, ...]


def of_snapshots(snapshots: Sequence[Features]) -> list[Feature]:
    def column(values: Iterator[float | None]) -> Floats:
        return np.array(list(values), float)

    found = [
        Feature(code, _(label), column(getattr(each, code) for each in snapshots))
        for code, label in FEATURE_NAMES.items()
    ]
    for at, band in enumerate(snapshots[0].bands):
        energies = column(each.bands[at].energy for each in snapshots)
        found.append(Feature(f"band_{at + 1}", _band_label(band), energies))
    return found


def _band_label(band: Band) -> str:
    return _("Energy from %(low)s to %(high)s", low=figure(band.low), high=figure(band.high))


def rank(readings: pd.DataFrame, features: Sequence[Feature]) -> Ranking:
    """`readings` has the equipment and the time of each."""
    in_order = readings.reset_index(drop=True).sort_values("time")
    units = {str(name): rows.index.tolist() for name, rows in in_order.groupby("equipment")}
    times = readings["time"].to_numpy(float)
    judged = [
        (each, steadiness([(times[at], each.values[at]) for at in units.values()]))
        for each in features
    ]
    known = [(each, found) for each, found in judged if found]
    if not known:
        text = _("A trend needs a unit with readings at %(least)s times.", least=LEAST_READINGS)
        raise Refusal(text)
    ranked = [Ranked(each, found, min(found.p_value * len(known), 1)) for each, found in known]
    ranked.sort(key=lambda each: -round(each.steadiness.score, 12))
    left_out = [name for name, at in units.items() if len(at) < LEAST_READINGS]
    left_out += [each.label for each, found in judged if not found]
    counters = [each.label for each, _found in known if _counts(each.values, times, units)]
    notes = _notes(left_out, counters, sum(len(at) for at in units.values()))
    return Ranking(times, units, tuple(ranked), tuple(notes))


def _counts(values: Floats, times: Floats, units: dict[str, list[int]]) -> bool:
    """Whether it moves by exactly even steps, by row or by time, as no measurement does."""

    def even(steps: Floats) -> bool:
        return bool(steps[0] and np.ptp(steps) <= 1e-9 * abs(steps[0]))

    return all(
        even(np.diff(values[at])) or even(np.diff(values[at]) / np.diff(times[at]))
        for at in units.values()
        if len(at) >= LEAST_READINGS
    )


def _notes(left_out: list[str], counters: list[str], readings: int) -> Iterator[Note]:
    if left_out:
        text = _(
            "Left out of the ranking for too few readings: %(names)s.", names=some_of(left_out)
        )
        yield Note("left-out", text)
    if counters:
        text = _(
            "Some columns move by exactly even steps, like a row number or a clock (%(names)s). "
            "Those rank high, yet say nothing of wear.",
            names=some_of(counters),
        )
        yield Note("counter", text)
    if readings < _FEW_READINGS:
        text = _("With so few readings, chance alone can put a feature first.")
        yield Note("few-readings", text)

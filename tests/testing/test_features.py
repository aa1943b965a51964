import math

import numpy as np
import pytest

from rexdb.errors import Refusal
from rexdb.stats.testing.features import features
from rexdb.stats.testing.steadiness import steadiness
from tests.testing.outcomes import csv, outcome

T = np.arange(200) / 200
TONES = 3 * np.sin(2 * np.pi * 10 * T) + np.sin(2 * np.pi * 60 * T)
SIGNAL = csv("value", *TONES)


def test_moments_by_hand():
    # One sample in eight is 4: a Bernoulli variable with p = 1/8.
    found = outcome("features", csv("value", 0, 0, 0, -4, 0, 0, 0, 0))
    names = "rms", "peak", "crest_factor", "skewness", "kurtosis"
    assert [found[n] for n in names] == pytest.approx([2**0.5, 4, 8**0.5, -6 / 7**0.5, 43 / 7])


def test_two_tones():
    found = outcome("features", SIGNAL, sample_rate=200, bands=(0, 10, 50, 60))
    assert [found["rms"], found["peak_frequency"]] == pytest.approx([5**0.5, 10])
    assert [band["energy"] for band in found["bands"]] == pytest.approx([0, 4.5, 0.5])
    assert [band["share"] for band in found["bands"]] == pytest.approx([0, 0.9, 0.1])


@pytest.mark.parametrize("samples", [8, 9, 64, 1001])
@pytest.mark.parametrize("size", [1e-90, 1, 1e90])
def test_band_energies_add_up_to_the_variance(samples, size):
    values = np.random.default_rng(samples).normal(5, 2, samples)
    found = features(values * size, 0.3, [0, 0.05, 0.1, 0.15])
    assert sum(band.energy for band in found.bands) / size**2 == pytest.approx(values.var())
    assert found.kurtosis == pytest.approx(
        ((values - values.mean()) ** 4).mean() / values.var() ** 2
    )


def test_an_offset_is_noticed_and_can_be_removed():
    text = csv("value", *TONES + 10)
    found = outcome("features", text, sample_rate=200)
    assert (found["rms"], found["peak_frequency"]) == (pytest.approx(105**0.5), 10)
    assert found["codes"] == {"offset"}
    assert outcome("features", text, remove_mean=True)["rms"] == pytest.approx(5**0.5)


@pytest.mark.parametrize("value", [0, 0.1])
def test_a_constant_signal_has_no_shape(value):
    found = outcome("features", csv("value", *[value] * 30))
    assert (found["kurtosis"], found["peak_frequency"]) == (None, None)
    assert "constant" in found["codes"]


def test_a_column_of_times_gives_the_rate_and_the_order():
    rows = list(zip(T, TONES, strict=True))
    found = outcome("features", csv("time,value", *rows[1::2], *rows[::2]))
    assert [found["sample_rate"], found["peak_frequency"]] == pytest.approx([200, 10])
    with pytest.raises(Refusal, match="evenly spaced"):
        outcome("features", csv("time,value", *rows[:50], *rows[51:]))


def test_a_missing_sample_and_a_narrow_band_are_noticed():
    text = csv("value", *TONES[:9], "", *TONES[10:])
    found = outcome("features", text, sample_rate=200, bands=(0.1, 0.2))
    assert found["codes"] == {"gaps", "narrow-band"}


def test_one_channel_can_be_picked():
    rows = [(name, gain * value) for value in TONES for name, gain in (("x", 1), ("y", 2))]
    text, file = csv("channel,value", *rows), {"where": [("channel", "y")]}
    found = outcome("features", text, file=file, sample_rate=200)
    assert (found["rms"], found["codes"]) == (pytest.approx(20**0.5), set())


def test_steadiness_by_hand():
    times = np.arange(5.0)
    found = steadiness([(times, np.array([1.0, 3, 2, 4, 9]))])
    # Three rises and a fall; 1 - 6 x 2/(5 x 24).
    assert [found.monotonicity, found.trend, found.trendability] == [0.5, pytest.approx(0.9), None]
    alike = steadiness([(times, times), (3 * times, 2 * times)])
    assert [alike.score, alike.trendability] == pytest.approx([1, 1])
    assert alike.prognosability == pytest.approx(math.exp(-(8**0.5) / 6))
    opposed = steadiness([(times, times), (times, -times)])
    assert [opposed.score, opposed.trendability, opposed.p_value] == pytest.approx([0, 0, 1])


def test_noise_seldom_passes_for_a_trend():
    noise = np.random.default_rng(3).normal(size=(600, 20))
    alarms = [steadiness([(np.arange(20.0), values)]).p_value < 0.05 for values in noise]
    assert np.mean(alarms) == pytest.approx(0.05, abs=0.025)


def test_snapshots_rank_the_band_that_grows_first():
    random = np.random.default_rng(4)
    rows = [
        (unit, age, value)
        for unit in "AB"
        for age in (5, 1, 2, 3, 4, 6, 7, 8)
        for value in random.uniform(5, 15) * np.sin(20 * np.pi * T)
        + age * np.sin(120 * np.pi * T) / 9
    ]
    found = outcome("features", csv("equipment,time,value", *rows), sample_rate=200)
    first = found["ranking"][0]
    assert (found["layout"], first["feature"], first["score"]) == (
        "snapshots",
        "band_3",
        pytest.approx(1),
    )
    assert found["readings"][2]["features"]["band_3"] == pytest.approx((3 / 9) ** 2 / 2)
    assert "rise of “Energy from 50 to 75”" in found["headline"]


def test_a_table_of_features():
    noise = np.random.default_rng(5).normal(size=12)
    rows = [(age, noise[age], "" if age == 4 else 200 - age**2, "ok") for age in range(12)]
    found = outcome("features", csv("time,noise,wall,remark", *rows))
    assert [each["feature"] for each in found["ranking"]] == ["wall", "noise"]
    assert (found["ranking"][0]["trend"], found["codes"]) == (pytest.approx(-1), {"unused-columns"})
    assert "fall of “wall”" in found["headline"]
    only_noise = outcome("features", csv("time,noise", *enumerate(noise)))
    assert only_noise["headline"].startswith("No feature")


def test_a_row_number_is_noticed():
    assert "counter" in outcome("features", csv("time,no", (1, 1), (5, 2), (7, 3)))["codes"]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (csv("value", 1, 2), {}, "at least 8"),
        (csv("value", *range(9), "loud"), {}, "not a number"),
        (csv("value", *range(9), 1e200), {}, "too large"),
        (csv("x,y", (1, 2)), {}, "no column for value"),
        (SIGNAL, {"bands": (0, 5)}, "sample_rate"),
        (SIGNAL, {"bands": (5, 1)}, "rising"),
        (SIGNAL, {"bands": (0, 101), "sample_rate": 200}, "half their rate, 100"),
        (SIGNAL, {"layout": "snapshots"}, "column time"),
        (csv("time,value", *[(1, 2)] * 9, (2, 3)), {}, "That at 2 has 1"),
        (csv("time,a", (1, 2), (2, 3)), {}, "at 3 times"),
        (csv("time,a", (1, 2), (1, 3), (2, 3)), {}, "Line 3 repeats"),
        (csv("time,a", (1, 2), (2, "high"), (3, 3), (4, 4)), {}, "not a number"),
        (csv("time,a", (1, 2), (2, 3), (3, 3)), {"sample_rate": 9}, "no use"),
    ],
)
def test_refusals(text, options, words):
    with pytest.raises(Refusal, match=words):
        outcome("features", text, **options)


def test_a_column_of_remarks_does_not_turn_a_signal_into_a_table():
    rows = ((time, value, "checked") for time, value in zip(T, TONES, strict=True))
    found = outcome("features", csv("time,value,Remarks", *rows))
    assert (found["rms"], found["peak_frequency"]) == pytest.approx((math.sqrt(5), 10))
    assert "unused-columns" in found["codes"]


def test_bare_samples_are_told_what_heading_to_add():
    with pytest.raises(Refusal, match="no heading"):
        outcome("features", csv("0.5", *TONES))

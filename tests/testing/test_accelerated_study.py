"""An accelerated test from its file to its figures, warnings and refusals."""

import json
import math

import numpy as np
import pytest

from rexdb.errors import Refusal
from rexdb.reports.testing.accelerated import METHOD
from rexdb.resources import folder
from rexdb.studies.testing.accelerated import AcceleratedOptions
from rexdb.studies.testing.data_file import DataFile

Z95 = 1.959964


def analyse(rows, heading="time,status,count,load", **options):
    text = "\n".join([heading, *(",".join(map(str, row)) for row in rows)])
    options = {"stress": "load", "model": "power", "use": 1} | options
    return METHOD.run(AcceleratedOptions(**options), DataFile(text.encode(), "test.csv"))


def level(load, scale, shape=2.0, units=12):
    """Failures at even quantiles of a Weibull law."""
    ages = scale * (-np.log1p(-(np.arange(units) + 0.5) / units)) ** (1 / shape)
    return [(f"{age:.9g}", "failure", 1, load) for age in ages]


def test_two_exponential_levels_by_hand():
    # 1,600 hours for 4 failures at a load of 2, and 400 for 4 at 4: life falls as the square.
    rows = [(100, "failure", 4, 2), (600, "suspension", 2, 2), (100, "failure", 4, 4)]
    result = analyse(rows, distribution="exponential", bounds="wald")
    # Each log mean has a variance of 1/4, and that in use is twice the first less the second.
    spread, on_exponent = math.exp(Z95 * (5 / 4) ** 0.5), Z95 * 0.5**0.5 / math.log(2)
    mean, exponent = result.mean, result.parameters["exponent"]
    assert (mean.value, mean.lower, mean.upper) == pytest.approx(
        (1600, 1600 / spread, 1600 * spread)
    )
    assert (exponent.value, exponent.upper) == pytest.approx((2, 2 + on_exponent))
    assert [each.factor.value for each in result.levels] == pytest.approx([4, 16])
    new, old = result.reliability_at([0, 1600])
    assert (new.lower, old.value, old.lower) == pytest.approx((1, 1 / math.e, math.exp(-spread)))
    assert result.lack_of_fit is None


def test_wald_bounds_on_the_mean_allow_for_sigma():
    # At a level of two, complete lognormal lives give var(mu) = s²/4 and var(s²/2) = s⁴/16.
    logs = [(9, 1), (9, 1), (7, 1), (7, 1), (5, 2), (5, 2), (3, 2), (3, 2)]
    rows = [(math.exp(log), "failure", 1, load) for log, load in logs]
    mean = analyse(rows, distribution="lognormal", bounds="wald").mean
    expected = (8.5, 8.5 + Z95 * (1 / 4 + 1 / 16) ** 0.5)
    assert (math.log(mean.value), math.log(mean.upper)) == pytest.approx(expected)


SOUND = level(2, 900) + level(3, 400) + level(6, 100)


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        (SOUND, {}, set()),
        (SOUND, {"use": 0.1}, {"far-extrapolation"}),
        (level(2, 100) + level(4, 200) + level(8, 400), {}, {"life-rises-with-stress"}),
        (level(2, 102) + level(4, 101) + level(8, 100), {}, {"no-clear-effect"}),
        (level(2, 900) + level(3, 900) + level(6, 50), {}, {"lack-of-fit"}),
        # The model expects nearly all of the survivors to have failed.
        ([*SOUND[:12], *SOUND[24:], (900, "suspension", 9, 3)], {}, {"lack-of-fit"}),
        (SOUND[:24] + level(6, 100, shape=9), {}, {"shapes-differ"}),
        (SOUND[12:], {}, {"model-unchecked"}),
        (SOUND[1::3], {}, {"few-failures"}),
        (SOUND, {"model": "arrhenius"}, {"implausible-energy"}),
        ([(1000 / n + 99 * (n % 3), "failure", 1, n) for n in range(1, 41)], {}, {"many-levels"}),
    ],
)
def test_doubtful_fits_carry_a_warning(rows, options, expected):
    assert {note.code for note in analyse(rows, **options).notes if note.warning} == expected


def test_survivors_are_noted_and_a_doubt_reaches_the_headline():
    survivors = [(2000, "suspension", 500, 2), (220, "suspension", 500, 6), (9, "suspension", 3, 1)]
    result = analyse(SOUND[:12] + SOUND[24:] + survivors)
    assert {"level-without-failures", "beyond-the-test"} <= {note.code for note in result.notes}
    rising = analyse(level(2, 100) + level(4, 200))
    assert METHOD.lay_out(rising).headline.endswith("life rises with stress: check the data.")


def test_a_log_logistic_mean_has_no_bound_where_it_may_not_exist():
    def mean(shape):
        rows = level(2, 900, shape) + level(4, 200, shape)
        return analyse(rows, distribution="loglogistic").mean

    assert mean(0.4).value is None
    assert mean(0.8).lower < mean(0.8).value
    assert mean(0.8).upper is None


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (SOUND[:12], {}, "single stress level: load is 2 "),
        ([*SOUND[:12], (50, "suspension", 5, 1)], {}, "at 2 stress levels or more.*load 2"),
        (SOUND[:24], {"model": "exponential-power"}, "at 3 stress levels.*exponent given"),
        ([(9, "suspension", 5, 1), (9, "suspension", 5, 2)], {}, "No unit failed"),
        (SOUND, {"stress": "volts"}, "volts"),
        ([*SOUND, (5, "failure", 1, "high")], {}, "load must hold only numbers.*high"),
        ([*SOUND, (5, "failure", 1, "")], {}, r"no value for load \(line 38\)"),
        ([*SOUND, (5, "failure", 1, 0)], {}, "load: .* cannot take 0"),
        ([*SOUND, (5, "failure", 1, -300)], {"model": "eyring"}, "load: -300 °C .* absolute zero"),
        ([(9, "failure", 1, 2), (3, "failure", 1, 4)], {}, "no spread"),
        (SOUND, {"use": 1e-200}, "too large or too near zero"),
        (SOUND, {"model": "exponential-power", "exponent": 1e12}, "too large or too near zero"),
        (SOUND, {"model": "exponential-power"}, "becomes the inverse power model"),
        (SOUND, {"model": "exponential-power", "bounds": "wald"}, "fitted exponent"),
        (SOUND, {"exponent": 2}, "no use for exponent"),
        (SOUND, {"model": "generalized-eyring"}, "needs second_stress"),
        (SOUND, {"b_lives": (100,)}, "between 0 and 100"),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_name(rows, options, words):
    with pytest.raises(Refusal, match=words):
        analyse(rows, **options)


def test_two_stresses_must_vary_apart():
    rows = [(*row, 10 * load) for load in (2, 3, 4, 6) for row in level(load, 900 / load)]
    options = {"second_stress": "damp", "second_use": 5, "interaction": 0.0}
    with pytest.raises(Refusal, match="load and damp do not vary enough apart"):
        analyse(rows, "time,status,count,load,damp", model="generalized-eyring", **options)


def test_the_example_gives_plain_json_and_a_line_for_each_level():
    file = DataFile(folder("seed") / "examples/testing/accelerated.csv", "accelerated.csv")
    result = METHOD.run(AcceleratedOptions(**METHOD.example), file)
    specs = [chart.spec() for chart in METHOD.lay_out(result).charts]
    document, _specs = json.loads(json.dumps([METHOD.as_json(result), specs], allow_nan=False))
    # The file was drawn with 0.65 eV.
    assert document["parameters"]["energy"]["lower"] < 0.65 < document["energy_in_use"]["upper"]
    lines = [layer for layer in specs[0]["layer"] if layer["mark"]["type"] == "line"]
    names = [line["data"]["values"][0]["series"] for line in lines]
    assert names == ["In use: 55 °C", "85 °C", "105 °C", "125 °C", "145 °C"]

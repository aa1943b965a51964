"""Acceleration factors, against each model's formula written out by hand."""

import json
import math

import pytest

from rexdb.errors import Invalid
from rexdb.reports.testing.stress import METHOD
from rexdb.studies.testing.stress import StressOptions

# 1/kT at 55 and at 125 degrees Celsius.
COOL, HOT = 11604.518 / 328.15, 11604.518 / 398.15
HEAT = {"energy": 0.7, "use": 55, "test": 125}
DAMP = {"coefficient": 0.03, "interaction": 0.0005, "second_use": 40, "second_test": 85}
FACTORS = {
    "power": ({"exponent": 3, "use": 10, "test": 20}, 8),
    "exponential": ({"coefficient": 0.1, "use": -10, "test": 20}, math.e**3),
    "exponential-power": ({"coefficient": 0.5, "exponent": 0.5, "use": 4, "test": 36}, math.e**2),
    "arrhenius": (HEAT, 77.6454),
    "eyring": (HEAT, 77.6454 * 398.15 / 328.15),
    "generalized-eyring": (
        HEAT | DAMP,
        77.6454 * 398.15 / 328.15 * math.exp(0.03 * 45 + 0.0005 * (85 * HOT - 40 * COOL)),
    ),
}


def codes(result):
    return {note.code for note in result.notes if note.warning}


@pytest.mark.parametrize("model", FACTORS)
def test_any_two_of_stress_life_and_test_time_give_the_third(model):
    given, factor = FACTORS[model]
    planned = StressOptions(model=model, life=1e5, **given).run()
    assert (planned.factor, planned.test_time) == pytest.approx((factor, 1e5 / factor), rel=1e-5)
    covered = StressOptions(model=model, test_time=100, **given).run()
    assert covered.life == pytest.approx(100 * factor, rel=1e-5)
    open_stress = given | {"test": None, "life": 100 * factor, "test_time": 100}
    needed = StressOptions(model=model, **open_stress).run()
    assert needed.test[0] == pytest.approx(given["test"], rel=1e-5)
    assert not codes(needed)
    json.dumps([METHOD.as_json(needed), METHOD.lay_out(needed).charts[0].spec()], allow_nan=False)


def test_the_result_says_what_a_wrong_parameter_would_do():
    result = StressOptions(model="power", exponent=10, use=1, test=2, life=2048, unit="hours").run()
    assert result.sensitivity == {"exponent": pytest.approx((512, 2048))}
    assert METHOD.lay_out(result).headline.endswith(
        "A test of 2 hours stands for 2,048 hours in use."
    )


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"use": 125, "test": 55}, {"milder-than-use"}),
        ({"test": 55}, set()),
        ({"test": 200}, {"large-factor"}),
        ({"energy": 0.05}, {"implausible-energy"}),
        ({"use": 328, "test": 398}, {"maybe-kelvin"}),
    ],
)
def test_doubtful_plans_carry_a_warning(change, expected):
    result = StressOptions(model="arrhenius", **HEAT | change).run()
    assert codes(result) == expected
    json.dumps(METHOD.lay_out(result).charts[0].spec(), allow_nan=False)


@pytest.mark.parametrize(
    ("model", "change", "field", "words"),
    [
        ("arrhenius", {"use": -300}, "use", "absolute zero"),
        ("eyring", {"test": -273.15}, "test", "absolute zero"),
        ("arrhenius", {"energy": -1}, "energy", "above 0"),
        ("arrhenius", {"exponent": 2}, "exponent", "no use for"),
        ("arrhenius", {"energy": 67000}, "test", "too large"),
        ("arrhenius", {"test": None}, "test", "Give test, or both"),
        ("arrhenius", {"life": 9, "test_time": 1}, "test_time", "Leave one out"),
        # However hot the test, the factor stays under exp(0.7 x COOL), which is 5.6e10.
        ("arrhenius", {"test": None, "life": 1e11, "test_time": 1}, "test_time", "No stress"),
        ("power", {"exponent": None}, "exponent", "no default"),
        ("power", {"use": 0}, "use", "above 0"),
        ("power", {"test": math.nan}, "test", "finite"),
        ("power", {"exponent": 1e12}, "test", "too large"),
        ("exponential-power", {"exponent": 1e3}, "test", "too large"),
        ("exponential-power", {"test": None, "life": 1, "test_time": 9}, "test_time", "No stress"),
        ("generalized-eyring", {"second_test": None}, "second_test", "needs"),
        (
            "generalized-eyring",
            {"interaction": 0.01, "test": None, "life": 9, "test_time": 1},
            "energy",
            "not above 0",
        ),
    ],
)
def test_bad_input_is_named(model, change, field, words):
    with pytest.raises(Invalid, match=words) as refusal:
        StressOptions(model=model, **FACTORS[model][0] | change).run()
    assert refusal.value.field == field

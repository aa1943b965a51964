import math

import numpy as np
import pytest

from rexdb.errors import Invalid
from tests.testing.outcomes import outcome

GOAL = {"reliability": 0.9, "mission": 100.0, "confidence": 0.9}


@pytest.mark.parametrize(
    ("failures", "units", "chi2"),
    [(0, 22, 4.605), (1, 38, 7.779), (2, 52, 10.645), (3, 65, 13.362)],
)
def test_units_and_exposure_are_those_of_the_usual_tables(failures, units, chi2):
    answer = outcome("plan", **GOAL, failures=failures)
    assert (answer["units"], answer["duration"]) == (units, 100)
    assert answer["mttf"] == pytest.approx(949.122)
    assert answer["exposure"] == pytest.approx(949.122 * chi2 / 2, rel=1e-4)


def test_replacing_failed_units_leaves_only_the_exposure_to_reach():
    assert outcome("plan", **GOAL, failures=3, replaced=True)["units"] == 64  # 6,341 hours in all


def test_wear_out_trades_units_for_time():
    answer = outcome("plan", **GOAL, shape=2.0, duration=200.0)
    assert (answer["units"], answer["exposure"]) == (6, 1200)  # 21.85/4
    assert answer["mttf"] == pytest.approx(100 / math.sqrt(-math.log(0.9)) * math.sqrt(math.pi) / 2)
    assert "assumed-shape" in answer["codes"]
    assert "shorter-than-mission" in outcome("plan", **GOAL, units=100)["codes"]


@pytest.mark.parametrize(("failures", "shape"), [(0, 1.0), (0, 3.0), (2, 0.7), (9, 2.0)])
def test_every_trade_is_passed_by_the_goal_one_time_in_ten(failures, shape):
    options = GOAL | {"failures": failures, "shape": shape}
    answer = outcome("plan", **options, units=10)
    assert {"units": 10, "duration": answer["duration"]} in answer["trade"]
    for row in answer["trade"]:
        n, lasts = row["units"], 0.9 ** ((row["duration"] / 100) ** shape)
        terms = (math.comb(n, k) * (1 - lasts) ** k * lasts ** (n - k) for k in range(failures + 1))
        assert sum(terms) == pytest.approx(0.1)
    assert outcome("plan", **options, duration=answer["duration"])["units"] == 10


def test_the_time_to_run_is_rounded_up():
    # ln 0.1/ln 0.9 is 21.854.
    assert outcome("plan", **GOAL, units=1, unit="hours")["headline"].startswith(
        "Test 1 unit for 2,186 hours."
    )


def test_parts_in_series_share_the_goal():
    answer = outcome("plan", **GOAL, parts=4)
    assert (answer["reliability"], answer["mttf"]) == pytest.approx((0.9**0.25, 4 * 949.122))
    assert answer["system"] == pytest.approx({"reliability": 0.9, "mttf": 949.122})
    assert answer["units"] == 88  # 4 x 21.854


def test_an_mttf_alone_gives_an_accumulated_time():
    answer = outcome("plan", mttf=1000.0, confidence=0.9)
    assert (answer["units"], answer["reliability"]) == (None, None)
    assert answer["exposure"] == pytest.approx(1000 * math.log(10))
    assert answer["chance_of_passing"] == pytest.approx(math.sqrt(0.1))
    assert "hard-to-pass" in answer["codes"]


def test_simulated_designs_pass_as_often_as_the_plan_says():
    answer = outcome("plan", **GOAL, failures=2, shape=2.0, duration=150.0)
    scale = 100 / math.sqrt(-math.log(0.9))
    lives = scale * np.random.default_rng(2).weibull(2, (20_000, answer["units"]))
    assert {0.5, 0.9} <= {round(row["accept"], 6) for row in answer["characteristic"]}
    for row in answer["characteristic"]:
        passed = (lives * row["margin"] < 150).sum(axis=1) <= 2
        assert passed.mean() == pytest.approx(row["accept"], abs=0.012)


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"reliability": 1.0}, "reliability"),
        ({"reliability": None}, "reliability"),
        ({"mission": None}, "mission"),
        ({"mttf": 5.0}, "mttf"),
        ({"units": 5, "duration": 5.0}, "units"),
        ({"units": 2, "failures": 2}, "units"),
        ({"shape": 2.0, "replaced": True, "failures": 1}, "replaced"),
        ({"replaced": True}, "failures"),
        ({"shape": 1e-12}, "shape"),
        ({"parts": 0}, "parts"),
        ({"duration": 1e-12, "shape": 5.0}, "duration"),
        ({"mission": 1e250}, "mission"),
    ],
)
def test_bad_input_is_named(options, flag):
    with pytest.raises(Invalid) as refusal:
        outcome("plan", **GOAL | options)
    assert refusal.value.field == flag

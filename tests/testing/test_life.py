import math

import numpy as np
import pytest

from rexdb.errors import Invalid, Refusal
from rexdb.studies.testing.life import LifeOptions
from tests.testing.outcomes import outcome

TIMED = {"units": 12, "failures": (650.0, 680.0, 720.0), "duration": 1000.0, "confidence": 0.9}


def test_a_test_ended_at_a_failure_has_2r_degrees_of_freedom():
    answer = outcome("life", units=15, failures=(660.0, 400.0, 480.0, 610.0))
    assert (answer["ending"], answer["exposure"]) == ("failure", 2150 + 11 * 660)
    # Printed tables: chi-square with 8 degrees of freedom is 2.180 and 17.535.
    expected = {"value": 2352.5, "lower": 18820 / 17.535, "upper": 18820 / 2.180}
    assert answer["mttf"] == pytest.approx(expected, rel=2e-4)
    assert answer["rate"]["upper"] == pytest.approx(17.535 / 18820, rel=2e-4)


@pytest.mark.parametrize(("bounds", "table"), [("exact", 1.635), ("equal-df", 2.733)])
def test_a_test_ended_at_a_time_has_two_more_below(bounds, table):
    mttf = outcome("life", **TIMED, bounds=bounds)["mttf"]
    assert (mttf["lower"], mttf["upper"]) == pytest.approx(
        (22100 / 15.507, 22100 / table), rel=3e-4
    )


@pytest.mark.parametrize(
    ("options", "ending", "exposure"),
    [
        ({"failures": (1, 2, 6)}, "complete", 9),
        ({"failures": (1, 2, 6), "duration": 50}, "complete", 9),
        ({"failures": (1, 2), "withdrawn": (6,)}, "time", 9),
        ({"failures": (1, 6), "withdrawn": (2,)}, "failure", 9),
        ({"withdrawn": (1, 2, 6)}, "time", 9),
        ({"failures": (1, 2, 3, 4, 6), "replaced": True}, "failure", 18),
        ({"failures": (1, 7), "withdrawn": (2,), "duration": 10, "replaced": True}, "time", 22),
    ],
)
def test_three_units_accumulate_their_time(options, ending, exposure):
    answer = outcome("life", units=3, **options)
    assert (answer["ending"], answer["exposure"]) == (ending, exposure)


def test_no_failure_gives_only_the_one_sided_bound():
    answer = outcome("life", units=10, duration=100.0, confidence=0.9, at=(50.0, 200.0))
    assert answer["mttf"] == {
        "value": None,
        "lower": pytest.approx(1000 / math.log(10)),
        "upper": None,
    }
    assert [row["lower"] for row in answer["reliability"]] == pytest.approx([0.1**0.05, 0.1**0.2])
    assert [row["extrapolated"] for row in answer["reliability"]] == [False, True]
    assert "extrapolated" in answer["codes"]
    assert "at least 434.2," in answer["headline"]  # 434.29, rounded down


@pytest.mark.parametrize(
    ("mttf", "verdict"),
    # One-sided at 90%: 22,100/13.362 = 1,654 and 22,100/2.204 = 10,027.
    [(1650, "shown"), (1660, "not-shown"), (10000, "not-shown"), (10100, "missed")],
)
def test_a_requirement_is_judged_on_one_side(mttf, verdict):
    required = outcome("life", **TIMED, required_mttf=mttf)["required"]
    assert required["verdict"] == verdict
    assert (required["confidence"] >= 0.9) == required["shown"] == (verdict == "shown")


@pytest.mark.parametrize("duration", [None, 1000.0])
def test_the_further_time_is_just_enough(duration):
    options = TIMED | {"duration": duration, "required_mttf": 3000.0}
    answer = outcome("life", **options)
    assert answer["exposure"] + answer["required"]["more_exposure"] == pytest.approx(
        1500 * 13.3616, 1e-5
    )
    end = answer["duration"] + answer["required"]["more_duration"]
    assert outcome("life", **options | {"duration": end})["required"]["shown"]
    assert not outcome("life", **options | {"duration": end - 0.01})["required"]["shown"]


def test_late_and_early_failures_speak_against_a_constant_rate():
    late = outcome("life", units=1, failures=(80.0, 90.0, 100.0), duration=100.0, replaced=True)
    assert late["laplace"]["z"] == pytest.approx((2.7 - 1.5) / 0.5)
    assert "not-constant-rate" in late["codes"]
    assert "speak against" in late["headline"]
    early = outcome("life", units=50, failures=(1.0, 2.0, 3.0, 5.0), duration=1000.0)
    assert early["laplace"]["z"] < -3
    # By hand: 3, 5 and 9 accumulate, and the failure that ended the test is left out.
    assert outcome("life", units=3, failures=(1, 2, 6))["laplace"]["z"] == pytest.approx(
        -(6**0.5) / 9
    )


def test_bounds_cover_and_the_warning_is_rare_at_a_constant_rate():
    samples = np.sort(np.random.default_rng(1).exponential(100, (1500, 12)))[:, :6]
    results = [LifeOptions(units=12, failures=tuple(s), confidence=0.9).run() for s in samples]
    assert np.mean([r.mttf.lower < 100 < r.mttf.upper for r in results]) == pytest.approx(
        0.9, abs=0.025
    )
    assert np.mean([r.rate_varies for r in results]) == pytest.approx(0.05, abs=0.02)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,status,count\n650,F,1\n680,F,1\n720,F,1\n1000,S,9\n", {}),
        ("time\n650\n680\n720\n", {"units": 12, "duration": 1000.0}),
        (
            "equipment,entry,time,status,count\na,400,650,F,1\na,0,400,S,1\nb,0,680,F,1\n"
            "c,0,720,F,1\nd,0,300,S,1\nd,300,1000,S,1\n,0,1000,S,8\n",
            {},
        ),
    ],
)
def test_a_file_gives_what_the_same_typed_times_do(text, options):
    read = outcome("life", text, confidence=0.9, required_mttf=3000.0, **options)
    typed = outcome("life", **TIMED, required_mttf=3000.0)
    for name in ("units", "duration", "exposure", "ending", "mttf", "required"):
        assert read[name] == typed[name]
    assert read["laplace"] == pytest.approx(typed["laplace"])


@pytest.mark.parametrize(
    ("text", "ending", "exposure", "note"),
    [
        ("time,status\n1,F\n4,F\n4,S\n", "failure", 9, "ended-at-failure"),
        ("time\n1\n4\n", "complete", 5, "all-failures"),
        ("time,last_ok,status\n4,2,F\n4,,S\n", "time", 7, "interval-midpoints"),
        ("failures,exposure\n2,700\n1,200\n", "time", 900, None),
    ],
)
def test_a_file_tells_how_the_test_ended(text, ending, exposure, note):
    answer = outcome("life", text)
    assert (answer["ending"], answer["exposure"]) == (ending, exposure)
    assert note in answer["codes"] if note else not answer["codes"]


@pytest.mark.parametrize(
    ("options", "flag", "words"),
    [
        ({"failures": (1, 2, 3)}, "failures", r"more failures \(3\) than units \(2\)"),
        ({"failures": (1, 2), "withdrawn": (1,)}, "failures", "failures and withdrawals"),
        ({"withdrawn": (1, 2, 3), "replaced": True}, "withdrawn", "more withdrawals"),
        ({"failures": (11,), "duration": 10}, "failures", "after the end"),
        ({"withdrawn": (11,), "duration": 10}, "withdrawn", "after the end"),
        ({"units": 3, "failures": (1,), "withdrawn": (2,)}, "duration", "did not end there"),
        ({"failures": (5,), "withdrawn": (1, 2), "replaced": True}, "failures", "every unit"),
        ({}, "duration", "no failure"),
        ({"units": None}, "units", "or a file"),
        ({"units": 0}, "units", "whole number"),
        ({"failures": (math.nan,)}, "failures", "above 0"),
        ({"bounds": "wald"}, "bounds", "exact or equal-df"),
        ({"confidence": 90}, "confidence", "between 0 and 1"),
    ],
)
def test_inconsistent_input_is_named(options, flag, words):
    with pytest.raises(Invalid, match=words) as refusal:
        outcome("life", **{"units": 2} | options)
    assert refusal.value.field == flag


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"duration": 3.0}, "after the end"),
        ({"units": 1}, "lists 2 units"),
        ({"failures": (1.0,)}, "file holds the results"),
        ({"replaced": True}, "each replacement is a row"),
    ],
)
def test_options_that_contradict_the_file_are_refused(options, words):
    with pytest.raises(Refusal, match=words):
        outcome("life", "time,status\n1,F\n4,S\n", **options)


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1e12, 1e200])
def test_the_unit_of_time_changes_nothing(scale):
    times = tuple(scale * time for time in TIMED["failures"])
    scaled = outcome("life", **TIMED | {"failures": times, "duration": 1000 * scale})
    assert scaled["mttf"]["lower"] / scale == pytest.approx(22100 / 15.507, rel=1e-4)


def test_equal_degrees_of_freedom_change_only_a_test_ended_at_a_time():
    # Printed tables: chi-square is 0.484 and 11.143 with 4 degrees of freedom, and 5.991 with 2.
    mttf = outcome("life", units=5, failures=(10.0, 30.0), bounds="equal-df")["mttf"]
    assert (mttf["lower"], mttf["upper"]) == pytest.approx((260 / 11.143, 260 / 0.484), rel=1e-3)
    mttf = outcome("life", units=5, duration=100.0, bounds="equal-df")["mttf"]
    assert (mttf["lower"], mttf["upper"]) == (pytest.approx(1000 / 5.991, rel=1e-3), None)

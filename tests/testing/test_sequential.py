import math

import numpy as np
import pytest

from rexdb.errors import Invalid, Refusal
from rexdb.exchange.mapping import Mapping
from rexdb.stats.testing import sequential_risks
from rexdb.stats.testing.sequential import WaldTest, follow_results, follow_times
from rexdb.stats.testing.sequential_risks import BAD, GOOD, characteristic
from tests.testing.outcomes import outcome

ON_PASSES = {"desired": 0.95, "minimum": 0.85, "alpha": 0.05, "beta": 0.1}
ON_TIME = {"good_mttf": 2000.0, "bad_mttf": 1000.0, "alpha": 0.05, "beta": 0.1}
ACCEPT = math.log(0.1 / 0.95)


@pytest.mark.parametrize(
    ("successes", "failures", "decision"),
    [(21, 0, "accept"), (20, 0, "continue"), (3, 3, "reject"), (4, 3, "continue")],
)
def test_totals_decide_by_the_log_ratio(successes, failures, decision):
    answer = outcome("sequential", **ON_PASSES, successes=successes, failures=failures)
    assert answer["decision"] == decision
    assert answer["log_ratio"] == pytest.approx(
        failures * math.log(3) + successes * math.log(85 / 95)
    )
    assert (answer["accept_limit"], answer["reject_limit"]) == pytest.approx((ACCEPT, math.log(18)))


def test_what_is_still_needed_is_counted():
    fresh = outcome("sequential", **ON_PASSES)
    assert (fresh["to_accept"], fresh["to_reject"]) == (21, 3)
    assert fresh["limits"][3] == {"failures": 3, "accept_from": 50, "reject_up_to": 3}
    timed = outcome("sequential", **ON_TIME, failures=1, exposure=3000.0)
    assert timed["to_accept"] == pytest.approx(2000 * (math.log(2) - ACCEPT) - 3000)
    assert timed["to_reject"] == 6  # (ln 18 + 1.5)/ln 2 is 6.3


@pytest.mark.parametrize(("result", "decision"), [("pass", "accept"), ("fail", "reject")])
def test_landing_on_a_line_crosses_it(result, decision):
    assert (
        outcome("sequential", desired=0.9, minimum=0.1, results=(result,))["decision"] == decision
    )


def test_the_first_crossing_stands_whatever_follows():
    answer = outcome("sequential", **ON_PASSES, results=("fail",) * 3 + ("pass",) * 60)
    assert [step["decision"] for step in answer["steps"]] == ["continue", "continue", "reject"]
    assert (answer["decision"], answer["codes"]) == ("reject", {"after-decision"})
    totals = outcome("sequential", **ON_PASSES, successes=60, failures=3)
    assert (totals["decision"], totals["codes"]) == ("accept", {"order-unknown"})


def test_totals_without_a_failure_give_the_ratio_at_the_time_given():
    answer = outcome("sequential", **ON_TIME, exposure=9000.0, failures=0)
    assert (answer["decision"], answer["exposure"]) == ("accept", 9000)
    assert answer["log_ratio"] == pytest.approx(-9000 * (1 / 1000 - 1 / 2000))


def test_on_time_the_accept_line_is_crossed_between_failures():
    answer = outcome("sequential", **ON_TIME, failure_times=(500.0, 6000.0, 6001.0))
    assert (answer["decision"], answer["failures"]) == ("accept", 1)
    assert answer["exposure"] == pytest.approx(2000 * (math.log(2) - ACCEPT))
    assert answer["codes"] == {"after-decision"}
    assert outcome("sequential", **ON_TIME, exposure=9000.0)["exposure"] == pytest.approx(
        -2000 * ACCEPT
    )


@pytest.mark.parametrize(
    ("text", "form", "typed"),
    [
        ("unit,result\na,Pass\nb,FAIL\nc,ok\n", ON_PASSES, {"results": ("pass", "fail", "pass")}),
        ("résultat\nréussi\néchec\n", ON_PASSES, {"results": ("pass", "fail")}),
        ("time\n500\n900\n", ON_TIME, {"failure_times": (500.0, 900.0)}),
        (
            "hours,result\n500,fail\n900,running\n",
            ON_TIME,
            {"failure_times": (500.0,), "exposure": 900.0},
        ),
    ],
)
def test_a_file_gives_what_the_same_typed_results_do(text, form, typed):
    assert outcome("sequential", text, **form) == outcome("sequential", **form, **typed)


def test_ones_and_zeros_are_read_only_once_translated():
    with pytest.raises(Refusal, match='line 2, column result: "1" is not a result'):
        outcome("sequential", "result\n1\n0\n", **ON_PASSES)
    mapping = Mapping(values={"result": {"1": "pass", "0": "fail"}})
    assert (
        outcome("sequential", "result\n1\n0\n1\n", file={"mapping": mapping}, **ON_PASSES)[
            "successes"
        ]
        == 2
    )


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("time\n900\n500\n", ON_TIME, "line 3.*less than the one before"),
        ("time,verdict\n500,fail\n900,pass\n", ON_TIME, "may tell which rows are failures"),
        ("time\n900\n", ON_TIME | {"exposure": 5.0}, "less than the accumulated time"),
        ("result,count\npass,20\n", ON_PASSES, "its own row"),
        ("unit,result\na,pass\nb,\n", ON_PASSES, "line 3.*empty"),
        ("time\n900\n", ON_PASSES, "no column for result"),
        ("result\npass\n", ON_PASSES | {"failures": 1}, "file holds the results"),
    ],
)
def test_a_doubtful_file_is_refused(text, options, words):
    with pytest.raises(Refusal, match=words):
        outcome("sequential", text, **options)


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        (ON_PASSES | {"exposure": 5.0}, "exposure"),
        (ON_PASSES | {"results": ("maybe",)}, "results"),
        (ON_PASSES | {"results": ("pass",), "failures": 0}, "failures"),
        (ON_PASSES | {"failures": 2}, "successes"),
        (ON_PASSES | {"successes": -1}, "successes"),
        (ON_TIME | {"successes": 5}, "successes"),
        (ON_TIME | {"failures": 2}, "exposure"),
        (ON_TIME | {"failures": 2, "exposure": 1e200}, "exposure"),
        (ON_TIME | {"failure_times": (2.0, 1.0)}, "failure_times"),
    ],
)
def test_bad_input_is_named(options, flag):
    with pytest.raises(Invalid) as refusal:
        outcome("sequential", **options)
    assert refusal.value.field == flag


def simulated(test, truth, runs):
    """The share of tests that accept, and their mean length."""
    chance = np.random.default_rng(7)
    if test.timed:
        times = chance.exponential(truth, (runs, 150)).cumsum(axis=1).tolist()
        ends = [follow_times(test, each, each[-1])[-1] for each in times]
    else:
        failed = (chance.random((runs, 700)) > truth).tolist()
        ends = [follow_results(test, each)[-1] for each in failed]
    assert all(end.decision != "continue" for end in ends)
    lengths = [end.progress + (0 if test.timed else end.failures) for end in ends]
    return np.mean([end.decision == "accept" for end in ends]), np.mean(lengths)


@pytest.mark.parametrize(
    ("make", "good", "bad"), [(WaldTest.on_passes, 0.95, 0.8), (WaldTest.on_time, 2000, 1000)]
)
def test_simulated_tests_confirm_the_two_risks(make, good, bad):
    test, runs = make(good, bad, 0.05, 0.1), 6000
    curve = characteristic(test)
    (accepts_good, good_length), (beta, bad_length) = (
        simulated(test, t, runs) for t in (good, bad)
    )
    assert curve.exact
    assert curve.truth[[GOOD, BAD]] == pytest.approx([good, bad])
    for seen, stated, asked in ((1 - accepts_good, curve.alpha, 0.05), (beta, curve.beta, 0.1)):
        error = 3 * math.sqrt(stated * (1 - stated) / runs)
        assert seen == pytest.approx(stated, abs=error)
        assert asked / 2 < seen < asked + error
    assert curve.length[[GOOD, BAD]] == pytest.approx([good_length, bad_length], rel=0.035)


def test_the_exact_risks_are_those_of_the_gamblers_ruin():
    # Each result moves the ratio by ln 1.5, and the lines are six such steps away.
    curve = characteristic(WaldTest.on_passes(0.6, 0.4, 0.1, 0.1))
    odds = ((1 - curve.truth) / curve.truth) ** 6
    assert curve.accept == pytest.approx(1 / (1 + odds), abs=1e-6)
    assert curve.length == pytest.approx(
        6 * (1 - odds) / (1 + odds) / (2 * curve.truth - 1), rel=1e-5
    )


@pytest.mark.parametrize(
    "test", [WaldTest.on_time(1.4, 1, 0.1, 0.1), WaldTest.on_passes(0.95, 0.93, 0.1, 0.1)]
)
def test_walds_approximation_is_close_for_a_long_test(test, monkeypatch):
    exact = characteristic(test)
    monkeypatch.setattr(sequential_risks, "_WIDEST", 0)
    wald = characteristic(test)
    assert (exact.exact, wald.exact) == (True, False)
    assert (wald.alpha, wald.beta) == pytest.approx((0.1, 0.1))
    assert wald.accept == pytest.approx(exact.accept, abs=0.02)
    assert wald.length == pytest.approx(exact.length, rel=0.1)


def test_approximate_risks_are_not_called_true():
    answer = outcome("sequential", good_mttf=1.01, bad_mttf=1.0)
    assert (answer["characteristic_method"], answer["true_alpha"]) == ("wald", None)

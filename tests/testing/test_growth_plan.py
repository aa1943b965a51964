import pytest

from rexdb.errors import Refusal
from tests.testing.outcomes import outcome


def plan(**options):
    return outcome("growth-plan", **{"initial_mtbf": 20, "initial_time": 100, **options})


@pytest.mark.parametrize("left_out", ["growth_rate", "target", "duration"])
def test_any_two_give_the_third(left_out):
    # 20 x (1600/100)^0.5/0.5 = 160, and the cumulative MTBF is half of that.
    found = plan(**{"growth_rate": 0.5, "target": 160, "duration": 1600, left_out: None})
    figures = [found[name] for name in ("growth_rate", "mtbf", "exposure", "failures")]
    assert figures == pytest.approx([0.5, 160, 1600, 20])
    assert found["milestones"][0]["failures"] == pytest.approx(5)
    assert not found["codes"]


def test_a_target_already_met_takes_no_time():
    found = plan(growth_rate=0.5, target=20)
    assert (found["exposure"], found["failures"]) == (0, 0)
    assert "already" in found["headline"]


def test_a_target_within_the_step_takes_the_first_phase():
    found = plan(growth_rate=0.5, target=30)
    assert [found["exposure"], found["mtbf"]] == pytest.approx([100, 40])
    assert found["codes"] == {"first-phase"}
    assert plan(growth_rate=0.5, duration=100)["mtbf"] == 20


def test_a_hopeful_plan_is_named():
    found = plan(initial_time=10, target=5000, duration=1000)
    assert found["codes"] == {"high-growth-rate", "short-first-phase"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"target": 50}, "exactly two"),
        ({"target": 50, "growth_rate": 0.3, "duration": 900}, "exactly two"),
        ({"target": 50, "growth_rate": 1}, "between 0 and 1"),
        ({"target": 50, "growth_rate": 1e-12}, "long enough"),
        ({"target": 1e200, "duration": 200}, "long enough"),
        ({"target": 50, "duration": 100}, "first phase"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(Refusal, match=words):
        plan(**options)

import math

import numpy as np
import pytest

from rexdb.errors import Refusal
from rexdb.stats.testing.burn_in import BurnIn
from tests.testing.outcomes import outcome


def burn_in(**options):
    # With these, H(100) = 0.1 and H(900) = 0.3.
    usual = {"shape": 0.5, "scale": 10_000, "mission": 800, "reliability": math.exp(-0.2)}
    return outcome("burn-in", **usual | options)


def test_by_hand():
    found = burn_in()
    assert [found["duration"], found["share_lost"]] == pytest.approx([100, 1 - math.exp(-0.1)])
    # With a shape of 1/2, the mean remaining life is 2 x scale x (1 + H).
    assert [found["mean_remaining_life"], found["life_gain"]] == pytest.approx([22_000, 2000])
    assert found["without"]["reliability"] == pytest.approx(math.exp(-math.sqrt(0.08)))


def test_the_mean_remaining_life_far_in_the_tail():
    assert BurnIn(0.5, 1, 1).mean_remaining_life(1e6) == pytest.approx(2002)


def test_units_to_start_with():
    units, p = burn_in(units=50, confidence=0.99)["units"], math.exp(-0.1)

    def enough(n):
        return sum(math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(50, n + 1))

    assert units["start"] == 56
    assert enough(units["start_at_confidence"] - 1) < 0.99 <= enough(units["start_at_confidence"])


def test_costs_against_a_plain_search():
    found = burn_in(time_cost=0.05, unit_cost=40, failure_cost=2000)
    t = np.linspace(0, 3000, 300_001)
    left, later = np.exp(-np.sqrt(t / 1e4)), np.exp(-np.sqrt((t + 800) / 1e4))
    cost = (0.05 * t + 40 * (1 - left)) / left + 2000 * (1 - later / left)
    assert found["cost"] == pytest.approx(cost[10_000])
    assert found["cheapest"]["duration"] == pytest.approx(t[cost.argmin()], abs=0.02)
    assert burn_in(unit_cost=40, failure_cost=1)["cheapest"]["duration"] == 0


@pytest.mark.parametrize("shape", [0.5, 1, 2])
def test_a_goal_already_met_needs_none(shape):
    found = burn_in(shape=shape, reliability=0.7, units=9)
    assert (found["duration"], found["share_lost"], found["life_gain"]) == (0, 0, 0)
    assert found["units"]["start"] == found["units"]["start_at_confidence"] == 9
    assert "no burn-in" in found["headline"]


def test_a_heavy_loss_is_named():
    assert "heavy-loss" in burn_in(reliability=0.95)["codes"]


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_unit_of_time_changes_nothing(factor):
    assert burn_in(scale=1e4 * factor, mission=800 * factor)["duration"] / factor == pytest.approx(
        100
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shape": 2, "reliability": 0.999}, "shape below 1"),
        ({"shape": 1, "reliability": 0.999}, "shape below 1"),
        ({"reliability": 0.9999}, "out of reach"),
        ({"shape": 0.999999, "reliability": 0.99}, "out of reach"),
        ({"shape": 1e-12}, "real Weibull"),
        ({"units": 0}, "whole number"),
        ({"confidence": 0.9}, "units wanted"),
        ({"unit_cost": -1}, "0 or more"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(Refusal, match=words):
        burn_in(**options)

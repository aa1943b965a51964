import itertools
import math

import pytest

from rexdb.errors import Invalid
from tests.testing.outcomes import outcome


def poisson(most, mean):
    return sum(math.exp(-mean) * mean**k / math.factorial(k) for k in range(most + 1))


def binomial(most, units, reliability):
    return sum(
        math.comb(units, k) * (1 - reliability) ** k * reliability ** (units - k)
        for k in range(most + 1)
    )


def test_a_plan_on_time_has_the_risks_that_it_states():
    answer = outcome("acceptance", good_mttf=2000.0, bad_mttf=1000.0, units=10)
    assert (answer["reject_at"], answer["accept_number"]) == (15, 14)
    # Printed tables: chi-square with 30 degrees of freedom is 40.256 at 90%.
    assert (answer["exposure"], answer["duration"]) == pytest.approx((20128, 2012.8), rel=1e-5)
    assert answer["true_beta"] == pytest.approx(0.1)
    assert answer["true_alpha"] == pytest.approx(1 - poisson(14, answer["exposure"] / 2000))
    # With one failure fewer (37.916 at 28 degrees), the producer's risk is too high.
    assert answer["true_alpha"] < 0.1 < 1 - poisson(13, 37.916 / 4)
    for point in answer["characteristic"]:
        assert point["accept"] == pytest.approx(poisson(14, answer["exposure"] / point["mttf"]))
    assert "10 units for 2,013 each" in answer["headline"]


@pytest.mark.parametrize(
    ("desired", "minimum", "alpha", "beta"),
    [
        (0.95, 0.85, 0.05, 0.1),
        (0.99, 0.9, 0.2, 0.05),
        (0.6, 0.4, 0.1, 0.1),
        (0.999, 0.05, 0.1, 0.1),
    ],
)
def test_a_pass_or_fail_plan_is_the_smallest_of_all(desired, minimum, alpha, beta):
    units, allowed = next(
        (n, c)
        for n in itertools.count(1)
        for c in range(min(n, 25))
        if binomial(c, n, minimum) <= beta and 1 - binomial(c, n, desired) <= alpha
    )
    answer = outcome("acceptance", desired=desired, minimum=minimum, alpha=alpha, beta=beta)
    assert (answer["units"], answer["accept_number"]) == (units, allowed)
    assert answer["true_alpha"] == pytest.approx(1 - binomial(allowed, units, desired))
    assert answer["true_beta"] == pytest.approx(binomial(allowed, units, minimum))


ON_TIME, ON_PASSES = {"good_mttf": 2.0, "bad_mttf": 1.0}, {"desired": 0.9, "minimum": 0.8}


@pytest.mark.parametrize(
    ("options", "flag", "words"),
    [
        ({}, "good_mttf", "for a test on time"),
        ({"good_mttf": 2.0}, "bad_mttf", "needs it"),
        ({"minimum": 0.8}, "desired", "needs it"),
        (ON_TIME | ON_PASSES, "desired", "does not go with"),
        (ON_PASSES | {"units": 3}, "units", "does not go with"),
        (ON_TIME | {"bad_mttf": 2.0}, "bad_mttf", "lower than"),
        (ON_TIME | {"bad_mttf": 1.99}, "bad_mttf", "too close"),
        (ON_PASSES | {"minimum": 0.899}, "minimum", "too close"),
        (ON_TIME | {"bad_mttf": 1e-200}, "bad_mttf", "too far apart"),
        (ON_TIME | {"alpha": 5.0}, "alpha", "between 0 and 1"),
        (ON_TIME | {"beta": 0.0}, "beta", "between 0 and 1"),
        (ON_TIME | {"alpha": 0.6, "beta": 0.5}, "alpha", "add up"),
    ],
)
def test_bad_input_is_named(options, flag, words):
    with pytest.raises(Invalid, match=words) as refusal:
        outcome("acceptance", **options)
    assert refusal.value.field == flag

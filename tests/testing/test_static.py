import math

import pytest

from rexdb.errors import Invalid
from tests.testing.outcomes import outcome


def at_most(failures, units, reliability):
    terms = (
        math.comb(units, k) * (1 - reliability) ** k * reliability ** (units - k)
        for k in range(failures + 1)
    )
    return sum(terms)


def test_each_bound_leaves_its_tail_of_the_binomial():
    answer = outcome("static", units=20, failures=2, confidence=0.9)
    assert answer["reliability"]["value"] == 0.9
    assert at_most(2, 20, answer["reliability"]["lower"]) == pytest.approx(0.05)
    assert at_most(1, 20, answer["reliability"]["upper"]) == pytest.approx(0.95)
    assert at_most(2, 20, answer["one_sided"]["lower"]) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("units", "failures", "verdict", "more"),
    # The usual table for 90% at 90% confidence: 22, 38 and 52 units for 0, 1 and 2 failures.
    [(22, 0, "shown", 0), (21, 0, "not-shown", 1), (38, 1, "shown", 0), (20, 2, "not-shown", 32)],
)
def test_a_requirement_is_shown_by_the_usual_sample_sizes(units, failures, verdict, more):
    answer = outcome("static", units=units, failures=failures, confidence=0.9, required=0.9)
    required = answer["required"]
    assert (required["verdict"], required["more_units"]) == (verdict, more)
    assert required["confidence"] == pytest.approx(1 - at_most(failures, units, 0.9))


def test_all_failing_misses_the_requirement():
    answer = outcome("static", units=5, failures=5, confidence=0.9, required=0.5)
    assert answer["reliability"] == pytest.approx({"value": 0, "lower": 0, "upper": 1 - 0.05**0.2})
    assert "is missed" in answer["headline"]


def test_a_bound_just_short_is_not_rounded_up_to_the_requirement():
    # 0.05^(1/58) is 0.94966.
    assert "only 94.9%" in outcome("static", units=58, failures=0, required=0.95)["headline"]


def test_an_exact_tie_shows_the_requirement():
    assert outcome("static", units=2, failures=0, confidence=0.99, required=0.1)["required"][
        "shown"
    ]


def test_a_billion_passes_are_not_certainty():
    answer = outcome("static", units=10**9, failures=0)
    assert 1 - answer["one_sided"]["lower"] == pytest.approx(math.log(20) / 1e9)
    assert "99.9999997%" in answer["headline"]


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"failures": 6}, "failures"),
        ({"failures": -1}, "failures"),
        ({"units": 10**30}, "units"),
        ({"required": 1.0}, "required"),
        ({"confidence": 1e-300}, "confidence"),
    ],
)
def test_bad_input_is_named(options, flag):
    with pytest.raises(Invalid) as refusal:
        outcome("static", **{"units": 5, "failures": 0} | options)
    assert refusal.value.field == flag

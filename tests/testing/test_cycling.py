import math

import pytest

from rexdb import stats
from rexdb.errors import Refusal
from tests.testing.outcomes import csv, outcome, triple

LIVES = csv("time", 120, 260, 310, 450, "500+")


def cycling(text=None, **options):
    return outcome("cycling", text, **{"test_rate": 60, "use_rate": 6, **options})


def test_a_given_law():
    found = cycling(shape=2, scale=300, ages=(1500,), b_lives=(10,))
    assert [found["shape"], found["scale"]] == [2, 3000]
    assert triple(found["mean"]) == [pytest.approx(1500 * math.sqrt(math.pi)), None, None]
    assert found["b_lives"][0]["value"] == pytest.approx(3000 * math.sqrt(-math.log(0.9)))
    assert found["reliability"][0]["value"] == pytest.approx(math.exp(-0.25))


def test_a_file_gives_the_fit_on_test_stretched():
    found = cycling(LIVES, ages=(2000,), confidence=0.9)
    data = stats.LifeData([120, 260, 310, 450, 500], [1, 1, 1, 1, 0])
    fit = stats.fit(data, "weibull", confidence=0.9)
    life, reliability = fit.b_life(10), fit.reliability(200)
    assert triple(found["b_lives"][0]) == pytest.approx(
        [10 * life.value, 10 * life.lower, 10 * life.upper]
    )
    assert found["reliability"][0]["lower"] == pytest.approx(reliability.lower)
    assert found["test_scale"]["upper"] == pytest.approx(fit.parameters["scale"].upper)


def test_a_known_shape_and_no_failure_give_a_lower_bound():
    found = cycling(csv("time,count", ("100+", 9)), shape=2)
    assert triple(found["parameters"]["scale"]) == [
        None,
        pytest.approx(3000 / math.log(20) ** 0.5),
        None,
    ]
    assert "at least" in found["headline"]


def test_swapped_rates_are_noticed():
    assert "slower-test" in cycling(shape=2, scale=300, use_rate=600)["codes"]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (None, {"shape": 2}, "or a file"),
        (None, {"shape": 2, "scale": 9, "confidence": 0.9}, "no bounds"),
        (None, {"shape": 2, "scale": 1e200, "test_rate": 1e200}, "too far apart"),
        (None, {"use_rate": 0}, "above 0"),
        (LIVES, {"scale": 9}, "leave out"),
        (csv("time", 5, 5), {}, "one age"),
    ],
)
def test_refusals(text, options, words):
    with pytest.raises(Refusal, match=words):
        cycling(text, **options)

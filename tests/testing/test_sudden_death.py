import math

import numpy as np
import pytest

from rexdb import stats
from rexdb.errors import Refusal
from tests.testing.outcomes import csv, outcome, triple

TIMES = (31, 58, 66, 90, 124, 171)
FILE = csv("time", *TIMES)


@pytest.mark.parametrize("method", ["rry", "rrx"])
def test_least_squares_by_a_plain_line(method):
    x, y = np.log(TIMES), np.log(-np.log(1 - (np.arange(1, 7) - 0.3) / 6.4))
    shape = np.polyfit(x, y, 1)[0] if method == "rry" else 1 / np.polyfit(y, x, 1)[0]
    scale = math.exp(x.mean() - y.mean() / shape)
    found = outcome("sudden-death", FILE, set_size=5, method=method)
    assert found["percent"] == pytest.approx(12.945, abs=1e-3)
    assert triple(found["life"]) == [pytest.approx(scale * math.log(2) ** (1 / shape)), None, None]
    assert triple(found["parameters"]["scale"]) == [
        pytest.approx(scale * 5 ** (1 / shape)),
        None,
        None,
    ]


def test_likelihood_equals_a_fit_of_every_unit_with_its_bounds():
    found = outcome("sudden-death", FILE + "150+\n", set_size=4, ages=(100,), b_lives=(5,))
    every_unit = stats.LifeData(
        [*TIMES, *TIMES, 150], [1] * 6 + [0] * 7, count=[1] * 6 + [3] * 6 + [4]
    )
    fit = stats.fit(every_unit, "weibull")
    for own, plain in [
        (found["parameters"]["shape"], fit.parameters["shape"]),
        (found["parameters"]["scale"], fit.parameters["scale"]),
        (found["life"], fit.b_life(100 * (1 - 0.5**0.25))),
        (found["mean"], fit.mean),
        (found["b_lives"][0], fit.b_life(5)),
        (found["reliability"][0], fit.reliability(100)),
    ]:
        assert triple(own) == pytest.approx([plain.value, plain.lower, plain.upper], 1e-3)
    assert (found["sets"], found["failures"], found["mean"]["extrapolated"]) == (7, 6, True)


def test_a_known_shape():
    found = outcome("sudden-death", FILE, set_size=3, shape=1)
    assert found["parameters"]["scale"]["value"] == pytest.approx(3 * sum(TIMES) / 6)


def test_a_file_that_lists_every_unit_is_noticed():
    text = FILE + "".join(f"{time}+\n" * 2 for time in TIMES)
    assert "units-listed" in outcome("sudden-death", text, set_size=3)["codes"]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (FILE, {"set_size": 1}, "from 2"),
        (FILE, {"method": "guess"}, "one of"),
        (FILE, {"b_lives": (100,)}, "percentage"),
        (csv("time", "5+", "6+"), {}, "No set has failed"),
        (csv("time", 5), {}, "no spread"),
    ],
)
def test_refusals(text, options, words):
    with pytest.raises(Refusal, match=words):
        outcome("sudden-death", text, **{"set_size": 5, **options})

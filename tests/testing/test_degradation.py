"""Degradation paths, against hand calculations, plain implementations and simulations."""

import json
import math

import numpy as np
import pytest
from scipy import optimize
from scipy import stats as scipy_stats

from rexdb.errors import Invalid, Refusal
from rexdb.reports.testing.degradation import METHOD
from rexdb.stats import Quantity
from rexdb.stats.testing.degradation import fit_path
from rexdb.studies.testing.data_file import DataFile
from rexdb.studies.testing.degradation import DegradationOptions
from rexdb.studies.testing.paths import Paths, read_paths

TIMES = np.arange(1.0, 11.0) * 100
# The true path, its parameters, a threshold and the life, worked by hand.
TRUTHS = {
    "linear": (12 - 0.004 * TIMES, {"a": 12, "b": -0.004}, 6, 1500),
    "exponential": (2 * np.exp(0.001 * TIMES), {"a": 2, "b": 0.001}, 8, 1000 * math.log(4)),
    "power": (0.1 * TIMES**0.5, {"a": 0.1, "b": 0.5}, 4, 1600),
    # With m = 4, 1/a falls by C in each unit of time.
    "paris": (1 / (1 - 0.0006 * (TIMES - 100)), {"C": 0.0006, "m": 4}, 4, 1350),
}


def analyse(units, **options):
    """`units` gives each one's values at the times 0, 1, 2 and so on."""
    rows = [(name, float(at), v) for name, values in units.items() for at, v in enumerate(values)]
    return DegradationOptions(**options).run(Paths(rows, "test"))


def notes(result):
    return {note.code: note.text for note in result.notes}


def shown(result):
    layout = METHOD.lay_out(result)
    specs = [chart.spec() for chart in layout.charts]
    json.dumps([specs, METHOD.as_json(result)], allow_nan=False)
    return layout


@pytest.mark.parametrize("model", TRUTHS)
def test_an_exact_path_gives_its_parameters_and_life(model):
    values, parameters, threshold, life = TRUTHS[model]
    path = fit_path(model, TIMES, values, threshold, model != "linear", 0.95)
    assert path.parameters == pytest.approx(parameters, rel=1e-6)
    assert [path.life.value, path.life.lower, path.life.upper] == pytest.approx([life] * 3)
    assert path.curve(TIMES)[0] == pytest.approx(values)


@pytest.mark.parametrize("model", TRUTHS)
def test_a_simulation_recovers_the_parameters_and_covers_the_life(model):
    values, parameters, threshold, life = TRUTHS[model]
    noise = np.random.default_rng(1).normal(size=(500, len(TIMES)))
    noisy = values + 0.2 * noise if model == "linear" else values * np.exp(0.01 * noise)
    paths = [fit_path(model, TIMES, row, threshold, model != "linear", 0.9) for row in noisy]
    for name, truth in parameters.items():
        assert np.mean([path.parameters[name] for path in paths]) == pytest.approx(truth, rel=0.02)
    covered = np.mean([path.life.lower <= life <= path.life.upper for path in paths])
    assert covered == pytest.approx(0.9, abs=0.04)  # three standard errors
    assert np.mean([path.bend_p < 0.05 for path in paths]) == pytest.approx(0.05, abs=0.03)


def test_the_bounds_are_where_the_confidence_band_meets_the_threshold():
    time, value = np.arange(5.0), np.array([0.1, 0.9, 2.2, 2.8, 4.1])
    line = scipy_stats.linregress(time, value)

    def edge(at, side):
        error = line.stderr * math.sqrt(10 / 5 + (at - 2) ** 2)
        return line.intercept + line.slope * at + side * 3.182446 * error - 10

    life = fit_path("linear", time, value, 10, True, 0.95).life
    assert life.value == pytest.approx((10 - 0.04) / 0.99)
    expected = [optimize.brentq(edge, 0, 100, args=(side,)) for side in (1, -1)]
    assert [life.lower, life.upper] == pytest.approx(expected)


def test_paris_agrees_with_plain_nonlinear_least_squares():
    value = TRUTHS["paris"][0] * np.exp(np.random.default_rng(2).normal(0, 0.003, len(TIMES)))

    def log_length(time, c, m):
        return np.log(value[0] ** (1 - m / 2) + (1 - m / 2) * c * (time - 100)) / (1 - m / 2)

    (c, m), _cov = optimize.curve_fit(log_length, TIMES, np.log(value), [0.0006, 4])
    found = fit_path("paris", TIMES, value, 4, True, 0.95).parameters
    assert found == pytest.approx({"C": c, "m": m}, rel=2e-3)


FLEET = {"A": [0, 1, 2, 3], "B": [0, 2, 4, 6], "C": [0, 0.5, 1, 1.5]}


def test_units_come_shortest_remaining_life_first():
    result = analyse(FLEET, threshold=10, distribution="lognormal", ages=(10.0,))
    left = {unit.name: unit.remaining.value for unit in result.units}
    assert list(left) == ["B", "A", "C"]
    assert left == pytest.approx({"B": 2, "A": 7, "C": 17})
    # The logarithms of 5, 10 and 20 are centred on that of 10.
    [at_ten] = result.reliability_at([10])
    assert at_ten.lower < at_ten.value == pytest.approx(0.5)
    assert notes(result)["far-extrapolation"].count("for: A, C.") == 1
    assert "B has 2 (2 to 2) left" in shown(result).headline


def test_awkward_units_are_named_and_stay_in_the_law():
    awkward = {
        "level": [1, 1, 1, 1],
        "away": [3, 2, 1, 0],
        "noisy": [1, 3, 0, 2.5],
        "single": [1],
        "pair": [1, 1.000001],
        "jumped": [0, 0, 0, 0, 0, 11],
        "dead": [12, 13, 14],
    }
    result = analyse(FLEET | awkward, threshold=10, distribution="exponential")
    said, units = notes(result), {unit.name: unit for unit in result.units}
    assert "level, away" in said["never-reaches"]
    assert "noisy" in said["trend-unsure"]
    assert "single" in said["too-few-readings"]
    assert "pair" in said["no-bounds"]
    assert "jumped, dead" in said["past-threshold"]
    assert "dead" in said["failed-when-new"]
    assert units["noisy"].life.upper is None
    assert units["jumped"].life == Quantity(None, 4, 5)
    assert units["jumped"].remaining == Quantity(0)
    counted = {name: unit.counted.time for name, unit in units.items() if not unit.counted.failed}
    lower = units["noisy"].life.lower
    assert counted == {"level": 3, "away": 3, "noisy": lower, "single": 0, "pair": 1}
    exposure = 5 + 10 + 20 + 4.5 + 3 + 3 + 1 + lower
    assert result.law.mean.quantity.value == pytest.approx(exposure / 4, rel=1e-3)
    shown(result)


def test_the_law_does_not_move_with_the_confidence():
    units = FLEET | {"noisy": [1, 3, 2, 4.5]}
    means = [analyse(units, threshold=10, confidence=c).law.fit.mean_life for c in (0.5, 0.99)]
    assert means[0] == means[1]


def test_a_lone_path_that_never_arrives_says_so():
    result = analyse({"A": [5, 4, 3]}, threshold=10)
    assert set(notes(result)) == {"never-reaches", "check-threshold"}
    assert shown(result).headline == "A shows no clear trend towards the threshold."
    assert result.reliability_at([1]) == [Quantity(None)]
    falling = analyse({"A": [5, 4, 3]}, threshold=10, direction="falling")
    assert shown(falling).headline == "A is past the threshold."


def test_a_file_in_which_no_path_arrives_is_refused_by_name():
    paths = read_paths(
        DataFile(
            b"equipment,time,value\nA,0,5\nA,1,4\nA,2,3\nB,0,2\nB,1,2.2\nB,2,1.9\n", "paths.csv"
        )
    )
    with pytest.raises(Refusal, match="never reaches the threshold of 10, for: A, B"):
        DegradationOptions(threshold=10).run(paths)
    stated = DegradationOptions(threshold=10, direction="rising").run(paths)
    assert {unit.name for unit in stated.units if unit.life.lower} == {"B"}


def test_a_reading_just_past_the_threshold_keeps_the_life_of_its_path():
    # By hand, the line is -0.04 + 1.01 t, and is still under 4.05 at the last reading.
    [unit] = analyse({"A": [0, 1, 1.9, 2.9, 4.1]}, threshold=4.05).units
    assert (unit.status, unit.remaining) == ("past", Quantity(0))
    assert unit.life.value == pytest.approx(4.09 / 1.01)


def test_falling_readings_are_no_crack():
    assert "A" in notes(analyse({"A": [10, 9, 8, 7]}, threshold=5, model="paris"))["shrinking"]


def test_the_wrong_kind_of_path_is_noticed():
    noise = np.random.default_rng(3).normal(0, 0.01, 12)
    units = {"A": np.exp(0.2 * np.arange(12) + noise).tolist()}
    assert {"poor-path", "wandering"} <= set(notes(analyse(units, threshold=20)))
    assert not notes(analyse(units, threshold=20, model="exponential"))


def test_readings_without_a_logarithm_are_set_aside_aloud():
    result = analyse({"A": [0, 2, 4, 8]}, threshold=32, model="exponential")
    assert result.units[0].life.value == pytest.approx(5)
    assert "A" in notes(result)["set-aside"]
    assert "set-aside" not in notes(analyse({"A": [0, 1, 4, 9]}, threshold=16, model="power"))


@pytest.mark.parametrize("model", TRUTHS)
@pytest.mark.parametrize(("ages", "sizes"), [(1e-12, 1e12), (1e12, 1e-12), (1e200, 1e200)])
def test_the_units_of_measure_change_nothing(model, ages, sizes):
    values, _parameters, threshold, life = TRUTHS[model]
    rows = [("A", t * ages, v * sizes) for t, v in zip(TIMES, values, strict=True)]
    result = DegradationOptions(threshold=threshold * sizes, model=model).run(Paths(rows, "test"))
    assert result.units[0].life.value / ages == pytest.approx(life)
    shown(result)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"threshold": math.nan}, "threshold"),
        ({"threshold": 0, "model": "power"}, "threshold"),
        ({"threshold": 1, "model": "cubic"}, "model"),
        ({"threshold": 1, "model": "paris", "direction": "falling"}, "direction"),
        ({"threshold": 1, "confidence": 1}, "confidence"),
        ({"threshold": 1, "b_lives": (100,)}, "b_life"),
        ({"threshold": 0}, "direction"),
    ],
)
def test_bad_options_are_named(options, field):
    with pytest.raises(Invalid) as refusal:
        analyse(FLEET, **options)
    assert refusal.value.field == field

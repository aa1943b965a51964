import math

import numpy as np
import pytest

from tests.cli.answers import notes, parsed
from tests.support import EXAMPLES

TEN = EXAMPLES / "ten-failures.csv"


@pytest.fixture
def fitted(command):
    def run(*arguments):
        return parsed(command("fit", *arguments, "--json"))

    return run


@pytest.fixture
def bathtub(tmp_path):
    """Surges at random and wear-out, then one failure of a third mode, which is the oldest life."""
    lives = np.random.default_rng(3).weibull([0.6, 6], (120, 2)) * [600, 200]
    rows = [f"{life.min()},{('surge', 'Wear')[life.argmin()]}" for life in lives]
    (path := tmp_path / "bathtub.csv").write_text("\n".join(["time,mode", *rows, "290,fire"]))
    return path


def test_every_law_is_fitted_or_refused_with_its_reason(fitted, command):
    document = fitted(TEN, "--dist", "all", "--survived", "20", "--at", "30")
    refused = {law["distribution"]: law["code"] for law in document["refused"]}
    assert refused["weibull3"] == "threshold-at-first-failure"
    assert len(document["fits"]) + len(refused) == 10
    assert "boundary" in notes(document)
    assert "Gumbel" in command("fit", str(TEN), "--dist", "all").stdout


def test_one_sided_bounds_are_said_to_be(fitted):
    document = fitted(TEN, "--dist", "weibull", "--one-sided", "lower")
    both = fitted(TEN, "--dist", "weibull", "--confidence", "0.9")["fits"][0]["b_lives"][0]
    life = document["fits"][0]["b_lives"][0]
    assert (life["lower"], life["upper"]) == (pytest.approx(both["lower"]), None)
    assert "at least" in notes(document)["one-sided"]


def test_the_remaining_life_at_a_constant_rate_is_the_mean(fitted):
    arguments = ("--dist", "exponential", "--survived", "20", "--at", "10", "--at", "30")
    remaining = fitted(TEN, *arguments)["fits"][0]["remaining"]
    assert remaining["mean"]["value"] == pytest.approx(40.31)
    [later] = remaining["reliability"]
    assert (later["time"], later["value"]) == (30, pytest.approx(math.exp(-10 / 40.31)))


def test_the_corrected_shape_is_named_as_such(fitted, command):
    document = fitted(TEN, "--unbiased")
    [weibull] = document["fits"]
    assert weibull["parameters"]["shape"]["value"] == pytest.approx(1.89197 * 8 / 9.32, 1e-5)
    assert "unbiased" in notes(document)
    assert command("fit", TEN, "--unbiased", "--shape", "2").exit_code == 2


def test_a_curved_plot_is_told_with_what_fits_better(fitted, command, bathtub):
    document = fitted(bathtub, "--dist", "weibull")
    gains = {rival["name"]: rival["aicc_gain"] for rival in document["curvature"]["rivals"]}
    assert gains["separate-modes"] > 20
    assert document["curvature"]["better"] == max(filter(gains.get, gains), key=gains.get)
    assert {"curved", "poor-fit"} <= set(notes(document))
    assert "No single shape" in command("fit", bathtub, "--dist", "weibull").stdout
    assert fitted(TEN)["curvature"] is None


def test_modes_are_combined_and_none_is_left_out(fitted, bathtub):
    document = fitted(bathtub, "--dist", "weibull", "--by", "mode", "--at", "150")
    combined, groups = document["combined"], document["groups"]
    assert combined["distributions"] == {
        "fire": "exponential",
        "surge": "weibull",
        "Wear": "weibull",
    }
    alone = [groups[mode]["fits"][0]["reliability"][0]["value"] for mode in ("surge", "Wear")]
    expected = math.prod(alone) * math.exp(-150 / document["exposure"])
    assert combined["reliability"][0]["value"] == pytest.approx(expected)
    assert "fire" in notes(document)["combined"]


def test_a_shape_from_two_failures_puts_the_combined_bounds_in_doubt(fitted, bathtub):
    assert "combined-rough" not in notes(fitted(bathtub, "--by", "mode"))
    bathtub.write_text(bathtub.read_text() + "\n120,flood\n150,flood")
    assert "flood" in notes(fitted(bathtub, "--by", "mode"))["combined-rough"]

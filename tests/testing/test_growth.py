import math

import numpy as np
import pytest
from scipy.special import gammaln, i1, k1

from rexdb.errors import Refusal
from rexdb.stats.testing.duane import duane
from rexdb.stats.testing.growth import GrowthTest, cramer_von_mises, crow_amsaa, time_needed
from tests.testing.outcomes import csv, outcome, triple

TIMES = (4, 15, 42, 90, 170, 310, 480, 760)
FILE = csv("time", *TIMES)
W = sum(math.log(1000 / time) for time in TIMES)


def test_ended_at_a_time():
    found = outcome("growth", FILE, duration=1000, confidence=0.9)
    # Chi-square tables: 7.962 and 26.296 for 16 degrees of freedom, 28.869 for 18.
    assert triple(found["shape"]) == pytest.approx([8 / W, 7.962 / 2 / W, 26.296 / 2 / W], 1e-4)
    assert found["growth_rate"]["lower"] == pytest.approx(1 - 26.296 / 2 / W, 1e-3)
    assert found["mtbf"]["value"] == pytest.approx(1000 * W / 64)
    assert triple(found["cumulative_mtbf"]) == pytest.approx(
        [125, 2000 / 28.869, 2000 / 7.962], 1e-4
    )
    assert (1000 / found["scale"]) ** (8 / W) == pytest.approx(8)
    assert (found["ended"], found["trend"], found["codes"]) == ("time", "growing", {"few-failures"})


def test_a_suspension_ends_the_test_like_a_duration():
    text = csv("time,status", *((time, "failure") for time in TIMES), (1000, "suspension"))
    assert outcome("growth", text) == outcome("growth", FILE, duration=1000)


def test_the_unbiased_shape_depends_on_the_ending():
    at_time = outcome("growth", FILE, duration=1000, unbiased=True)
    at_failure = outcome("growth", FILE, unbiased=True)
    assert at_time["shape"]["value"] == pytest.approx(7 / W)
    assert at_failure["shape"]["value"] == pytest.approx(6 / sum(math.log(760 / t) for t in TIMES))
    assert at_failure["ended"] == "failure"


def test_mtbf_bounds_at_a_time_follow_the_bessel_series():
    mtbf = outcome("growth", FILE, duration=1000, confidence=0.9)["mtbf"]

    def at_most(count, bound):
        x = 1000 * W / bound
        terms = (x**k / math.factorial(k) / math.factorial(k - 1) for k in range(1, count + 1))
        return sum(terms) / (math.sqrt(x) * i1(2 * math.sqrt(x)))

    assert [at_most(8, mtbf["lower"]), at_most(7, mtbf["upper"])] == pytest.approx([0.05, 0.95])


def test_mtbf_bounds_at_a_failure_follow_the_density_of_a_product_of_gammas():
    mtbf = outcome("growth", FILE, confidence=0.9)["mtbf"]
    x = np.linspace(*(64 * mtbf["value"] / mtbf[end] for end in ("upper", "lower")), 2001)
    density = 2 * x**6.5 * k1(2 * np.sqrt(x)) / np.exp(gammaln(8) + gammaln(7))
    assert np.trapezoid(density, x) == pytest.approx(0.9, abs=1e-5)


def test_duane_is_the_plain_line_on_log_axes():
    slope, level = np.polyfit(np.log(TIMES), np.log(np.divide(TIMES, range(1, 9))), 1)
    found = outcome("growth", FILE, duration=1000)["duane"]
    assert found["growth_rate"]["value"] == pytest.approx(slope)
    assert found["cumulative_mtbf"]["value"] == pytest.approx(math.exp(level) * 1000**slope)
    assert found["mtbf"]["value"] == pytest.approx(math.exp(level) * 1000**slope / (1 - slope))


def coverage(at_failure, runs=4000, size=12, shape=0.6):
    """Of 90% bounds. Their ratios to the estimate depend only on the number of failures."""
    random, ratios, hits = np.random.default_rng(1), {}, []
    for arrivals in random.exponential(size=(runs, 3 * size + 20)).cumsum(axis=1):
        times = (arrivals[:size] if at_failure else arrivals[arrivals < size]) ** (1 / shape)
        end, n = times[-1] if at_failure else size ** (1 / shape), len(times)
        if n < 3:
            continue
        if n not in ratios:
            test = GrowthTest(times, end, at_failure)
            ratios[n] = [
                np.array([each.lower - offset, each.upper - offset]) / (each.value - offset)
                for model in (crow_amsaa(test, 0.9), duane(test, 0.9))
                for each, offset in (
                    (model.growth_rate, 1),
                    (model.mtbf, 0),
                    (model.cumulative_mtbf, 0),
                )
            ]
        x, y = np.log(times / end), np.log(np.arange(1, n + 1))
        slope = (x - x.mean()) @ y / ((x - x.mean()) ** 2).sum()
        fits = (-n / x.sum(), n), (slope, math.exp(y.mean() - slope * x.mean()))
        mean = end**shape
        errors = [e for b, m in fits for e in (shape / b, b * m / (shape * mean), m / mean)]
        hits.append([min(r) <= e <= max(r) for r, e in zip(ratios[n], errors, strict=True)])
    return np.mean(hits, axis=0)


def test_bounds_cover_as_stated_when_a_failure_ends_the_test():
    assert coverage(at_failure=True) == pytest.approx(0.9, abs=0.018)


def test_bounds_cover_at_least_as_stated_when_a_time_ends_the_test():
    covered = coverage(at_failure=False)
    assert covered[[0, 3]] == pytest.approx(0.9, abs=0.018)
    assert ((covered > 0.882) & (covered < 0.96)).all()


def test_the_time_needed_and_its_bounds():
    found = outcome("growth", FILE, duration=1000, target=600)
    shape, mtbf = 8 / W, 1000 * W / 64
    assert found["time_needed"]["value"] == pytest.approx(
        1000 * (600 / mtbf) ** (1 / (1 - shape)) - 1000
    )
    assert found["target_shown"] is False
    # The lower bound on time leaves 0 just where the target leaves the MTBF's bounds.
    test = GrowthTest(np.array(TIMES, float), 760.0, True)
    model = crow_amsaa(test, 0.9)
    assert time_needed(test, model, model.mtbf.upper * 0.97, 0.9).lower == 0
    assert time_needed(test, model, model.mtbf.upper * 1.03, 0.9).lower > 0


def test_a_target_is_shown_only_by_the_lower_bound():
    assert "is shown" in outcome("growth", FILE, duration=1000, target=50)["headline"]
    assert "lower bound does not" in outcome("growth", FILE, duration=1000, target=300)["headline"]


def test_almost_no_growth_quotes_no_test_time():
    # The shape is 0.97, so ten times the MTBF takes 10^33 times as long.
    times = [round(1000 * math.exp(-n / 4.365), 1) for n in range(8, 0, -1)]
    found = outcome("growth", csv("time", *times), duration=1000, target=1290)
    assert found["shape"]["value"] == pytest.approx(0.97, abs=1e-3)
    assert "out of any test’s reach" in found["headline"]


def test_a_worsening_design_never_reaches_its_target():
    found = outcome("growth", csv("time", 500, 800, 900, 950, 980, 990, 1000), target=900)
    assert (found["trend"], found["time_needed"]["value"]) == ("worsening", None)
    assert "never" in found["headline"]


@pytest.mark.parametrize(
    ("initial", "verdict"), [(5, "ahead"), (50, "consistent"), (900, "behind")]
)
def test_against_the_idealized_curve(initial, verdict):
    plan = {"initial_mtbf": initial, "initial_time": 250, "growth_rate": 0.5}
    found = outcome("growth", FILE, duration=1000, **plan)
    assert (found["planned_mtbf"], found["against_plan"]) == (pytest.approx(4 * initial), verdict)


def test_cramer_von_mises_by_hand_and_its_false_alarms():
    statistic = 1 / 96 + sum(
        ((time / 1000) ** (7 / W) - (2 * at + 1) / 16) ** 2 for at, time in enumerate(TIMES)
    )
    assert outcome("growth", FILE, duration=1000)["goodness"]["statistic"] == pytest.approx(
        statistic
    )
    samples = np.sort(np.random.default_rng(2).random((150, 6))) ** 2
    p_values = [cramer_von_mises(GrowthTest(times, 1.0, False)).p_value for times in samples]
    assert np.quantile(p_values, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.08)


def test_two_bursts_of_failures_are_a_poor_fit():
    found = outcome("growth", csv("time", *range(10, 25), *range(900, 915)))
    assert "poor-fit" in found["codes"]
    assert "in doubt" in found["headline"]


def test_units_are_pooled_on_the_test_time_of_all():
    rows = [("A", 10, "F"), ("A", 60, "F"), ("A", 100, "S"), ("B", 30, "F"), ("B", 150, "F")]
    found = outcome("growth", csv("equipment,time,status", *rows), duration=200)
    by_hand = outcome("growth", csv("time", 20, 60, 120, 250), duration=300)
    assert (found["mtbf"], found["units"]) == (by_hand["mtbf"], 2)
    assert found["codes"] == {"pooled-units", "few-failures"}
    assert "unknown-end" in outcome("growth", csv("equipment,time,status", *rows))["codes"]


def test_failures_of_other_modes_do_not_end_the_test():
    text = csv("time,mode", *((time, "seal") for time in TIMES), (100, "wire"))
    found = outcome("growth", text, file={"modes": ["seal"]}, duration=1000)
    assert found["shape"]["value"] == pytest.approx(8 / W)


def test_times_between_failures_are_noticed_and_can_be_read():
    gaps = csv("time", 9, 4, 30, 22, 80, 65)
    assert outcome("growth", gaps)["headline"].startswith("Check the times")
    assert outcome("growth", gaps, between=True) == outcome(
        "growth", csv("time", 9, 13, 43, 65, 145, 210)
    )
    rising_gaps = csv("time", 4, 9, 22, 30, 65, 80)
    assert "not-cumulative" in outcome("growth", rising_gaps, duration=220)["codes"]
    assert outcome("growth", csv("time", *TIMES[::-1])) == outcome("growth", FILE)


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_unit_of_time_changes_nothing(factor):
    found = outcome("growth", csv("time", *(t * factor for t in TIMES)), target=600 * factor)
    usual = outcome("growth", FILE, target=600)
    assert triple(found["shape"]) == pytest.approx(triple(usual["shape"]))
    assert found["mtbf"]["lower"] / factor == pytest.approx(usual["mtbf"]["lower"])


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (csv("time", 1, 2), {}, "this test has 2"),
        (csv("time,count", (1, 10**9)), {}, "1,000,000,000"),
        (csv("time", 0, 1, 2), {}, "time 0"),
        (csv("time", 5, 5, 5), {}, "very end"),
        (FILE, {"duration": 700}, "760"),
        (csv("time", 1, 2, 3, "4+"), {"duration": 9}, "already ends"),
        (csv("time", 1, "2+", 3, 4), {}, "later times follow"),
        (csv("time,last_ok", (2, 1), (3, 2), (9, 3)), {}, "intervals"),
        (csv("time,entry", (2, 1), (3, 2), (9, 3)), {}, "from time 0"),
        (csv("time,equipment", (2, "A"), (3, ""), (9, "A")), {}, "every row"),
        (csv("time,count", (2, 1), (3, 2), ("9+", 3)), {}, "several units"),
        (FILE, {"initial_mtbf": 5}, "initial_time"),
    ],
)
def test_refusals(text, options, words):
    with pytest.raises(Refusal, match=words):
        outcome("growth", text, **options)

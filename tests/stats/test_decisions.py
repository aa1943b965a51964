"""Forecasts against simulated fleets, and replacement against plain integrals."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from rexdb.stats import LifeData, NoEstimate, Policy, Reason, best_replacement, fit, forecast
from tests.stats import plain
from tests.stats.samples import TEN_FAILURES, lives_of

AGES = np.random.default_rng(0).uniform(0, 1.5, 400)


def known_weibull(shape):
    """Of scale 1, from so many failures that it is beyond doubt."""
    ages = stats.weibull_min(shape).ppf((np.arange(2000) + 0.5) / 2000)
    return fit(LifeData(ages, True, count=10**5), "weibull")


def simulated_counts(random, shape, ages, horizon, renewed, runs):
    age, left = np.tile(ages, (runs, 1)), np.full((runs, len(ages)), float(horizon))
    counts = np.zeros(age.shape)
    while (left > 0).any():
        failure = (age**shape + random.exponential(size=age.shape)) ** (1 / shape)
        left -= failure - age
        counts += left > 0
        age = 0 * age if renewed else failure
    return (counts > 0).sum(axis=1), counts.sum(axis=1)


@pytest.mark.parametrize(
    ("shape", "horizon", "renewed"),
    [(3, 0.2, True), (3, 4, True), (0.6, 2, True), (8, 1.3, True), (2, 0.7, False)],
)
def test_a_known_law_forecasts_what_a_simulated_fleet_does(shape, horizon, renewed):
    found = forecast(known_weibull(shape), AGES, horizon, renewed=renewed)
    runs = simulated_counts(np.random.default_rng(1), shape, AGES, horizon, renewed, 3000)
    for quantity, counts in zip((found.first_failures, found.all_failures), runs, strict=True):
        assert quantity.value == pytest.approx(counts.mean(), rel=0.005)
        ends = np.quantile(counts, [0.025, 0.975])
        assert astuple(quantity)[1:] == pytest.approx(ends, abs=1 + counts.std() / 5)
    assert found.spares == pytest.approx(np.quantile(runs[1], 0.95), abs=1 + runs[1].std() / 5)


@pytest.mark.parametrize("renewed", [True, False])
def test_a_constant_rate_gives_the_negative_binomial(renewed):
    found = forecast(fit(TEN_FAILURES, "exponential"), [5, 50], 60, [7, 3], renewed=renewed)
    assert found.all_failures.value == pytest.approx(600 / 40.31, 1e-3)
    law = stats.nbinom(10, 403.1 / (403.1 + 600))
    assert (*astuple(found.all_failures)[1:], found.spares) == pytest.approx(
        law.ppf([0.025, 0.975, 0.95]), abs=1
    )


def test_bounds_from_ten_failures_hold_the_count_to_come():
    random, held, held_by_plain = np.random.default_rng(2), [], []
    for life in random.weibull(2, (150, 200)):
        data = LifeData(np.minimum(life, 0.23), life < 0.23)
        serving = life[life >= 0.23]
        found = forecast(
            fit(data, "weibull"), 0.23, 0.2, len(serving), renewed=False
        ).first_failures
        held.append(found.lower <= (serving < 0.43).sum() <= found.upper)
        chance = found.value / len(serving)
        plain_bounds = stats.binom(len(serving), chance).interval(0.95)
        held_by_plain.append(plain_bounds[0] <= (serving < 0.43).sum() <= plain_bounds[1])
    # Bounds that took the fitted law as true would fail often.
    assert np.mean(held_by_plain) < 0.7
    assert np.mean(held) > 0.95 - 3 * math.sqrt(0.95 * 0.05 / len(held))


def test_many_failures_among_old_units_alone_still_forecast_a_sound_range():
    """Their shape is vague, and Wald's ellipse holds laws under which next to none would fail."""
    random = np.random.default_rng(4)
    entry = random.uniform(30, 70, 6000)
    life = 0.5 * ((entry / 0.5) ** 0.3 + random.exponential(size=6000)) ** (1 / 0.3)
    failed = life < entry + 12
    law = fit(LifeData(np.minimum(life, entry + 12), failed, entry=entry), "weibull")
    assert (law.failures > 500, law.bounds) == (True, "likelihood")
    ages = entry[~failed] + 12
    count = stats.poisson((1 - np.exp((ages / 0.5) ** 0.3 - ((ages + 1) / 0.5) ** 0.3)).sum())
    found = forecast(law, ages, 1).first_failures
    assert (found.lower, found.upper) == pytest.approx(count.interval(0.95), rel=0.1)


def test_no_unit_in_service_and_too_long_a_horizon():
    law = known_weibull(2)
    assert astuple(forecast(law, [], 1).all_failures) == (0, 0, 0)
    with pytest.raises(NoEstimate) as refusal:
        forecast(law, [1], 1000)
    assert refusal.value.reason is Reason.HORIZON_TOO_LONG


@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "gamma", "weibull3"])
def test_the_best_age_is_the_least_of_the_plain_cost_curve(distribution):
    result = fit(lives_of("weibull3"), distribution)
    law = plain.frozen_law(distribution, [q.value for q in result.parameters.values()])

    def cost(age):
        return (1 + 5 * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0]

    best = optimize.minimize_scalar(cost, bounds=(0.3, 2), options={"xatol": 1e-7})
    found = best_replacement(result, Policy(1, 6))
    assert (found.age.value, found.cost_rate) == pytest.approx((best.x, best.fun), 1e-4)
    assert found.run_to_failure_cost_rate == pytest.approx(6 / law.mean(), 1e-6)
    assert found.age.lower < found.age.value < found.age.upper


def test_under_minimal_repair_the_age_and_its_bounds_have_a_closed_form():
    result = fit(TEN_FAILURES, "weibull", shape=3)
    found = best_replacement(result, Policy(5, 2, renewed=False))
    factor = (5 / (2 * (3 - 1))) ** (1 / 3)
    assert astuple(found.age) == pytest.approx(
        [factor * x for x in astuple(result.parameters["scale"])], 1e-5
    )
    assert found.cost_rate == pytest.approx(5 * 1.5 / found.age.value)
    assert (found.run_to_failure_cost_rate, found.saving) == (None, None)


@pytest.mark.parametrize(
    ("shape", "policy"), [(0.7, Policy(1, 50)), (3, Policy(5, 5)), (1.02, Policy(4, 5))]
)
def test_where_no_age_pays_there_is_none(shape, policy):
    found = best_replacement(known_weibull(shape), policy)
    assert astuple(found.age) == (None, None, None)
    expected = policy.failure_cost / math.gamma(1 + 1 / shape)
    assert found.cost_rate == found.run_to_failure_cost_rate == pytest.approx(expected, 1e-2)


@pytest.mark.parametrize("renewed", [True, False])
def test_a_constant_rate_is_never_worth_replacing(renewed):
    found = best_replacement(fit(TEN_FAILURES, "exponential"), Policy(1, 100, renewed))
    assert (found.age.value, found.cost_rate) == (None, pytest.approx(100 / 40.31))


@pytest.mark.parametrize("renewed", [True, False])
def test_where_wear_is_in_doubt_the_age_has_no_upper_bound(renewed):
    result = fit(LifeData([2, 5, 9, 14, 25], True), "weibull")
    assert result.parameters["shape"].lower < 1 < result.parameters["shape"].value
    age = best_replacement(result, Policy(1, 20, renewed)).age
    assert (age.lower < age.value, age.upper) == (True, None)

"""Timed blocks and standby groups, against formulas and scipy's own laws and integrals."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from rexdb.stats import LifeData, fit
from rexdb.stats.systems import (
    Fixed,
    Standby,
    Structure,
    System,
    Timed,
    Vote,
    minimal_cut_sets,
    named_law,
    parameter_draws,
    predict,
)

approx = pytest.approx


def law(distribution, age=0.0, pace=1.0, **parameters):
    return Timed(*named_law(distribution, parameters), age, pace)


def rate(value):
    return law("exponential", rate=value)


def system(groups, **lives):
    return System(Structure("all", groups, lives), lives)


def alone(life):
    return system({"all": Vote(1, ("a",))}, a=life)


def standby(*lives, switch=1.0):
    named = {f"u{n}": life for n, life in enumerate(lives)}
    return system({"all": Standby(tuple(named), switch)}, **named)


LAWS = [
    ("exponential", {"rate": 0.002}, stats.expon(scale=500)),
    ("weibull", {"shape": 0.4, "scale": 900}, stats.weibull_min(0.4, scale=900)),
    ("weibull", {"shape": 12, "scale": 700}, stats.weibull_min(12, scale=700)),
    ("normal", {"mean": 700, "sd": 60}, stats.norm(700, 60)),
    ("lognormal", {"mu": 6, "sigma": 2}, stats.lognorm(2, scale=math.exp(6))),
    ("loglogistic", {"mu": 6, "sigma": 0.8}, stats.fisk(1.25, scale=math.exp(6))),
    ("gumbel", {"mu": 700, "sigma": 25}, stats.gumbel_l(700, 25)),
    ("gamma", {"shape": 3, "scale": 200}, stats.gamma(3, scale=200)),
    ("weibull3", {"shape": 2, "scale": 500, "threshold": 300}, stats.weibull_min(2, 300, 500)),
]
each_law = pytest.mark.parametrize(("name", "parameters", "known"), LAWS)


@each_law
def test_one_block_has_its_laws_figures(name, parameters, known):
    found = predict(alone(law(name, **parameters)), [600], [10, 50])
    assert found.reliability[0].value == approx(known.sf(600), rel=1e-10)
    assert found.hazard[0].value == approx(known.pdf(600) / known.sf(600), rel=1e-5)
    assert found.mttf.value == approx(known.mean(), rel=1e-7)
    assert [life.value for life in found.b_lives] == approx(known.ppf([0.1, 0.5]), rel=1e-8)
    assert (found.draws, found.mttf.lower) == (0, None)


@each_law
def test_a_standby_pair_is_the_convolution_of_its_lives(name, parameters, known):
    pair = standby(law(name, **parameters), rate(0.004), switch=0.9)
    for time in (50, 700, 1500):
        spare = integrate.quad(
            lambda p, time=time: math.exp(-0.004 * (time - known.ppf(p))), 0, known.cdf(time)
        )[0]
        assert pair.reliability(time).item() == approx(known.sf(time) + 0.9 * spare, abs=3e-6)
    assert predict(pair, []).mttf.value == approx(known.mean() + 0.9 * 250, rel=2e-5)
    assert pair.error < 1e-5


def test_the_limited_law_and_the_mixture():
    limited = predict(alone(law("weibull-limited", shape=2, scale=100, fraction=0.3)), [100], [50])
    assert limited.reliability[0].value == approx(0.7 + 0.3 / math.e)
    assert (limited.mttf.value, limited.b_lives[0].value) == (None, None)
    assert limited.lasting == approx(0.7)
    parts = {"shape1": 1, "scale1": 10, "shape2": 2, "scale2": 1000, "fraction": 0.2}
    mixture = predict(alone(law("weibull-mixture", **parts)), [10])
    assert mixture.reliability[0].value == approx(0.2 / math.e + 0.8 * math.exp(-1e-4))
    assert mixture.mttf.value == approx(2 + 800 * math.gamma(1.5))


def test_a_heavy_tail_has_no_mean_until_a_series_thins_it():
    heavy = law("loglogistic", mu=0, sigma=1)
    assert predict(alone(heavy), []).mttf.value is None
    # The integral of 1/(1 + t)^2.
    assert predict(system({"all": Vote(2, ("a", "b"))}, a=heavy, b=heavy), []).mttf.value == approx(
        1
    )


def test_an_aged_block_on_a_slower_clock():
    found = predict(alone(law("weibull", age=400, pace=0.5, shape=2, scale=1000)), [1000])
    assert found.reliability[0].value == approx(math.exp(0.16 - 0.81))
    assert found.hazard[0].value == approx(0.5 * 2 * 900 / 1000**2)
    assert found.mttf.value == approx(2 * 1000 * math.sqrt(math.pi) / 2 * special.erfcx(0.4))


def test_a_fixed_block_fails_at_once_or_never():
    groups = {"all": Vote(2, ("a", "b"))}
    series = predict(system(groups, a=Fixed(0.8), b=rate(0.01)), [100], [10, 60])
    assert series.mttf.value == approx(80)
    assert [life.value for life in series.b_lives] == approx([0, 100 * math.log(2)])
    timeless = predict(system(groups, a=Fixed(0.8), b=Fixed(0.5)), [0])
    assert timeless.is_timeless
    assert (timeless.reliability[0].value, timeless.mttf.value) == (approx(0.4), None)


@pytest.mark.parametrize("count", [2, 3, 12])
def test_equal_spares_give_erlangs_law(count):
    times = np.array([0.001, 0.1, 1, 3]) * count * 1000
    found = predict(standby(*[rate(0.001)] * count), times.tolist())
    erlang = stats.gamma(count, scale=1000)
    assert [each.value for each in found.reliability] == approx(erlang.sf(times), abs=2e-6)
    assert found.unreliability[1].value == approx(erlang.cdf(times[1]), rel=1e-3)
    assert found.hazard[2].value == approx(erlang.pdf(times[2]) / erlang.sf(times[2]), rel=1e-3)
    assert found.mttf.value == approx(count * 1000, rel=1e-5)


def test_a_short_mission_keeps_the_digits_of_its_risk():
    risk = predict(standby(rate(1e-6), rate(2e-6)), [1]).unreliability[0].value
    assert risk == approx(1e-6 * 2e-6 / 2, rel=1e-4, abs=0)


def test_each_change_over_needs_the_switch():
    three = standby(*[rate(0.001)] * 3, switch=0.8)
    assert three.reliability(1000).item() == approx((1 + 0.8 + 0.8**2 / 2) / math.e, abs=2e-6)


def test_lives_of_very_different_lengths():
    pair = standby(rate(1), rate(1e-6))
    exact = math.exp(-1) / (1 - 1e-6)
    assert pair.reliability(1e6).item() == approx(exact, abs=2e-6)


def test_a_sum_too_sharp_for_the_cells_is_no_further_out_than_it_says():
    found = standby(*[law("normal", mean=1000, sd=2)] * 2)
    total = stats.norm(2000, 2 * math.sqrt(2))
    times = total.ppf(np.linspace(0.01, 0.99, 50))
    assert abs(found.reliability(times) - total.sf(times)).max() <= found.error


def test_importance_among_sharp_lives():
    found = standby(*[law("normal", mean=1000, sd=50)] * 2)
    time = stats.norm(2000, 50 * math.sqrt(2)).ppf(0.3)
    assert found.importance(time)["u0"].improvement == approx(0.3, abs=1e-3)


def test_each_draw_of_a_sharp_pair_is_its_own_convolution():
    life = fitted(1000 * np.random.default_rng(1).weibull(15, 15), "weibull")
    found = np.exp(-standby(life, life).cumulative_hazard(np.array([1900.0]), slice(0, 8)))[:, 0]
    for reliability, (log_scale, log_spread) in zip(found, life.thetas, strict=False):
        known = stats.weibull_min(math.exp(-log_spread), scale=math.exp(log_scale))
        ages = np.linspace(0, 1900, 2001)
        later = integrate.simpson(known.pdf(ages) * known.sf(1900 - ages), x=ages)
        assert reliability == approx(known.sf(1900) + later, abs=2e-3)


def test_fixed_members_of_a_standby():
    assert standby(Fixed(0.9), Fixed(0.8), switch=0.5).reliability(7).item() == approx(0.94)
    assert standby(Fixed(0.9), rate(0.01)).reliability([0, 100]) == approx([1, 0.9 + 0.1 / math.e])
    later = predict(standby(rate(0.01), Fixed(0.9)), [100])
    assert later.reliability[0].value == approx(0.9 + 0.1 / math.e, abs=2e-6)
    assert (later.mttf.value, later.lasting) == (None, approx(0.9))


def test_a_standby_of_groups_and_of_standbys():
    groups = {
        "train": Vote(2, ("a", "b")),
        "spares": Standby(("c", "d")),
        "all": Standby(("train", "spares")),
    }
    nested = system(groups, a=rate(0.0004), b=rate(0.0006), c=rate(0.001), d=rate(0.001))
    assert nested.reliability(2000).item() == approx(stats.gamma(3).sf(2), abs=3e-6)
    assert minimal_cut_sets(nested.structure).smallest == (("a", "c", "d"), ("b", "c", "d"))
    # With c dead, the train and d are left. With c perfect, nothing fails.
    assert nested.importance(2000)["c"].birnbaum == approx(stats.gamma(2).cdf(2), rel=1e-4)


def test_a_block_that_every_train_needs_runs_all_the_time():
    groups = {"x": Vote(2, ("p", "a")), "y": Vote(2, ("b", "p")), "all": Standby(("x", "y"))}
    shared = system(groups, p=rate(0.0005), a=rate(0.001), b=rate(0.001))
    assert shared.reliability(1000).item() == approx(math.exp(-0.5) * 2 / math.e, abs=2e-6)
    assert shared.importance(1000)["p"].birnbaum == approx(2 / math.e, abs=2e-6)


def test_importance_within_a_standby():
    found = standby(rate(0.001), rate(0.002), switch=0.9).importance(500)
    a, b = math.exp(-0.5), math.exp(-1)
    now = a + 0.9 * (a - b)
    assert (found["u0"].birnbaum, found["u0"].improvement) == approx(
        (1 - 0.9 * b, 1 - now), rel=1e-4
    )
    best = a + 0.9 * (1 - a)
    assert (found["u1"].birnbaum, found["u1"].improvement) == approx(
        (best - a, best - now), rel=1e-4
    )
    assert list(found) == ["u0", "u1"]


def fitted(lives, distribution, seed=1):
    found = fit(LifeData(lives, [True] * len(lives)), distribution)
    return Timed(found.family, found.theta, thetas=parameter_draws(found, seed))


def test_a_constant_rate_gets_its_chi_square_bounds():
    found = predict(alone(fitted([100, 300, 500, 1100], "exponential")), [200], [10])
    rates = stats.chi2.ppf([0.975, 0.025], 8) / 4000
    assert (found.mttf.lower, found.mttf.upper) == approx(1 / rates, rel=0.05)
    assert (found.hazard[0].upper, found.hazard[0].lower) == approx(rates, rel=0.05)
    assert (found.reliability[0].lower, found.reliability[0].upper) == approx(
        np.exp(-200 * rates), rel=0.03
    )
    assert (found.b_lives[0].lower, found.b_lives[0].upper) == approx(0.10536 / rates, rel=0.05)


@pytest.mark.parametrize(("group", "lives"), [(Vote(2, ("a", "b")), 0.5), (Standby(("a", "b")), 2)])
def test_blocks_that_share_a_fit_share_its_draws(group, lives):
    data = [100, 300, 500, 1100]
    one, other = fitted(data, "exponential"), fitted(data, "exponential", seed=2)
    shared = predict(system({"all": group}, a=one, b=one), []).mttf
    rates = stats.chi2.ppf([0.975, 0.025], 8) / 4000
    assert (shared.lower, shared.upper) == approx(lives / rates, rel=0.06)
    apart = predict(system({"all": group}, a=one, b=other), []).mttf
    assert apart.upper / apart.lower < 0.8 * shared.upper / shared.lower


def test_weibull_draws_give_the_exact_bounds_of_a_complete_sample():
    # The ratio of the estimated shape to the true one has a law of its own, simulated here.
    random = np.random.default_rng(3)
    logs, shapes = np.log(random.weibull(1, (20_000, 6))), np.ones((20_000, 1))
    for _ in range(60):
        powers = np.exp(shapes * logs)
        mean = (powers * logs).sum(1) / powers.sum(1) - logs.mean(1)
        shapes = np.sqrt(shapes / mean[:, None])
    life = fitted([120, 340, 410, 580, 760, 990], "weibull")
    drawn = np.exp(life.theta[1] - life.thetas[:, 1])
    assert np.quantile(drawn, [0.05, 0.5, 0.95]) == approx(
        1 / np.quantile(shapes, [0.95, 0.5, 0.05]), rel=0.05
    )


@pytest.mark.parametrize("distribution", ["gamma", "weibull3", "weibull-limited", "lognormal"])
def test_draws_agree_with_the_likelihood_bounds_of_many_failures(distribution):
    lives = 200 + 800 * stats.weibull_min(2).ppf((np.arange(150) + 0.5) / 150)
    known = fit(LifeData(lives, [True] * 150), distribution).reliability(700)
    found = predict(alone(fitted(lives, distribution)), [700]).reliability[0]
    assert (found.lower, found.value, found.upper) == approx(
        (known.lower, known.value, known.upper), abs=0.012
    )

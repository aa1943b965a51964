"""Accelerated fits, against simulations and a plain second likelihood."""

import math

import numpy as np
import pytest
from scipy import optimize, special

from rexdb.stats import LifeData
from rexdb.stats.testing.accelerated import StressedLives, fit_accelerated, lack_of_fit, same_shape
from rexdb.stats.testing.stress import Relation

Z95 = 1.959964
HEAT = [(60,), (80,), (100,), (120,)]
LOAD = [(1,), (2,), (3,), (4,)]
# The true parameters, the levels and the condition of use.
TRUTHS = {
    "power": ({"exponent": 2.5}, LOAD, (0.5,)),
    "exponential": ({"coefficient": 1.1}, LOAD, (0.5,)),
    "exponential-power": ({"coefficient": 0.4, "exponent": 1.8}, LOAD, (0.5,)),
    "arrhenius": ({"energy": 0.7}, HEAT, (40,)),
    "eyring": ({"energy": 0.6}, HEAT, (40,)),
    "generalized-eyring": (
        {"energy": 0.8, "coefficient": -0.1, "interaction": 0.05 / 8},
        [(celsius, volts) for celsius in (60, 90, 120) for volts in (5, 20)],
        (40, 3),
    ),
}
# Of each standard law: the log of survival, the log density and the quantile.
EXTREME = (
    lambda z: -np.exp(z),
    lambda z: z - np.exp(z),
    lambda p: np.log(-np.log1p(-p)),
)
STANDARD = {
    "weibull": EXTREME,
    "exponential": EXTREME,
    "lognormal": (
        lambda z: special.log_ndtr(-z),
        lambda z: -(z * z + math.log(2 * math.pi)) / 2,
        special.ndtri,
    ),
    "loglogistic": (
        lambda z: -np.logaddexp(0, z),
        lambda z: z - 2 * np.logaddexp(0, z),
        special.logit,
    ),
}


def log_life(model, stresses, energy=0.0, coefficient=0.0, exponent=1.0, interaction=0.0):
    stresses = np.atleast_2d(np.array(stresses, float))
    first, second = stresses[:, 0], stresses[:, -1]
    if model == "power":
        return -exponent * np.log(first)
    if model.startswith("exponential"):
        return -coefficient * first**exponent
    kelvin = first + 273.15
    heat = (energy - interaction * second) * 11604.518 / kelvin - coefficient * second
    return heat if model == "arrhenius" else heat - np.log(kelvin)


def simulate(model, law, units, seed=1):
    """A location of ln 1000 in use. Exact, inspected and late lives, stopped at the age of 400."""
    truth, levels, use = TRUTHS[model]
    random, stresses = np.random.default_rng(seed), np.repeat(np.array(levels, float), units, 0)
    mu = math.log(1000) + log_life(model, stresses, **truth) - log_life(model, use, **truth)
    sigma = 1 if law == "exponential" else 0.5
    life = np.exp(mu + sigma * STANDARD[law][2](random.random(len(mu))))
    kind = np.arange(len(mu)) % 4
    entry = np.where(kind == 0, np.exp(mu) / 4, 0)
    inspected, step = (kind == 1) & (life < 400), np.exp(mu) / 2
    last_ok = np.where(inspected, life // step * step, np.nan)
    time = np.minimum(np.where(inspected, last_ok + step, life), 400)
    seen = life > entry
    data = LifeData(*(column[seen] for column in (time, life < 400, entry, last_ok)))
    return StressedLives(data, stresses[seen])


def plain_likelihood(data, law, mu, sigma):
    log_survival, log_density, _quantile = STANDARD[law]
    with np.errstate(all="ignore"):
        end, entry, start = (
            (np.log(t) - mu) / sigma for t in (data.time, data.entry, data.last_ok)
        )
        exact = log_density(end) - np.log(sigma * data.time)
        between = np.log(np.exp(log_survival(start)) - np.exp(log_survival(end)))
        failed = np.where(np.isnan(start), exact, between)
        each = np.where(data.failed, failed, log_survival(end)) - log_survival(entry)
        total = data.count @ each
    return total if np.isfinite(total) else -1e9


def climb(height, start):
    found = optimize.minimize(lambda x: -height(x), start, method="BFGS")
    return -found.fun, found.x


def plain_peak(lives, model, law, location=None):
    """With a `location`, that in use is not free but follows from sigma."""
    truth, _levels, use = TRUTHS[model]

    def height(x):
        named = dict(zip(truth, x[2:] * list(truth.values()), strict=True))
        sigma = 1 if law == "exponential" else np.exp(x[1])
        shift = log_life(model, lives.stresses, **named) - log_life(model, use, **named)
        mu = location(sigma) if location else x[0]
        return plain_likelihood(lives.data, law, mu + shift, sigma)

    return climb(height, [math.log(1000), math.log(0.5)] + [1.0] * len(truth))


@pytest.mark.parametrize("model", TRUTHS)
def test_a_simulation_recovers_the_true_parameters(model):
    truth, levels, use = TRUTHS[model]
    # Parameters with nearly the same effect take more units to tell apart.
    units = {"generalized-eyring": 15_000, "exponential-power": 4000}.get(model, 1000)
    fit = fit_accelerated(simulate(model, "weibull", units), Relation(model), confidence=0.999)
    found = fit.model_parameters | {"b10": fit.b_life(use, 10, rough=True)}
    for name, true in (truth | {"b10": 1000 * (-math.log(0.9)) ** 0.5}).items():
        assert found[name].lower < true < found[name].upper
        assert found[name].value == pytest.approx(true, rel=0.08)
    assert fit.sigma == pytest.approx(0.5, rel=0.05)
    [factor] = np.exp(log_life(model, use, **truth) - log_life(model, levels[-1], **truth))
    assert math.exp(fit.log_life(use, 50) - fit.log_life(levels[-1], 50)) == pytest.approx(
        factor, rel=0.15
    )


@pytest.mark.parametrize("law", STANDARD)
@pytest.mark.parametrize("model", TRUTHS)
def test_the_maximum_is_that_of_a_plain_likelihood(model, law):
    lives, (truth, _levels, use) = simulate(model, law, 40), TRUTHS[model]
    fit = fit_accelerated(lives, Relation(model), law)
    height, x = plain_peak(lives, model, law)
    assert fit.log_likelihood == pytest.approx(height, abs=1e-5)
    sigma = 1 if law == "exponential" else math.exp(x[1])
    assert fit.log_life(use, 10) == pytest.approx(x[0] + sigma * STANDARD[law][2](0.1), abs=2e-3)
    if not fit.fits_exponent:
        found = [fit.model_parameters[name].value for name in truth]
        assert found == pytest.approx(x[2:] * list(truth.values()), rel=2e-3)


@pytest.mark.parametrize(
    ("model", "law", "mean_over_location"),
    [
        ("eyring", "lognormal", lambda sigma: math.exp(sigma**2 / 2)),
        ("generalized-eyring", "loglogistic", lambda s: math.pi * s / math.sin(math.pi * s)),
        ("power", "exponential", lambda sigma: 1),
        ("exponential-power", "weibull", lambda sigma: math.gamma(1 + sigma)),
    ],
)
def test_at_each_bound_the_plain_likelihood_has_fallen_as_far_as_allowed(
    model, law, mean_over_location
):
    lives, use, quantile = simulate(model, law, 30), TRUTHS[model][2], STANDARD[law][2]
    fit = fit_accelerated(lives, Relation(model), law)
    b10, mean, reliability = fit.b_life(use, 10), fit.mean(use), fit.reliability(use, 500)
    held = [
        *(lambda s, t=t: math.log(t) - s * quantile(0.1) for t in (b10.lower, b10.upper)),
        *(lambda s, t=t: math.log(t / mean_over_location(s)) for t in (mean.lower, mean.upper)),
        *(
            lambda s, r=r: math.log(500) - s * quantile(1 - r)
            for r in (reliability.lower, reliability.upper)
        ),
    ]
    for location in held:
        height, _x = plain_peak(lives, model, law, location)
        assert 2 * (fit.log_likelihood - height) == pytest.approx(Z95**2, abs=2e-3)
    for quantity in (b10, mean, reliability):
        assert quantity.lower < quantity.value < quantity.upper


def test_a_fitted_exponent_is_bounded_where_a_given_one_fits_that_much_worse():
    lives = simulate("exponential-power", "weibull", 30)
    fit = fit_accelerated(lives, Relation("exponential-power"))
    exponent = fit.model_parameters["exponent"]
    for end in (exponent.lower, exponent.upper):
        given = fit_accelerated(lives, Relation("exponential-power", end))
        assert 2 * (fit.log_likelihood - given.log_likelihood) == pytest.approx(Z95**2, abs=1e-4)


def test_giving_the_best_interaction_changes_nothing_else():
    lives = simulate("generalized-eyring", "weibull", 30)
    free = fit_accelerated(lives, Relation("generalized-eyring"))
    best = {name: each.value for name, each in free.model_parameters.items()}
    given = fit_accelerated(lives, Relation("generalized-eyring", interaction=best["interaction"]))
    assert {name: q.value for name, q in given.model_parameters.items()} == pytest.approx(best)
    for fit in (free, given):
        assert fit.energy_at(3).value == pytest.approx(best["energy"] - 3 * best["interaction"])


def test_the_checks_are_those_of_a_plain_likelihood():
    lives = simulate("arrhenius", "lognormal", 30)
    fit, level = fit_accelerated(lives, Relation("arrhenius"), "lognormal"), lives.level

    def height(x):
        sigma = np.exp(x[4:][level] if len(x) > 5 else x[4])
        return plain_likelihood(lives.data, "lognormal", x[level], sigma)

    scales, x = climb(height, [5.5, 4, 3, 2, -0.7])
    shapes, _x = climb(height, [*x, *[x[4]] * 3])
    lack, shape = lack_of_fit(fit), same_shape(fit)
    assert (lack.chi2, lack.df) == pytest.approx((2 * (scales - fit.log_likelihood), 2), abs=1e-4)
    assert (shape.chi2, shape.df) == pytest.approx((2 * (shapes - scales), 3), abs=1e-4)

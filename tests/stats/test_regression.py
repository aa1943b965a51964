import math
import pickle
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rexdb.stats import REGRESSION_LAWS, LifeData, NoRegression, Reason, regress
from rexdb.stats.laws import law_named
from rexdb.stats.regression import design
from rexdb.stats.regression.likelihood import AgeScale, Likelihood
from tests.stats import plain, plain_groups
from tests.stats.samples import NAN, mixed_lives, old_pipes, seeded, small_lives

every_law = pytest.mark.parametrize("law", REGRESSION_LAWS)
Z = stats.norm.ppf(0.975)


def mixed(seed):
    """Lives of every kind, a code and a number that act on them, and the same as plain columns."""
    data, random = mixed_lives(seed), np.random.default_rng(seed + 100)
    lot, load = random.choice(list("abc"), len(data)), random.normal(size=len(data))
    pace = np.exp(0.4 * (lot == "b") - 0.2 * load)
    data = LifeData(
        data.time * pace, data.failed, data.entry * pace, data.last_ok * pace, data.count
    )
    columns = np.column_stack([np.ones(len(data)), lot == "b", lot == "c", load])
    return data, {"lot": lot, "load": load}, columns


def numbers(quantity):
    return quantity.value, quantity.lower, quantity.upper


def logs(fit):
    """Each figure with its bounds, in the order and on the scale of the plain coefficients."""
    found = {name: np.array(numbers(each)) for name, each in fit.parameters.items()}
    effects = [np.log(numbers(each)) for each in fit.effects.values()]
    if fit.distribution == "exponential":
        return np.array([-np.log(found["rate"])[[0, 2, 1]], *effects])
    if fit.distribution == "weibull":
        return np.array([np.log(found["scale"]), *effects, -np.log(found["shape"])[[0, 2, 1]]])
    return np.array([found["mu"], *effects, np.log(found["sigma"])])


def refusal(data, attributes, law="weibull"):
    with pytest.raises(NoRegression) as raised:
        regress(data, attributes, law)
    return raised.value.reason, raised.value.attributes


def test_exponential_ratios_are_ratios_of_mean_lives():
    data = LifeData([10, 20, 30, 50, 150, 40], [1, 1, 1, 1, 0, 1], entry=[0, 0, 0, 0, 40, 0])
    fit = regress(data, {"lot": list("aaabbb")}, "exponential", bounds="wald")
    margin = math.exp(Z * math.sqrt(1 / 3 + 1 / 2))  # 60/3 against 200/2
    assert numbers(fit.effects["lot=b"]) == pytest.approx((5, 5 / margin, 5 * margin))
    assert fit.parameters["rate"].value == pytest.approx(1 / 20)
    assert fit.log_likelihood == pytest.approx(-3 * math.log(20) - 2 * math.log(100) - 5)
    assert fit.attributes["lot"].test.chi2 == pytest.approx(
        2 * (5 * math.log(52) - 3 * math.log(20) - 2 * math.log(100))
    )


def test_complete_lognormal_lives_give_the_least_squares_line():
    fit = regress(LifeData(np.exp([1, 3, 2, 6]), True), {"x": [0, 1, 2, 3]}, "lognormal")
    assert math.log(fit.effects["x"].value) == pytest.approx(7 / 5)
    assert fit.parameters["mu"].value == pytest.approx(0.9)
    assert fit.parameters["sigma"].value == pytest.approx(math.sqrt((14 - 49 / 5) / 4))


def test_the_figures_that_r_prints_for_its_ovarian_data():
    # summary(survreg(Surv(futime, fustat) ~ ecog.ps + rx, ovarian)), in R's survival package.
    time = [59, 115, 156, 421, 431, 448, 464, 475, 477, 563, 638, 744, 769, 770, 803, 855, 1040]
    time += [1106, 1129, 1206, 1227, 268, 329, 353, 365, 377]
    failed, ecog, rx = (
        [int(digit) for digit in digits]
        for digits in (
            "11101011011000000000011110",
            "11211222122121122111221211",
            "11121122121222111122211222",
        )
    )
    fit = regress(LifeData(time, failed), {"ecog": ecog, "rx": rx}, bounds="wald")
    value, lower, upper = logs(fit).T
    assert value.round(3).tolist() == [6.897, -0.385, 0.529, -0.123]
    assert ((upper - lower) / (2 * Z)).round(3).tolist() == [1.178, 0.527, 0.529, 0.252]
    assert round(fit.log_likelihood, 1) == -97.1


@every_law
@pytest.mark.parametrize("seed", range(2))
def test_it_agrees_with_a_general_optimiser(law, seed):
    data, attributes, columns = mixed(seed)
    free, top, errors = plain_groups.regression(data, columns, law)
    fit = regress(data, attributes, law, references={"lot": "a"}, bounds="wald")
    assert fit.log_likelihood == pytest.approx(top, abs=1e-7)
    assert pytest.approx(free + np.outer([0, -Z, Z], errors), abs=1e-4) == logs(fit).T
    for name, kept, df in (("lot", [0, 3], 2), ("load", [0, 1, 2], 1)):
        chi2 = 2 * (top - plain_groups.regression(data, columns[:, kept], law)[1])
        test = fit.attributes[name].test
        assert (test.chi2, test.df) == (pytest.approx(chi2, abs=1e-5), df)
        assert test.p_value == pytest.approx(stats.chi2.sf(chi2, df), rel=1e-3)


@every_law
def test_the_likelihood_has_fallen_by_half_of_chi_square_at_each_bound(law):
    data, attributes, columns = mixed(2)
    fit = regress(data, attributes, law, references={"lot": "a"})
    found = logs(fit)
    assert fit.bounds == "likelihood"
    for index, (value, lower, upper) in enumerate(found):
        assert lower < value < upper
        for bound in (lower, upper):
            height = plain_groups.profile(data, columns, law, found[:, 0], index, bound)
            assert fit.log_likelihood - height == pytest.approx(Z * Z / 2, abs=1e-5)


@every_law
def test_every_derivative(law):
    data, attributes, _columns = mixed(3)
    narrow = np.where(np.arange(len(data)) % 7, data.last_ok, data.time * (1 - 1e-9))
    data = LifeData(data.time, data.failed, data.entry, narrow, data.count)
    terms = [
        design.coded("lot", attributes["lot"], data, None),
        design.number("load", attributes["load"], data),
    ]
    columns = design.Design(terms, data.informative)
    at = Likelihood(data, law_named(law), columns, AgeScale.of(data, law_named(law))).at
    where = np.array([0.3, -0.2, 0.4, 0.1, 1.3])
    point = at(where)
    assert point.gradient == pytest.approx(plain.derivative(lambda x: at(x).value, where), 1e-6)
    assert point.hessian == pytest.approx(plain.derivative(lambda x: at(x).gradient, where), 1e-6)


@every_law
@pytest.mark.parametrize("seed", range(3))
def test_order_unit_counts_and_splitting_change_nothing(law, seed):
    data, attributes, _columns = mixed(seed)

    def findings(lives, rows):
        fit = regress(lives, {name: values[rows] for name, values in attributes.items()}, law)
        tests = [attribute.test.chi2 for attribute in fit.attributes.values()]
        return [*logs(fit)[1:].ravel(), *tests]

    rows = np.arange(len(data))
    order, each = np.random.default_rng(seed).permutation(rows), np.repeat(rows, data.count)
    cut = (data.entry + np.fmin(data.last_ok, data.time)) / 2
    halves = LifeData(
        np.append(cut, data.time),
        np.append(0 * rows, data.failed),
        np.append(data.entry, cut),
        np.append(NAN * rows, data.last_ok),
        np.tile(data.count, 2),
    )
    repeated = LifeData(data.time[each], data.failed[each], data.entry[each], data.last_ok[each])
    same = pytest.approx(findings(data, rows), abs=1e-6)
    assert findings(data.select(order), order) == same
    assert findings(repeated, each) == same
    assert findings(halves, np.tile(rows, 2)) == same
    for unit in (1e-100, 1e12):
        ages = (data.time * unit, data.failed, data.entry * unit, data.last_ok * unit, data.count)
        assert findings(LifeData(*ages), rows) == same


@pytest.mark.parametrize(("unit", "origin"), [(1e-200, 0), (1e200, 0), (1, 1.7e9)])
def test_a_numbers_unit_and_origin_change_only_what_one_unit_means(unit, origin):
    data, attributes, _columns = mixed(0)
    ratios = [
        regress(data, {"load": load}).attributes["load"].effects[0].ratio_over(step)
        for load, step in ((attributes["load"], 1), (attributes["load"] * unit + origin, unit))
    ]
    assert numbers(ratios[1]) == pytest.approx(numbers(ratios[0]), rel=1e-5)


@pytest.mark.parametrize("bounds", ["wald", "likelihood"])
def test_a_one_sided_bound_is_an_end_of_a_narrower_interval(bounds):
    data, attributes, _columns = mixed(0)
    value, lower, upper = numbers(
        regress(data, attributes, bounds=bounds, confidence=0.9).effects["load"]
    )
    for side, wanted in (("lower", (value, lower, None)), ("upper", (value, None, upper))):
        found = regress(data, attributes, bounds=bounds, side=side).effects["load"]
        assert numbers(found) == pytest.approx(wanted)


def test_a_code_without_failures_has_only_a_bound_by_hand():
    # With the rate free, the likelihood falls by 4 ln(1 + 300/(100 x ratio)), set to -ln 0.05.
    data, lots = LifeData([10, 20, 30, 40, 300], [1, 1, 1, 1, 0]), {"lot": list("aaaab")}
    least = 3 / (20**0.25 - 1)
    fit = regress(data, lots, "exponential")
    assert numbers(fit.effects["lot=b"]) == pytest.approx((None, least, None))
    assert fit.parameters["rate"].value == pytest.approx(4 / 100)
    assert fit.attributes["lot"].test.chi2 == pytest.approx(2 * 4 * math.log(400 / 100))
    reverse = regress(data, lots, "exponential", references={"lot": "b"})
    assert numbers(reverse.effects["lot=a"]) == pytest.approx((None, None, 1 / least))
    assert numbers(reverse.parameters["rate"]) == (None, None, None)


@every_law
def test_a_code_without_failures_spoils_no_other(law):
    data, attributes, columns = mixed(1)
    unfailed = attributes["lot"] == "c"
    data = LifeData(data.time, data.failed & ~unfailed, data.entry, data.last_ok, data.count)
    fit = regress(data, attributes, law, references={"lot": "a"})
    others = {name: values[~unfailed] for name, values in attributes.items()}
    without = regress(data.select(~unfailed), others, law, references={"lot": "a"})
    for name, ratio in without.effects.items():
        assert numbers(fit.effects[name]) == pytest.approx(numbers(ratio))
    start, least = np.insert(logs(without)[:, 0], 2, 0), math.log(fit.effects["lot=c"].lower)
    height = plain_groups.profile(data, columns, law, start, 2, least)
    assert fit.log_likelihood - height == pytest.approx(math.log(20), abs=1e-5)


def test_each_refusal_names_its_cause():
    data = LifeData([3, 5, 8, 9, 12, 14, 20, 21], [1, 1, 1, 1, 1, 1, 0, 0])
    lot, load = list("abababab"), np.array([1, 5, 2, 7, 3, 3, 4, 9])
    assert refusal(data, {"lot": lot, "x": [4] * 8}) == (Reason.CONSTANT_ATTRIBUTE, ("x",))
    assert refusal(data, {"x": ["k"] * 8}) == (Reason.CONSTANT_ATTRIBUTE, ("x",))
    nested = {"maker": lot, "load": load, "model": list("pqrqpqrq")}
    assert refusal(data, nested) == (Reason.CONFOUNDED, ("maker", "model"))
    twice = {"c": load, "lot": lot, "f": 32 + 1.8 * load}
    assert refusal(data, twice) == (Reason.CONFOUNDED, ("c", "f"))
    hidden = {"lot": list("aaaaaabb"), "x": [1] * 6 + [2, 3]}
    assert refusal(data, hidden) == (Reason.CONFOUNDED, ("x", "lot"))
    assert refusal(LifeData([1, 2], False), {"x": [1, 2]}) == (Reason.NO_FAILURE, ())
    many = LifeData(np.arange(1, 205), True)
    serials = {"lot": ["a", "b", "b"] * 68, "id": np.repeat(np.arange(102), 2).astype(str)}
    assert refusal(many, serials) == (Reason.TOO_MANY_LEVELS, ("id",))


@every_law
def test_separation_is_refused_and_blamed(law):
    time, load = [3, 5, 8, 9, 12, 14, 20, 21], [1, 5, 2, 7, 3, 3, 4, 9]
    survivors_apart = {"load": load, "x": [0] * 6 + [1, 2]}
    data = LifeData(time, [1] * 6 + [0] * 2)
    assert refusal(data, survivors_apart, law) == (Reason.SEPARATION, ("x",))
    found_dead = LifeData(time, True, last_ok=[NAN] * 6 + [0, 0])
    assert refusal(found_dead, {"lot": list("aaaaaabb")}, law) == (Reason.SEPARATION, ("lot",))


@pytest.mark.parametrize("law", REGRESSION_LAWS[1:])
def test_a_perfect_fit_has_no_spread(law):
    data = LifeData([5, 5, 9, 9], True)
    assert refusal(data, {"lot": list("aabb")}, law)[0] == Reason.NO_SPREAD_LEFT


def test_a_refusal_survives_pickling():
    copy = pickle.loads(pickle.dumps(NoRegression(Reason.CONFOUNDED, ["a", "b"])))
    assert (copy.reason, copy.attributes) == (Reason.CONFOUNDED, ("a", "b"))


def pipes(shapes, rates):
    parts = [old_pipes(seed, *law) for seed, law in enumerate(zip(shapes, rates, strict=True))]
    columns = (
        np.concatenate([getattr(p, name) for p in parts]) for name in ("time", "failed", "entry")
    )
    return LifeData(*columns), {"kind": np.repeat(["a", "b"], list(map(len, parts)))}


@pytest.mark.parametrize("shape", [0.3, 3])
def test_old_pipes_watched_late_give_back_their_ratio(shape):
    fit = regress(*pipes([shape] * 2, [0.04, 0.02]), bounds="likelihood")
    ratio = fit.effects["kind=b"]
    assert ratio.lower < 2 ** (1 / shape) < ratio.upper
    assert fit.attributes["kind"].shape_test.p_value > 0.01


def test_a_hazard_that_falls_faster_than_any_weibulls_has_no_maximum():
    # Failures per 1,000 years fall from 100 to 1 as age grows tenfold: a "shape" of -1.
    ages = ([11, 11, 101, 101] * 2, [1, 0] * 4, [10, 10, 100, 100] * 2)
    data = LifeData(*ages, count=[100, 900, 1, 999, 200, 800, 2, 998])
    assert refusal(data, {"kind": list("aaaabbbb")})[0] == Reason.NO_FINITE_MAXIMUM


def test_unlike_shapes_are_noticed():
    test = regress(*pipes([1, 3], [0.02, 0.02])).attributes["kind"].shape_test
    assert (test.df, test.ratio) == (1, pytest.approx(3, rel=0.2))
    assert test.p_value < 1e-6


@every_law
@settings(seeded, max_examples=80)
@given(small_lives(), st.lists(st.integers(0, 2), min_size=18, max_size=18), st.booleans())
def test_tiny_data_give_a_true_peak_or_a_reason(law, data, values, with_number):
    lot, load = np.array(values[: len(data)]), np.array(values[9:][: len(data)])
    attributes = {"lot": lot} | ({"load": load} if with_number else {})
    try:
        fit = regress(data, attributes, law, references={"lot": None})
    except NoRegression:
        return
    for quantity in (*fit.effects.values(), *fit.parameters.values()):
        ordered = [x for x in (quantity.lower, quantity.value, quantity.upper) if x is not None]
        assert ordered == sorted(ordered)
    kept = np.isin(lot, lot[data.failed])
    columns = [lot == code for code in set(lot[kept])] + [load] * with_number
    columns = np.column_stack(columns).astype(float)[kept]
    height = partial(plain_groups.log_likelihood, data.select(kept), columns, law)
    start = np.ones(columns.shape[1] + (law != "exponential"))
    assert plain_groups.best(height, start)[1] < fit.log_likelihood + 1e-6


def test_a_local_peak_below_an_endless_ridge_is_no_estimate():
    data = LifeData([1, 1, 5, 4, 3], [0, 1, 0, 0, 1], [0, 0, 4, 0, 0], count=[5, 1, 2, 1, 1])
    lot, load = np.array([0, 0, 1, 1, 1]), np.array([0, 0, 0, 2, 1])
    columns = np.column_stack([np.ones(5), lot, load])
    height = partial(plain_groups.log_likelihood, data, columns, "loglogistic")
    free, top = plain_groups.best(height, np.ones(4))
    further = plain_groups.profile(data, columns, "loglogistic", free, 1, free[1] - 1)
    assert further == pytest.approx(top, abs=1e-5)
    attributes = {"lot": lot.astype(str), "load": load}
    assert refusal(data, attributes, "loglogistic")[0] == Reason.SEPARATION


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"distribution": "normal"}, "distribution must be one of"),
        ({"bounds": "exact"}, "bounds must be"),
        ({"attributes": {}}, "at least one"),
        ({"attributes": {"x": [1, 2]}}, "3 values, one per row"),
        ({"attributes": {"x": [1, NAN, 2]}}, "row 1: x is missing"),
        ({"attributes": {"x": ["a", "b", None]}}, "row 2: x is missing"),
        ({"references": {"y": 1}}, "y has a reference"),
        ({"references": {"x": 7}}, "no life has the reference 7"),
    ],
)
def test_a_wrong_call_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        regress(LifeData([1, 2, 3], True), **{"attributes": {"x": [1, 2, 1]}} | options)


@pytest.mark.parametrize(("youngest", "bounds"), [(30, "likelihood"), (0, "wald")])
def test_many_failures_keep_likelihood_bounds_while_the_shape_is_vague(youngest, bounds):
    random = np.random.default_rng(4)
    entry = youngest * random.uniform(1, 2.3, 6000)
    life = 0.5 * ((entry / 0.5) ** 0.3 + random.exponential(size=6000)) ** (1 / 0.3)
    data = LifeData(np.minimum(life, entry + 12), life < entry + 12, entry=entry)
    found = regress(data, {"lot": random.choice(["a", "b"], 6000)})
    assert (data.failures > 500, found.bounds) == (True, bounds)

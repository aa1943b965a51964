from itertools import product
from math import comb

import pytest
from hypothesis import given, settings
from scipy.stats import binom

from rexdb.stats.systems import (
    BadStructure,
    Fixed,
    Flaw,
    Network,
    Standby,
    Structure,
    System,
    Vote,
    minimal_cut_sets,
    predict,
)
from tests.systems import plain_systems as plain


def fixed(groups, chances, top="all"):
    lives = {name: Fixed(chance) for name, chance in chances.items()}
    return System(Structure(top, groups, lives), lives)


def names(count, prefix="u"):
    return tuple(f"{prefix}{n}" for n in range(count))


def both_ways(pairs):
    return [link for a, b in pairs for link in ((a, b), (b, a))]


def grid(rows, columns):
    cells = list(product(range(rows), range(columns)))
    pairs = [(f"{r}.{c}", f"{r + 1}.{c}") for r, c in cells if r + 1 < rows]
    pairs += [(f"{r}.{c}", f"{r}.{c + 1}") for r, c in cells if c + 1 < columns]
    ends = [link for r in range(rows) for link in (("in", f"{r}.0"), (f"{r}.{columns - 1}", "out"))]
    return Network((*ends, *both_ways(pairs)))


@settings(max_examples=120)
@given(plain.systems())
def test_random_systems_agree_with_their_truth_table(drawn):
    top, groups, chances = drawn
    system, table = fixed(groups, chances, top), plain.truth_table(top, groups, list(chances))
    expected = plain.reliability(table, chances)
    assert system.reliability(0).item() == pytest.approx(expected, abs=1e-12)

    cuts = minimal_cut_sets(system.structure)
    assert set(map(frozenset, cuts.smallest)) == plain.cut_sets(table, list(chances))
    assert cuts.total == len(cuts.smallest)
    assert [len(cut) for cut in cuts.smallest] == sorted(map(len, cuts.smallest))

    importance = system.importance(0)
    for block in list(importance)[:: len(chances) // 2]:
        best, worst = (plain.reliability(table, chances | {block: p}) for p in (1, 0))
        assert importance[block].birnbaum == pytest.approx(best - worst, abs=1e-12)
        assert importance[block].improvement == pytest.approx(best - expected, abs=1e-12)


def test_fifty_of_sixty_is_binomial_and_lists_only_the_smallest_cuts():
    system = fixed({"all": Vote(50, names(60))}, dict.fromkeys(names(60), 0.9))
    assert system.reliability(0).item() == pytest.approx(binom.sf(49, 60, 0.9), rel=1e-12)
    cuts = minimal_cut_sets(system.structure)
    assert cuts.total == comb(60, 11)
    assert len(set(cuts.smallest)) == 1000
    assert {len(cut) for cut in cuts.smallest} == {11}


def test_the_smallest_cuts_are_listed_wherever_they_lie():
    groups = {"many": Vote(10, names(20)), "all": Vote(2, ("many", "last"))}
    system = fixed(groups, dict.fromkeys((*names(20), "last"), 0.9))
    assert minimal_cut_sets(system.structure).smallest[0] == ("last",)


def test_two_thousand_blocks_in_pairs():
    pairs = {f"p{n}": Vote(1, (f"a{n}", f"b{n}")) for n in range(1000)}
    chances = dict.fromkeys(names(1000, "a") + names(1000, "b"), 0.99)
    system = fixed(pairs | {"all": Vote(1000, tuple(pairs))}, chances)
    assert system.reliability(0).item() == pytest.approx(0.9999**1000, rel=1e-11)
    assert minimal_cut_sets(system.structure).total == 1000


def test_a_tiny_unreliability_keeps_its_digits():
    system = fixed({"all": Vote(1, names(6))}, dict.fromkeys(names(6), 0.9999))
    assert predict(system, [0]).unreliability[0].value == pytest.approx(1e-24, rel=1e-9, abs=0)
    assert system.importance(0)["u3"].birnbaum == pytest.approx(1e-20, rel=1e-9, abs=0)


def test_many_chains_side_by_side_are_no_tangle():
    chains = [("in", *names(5, f"c{n}."), "out") for n in range(40)]
    network = Network(tuple((c[n], c[n + 1]) for n in range(6) for c in chains))
    system = fixed({"all": network}, dict.fromkeys(network.members, 0.5))
    assert system.reliability(0).item() == pytest.approx(1 - (1 - 0.5**5) ** 40)


def test_stages_linked_each_to_each_are_no_tangle():
    stages = [("in",), *(names(10, f"s{n}.") for n in range(20)), ("out",)]
    network = Network(tuple(link for n in range(21) for link in product(*stages[n : n + 2])))
    system = fixed({"all": network}, dict.fromkeys(network.members, 0.3))
    assert system.reliability(0).item() == pytest.approx((1 - 0.7**10) ** 20)


def test_a_long_ladder_agrees_with_a_walk_along_it():
    # Both rails are reached, or one, or none.
    p, q, both, one = 0.9, 0.1, 1.0, 0.0
    for _ in range(100):
        both, one = (both + one) * p * p, both * 2 * p * q + one * p * q
    system = fixed({"all": grid(2, 100)}, dict.fromkeys(grid(2, 100).members, p))
    assert system.reliability(0).item() == pytest.approx(both + one)


def test_blocks_shared_across_the_whole_system_are_no_tangle():
    pairs = {f"p{n}": Vote(1, (f"a{n}", f"b{n}")) for n in range(40)}
    groups = {"any": Vote(1, names(40, "a")), **pairs, "all": Vote(41, ("any", *pairs))}
    system = fixed(groups, dict.fromkeys(names(40, "a") + names(40, "b"), 0.5))
    assert system.reliability(0).item() == pytest.approx(0.75**40 - 0.25**40)


def test_a_tangle_is_refused_by_name():
    groups = {"mesh": grid(20, 20), "all": Vote(1, ("mesh",))}
    with pytest.raises(BadStructure) as refused:
        fixed(groups, dict.fromkeys(groups["mesh"].members, 0.9))
    assert (refused.value.flaw, refused.value.group) == (Flaw.TOO_TANGLED, "mesh")


def test_what_leads_nowhere_is_unused():
    network = Network((("in", "a"), ("a", "out"), ("a", "b")))
    structure = Structure("all", {"all": network}, "abc")
    assert (structure.blocks, structure.unused) == (("a",), ("b", "c"))


def nested(levels):
    return {
        f"g{n}" if n else "all": Vote(1, (f"g{n + 1}" if n + 1 < levels else "a",))
        for n in range(levels)
    }


def test_fifty_levels_are_allowed():
    assert fixed(nested(50), {"a": 0.7}).reliability(0).item() == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("groups", "flaw", "group", "named"),
    [
        ({}, Flaw.UNKNOWN, None, ("all",)),
        ({"all": Vote(1, ("a", "z"))}, Flaw.UNKNOWN, "all", ("z",)),
        ({"all": Vote(1, ("a",)), "a": Vote(1, ("b",))}, Flaw.NAMED_TWICE, None, ("a",)),
        ({"all": Vote(1, ("x",)), "x": Vote(1, ("all",))}, Flaw.LOOP, "all", ("all", "x", "all")),
        ({"all": Vote(0, ())}, Flaw.EMPTY, "all", ()),
        ({"all": Vote(3, ("a", "b"))}, Flaw.K_OUT_OF_RANGE, "all", ()),
        ({"all": Vote(0, ("a", "b"))}, Flaw.K_OUT_OF_RANGE, "all", ()),
        ({"all": Standby(("a", "b"), 1.2)}, Flaw.SWITCH_OUT_OF_RANGE, "all", ()),
        ({"all": Network((("in", "a"), ("b", "out")))}, Flaw.NO_PATH, "all", ("a",)),
        ({"all": Network((("in", "out"),))}, Flaw.BYPASS, "all", ()),
        ({"all": Network((("a", "in"),))}, Flaw.BACKWARD_LINK, "all", ("a", "in")),
        ({"all": Standby(("a", "a"))}, Flaw.SHARED_STANDBY, "all", ("a",)),
        ({"all": Standby(("a", "b", "a"))}, Flaw.SHARED_STANDBY, "all", ("a",)),
        ({"s": Standby(("a", "b")), "all": Vote(1, ("s", "b"))}, Flaw.SHARED_STANDBY, "s", ("b",)),
        (nested(51), Flaw.TOO_DEEP, "g50", ()),
    ],
)
def test_a_flaw_names_its_place(groups, flaw, group, named):
    with pytest.raises(BadStructure) as refused:
        Structure("all", groups, "abc")
    assert (refused.value.flaw, refused.value.group, refused.value.names) == (flaw, group, named)


def test_limits_on_blocks():
    with pytest.raises(BadStructure, match="too-many-blocks"):
        Structure("u0", {}, names(2001))
    with pytest.raises(BadStructure, match="too-many-spares"):
        Structure("all", {"all": Standby(names(51))}, names(51))

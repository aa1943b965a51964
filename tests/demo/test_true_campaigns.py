"""The demo's campaigns give back the truths of seed/demo-campaigns.toml."""

import pytest

from rexdb.records.campaign_terms import CAMPAIGN_KINDS
from rexdb.records.catalogue import Catalogue
from rexdb.records.queries.campaigns import list_campaigns, read_bench
from rexdb.reports.campaigns.conclusion import as_json
from rexdb.studies.campaigns.conclusion import conclude
from rexdb.studies.campaigns.field import FieldChoice, compare_with_field


@pytest.fixture(scope="module")
def conclusions(fixed_fleet):
    with fixed_fleet.reading() as session:
        found = [conclude(read_bench(session, each.campaign)) for each in list_campaigns(session)]
        yield session, found


def test_there_is_one_of_each_kind_and_its_bounds_hold_the_truth(conclusions):
    session, found = conclusions
    assert sorted(each.kind for each in found) == sorted(CAMPAIGN_KINDS.codes)
    assert [each.missing for each in found if each.missing] == []
    results = {each.kind: as_json(each, Catalogue(session))["result"] for each in found}
    for estimate, truth in (
        (results["life"]["mttf"], 80_000),
        (results["static"]["reliability"], 0.98),
        (results["accelerated"]["parameters"]["energy"], 0.6),
        (results["sudden-death"]["parameters"]["scale"], 65_000),
        (results["growth"]["shape"], 0.55),
    ):
        assert estimate["lower"] < truth < estimate["upper"]
    assert results["growth"]["trend"] == "growing"
    assert results["sequential"]["decision"] == "continue"  # left for the visitor to finish


@pytest.mark.parametrize(
    ("kind", "part"), [("sudden-death", "bearing"), ("degradation", "packing")]
)
def test_a_test_drawn_from_the_field_s_own_law_agrees_with_it(conclusions, kind, part):
    session, found = conclusions
    [conclusion] = (each for each in found if each.kind == kind)
    comparison = compare_with_field(session, conclusion, FieldChoice("hours", part))
    assert comparison.verdict(comparison.age_of_comparison()) == "consistent"

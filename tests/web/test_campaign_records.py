"""Campaigns and measurements in the pages that all records share, and indicators in Setup."""

import pytest

from rexdb.errors import Refusal
from rexdb.records.catalogue_file import dump_catalogue, load_catalogue
from rexdb.records.models import CampaignResult
from tests.records.bench import load_bench
from tests.records.stored import column
from tests.support import TESTER, save
from tests.web.imports import steps
from tests.web.records import catalogue_of

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def test_the_history_words_each_record_and_links_to_its_page(plant, visitor, app):
    load_bench(plant)
    urls = app.url_map.bind("")
    for table, words, campaign_id in (
        ("campaign", ["Campaign SEQ", "Sequential test", "alpha = 0.05"], 1),
        ("campaign_unit", ["Unit 007 of ALT", "Second stress"], 2),
        ("campaign_result", ["Result of B in SEQ", "Pass"], 1),
        ("campaign_measurement", ["Measurement of W1 in WEAR"], 3),
        ("halt_step", ["Step 1 of HALT", "Operating limit", "Seal stiffens"], 4),
        ("measurement", ["Measurement of P1 on", "Vibration (RMS velocity)"], None),
    ):
        page = visitor.open(f"/changes/{table}/1")
        assert [word for word in words if word not in page.one("main").text] == []
        target = ("campaigns.show", {"campaign_id": campaign_id})
        target = target if campaign_id else ("condition.item", {"item_id": 1, "indicator_id": 1})
        assert urls.build(*target) in [link["href"] for link in page.all("a")]
    visitor.submit("/void/test-results/1")
    assert column(plant, CampaignResult.voided)[:2] == [True, False]


def test_the_browser_imports_results_into_a_campaign_that_is_picked(database, visitor):
    save(database, "campaigns", "campaign,class,kind\nALT,motor,accelerated")
    text = "Éprouvette;Température;État;Heures\nM1;120;HS;310,5\nM2;80;Suspendu;1000\n"
    page = steps.upload(visitor, "test-results", text)
    assert list(steps.roles(page).values()) == ["Unit on test", "Stress", "Outcome", "Time on test"]
    page = steps.confirm(visitor, page, same_campaign="ALT")
    [[unknown]] = steps.asked(page).values()
    assert unknown.startswith("HS")
    done = steps.load(visitor, steps.translate(visitor, page, {"HS": "Failure"}))
    assert steps.tally(done) == {"created": 2}
    assert column(database, CampaignResult.time) == [310.5, 1000]
    assert column(database, CampaignResult.outcome) == ["failure", "suspension"]


def test_an_indicator_is_added_edited_copied_and_dumped(database, visitor):
    url = f"/setup/classes/{catalogue_of(database).classes['pump'].id}/indicators"
    typed = {"code": "leak", "unit": "ml/h", "threshold": "0", "part": "seal"}
    assert "Only a linear path" in visitor.submit(url, path="power", **typed).one("main").text
    visitor.submit(url, **typed)
    leak = catalogue_of(database).classes["pump"].indicators["leak"]
    assert (leak.threshold, leak.path, leak.part.code) == (0, "linear", "seal")
    dumped = dump_catalogue(catalogue_of(database))

    visitor.submit(f"/setup/indicators/{leak.id}", threshold="7,1", path="exponential")
    visitor.submit("/setup/classes", code="twin", like="pump")
    twin = catalogue_of(database).classes["twin"]
    copied = twin.indicators["leak"]
    assert (copied.threshold, copied.path, copied.part) == (7.1, "exponential", twin.parts["seal"])

    with database.writing(TESTER) as journal:
        assert load_catalogue(journal, dumped.encode())["updated"] == 1
    assert catalogue_of(database).classes["pump"].indicators["leak"].threshold == 0


def test_a_catalogue_file_names_what_is_wrong_with_an_indicator(database):
    for line, words in {
        "threshold = 'high'": "must be a number",
        "threshold = nan": "finite",
        f"threshold = {10**400}": "finite",
        "path = 'cubic'": "Known: linear",
        "part = 'wing'": "no part",
    }.items():
        with pytest.raises(Refusal, match=words), database.writing(TESTER) as journal:
            load_catalogue(journal, f"[class.pump.indicators.x]\n{line}".encode())

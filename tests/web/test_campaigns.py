"""A campaign through its pages."""

import pytest

from rexdb.records.campaign_terms import CAMPAIGN_KINDS
from rexdb.records.models import Campaign, CampaignResult, CampaignUnit
from tests.campaigns.stored import LIVES, WALD, store
from tests.reading_reports import text_of, workbook
from tests.records.stored import column
from tests.web.test_markup import assert_only_text
from tests.web.tour import MARKUP

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

PAGE, RESULT = "/campaigns/1", "/campaigns/1/add/test-results"
LIFE = {"outcome": "failure", "time": "10"}
# The least that each kind must be told, and a first record.
KINDS = {
    "life": ({}, LIFE),
    "static": ({}, {"outcome": "pass"}),
    "sequential": ({"good_mttf": "200", "bad_mttf": "100"}, LIFE),
    "accelerated": ({"model": "arrhenius", "use": "50"}, LIFE | {"stress": "90"}),
    "sudden-death": ({"set_size": "4"}, LIFE | {"set": MARKUP}),
    "growth": ({}, LIFE),
    "degradation": ({"threshold": "7,5"}, {"time": "0", "value": "1"}),
    "halt": ({}, {"level": "-40", "outcome": "operating-limit", "level_unit": MARKUP}),
}


def test_every_kind_is_made_filled_edited_and_reported_with_its_text_as_typed(database, visitor):
    assert set(KINDS) == set(CAMPAIGN_KINDS.codes)
    for kind, (settings, record) in KINDS.items():
        typed = {"campaign": kind + MARKUP, "class": "pump", "time_unit": MARKUP} | settings
        page = visitor.submit(f"/campaigns/new?kind={kind}", **typed)
        assert page.status == 200, kind
        url, stored = page.path, column(database, Campaign.settings)
        page = visitor.send(page, page.one(id="entry").one("form"), unit=MARKUP, **record)
        assert "It was recorded" in page.text, kind
        assert MARKUP in page.all("table", "records")[0].raw_text
        correction = visitor.open(page.all("table", "records")[0].one("a")["href"])
        report = visitor.open(f"{url}/report?format=html")
        for shown in (page, correction, report, visitor.open(f"{url}/field")):
            assert shown.status == 200, shown.url
            assert_only_text(shown)
        assert visitor.submit(correction).path == url
        assert visitor.submit(f"{url}/edit").path == url
        assert column(database, Campaign.settings) == stored
        [void] = (link for link in correction.all("a") if link.text == "Void")
        page = visitor.submit(void["href"])
        assert (page.path, len(page.one(id="voided").all("a"))) == (url, 1)
        assert_only_text(page)


def test_a_wrong_setting_or_a_taken_name_is_named_beside_its_field(database, visitor):
    store(database, "life")
    typed = {"campaign": "S", "class": "pump", "desired": "0.95", "minimum": "0.8"}
    page = visitor.submit("/campaigns/new?kind=sequential", alpha="1.5", **typed)
    assert "between 0 and 1" in page.error("alpha")
    assert page.values["desired"] == "0.95"
    assert "T" in visitor.submit(page, alpha="0.1", campaign="t").error("campaign")
    typed = {"campaign": "A", "class": "pump", "model": "arrhenius", "use": "-300"}
    assert "absolute zero" in visitor.submit("/campaigns/new?kind=accelerated", **typed).error(
        "use"
    )
    assert column(database, Campaign.identifier) == ["T"]


def test_a_life_test_runs_from_its_units_to_its_end(database, sign_in):
    store(database, "life")
    technician = sign_in("technician")
    technician.submit(f"{PAGE}/add/test-units", unit="S08", count="3")
    assert column(database, CampaignUnit.label) == ["S08", "S09", "S10"]
    page = technician.submit(RESULT, unit="s09", outcome="failure", time="100")
    assert "2 units have no result yet" in page.text
    assert "1 of 3" in page.one(id="progress").text
    assert "700 hours" in technician.open(f"{PAGE}?running=300").one(css="answer").text
    assert "in figures" in technician.open(f"{PAGE}?running=x").error("running")
    assert "900 hours" in technician.submit(f"{PAGE}/stop", time="400").one(css="answer").text


def test_roles_closing_and_history(database, sign_in):
    store(database, "sequential", settings=WALD)
    ann, bob = (sign_in("technician", name=name) for name in ("ann", "bob"))
    engineer, correction = sign_in("engineer", name="eve"), "/campaigns/correct/test-results/1"
    assert not sign_in("viewer").open(PAGE).all(id="entry")
    ann.submit(RESULT, outcome="pass")
    assert bob.open(correction).status == 403
    ann.submit(correction, outcome="failure")
    history = engineer.open("/changes/campaign_result/1").one("main").text
    assert [word for word in ("ann", "Pass", "Failure") if word not in history] == []

    form = ann.open(RESULT)
    engineer.submit(f"{PAGE}/close", why="Bench needed")
    assert "Bench needed" in ann.open("/changes/campaign/1").text
    assert not ann.open(PAGE).all(id="entry")
    assert "closed" in ann.submit(form, outcome="pass").one("main").text
    assert column(database, CampaignResult.outcome) == ["failure"]
    assert column(database, Campaign.settings) == [WALD]
    engineer.submit(f"{PAGE}/reopen")
    ann.submit(RESULT, outcome="pass")
    assert column(database, CampaignResult.outcome) == ["failure", "pass"]


def test_a_voided_campaign_leaves_the_list_and_comes_back_whole(database, visitor):
    store(database, "life", LIVES)
    visitor.submit("/void/campaigns/1")
    page = visitor.open(PAGE)
    assert "voided, so it has no conclusion" in page.text
    assert not page.all(id="entry")
    assert not visitor.open("/campaigns").all("a", href=PAGE)
    assert visitor.open("/campaigns?voided=1").all("a", href=PAGE)
    visitor.submit("/restore/campaigns/1")
    assert "1,400 hours" in visitor.open(PAGE).one(css="answer").text


def test_accumulated_time_cannot_go_back(database, visitor):
    settings = {"good_mttf": 200, "bad_mttf": 100}
    store(database, "sequential", "unit,outcome,time A,failure,100", settings)
    page = visitor.submit(RESULT, outcome="failure", time="40")
    assert "less than the one before" in page.error("time")


def test_a_halt_says_why_it_gives_no_figure_on_its_page_and_in_its_report(database, visitor):
    why = "no law leads from those stresses back to life in service"
    store(database, "halt")
    assert why in visitor.open(PAGE).text
    step = {"kind": "heat", "level": "110", "level_unit": "°C", "weakness": "=1+1"}
    page = visitor.submit(f"{PAGE}/add/halt-steps", outcome="destruct-limit", **step)
    assert "Destruct limits: heat (110 °C). 1 weakness has no corrective action yet." in page.text
    assert why in page.text
    assert "Compare with the field" not in page.text
    content = visitor.client.get(f"{PAGE}/report?format=xlsx").data
    assert why in text_of(content, "xlsx")
    cells = [cell for sheet in workbook(content) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_the_field_is_on_a_page_and_in_the_report(plant, visitor):
    store(plant, "life", LIVES)
    # The median is 466.7 ln 2 = 323.5 hours, and exp(-320 / 466.7) = 0.504.
    words = "At the age of 320 hours, the test predicts a reliability of 50.4%"
    assert words in visitor.open(f"{PAGE}/field?clock=calendar").text
    assert words in visitor.open(f"{PAGE}/report?clock=calendar&format=html").text
    assert "cannot be converted" in visitor.open(f"{PAGE}/field?clock=starts").error("clock")
    assert visitor.client.get(f"{PAGE}/figures.json").json["result"]["exposure"] == 1400

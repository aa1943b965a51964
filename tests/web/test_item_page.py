from datetime import date

from rexdb.records.models import Photo
from rexdb.records.operations import save_one
from rexdb.records.operations.corrections import void
from rexdb.records.roles import Actor
from tests.support import TESTER, save


def buttons(page):
    return [link.text for link in page.one("main").all("a", css="btn")]


def age_rows(page):
    rows = page.one(id="ages").one("tbody").all("tr")
    return [[cell.text for cell in row.all("td")] for row in rows]


def test_ages_say_what_is_estimated_and_what_is_not_known(plant, visitor, set_clock):
    set_clock("2022-01-01T00:00:00+00:00")
    save(
        plant, "equipment", "equipment,class,in_service,age_known,site\nX,pump,2021-12-22,no,North"
    )
    assert age_rows(visitor.open("/equipment/1")) == [
        ["2 years", "431 days"],
        ["9,399 of which 399 estimated", "4,399 of which 399 estimated"],
    ]
    assert age_rows(visitor.open("/equipment/3")) == [["350 days"], ["4,800 estimated"]]
    assert age_rows(visitor.open("/equipment/7")) == [["At least 10 days"], ["Not known"]]


def test_each_user_is_offered_what_they_may_do(plant, sign_in):
    work = ["Report a failure", "Maintenance", "Inspection", "Meter reading", "Measurement"]
    work += ["Move", "Remove"]
    label = ["Print a label", "Sheet and history (PDF)"]
    for number, (role, sites, offered) in enumerate(
        [
            ("viewer", [], label),
            ("engineer", ["South"], label),
            ("technician", ["North"], work + label),
            ("engineer", [], [*work, *label, "Edit", "Void"]),
        ]
    ):
        visitor = sign_in(role, sites, f"user{number}")
        page = visitor.open("/equipment/1")
        assert buttons(page) == offered
        assert bool(page.all(css="mend")) == ("Edit" in offered)
        assert visitor.open("/equipment/1/edit").status == (200 if "Edit" in offered else 403)
    links = {link["href"] for link in page.one("main").all("a")}
    assert {visitor.client.get(url, follow_redirects=True).status_code for url in links} == {200}


def test_the_timeline_marks_a_report_and_lets_its_author_correct_it(plant, sign_in):
    technician = sign_in("technician")
    with plant.writing(Actor("someone", "form", "technician", technician.account_id)) as journal:
        failure = {"equipment": "P1", "kind": "failure", "date": date(2022, 1, 1)}
        event_id = save_one(journal, "events", failure | {"awaiting_repair": True})
        photo = {"event_id": event_id, "media_type": "image/png", "content": b"", "thumbnail": b""}
        for digest, voided in [("a", False), ("b", False), ("c", True)]:
            journal.create(Photo, photo | {"digest": digest, "voided": voided})
    page = technician.open("/equipment/1")
    entry = page.one(id=f"event-{event_id}")
    assert [pill.text for pill in entry.all(css="pill")] == [
        "Awaiting repair",
        "Not reviewed",
        "2 photos",
    ]
    assert page.all(css="mend") == entry.all(css="mend")
    assert [technician.open(link["href"]).status for link in entry.all("a")] == [200] * 3


def test_voided_records_are_listed_apart_and_can_be_restored(plant, visitor):
    with plant.writing(TESTER) as journal:
        void(journal, "events", 1)
        void(journal, "readings", 1)
    page = visitor.open("/equipment/1")
    [link] = [link for link in page.all("a") if link.text == "2 voided records"]
    voided = visitor.open(link["href"])
    assert [entry["class"] for entry in voided.one(css="timeline").all("li")] == [
        "reading",
        "failure",
    ]
    visitor.submit(voided.one(id="event-1").one(css="mend")["href"])
    assert "WO-1" in visitor.open("/equipment/1").one(id="event-1").text


def test_a_voided_item_is_found_on_request_and_offers_only_restoring(plant, visitor, sign_in):
    with plant.writing(TESTER) as journal:
        void(journal, "equipment", 3)
    row = visitor.open("/equipment?state=voided").one("tbody").one("tr")
    page = visitor.open(row.one("a")["href"])
    assert "This item was voided" in page.text
    assert buttons(page) == ["Restore"]
    assert buttons(sign_in("technician").open(page.path)) == []
    assert "Removed 30 May 2020" in visitor.open("/equipment/3?voided=1").text
    visitor.submit(page.one("main").one("a", css="btn")["href"])
    assert visitor.open(page.path).all(id="voided") == []

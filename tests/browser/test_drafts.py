"""What was typed outlives a lost connection, a lost answer and a sign-in."""

import threading
from datetime import timedelta

import pytest
from playwright.sync_api import expect
from sqlalchemy.event import listens_for

from rexdb.records import instants
from rexdb.records.models import Event, Installation, Photo
from rexdb.web import writers
from tests.browser.steps import answer, tap
from tests.support import TESTER
from tests.web.accounts import PASSWORD, give_password, make_account
from tests.web.records import stored
from tests.web.test_photos import picture

pytestmark = pytest.mark.browser

REPORT = "/equipment/1/failure"
PHOTO = {"name": "seal.jpg", "mimeType": "image/jpeg", "buffer": picture()}


@pytest.fixture
def page(plant, open_page):
    """A report that is filled in, and not yet saved."""
    page = open_page("technician", name="ann")
    page.goto(REPORT)
    answer(page, "Vibration", "Degraded", "Swapped")
    tap(page, "Which spare went in?", "P3")
    page.locator(".fold summary").click()
    page.get_by_label("Comment").fill("Hot bearing")
    return page


def save(page):
    page.get_by_role("button", name="Save the report").click()


def sign_in(page, database, name):
    give_password(database, make_account(database, "technician", name=name))
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Report a failure")


def excuse(complaints, words):
    complaints[:] = [complaint for complaint in complaints if words not in complaint]


def assert_saved_once(page, database):
    expect(page.locator("#event-7")).to_contain_text("Vibration Degraded")
    assert [event["comment"] for event in stored(database, Event)[6:]] == ["Hot bearing"]
    assert len(stored(database, Installation)) == 8
    assert page.evaluate("localStorage.length") == 0


def test_a_draft_survives_a_lost_connection_with_its_date(plant, page, complaints, monkeypatch):
    proposed = page.locator("[name=date-proposed]").input_value()
    page.context.set_offline(True)
    save(page)
    expect(page.locator("#draft-notice")).to_contain_text("No connection")
    excuse(complaints, "ERR_INTERNET_DISCONNECTED")
    page.context.set_offline(False)
    later = instants.now() + timedelta(minutes=20)
    monkeypatch.setattr(instants, "now", lambda: later)
    page.goto(REPORT)
    expect(page.locator("#draft-notice")).to_contain_text("got no confirmation")
    expect(page.get_by_label("Comment")).to_be_visible()
    save(page)
    assert_saved_once(page, plant)
    assert stored(plant, Event)[6]["occurred_at"].isoformat() == proposed


def test_a_report_waits_out_a_long_import_in_one_place(plant, page, complaints, monkeypatch):
    monkeypatch.setattr(writers, "_USUAL_SAVE_SECONDS", 0)
    notice = page.locator("#draft-notice")
    page.get_by_label("Photos").set_input_files(PHOTO)
    page.clock.install()
    with plant.writing(TESTER):
        at_the_lock = threading.Event()

        @listens_for(plant.engine, "before_cursor_execute")
        def note(_connection, _cursor, statement, *_more):
            if statement == "BEGIN IMMEDIATE":
                at_the_lock.set()

        save(page)
        assert at_the_lock.wait(60)
        page.clock.fast_forward(5_000)
        expect(notice).to_contain_text("Still saving")
        expect(page.locator("form[data-draft]")).to_have_attribute("inert", "")
        with page.expect_response("**/healthz"):
            page.clock.fast_forward(21_000)
        expect(notice).to_contain_text("Still saving")
        page.route("**/healthz", lambda route: route.abort(), times=1)
        page.clock.fast_forward(21_000)
        expect(notice).to_contain_text("No connection")
        with page.expect_response("**/failure*") as repeat:
            save(page)
        assert repeat.value.status == 503
        expect(notice).to_contain_text("Still saving")
    monkeypatch.setattr(writers, "_USUAL_SAVE_SECONDS", 600)
    page.clock.fast_forward(21_000)
    assert_saved_once(page, plant)
    assert len(stored(plant, Photo)) == 1
    excuse(complaints, "ERR_")
    excuse(complaints, "status of 503")


def save_but_lose_the_answer(page, complaints):
    def lose(route):
        cookies = page.context.cookies()
        route.fetch()
        page.context.add_cookies(cookies)
        route.abort()

    page.route("**/failure*", lose, times=1)
    save(page)
    expect(page.locator("#draft-notice")).to_contain_text("No connection")
    excuse(complaints, "ERR_FAILED")


def test_a_swap_whose_answer_was_lost_is_not_saved_twice(plant, page, complaints):
    save_but_lose_the_answer(page, complaints)
    save(page)
    expect(page.get_by_role("status")).to_have_text("This was saved already.")
    assert_saved_once(page, plant)


def test_a_draft_that_had_arrived_is_not_saved_twice_from_a_new_page(plant, page, complaints):
    tap(page, "What was done?", "Repaired")
    save_but_lose_the_answer(page, complaints)
    page.goto(REPORT)
    expect(page.locator("#recent")).to_contain_text("reported by ann")
    save(page)
    expect(page.get_by_role("status")).to_have_text("This was saved already.")
    assert len(stored(plant, Event)) == 7


def test_a_draft_that_had_arrived_with_a_photo_is_known_without_it(plant, open_page):
    page = open_page("technician")
    page.goto("/equipment/1/inspection")
    page.locator("[type=file]").set_input_files(PHOTO)
    button = page.get_by_role("button", name="Save: no failure found")
    # Playwright cannot pass an upload on, so the answer is dropped in the page.
    page.evaluate(
        "() => { const real = fetch; fetch = (...sent) => real(...sent).then(() => { throw 0 }) }"
    )
    button.click()
    expect(page.locator("#draft-notice")).to_contain_text("No connection")
    page.reload()
    button.click()
    expect(page.get_by_role("status")).to_have_text("This was saved already.")
    assert (len(stored(plant, Event)), len(stored(plant, Photo))) == (7, 1)


def test_a_draft_survives_a_sign_in(plant, page, complaints):
    page.context.clear_cookies()
    save(page)
    page.locator("#draft-notice").get_by_role("link", name="Sign in").click()
    excuse(complaints, "status of 401")
    sign_in(page, plant, "ann")
    save(page)
    assert_saved_once(page, plant)


def test_a_report_saves_after_a_sign_in_in_another_tab(plant, page, complaints):
    page.context.clear_cookies()
    other = page.context.new_page()
    other.goto(REPORT)
    sign_in(other, plant, "ann")
    save(page)
    assert_saved_once(page, plant)
    excuse(complaints, "status of 401")


def test_the_next_user_of_the_phone_does_not_get_the_draft(plant, page):
    page.context.clear_cookies()
    page.goto(REPORT)
    sign_in(page, plant, "bob")
    page.wait_for_load_state()
    expect(page.locator("main :checked:not(option)")).to_have_count(0)
    expect(page.get_by_label("Comment")).to_have_value("")


def test_a_draft_can_be_discarded(page):
    page.reload()
    expect(page.locator("#draft-notice")).to_contain_text("Your unsent draft is back")
    page.get_by_role("button", name="Discard the draft").click()
    expect(page.get_by_label("Comment")).to_have_value("")
    assert page.evaluate("localStorage.length") == 0


def test_a_refusal_keeps_the_photos(plant, page):
    page.get_by_label("Photos").set_input_files(PHOTO)
    page.get_by_label("Cost").fill("a lot")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("in figures")
    page.get_by_label("Cost").fill("")
    save(page)
    assert_saved_once(page, plant)
    assert [row["content"] for row in stored(plant, Photo)] == [picture()]

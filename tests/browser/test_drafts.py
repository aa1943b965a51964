"""What was typed outlives a lost connection, a lost answer and a sign-in."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from rexdb.records import instants
from rexdb.records.models import Event, Installation, Photo
from tests.browser.steps import answer, tap
from tests.support import TESTER
from tests.web.accounts import PASSWORD, give_password, make_account
from tests.web.records import stored
from tests.web.test_photos import picture

pytestmark = pytest.mark.browser

REPORT = "/equipment/1/failure"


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
    expect(page.locator("#draft-notice")).to_contain_text("Your unsent draft is back")
    expect(page.get_by_label("Comment")).to_be_visible()
    save(page)
    assert_saved_once(page, plant)
    assert stored(plant, Event)[6]["occurred_at"].isoformat() == proposed


def test_a_report_waits_out_a_long_import_unless_the_server_falls_silent(plant, page, complaints):
    notice = page.locator("#draft-notice")
    page.clock.install()
    with plant.writing(TESTER):
        save(page)
        page.clock.fast_forward(21_000)
        expect(notice).to_contain_text("Still saving")
        page.route("**/healthz", lambda route: route.abort(), times=1)
        page.clock.fast_forward(21_000)
        expect(notice).to_contain_text("No connection")
        excuse(complaints, "ERR_")
        save(page)
        page.clock.fast_forward(21_000)
        expect(notice).to_contain_text("Still saving")
    assert_saved_once(page, plant)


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
    page.get_by_role("button", name="Discard the draft").click()
    expect(page.get_by_label("Comment")).to_have_value("")
    assert page.evaluate("localStorage.length") == 0


def test_a_refusal_keeps_the_photos(plant, page):
    photo = {"name": "seal.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    page.get_by_label("Photos").set_input_files(photo)
    page.get_by_label("Cost").fill("a lot")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("in figures")
    page.get_by_label("Cost").fill("")
    save(page)
    assert_saved_once(page, plant)
    assert [row["content"] for row in stored(plant, Photo)] == [picture()]

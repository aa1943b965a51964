"""Behind an import, a form that is sent again and again keeps one place, and is stored once."""

from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from rexdb.records.models import Event
from rexdb.web import create_app, writers
from tests.support import TESTER
from tests.web.accounts import PASSWORD, give_password, make_account
from tests.web.records import stored

PLACES = 3


@pytest.fixture
def app(database, compiled_templates):
    app = create_app(database, most_writers=PLACES)
    app.jinja_env.bytecode_cache = compiled_templates
    return app


def test_retries_leave_the_other_places_free(plant, sign_in, monkeypatch):
    monkeypatch.setattr(writers, "_USUAL_SAVE_SECONDS", 0)
    phones = [sign_in("technician", name=name) for name in ("ann", "bob", "eve")]
    reports = [
        (phone, phone.open(f"/equipment/{item}/inspection")) for item, phone in enumerate(phones, 1)
    ]
    tries = PLACES + 1
    with ThreadPoolExecutor(PLACES * tries) as pool:
        with plant.writing(TESTER):
            sent = [
                pool.submit(phone.submit, form, comment="All is well")
                for phone, form in reports
                for _ in range(tries)
            ]
            answers = as_completed(sent, timeout=60)
            for _ in range(len(sent) - PLACES):
                turned_back = next(answers).result()
                assert turned_back.status == 503
                assert "You sent this already" in turned_back.text
        assert sorted(answer.result().path for answer in answers) == [
            f"/equipment/{item}" for item in (1, 2, 3)
        ]
    phone, form = reports[0]
    assert "This was saved already." in phone.submit(form, comment="All is well").text
    assert sorted(event["equipment_id"] for event in stored(plant, Event)[6:]) == [1, 2, 3]


def test_a_sign_in_that_is_tapped_again_keeps_one_place(database, stranger, monkeypatch):
    monkeypatch.setattr(writers, "_USUAL_SAVE_SECONDS", 0)
    give_password(database, make_account(database, "technician", name="ann"))
    form = stranger.open("/sign-in")
    with ThreadPoolExecutor(2) as pool:
        with database.writing(TESTER):
            taps = [pool.submit(stranger.submit, form, name="ann", password=PASSWORD) for _ in "12"]
            answers = as_completed(taps, timeout=60)
            assert "You sent this already" in next(answers).result().text
        assert next(answers).result().path == "/report"


def test_a_double_tap_follows_the_first_and_then_has_its_turn():
    line, order = writers.Writers(PLACES), []

    def tap_again():
        with line.place("a form"):
            order.append("second")

    with ThreadPoolExecutor(1) as pool:
        with line.place("a form"):
            second = pool.submit(tap_again)
            with pytest.raises(TimeoutError):
                second.result(0.1)
            order.append("first")
        second.result(60)
    assert order == ["first", "second"]

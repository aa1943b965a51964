"""People who save at once. Each has read the page, and all wait at the write lock together."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from rexdb.records.models import Event
from rexdb.web import create_app
from tests.faults.looking import values
from tests.records.stored import column, stays
from tests.support import save
from tests.web.visitor import Visitor


@pytest.fixture
def at_once(plant, monkeypatch):
    """Sends each (visitor, page, typed), and gives the pages that come back."""

    def send(*submissions):
        together, writing = Barrier(len(submissions)), plant.writing

        def once_all_have_validated(*arguments, **options):
            if arguments[0].via == "form" and options.get("wait", True):
                together.wait(60)
            return writing(*arguments, **options)

        with monkeypatch.context() as patch, ThreadPoolExecutor(len(submissions)) as pool:
            patch.setattr(plant, "writing", once_all_have_validated)
            return list(pool.map(lambda each: each[0].submit(each[1], **each[2]), submissions))

    return send


@pytest.fixture
def pair(plant, sign_in):
    save(plant, "equipment", "equipment,class\nP7,pump\nP8,pump")
    save(plant, "positions", "position,site\nN-4,North")
    return sign_in("engineer"), sign_in("engineer")


def test_a_position_takes_one_item_and_an_item_one_position(plant, pair, at_once):
    first, second = pair

    def installing(visitor, item_id, position):
        page = visitor.open(f"/equipment/{item_id}/install")
        return visitor, page, {"position": position, "site": "North", "start": "2022-01-01T00:00"}

    pages = at_once(installing(first, 7, "N-3"), installing(second, 8, "N-3"))
    assert sorted(page.status for page in pages) == [200, 422]
    assert [stay[0] for stay in stays(plant, "P7") + stays(plant, "P8")] == ["N-3"]

    save(plant, "positions", "position,site\nN-5,North")
    pages = at_once(installing(first, 3, "N-4"), installing(second, 3, "N-5"))
    assert sorted(page.status for page in pages) == [200, 422]
    assert len([stay for stay in stays(plant, "P3") if stay[2] is None]) == 1


def test_one_spare_goes_into_one_swap_and_the_other_report_is_not_half_saved(plant, pair, at_once):
    swap = {"mode": "BRD", "severity": "critical", "done": "swapped", "spare": "id:P7"}
    urls = "/equipment/1/failure", "/equipment/6/failure"
    pages = at_once(*((each, each.open(url), swap) for each, url in zip(pair, urls, strict=True)))
    assert sorted(page.status for page in pages) == [200, 422]
    assert (len(stays(plant, "P7")), len(column(plant, Event.id))) == (1, 7)
    ends = [stays(plant, item)[0][3] for item in ("P1", "P6")]
    assert ends == ["failure" if page.status == 200 else None for page in pages]


def test_of_two_edits_the_later_is_told_and_then_both_stand(plant, location, pair, at_once):
    edits = {"cost": "5"}, {"comment": "Seal face scored"}
    sent = [(each, each.open("/events/1/correct"), e) for each, e in zip(pair, edits, strict=True)]
    pages = at_once(*sent)
    assert sorted(page.status for page in pages) == [200, 422]
    [(loser, page)] = [both for both in zip(pair, pages, strict=True) if both[1].status == 422]
    merged = loser.submit(page)
    assert "changed this record" in merged.one(role="alert").text
    assert loser.submit(merged).status == 200
    assert values(location, "SELECT comment FROM event WHERE cost = 5") == ["Seal face scored"]


def test_a_report_sent_again_while_the_first_is_under_way_is_stored_once(
    plant, visitor, at_once, compiled_templates
):
    """To three servers, since one lets a single copy of a form as far as the lock."""
    typed = {"mode": "VIB", "severity": "degraded", "done": "repaired"}
    form = visitor.open("/equipment/1/failure")
    cookie = visitor.client.get_cookie(visitor.client.application.config["SESSION_COOKIE_NAME"])

    def at_another_server():
        app = create_app(plant)
        app.jinja_env.bytecode_cache = compiled_templates
        client = app.test_client()
        client.set_cookie(cookie.key, cookie.value)
        return Visitor(client)

    senders = visitor, at_another_server(), at_another_server()
    pages = at_once(*((sender, form, typed) for sender in senders))
    assert [page.path for page in pages] == ["/equipment/1"] * 3
    assert len(column(plant, Event.id)) == 7

"""Two processes on one PostgreSQL, with nothing else in common. Requests alternate between them."""

import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from sqlalchemy import func, make_url, select

from rexdb.records.accounts.throttle import NAME_TRIES
from rexdb.records.models import Event
from tests.deployment.servers import Balancer, eventually, started
from tests.support import TESTER
from tests.web.accounts import PASSWORD, signed_in_as
from tests.web.imports import steps
from tests.web.test_photos import USUAL, picture, upload

pytestmark = pytest.mark.parametrize("backend", ["postgresql"])

DATABASE_PASSWORD = "hush-hush-9"
REPORTERS = 20
ORDERS = "ref,equipment,date,kind\n{0}1,P6,2021-03-13,failure\n{0}2,P6,2021-04-14,failure\n"


@pytest.fixture
def servers(plant, location, tmp_path):
    url = make_url(location).set(password=DATABASE_PASSWORD).render_as_string(hide_password=False)
    with ExitStack() as stack:
        yield [stack.enter_context(started(tmp_path / name, REXDB_DB=url)) for name in "ab"]


@pytest.fixture
def waiting(postgres):
    """Waits until so many transactions stand behind the write lock."""
    question = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    return lambda count: eventually(lambda: postgres.execute(question) == count)


def failures(database):
    with database.reading() as session:
        return session.scalar(select(func.count()).where(Event.kind == "failure"))


def test_two_servers_act_as_one(plant, servers, waiting):
    # One test, since starting the servers takes most of its time.
    both = Balancer(*servers)
    boss, token = check_the_first_account_and_signing_in(both)
    check_guesses_are_counted_together(both)
    check_a_report_and_its_photo_show_on_both(both, boss)
    check_an_import_goes_from_one_to_the_other(plant, both, boss)
    check_reporters_wait_while_pages_answer(plant, both, boss, waiting)
    check_a_load_whose_server_dies_is_taken_up_by_the_other(plant, both, boss, waiting)
    check_sigterm_lets_a_report_finish(plant, both, boss, waiting)
    for server in servers:
        assert server.errors == ""
        log = server.output.partition("(Ctrl-C stops it)")[2]
        assert re.search(r"(?m)^\S+Z 127\.0\.0\.1 boss GET /study\.json 200 \d+ms$", log)
        assert "/sign-in/[hidden]" in log
        assert token not in log
        assert DATABASE_PASSWORD not in server.output


def check_the_first_account_and_signing_in(both):
    assert both.servers[0].port != both.servers[1].port
    boss = both.visitor()
    links = [re.search(r"/sign-in/\w+", server.output)[0] for server in both.servers]
    [link] = [each for each in links if boss.open(each).status == 200]  # that of the later start
    boss.submit(link, name="boss", password=PASSWORD, again=PASSWORD)
    assert [signed_in_as(boss) for _server in both.servers] == ["boss", "boss"]

    phone = both.visitor()
    form = phone.open("/sign-in")
    assert phone.submit(form, name="boss", password=PASSWORD, csrf_token="").status == 400
    page = phone.submit("/sign-in", name="boss", password=PASSWORD)
    copy = both.visitor()
    copy.client.set_cookie("rexdb_session", phone.client.get_cookie("rexdb_session").value)
    assert [copy.client.get("/account").status_code for _server in both.servers] == [200, 200]
    phone.send(page, page.one(id="sign-out"))
    assert [copy.client.get("/account").status_code for _server in both.servers] == [302, 302]
    return boss, link.rpartition("/")[2]


def check_guesses_are_counted_together(both):
    guesser = both.visitor()
    form = guesser.open("/sign-in")
    tries = [guesser.submit(form, name="eve", password="x").status for _ in range(NAME_TRIES + 2)]
    assert tries == [422] * NAME_TRIES + [429, 429]


def check_a_report_and_its_photo_show_on_both(both, boss):
    def counted():
        studies = [boss.client.get("/study.json?class=pump&question=rates") for _ in both.servers]
        homes = [boss.open("/").one("main").text for _server in both.servers]
        assert homes[0] == homes[1]
        return [study.json["failures"] for study in studies], homes[0]

    before, home = counted()
    photo = picture("PNG")
    assert upload(boss, boss.open("/equipment/1/failure"), photo, **USUAL).path == "/equipment/1"
    assert [boss.client.get("/photos/1").data for _server in both.servers] == [photo, photo]
    after, new_home = counted()
    assert (before, after) == ([5, 5], [6, 6])
    assert new_home != home


def previewed(boss, name):
    page = steps.confirm(boss, steps.upload(boss, "events", ORDERS.format(name)))
    assert steps.tally(page) == {"created": 2}
    return page


def check_an_import_goes_from_one_to_the_other(plant, both, boss):
    page = previewed(boss, "A")
    for _click in range(2):
        assert steps.tally(steps.load(boss, page)) == {"created": 2}
    assert failures(plant) == 8


def check_reporters_wait_while_pages_answer(plant, both, boss, waiting):
    servers, both.servers = both.servers, both.servers[:1]
    forms = [boss.open("/equipment/2/failure") for _reporter in range(REPORTERS)]
    with ThreadPoolExecutor(REPORTERS) as pool:
        with plant.writing(TESTER):  # as a long import does
            sent = [
                pool.submit(
                    boss.submit, form, date=f"{2022 + at // 12}-{1 + at % 12:02}-15T08:00", **USUAL
                )
                for at, form in enumerate(forms)
            ]
            waiting(REPORTERS)
            assert boss.client.get("/healthz").json == {"status": "ok"}
            assert [boss.open(path).status for path in ("/", "/equipment/1")] == [200, 200]
        assert [each.result().status for each in sent] == [200] * REPORTERS
    assert failures(plant) == 8 + REPORTERS
    both.servers = servers


def check_a_load_whose_server_dies_is_taken_up_by_the_other(plant, both, boss, waiting):
    page, before = previewed(boss, "B"), failures(plant)
    doomed, other = both.servers
    both.servers = [doomed]
    with ThreadPoolExecutor(1) as pool, plant.writing(TESTER):
        loading = pool.submit(steps.load, boss, page)
        waiting(1)
        doomed.process.kill()
        assert loading.exception() is not None
    both.servers = [other]
    assert failures(plant) == before
    assert steps.tally(steps.load(boss, boss.open(page.url))) == {"created": 2}
    assert failures(plant) == before + 2


def check_sigterm_lets_a_report_finish(plant, both, boss, waiting):
    [server], before = both.servers, failures(plant)
    form, port = boss.open("/equipment/5/failure"), server.port

    def refuses_connections():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) != 0

    with ThreadPoolExecutor(1) as pool, socket.create_connection(("127.0.0.1", port)) as idle:
        with plant.writing(TESTER):
            sent = pool.submit(boss.client.post, form.url, data=form.values | USUAL)
            waiting(1)
            server.process.terminate()
            eventually(refuses_connections)
            assert idle.recv(1) == b""
        assert sent.result().status_code == 303
    assert server.process.wait(60) == 0
    assert failures(plant) == before + 1

"""A full disk, a lock, a read-only file and a server that stops: said plainly, and soon over."""

import gc
import os
import shutil
import signal
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from sqlalchemy import Engine, event, text

from rexdb.errors import Unavailable
from rexdb.records import engines, watched_connection
from rexdb.records.database import Database
from rexdb.records.models import Event, Photo
from tests.faults.looking import connected, everything, no_file_beyond, on_postgresql, on_sqlite
from tests.postgres import Postgres
from tests.records.stored import column
from tests.support import TESTER, save
from tests.web.accounts import PASSWORD, make_token
from tests.web.test_photos import picture, upload

COMMENT = 'Hot <b>bearing</b> & "noise" ' + "x" * 9000  # more than a page of the file can hold
REPORT = {"mode": "VIB", "severity": "degraded", "done": "repaired", "comment": COMMENT}
POSTED = {"equipment": "P2", "kind": "inspection", "date": "2022-01-01", "comment": COMMENT}
FRENCH = {"Accept-Language": "fr"}


@pytest.fixture
def endure(plant, visitor, run):
    """Takes a page, the API and a command through an outage, and through its end."""
    bearer = {"Authorization": f"Bearer {make_token(plant, visitor.account_id)}"}
    form, client = visitor.open("/equipment/1/failure"), visitor.client
    Path("e.csv").write_text(f"equipment,kind,date,comment\nP6,inspection,2022-01-01,{'x' * 9000}")

    def endured(outage, english, french, by_command=True):
        with outage:
            page = visitor.submit(form, **REPORT)
            page = visitor.submit(page)  # too soon
            in_french = client.post(form.url, data=page.values, headers=FRENCH)
            answer = client.post("/api/v1/events", json=POSTED, headers=bearer | FRENCH)
            result = run("import", "events", "e.csv") if by_command else None
        assert (page.status, in_french.status_code, answer.status_code) == (503, 503, 503)
        assert english in page.one(role="alert").text
        assert french in in_french.text
        assert french in answer.json["message"]
        assert plant.name not in page.text + answer.text
        assert page.values.items() >= REPORT.items()
        if result:
            assert (result.exit_code, english in result.stderr) == (1, True), result.output
            assert plant.name in result.stderr

        assert visitor.submit(page).path == "/equipment/1"
        assert client.post("/api/v1/events", json=POSTED, headers=bearer).status_code == 201
        assert column(plant, Event.comment, Event.id > 6) == [COMMENT, COMMENT]
        assert run("import", "events", "e.csv").exit_code == 0
        return page

    return endured


@on_sqlite
def test_a_full_disk(endure, plant):
    def limit(connection):  # to the pages that it has
        connection.connection.driver_connection.execute("PRAGMA max_page_count = 1")

    @contextmanager
    def full():
        event.listen(Engine, "begin", limit)
        try:
            yield
        finally:
            event.remove(Engine, "begin", limit)
        plant.close()  # the limit is the connections' own

    page = endure(full(), "disk is full", "est plein")
    assert "Nothing was changed." in page.text
    assert page.one("h1").text == "Report a failure"  # the form itself, since it can be read


@on_sqlite
def test_a_disk_that_refuses_the_commit(endure):
    page = endure(no_file_beyond(40_000), "may be full", "peut-être plein")
    assert "Nothing was changed." in page.text


def test_a_lock_that_is_kept(endure, plant, impatient, visitor):
    @contextmanager
    def locked():
        with plant.writing(TESTER):
            assert visitor.open("/equipment/1").status == 200
            yield

    endure(locked(), "keeps it locked", "verrouillée")


def test_a_writer_may_choose_not_to_wait(database):
    with database.writing(TESTER), pytest.raises(Unavailable, match="busy"):
        database.writing(TESTER, wait=False).__enter__()
    with database.writing(TESTER, wait=False) as journal:
        assert journal.change_set_id == 2


@on_sqlite
def test_a_file_that_another_program_keeps_to_itself(endure, plant, location, monkeypatch):
    @contextmanager
    def taken():
        plant.close()
        monkeypatch.setattr(engines, "_LOCK_WAIT_SECONDS", 0.05)
        with closing(sqlite3.connect(location)) as other:
            other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
            yield

    page = endure(taken(), "keeps it locked", "verrouillée")
    assert page.one("h1").text == "This is not confirmed as saved"


@on_sqlite
def test_a_file_that_is_moved_away(endure, location):
    @contextmanager
    def moved():
        Path(location).rename("elsewhere")
        yield
        Path("elsewhere").rename(location)

    endure(moved(), "moved, deleted or replaced", "déplacé", by_command=False)


@on_sqlite
class TestAReadOnlyFile:
    @pytest.fixture
    def location(self, backend, sqlite_template):
        with tempfile.TemporaryDirectory() as folder:  # one that another account can reach
            Path(folder).chmod(0o777)
            yield str(shutil.copy(sqlite_template, Path(folder) / "test.sqlite3"))

    def test_it(self, endure, plant):
        @contextmanager
        def read_only():
            plant.close()
            plant.path.chmod(0o444)
            user = os.geteuid()
            os.seteuid(user or 65534)  # root may write anywhere
            try:
                yield
            finally:
                os.seteuid(user)
            for file in plant.path.parent.iterdir():
                file.chmod(0o644)

        endure(read_only(), "read but not written", "lecture seule", by_command=False)


@on_postgresql
class TestAServerOfItsOwn:
    @pytest.fixture(scope="class")
    @classmethod
    def server(cls, postgres_programs):
        with Postgres.running() as server:
            Database.create(template := server.make()).close()
            yield server, template

    @pytest.fixture
    def location(self, backend, server):
        return server[0].make(server[1])

    @pytest.fixture
    def stopped(self, server):
        @contextmanager
        def stop():
            server[0].stop()
            try:
                yield
            finally:
                server[0].start()

        return stop

    def test_a_stop_and_a_restart(self, endure, stopped):
        page = endure(stopped(), "cannot be reached", "injoignable")
        assert page.one("h1").text == "This is not confirmed as saved"
        assert page.one(css="comment").text == COMMENT

    def test_a_restart_between_two_requests_goes_unnoticed(self, plant, visitor, server):
        form = visitor.open("/equipment/1/failure")
        server[0].restart()
        assert visitor.submit(form, **REPORT).path == "/equipment/1"

    def test_what_the_page_sends_back_and_what_it_does_not(self, plant, visitor, stopped):
        form, password = visitor.open("/equipment/1/failure"), visitor.open("/account/password")
        photo = picture() + bytes(2_000_000)  # more than a stranger may send
        with stopped():
            kept = upload(visitor, form, photo, **REPORT)
            secret = visitor.submit(password, password=PASSWORD, again=PASSWORD)
            forged = visitor.submit(form, **REPORT, csrf_token="")
            reading = visitor.open("/equipment?q=a&lang=fr")
            assert visitor.client.get("/healthz").status_code == 503
            assert visitor.client.get("/static/rexdb.css", buffered=True).status_code == 200
        assert (secret.status, secret.all("input"), PASSWORD in secret.text) == (503, [], False)
        assert (reading.status, reading.one("html")["lang"]) == (503, "fr")
        assert reading.one("main").one("a")["href"] == "?q=a&lang=fr"
        assert visitor.submit(forged).status == 400
        assert "Choose these again: 1.jpg" in kept.text
        assert upload(visitor, kept, photo).path == "/equipment/1"
        assert column(plant, Photo.content) == [photo]

    def test_a_server_that_hangs_is_given_up_and_a_slow_one_is_not(
        self, location, server, monkeypatch
    ):
        monkeypatch.setattr(watched_connection, "QUIET_SECONDS", 0.1)
        # The shortest time limit that the driver takes.
        with Database.open(f"{location}&connect_timeout=2") as database:
            with pytest.raises(Unavailable, match="stopped answering"), database.reading() as slow:  # noqa: PT012
                pid = slow.scalar(text("SELECT pg_backend_pid() FROM pg_sleep(0.5)"))
                with frozen(pid, server[0]._process.pid):
                    slow.scalar(text("SELECT 1"))
            assert pid
            save(database, "sites", "site\nEast")


@contextmanager
def frozen(*pids):
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        for pid in pids:
            os.kill(pid, signal.SIGCONT)


def end_connection(connection, postgres):
    pid = connection.connection.driver_connection.info.backend_pid
    postgres.execute("SELECT pg_terminate_backend(%s, 10000)", [pid])


@on_postgresql
@pytest.mark.parametrize("stood", [False, True])
def test_a_commit_without_an_answer_is_not_called_lost(plant, visitor, postgres, stood):
    def cut(connection):
        if stood:
            connection.connection.driver_connection.execute("COMMIT; BEGIN")
        end_connection(connection, postgres)

    form = visitor.open("/equipment/1/failure")
    event.listen(plant.engine, "commit", cut, once=True)
    page = visitor.submit(form, **REPORT)
    assert (page.status, "not known whether" in page.text) == (503, True)
    assert "Nothing was" not in page.text
    assert len(column(plant, Event.id)) == 6 + stood
    assert ("saved already" in visitor.submit(page).text) == stood
    assert column(plant, Event.comment, Event.id > 6) == [COMMENT]


@on_postgresql
def test_a_connection_lost_in_the_middle_of_a_page(plant, visitor, postgres):
    def cut(connection, _cursor, statement, *_rest):
        if "FROM equipment_class" in statement:
            end_connection(connection, postgres)

    form = visitor.open("/equipment/1/failure")
    event.listen(plant.engine, "before_cursor_execute", cut)
    page = visitor.submit(form, **REPORT)
    event.remove(plant.engine, "before_cursor_execute", cut)
    assert (page.status, "cannot be reached" in page.text) == (503, True)
    assert visitor.submit(page).path == "/equipment/1"


@on_postgresql
def test_a_postgresql_that_is_full(endure, location):
    """The server's own code for it, raised by a trigger: its disk is the tests' too."""

    @contextmanager
    def full():
        with connected(location) as connection:
            connection.exec_driver_sql(
                "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS "
                "'BEGIN RAISE disk_full; END'; "
                "CREATE TRIGGER no_room AFTER INSERT ON event EXECUTE FUNCTION no_room()"
            )
        yield
        with connected(location) as connection:
            connection.exec_driver_sql("DROP FUNCTION no_room CASCADE")

    endure(full(), "disk is full", "est plein")


# XlsxWriter does not close the archive that it failed to write.
@pytest.mark.filterwarnings("ignore:.*ZipFile.__del__:pytest.PytestUnraisableExceptionWarning")
@on_sqlite
@pytest.mark.parametrize(
    "call",
    [
        "backup out.zip --overwrite",
        "export events -o out.csv",
        "export events -o out.xlsx",
        "lives --class pump -o out.csv",
        "report --class pump -o out.html",
        "import events bad.csv --dry-run --rejected out.csv",
    ],
)
def test_a_file_that_does_not_fit_leaves_the_older_one(plant, run, tmp_path, call):
    Path("bad.csv").write_text("equipment,kind,date\n" + "Nowhere,failure,2021-01-01\n" * 9)
    [output] = [Path(word) for word in call.split() if word.startswith("out.")]
    output.write_text("last month's")
    files = set(tmp_path.iterdir())
    with no_file_beyond(100):
        result = run(*call.split())
    assert (result.exit_code, "free space" in result.stderr) == (1, True), result.output
    assert (output.read_text(), set(tmp_path.iterdir())) == ("last month's", files)
    del result
    gc.collect()


@on_sqlite
def test_a_database_that_does_not_fit_is_not_left_half_made(plant, run, command, empty_location):
    assert run("backup", "b.zip").exit_code == 0
    for call in (["restore", "b.zip"], ["init"]):
        with no_file_beyond(50_000):
            result = command("--db", empty_location, *call)
        assert (result.exit_code, "may be full" in result.stderr) == (1, True), result.output
        assert everything(empty_location) == {}
    assert command("--db", empty_location, "restore", "b.zip").exit_code == 0

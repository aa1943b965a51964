"""What an administrator leans on: the log, the health check, the WSGI entry, the nightly backup."""

import os
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest
from sqlalchemy import make_url, text

from rexdb.records.database import Database
from rexdb.web import context, create_app, logs
from rexdb.web.access import public
from tests.support import TESTER
from tests.web.test_photos import USUAL

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])

TOKEN = "0123456789abcdef" * 2 + "01234567"
PASSWORD = "hush-hush-9"
BACKUP = Path(__file__).parents[2] / "deploy" / "rexdb-backup"


@pytest.fixture
def app(database, compiled_templates):
    app = create_app(database, most_writers=1)
    app.jinja_env.bytecode_cache = compiled_templates
    return app


@sqlite_only
def test_a_request_is_one_line_without_its_secrets(sign_in, stranger, caplog):
    client = sign_in("viewer", name="Ann Lee").client
    with caplog.at_level("INFO", "rexdb.requests"):
        stranger.client.get(f"/sign-in/{TOKEN[:20]}")
        stranger.client.get(f"/sign-in?next=/sign-in/{TOKEN}")
        stranger.client.get(f"/signin/{TOKEN}")
        client.get("/no%0Asuch%20page")
    assert [line.rpartition(" ")[0] for line in caplog.messages] == [
        "127.0.0.1 - GET /sign-in/[hidden] 410",
        "127.0.0.1 - GET /sign-in 200",
        "127.0.0.1 - GET /signin/[hidden] 302",
        "127.0.0.1 Ann%20Lee GET /no%0Asuch%20page 404",
    ]


@sqlite_only
def test_a_crash_is_logged_with_its_traceback_and_without_its_values(app, caplog):
    @public()
    def crash(token):
        values = {"secret": PASSWORD}
        context.read_session().execute(text("SELECT :secret FROM nowhere"), values)

    app.view_functions["accounts.follow_link"] = crash
    assert app.test_client().get(f"/sign-in/{TOKEN}").status_code == 500
    assert "Traceback" in caplog.text
    assert "no such table: nowhere" in caplog.text
    assert TOKEN not in caplog.text
    assert PASSWORD not in caplog.text


@sqlite_only
def test_past_the_most_writers_a_form_comes_back_as_typed(app, plant, visitor):
    placed, done = Event(), Event()

    def wait_for_the_lock():
        with app.app_context(), context.place_among_writers():
            placed.set()
            done.wait(60)

    form = visitor.open("/equipment/1/failure")
    with ThreadPoolExecutor(1) as pool:
        pool.submit(wait_for_the_lock)
        assert placed.wait(60)
        refused = visitor.submit(form, comment="It shook", **USUAL)
        done.set()
    assert (refused.status, refused.values["comment"]) == (503, "It shook")
    assert "Many people are waiting to save" in refused.text
    assert visitor.submit(refused).path == "/equipment/1"


@sqlite_only
def test_the_health_check_tells_of_an_upgrade_under_the_server(database, stranger):
    with database.writing(TESTER) as journal:
        journal.session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    response = stranger.client.get("/healthz")
    assert (response.status_code, response.json) == (503, {"status": "schema changed"})


@pytest.mark.parametrize("backend", ["postgresql"])
def test_a_database_that_is_away_shows_in_the_health_check_and_its_password_nowhere(
    postgres, location, command, caplog
):
    url = make_url(location).set(password=PASSWORD)
    with Database.open(url.render_as_string(hide_password=False)) as database:
        client = create_app(database).test_client()
        postgres.execute(f"ALTER DATABASE {url.database} ALLOW_CONNECTIONS false")
        database.close()
        health, page = client.get("/healthz"), client.get("/sign-in/x")
        assert (health.status_code, health.json) == (503, {"status": "database unavailable"})
        assert page.status_code == 503
        said = page.text + caplog.text
        for mistyped in (
            url.render_as_string(hide_password=False),
            f"{location}&password={PASSWORD}",
            f"postgresql://rexdb:x@{PASSWORD}@/rexdb",
            f"postgresql:/rexdb:{PASSWORD}@host/rexdb",
            f"host=db password={PASSWORD}",
        ):
            result = command("--db", mistyped, "check")
            assert result.exit_code == 1
            said += result.output
        assert url.database in said
        assert PASSWORD not in said
        postgres.execute(f"ALTER DATABASE {url.database} ALLOW_CONNECTIONS true")
        assert client.get("/healthz").json == {"status": "ok"}


@sqlite_only
def test_another_wsgi_server_is_set_by_the_environment(location, monkeypatch):
    monkeypatch.setattr(logs, "write_to_streams", lambda requests: None)  # pytest's are in use
    monkeypatch.setenv("REXDB_DB", location)
    monkeypatch.setenv("REXDB_PREFIX", "/rexdb")
    monkeypatch.setenv("REXDB_PROXY", "192.0.2.1 127.0.0.1")
    application = runpy.run_module("rexdb.wsgi")["application"]
    with application.extensions["rexdb"].database:
        client, secure = application.test_client(), {"X-Forwarded-Proto": "https"}
        assert client.get("/rexdb/healthz").json == {"status": "ok"}
        cookie = client.get("/rexdb/sign-in", headers=secure).headers["Set-Cookie"]
    assert {"Secure", "Path=/rexdb"} <= set(cookie.split("; "))


@sqlite_only
@pytest.mark.skipif(os.name != "posix", reason="a shell script")
def test_old_backups_go_only_once_a_new_one_is_whole(location, tmp_path):
    folder = tmp_path / "back ups"
    folder.mkdir()
    old = [f"rexdb-2001010{day}T013000Z.zip" for day in (1, 2, 3)]
    for name in (*old, "before-upgrade.zip"):
        (folder / name).touch()

    def back_up(database, count):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        environment = os.environ | {"REXDB_DB": database, "PATH": path}
        done = subprocess.run([BACKUP, folder, count], env=environment, capture_output=True)
        return done.returncode, sorted(file.name for file in folder.iterdir())

    assert back_up(location, "0") == (2, ["before-upgrade.zip", *old])
    assert back_up(str(tmp_path / "missing"), "1") == (1, ["before-upgrade.zip", *old])
    status, (*kept, new) = back_up(location, "2")
    assert (status, kept) == (0, ["before-upgrade.zip", old[-1]])
    assert (folder / new).stat().st_size > 0

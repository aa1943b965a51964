"""A real streaming replica. Whatever state it is in, the figures are the primary's."""

import json
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import make_url

from rexdb.records import replica as replicas
from rexdb.records.database import Database
from rexdb.web import create_app
from tests.deployment import analyses
from tests.deployment.analyses import transactions_on_the_plant, watching
from tests.deployment.test_snapshot import RATES, a_pump_fails_before_each_query
from tests.support import save
from tests.web.accounts import make_token
from tests.web.test_photos import USUAL

STUDY = "/study.json?class=pump&question=rates"
PASSWORD = "hush-hush-9"


class Copy:
    """A fresh database of six pumps, on both servers."""

    def __init__(self, primary, replica, template):
        self.primary, self.replica = primary, replica
        self.url = primary.make(template)
        on_replica = make_url(replica.url(self.url)).set(password=PASSWORD)
        self.replica_url = on_replica.render_as_string(hide_password=False)
        self._names = {on_replica.query["host"]: "replica"}

    def catch_up(self):
        self.replica.catch_up_with(self.primary)

    def read(self, queries):
        """The server of each transaction that read the plant's tables."""
        hosts = [host for host, _transaction in transactions_on_the_plant(queries)]
        return sorted(self._names.get(host, "primary") for host in hosts)

    @contextmanager
    def lagging(self):
        self.catch_up()
        self.replica.execute("SELECT pg_wal_replay_pause()")
        try:
            yield
        finally:
            self.replica.execute("SELECT pg_wal_replay_resume()")


@pytest.fixture
def copy(pair):
    return Copy(*pair)


@pytest.fixture
def location(copy):
    return copy.url


@pytest.fixture
def app(database, copy, compiled_templates):
    app = create_app(database, replica=copy.replica_url)
    app.testing = True
    app.jinja_env.bytecode_cache = compiled_templates
    yield app
    app.extensions["rexdb-replica"].close()


def studied(client, copy, before=lambda _query: None):
    with watching(before) as queries:
        return client.get(STUDY).json["failures"], copy.read(queries)


def health(client):
    response = client.get("/healthz")
    assert (response.status_code, response.json["status"]) == (200, "ok")
    return response.json["replica"]


def test_each_analysis_is_one_transaction_on_the_replica(database, copy, visitor, run):
    bearer = {"Authorization": f"Bearer {make_token(database, visitor.account_id)}"}
    copy.catch_up()
    Path("system.toml").write_text(analyses.SYSTEM)
    for words in analyses.COMMANDS:
        with watching() as queries:
            assert run("--replica", copy.replica_url, *words.split()).exit_code == 0, words
        assert copy.read(queries) == ["replica"], words
    for url in analyses.PAGES:
        with watching() as queries:
            assert visitor.client.get(url).status_code == 200, url
        assert copy.read(queries) == ["replica"], url
    for url, body in analyses.CALLS.items():
        with watching() as queries:
            assert visitor.client.post(url, json=body, headers=bearer).status_code == 200, url
        assert copy.read(queries) == ["replica"], url
    with watching() as queries:
        assert visitor.submit("/equipment/1/failure", **USUAL).path == "/equipment/1"
    assert set(copy.read(queries)) == {"primary"}


def test_a_lagging_replica_is_passed_over_until_it_catches_up(copy, visitor, run, monkeypatch):
    monkeypatch.setenv("REXDB_REPLICA", copy.replica_url)
    with copy.lagging():
        assert studied(visitor.client, copy) == (5, ["replica"])
        visitor.submit("/equipment/1/failure", **USUAL)
        assert studied(visitor.client, copy) == (6, ["primary"])
        assert health(visitor.client) == "behind"
        result = run("rates", "--class", "pump", "--json")
        assert json.loads(result.stdout)["failures"] == 6
        assert "its latest change is not the primary's" in result.stderr
        saved = visitor.submit("/saved/new?class=pump&question=rates", name="Today")
        assert visitor.client.get(f"{saved.path}/result.json").json["failures"] == 6
    copy.catch_up()
    assert studied(visitor.client, copy) == (6, ["replica"])
    assert health(visitor.client) == "ok"


def test_signing_out_counts_at_once_though_the_replica_has_not_heard(copy, visitor):
    cookie = visitor.client.get_cookie("rexdb_session").value
    with copy.lagging():
        page = visitor.open("/account")
        visitor.send(page, page.one(id="sign-out"))
        visitor.client.set_cookie("rexdb_session", cookie)
        assert visitor.client.get(STUDY).status_code == 302


def test_a_study_on_the_replica_sees_one_snapshot(database, copy, run):
    copy.catch_up()
    before = run(*RATES.split()).stdout
    with watching(a_pump_fails_before_each_query(database, copy.catch_up)) as queries:
        assert run("--replica", copy.replica_url, *RATES.split()).stdout == before
    assert copy.read(queries) == ["replica"]
    assert json.loads(run("--replica", copy.replica_url, *RATES.split()).stdout)["failures"] >= 7


def test_a_replica_that_goes_down_is_missed_by_no_one(copy, client, run, caplog, monkeypatch):
    monkeypatch.setattr(replicas, "_REST_SECONDS", 0)
    copy.catch_up()

    def stop_midway(query):
        if query.reads_the_plant:
            copy.replica.stop()

    try:
        assert studied(client, copy, stop_midway) == (5, ["primary", "replica"])
        assert studied(client, copy) == (5, ["primary"])
        assert health(client) == "unavailable"
        result = run("--replica", copy.replica_url, *RATES.split())
    finally:
        copy.replica.restart()
    assert json.loads(result.stdout)["failures"] == 5
    assert "it cannot be reached" in result.stderr
    assert caplog.text.count("it cannot be reached") == 1
    assert PASSWORD not in result.stderr + caplog.text
    copy.catch_up()
    assert studied(client, copy) == (5, ["replica"])


def test_a_conflict_with_recovery_moves_the_study_to_the_primary(copy, client, caplog):
    copy.replica.execute("ALTER SYSTEM SET max_standby_streaming_delay = 0")
    copy.replica.restart()
    copy.catch_up()

    def lock_what_the_replica_reads(query):
        if copy.read([query]) == ["replica"]:
            with psycopg.connect(copy.url) as connection:
                connection.execute("LOCK TABLE sheet_value, equipment, installation, event")
            copy.catch_up()

    assert studied(client, copy, lock_what_the_replica_reads) == (5, ["primary", "replica"])
    assert "conflict with recovery" in caplog.text


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("UPDATE setting SET value = 'another' WHERE name = 'secret_key'", "no copy of this"),
        ("DROP TABLE alembic_version", "no copy of this"),
        ("UPDATE alembic_version SET version_num = '9999'", "its schema is not"),
        ("UPDATE change_set SET actor = 'someone else'", "latest change"),
    ],
)
def test_a_database_that_is_not_quite_a_copy_is_passed_over(copy, run, statement, reason):
    other = copy.primary.make(copy.url)
    with psycopg.connect(other) as connection:
        connection.execute("UPDATE event SET voided = true")
        connection.execute(statement)
    result = run("--replica", other, *RATES.split())
    assert json.loads(result.stdout)["failures"] == 5
    assert reason in result.stderr


def test_a_copy_that_has_gone_its_own_way_is_passed_over(copy, run):
    other = copy.primary.make(copy.url)
    with Database.open(other) as database:
        save(database, "events", "equipment,kind,date\nP6,failure,2021-06-01")
    assert json.loads(run("--replica", other, *RATES.split()).stdout)["failures"] == 5


def test_a_replica_that_is_no_url_is_refused_without_being_repeated(run):
    result = run("--replica", f"host=standby password={PASSWORD}", *RATES.split())
    assert result.exit_code == 1
    assert "must be a URL" in result.stderr
    assert PASSWORD not in result.stderr

"""Real databases for every test, built by the real migrations."""

import gc
import os
import shutil

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings
from jinja2 import FileSystemBytecodeCache

from rexdb.cli import rexdb
from rexdb.records.database import Database
from tests.compiled_once import share_statements, share_url_builders
from tests.postgres import Postgres, find_programs
from tests.support import load_plant

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# By default the collector takes an eighth of the run, mostly in going over the libraries again.
gc.set_threshold(50_000, 10, 10)


# Begun last, one of these would keep one core busy for a minute after the others had finished.
_LONGEST = (
    "tests/browser/test_every_page.py",
    "tests/web/test_markup.py",
    "tests/web/api/test_fuzzing.py",
    "tests/studies/test_lives_against_plain.py",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.startswith(_LONGEST))


def pytest_collection_finish():
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _compiled_once():
    with pytest.MonkeyPatch.context() as monkeypatch:
        share_statements(monkeypatch)
        share_url_builders(monkeypatch)
        yield


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    """Compiling them again for every application would take longer than most tests."""
    return FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))


@pytest.fixture(scope="session")
def postgres_programs():
    if find_programs() is None:
        reason = "No PostgreSQL server is installed, so rexdb was tested on SQLite only."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def postgres(postgres_programs):
    with Postgres.running() as server:
        yield server


@pytest.fixture(scope="session")
def postgres_template(postgres):
    url = postgres.make()
    Database.create(url).close()
    return url


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "rexdb.sqlite3"
    Database.create(path).close()
    return path


@pytest.fixture(params=["sqlite", "postgresql"])
def backend(request):
    """To run on one only: `@pytest.mark.parametrize("backend", ["sqlite"])`."""
    return request.param


@pytest.fixture
def empty_location(request, backend, tmp_path):
    """Where a database could be made."""
    if backend == "sqlite":
        yield str(tmp_path / "new.sqlite3")
        return
    postgres = request.getfixturevalue("postgres")
    url = postgres.make()
    yield url
    postgres.drop(url)


@pytest.fixture
def location(request, backend, tmp_path):
    """A database as `rexdb init` leaves it."""
    if backend == "sqlite":
        template = request.getfixturevalue("sqlite_template")
        yield str(shutil.copy(template, tmp_path / "test.sqlite3"))
        return
    postgres = request.getfixturevalue("postgres")
    url = postgres.make(request.getfixturevalue("postgres_template"))
    yield url
    postgres.drop(url)


@pytest.fixture
def database(location):
    with Database.open(location) as database:
        yield database


@pytest.fixture
def plant(database):
    """The database, holding the six pumps of seed/examples/plant."""
    load_plant(database)
    return database


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs `rexdb` in an empty folder, with no database named."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("REXDB_DB", raising=False)

    def invoke(*arguments):
        words = [os.fspath(argument) for argument in arguments]
        return CliRunner().invoke(rexdb, words, catch_exceptions=False)

    return invoke


@pytest.fixture
def run(command, location):
    """Runs `rexdb` on the test's database."""
    return lambda *arguments: command("--db", location, *arguments)

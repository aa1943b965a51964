import pytest

from rexdb.records.database import Database
from tests.postgres import Postgres
from tests.support import load_plant
from tests.web.conftest import app, client, sign_in, stranger, visitor  # noqa: F401 (fixtures)


@pytest.fixture(scope="session")
def pair(postgres_programs):
    """A primary that holds the six pumps, its streaming replica, and the database's URL."""
    with Postgres.running() as primary:
        url = primary.make()
        with Database.create(url) as database:
            load_plant(database)
        with primary.replica() as replica:
            yield primary, replica, url

"""The servers that other tests stand on."""

import psycopg
import pytest

from tests.postgres import Postgres


@pytest.mark.usefixtures("postgres_programs")
def test_a_replica_follows_its_primary_through_a_restart_and_refuses_writes():
    with Postgres.running() as primary, primary.replica() as replica:
        assert primary.execute("SHOW listen_addresses") == ""
        primary.execute("CREATE TABLE pumps AS SELECT 'P-1' AS tag")
        primary.stop()
        with pytest.raises(psycopg.OperationalError):
            primary.execute("SELECT 1")
        primary.start()
        primary.execute("INSERT INTO pumps VALUES ('P-2')")

        replica.restart()
        replica.catch_up_with(primary)

        assert replica.execute("SELECT count(*) FROM pumps") == 2
        with pytest.raises(psycopg.errors.ReadOnlySqlTransaction):
            replica.execute("DELETE FROM pumps")

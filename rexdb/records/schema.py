"""The schema's version. Only the migrations make or change tables."""

from functools import cache

from sqlalchemy import Connection, inspect, text

from rexdb import resources
from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records import faults

_READERS_WAIT_SECONDS = 10


@cache
def revisions() -> tuple[str, ...]:
    """Every revision, oldest first, from the files' names: importing Alembic takes a while."""
    files = (resources.folder("migrations") / "versions").glob("[0-9]*.py")
    return tuple(sorted(file.name.partition("_")[0] for file in files))


def stored_revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def held_revision(connection: Connection) -> str | None:
    """The revision, which holds until the transaction ends. It must be the first thing read."""
    if connection.dialect.name == "postgresql":
        # To a snapshot taken before a migration, a table that it rewrote would seem empty.
        connection.exec_driver_sql("LOCK TABLE alembic_version IN ACCESS SHARE MODE")
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def keep_readers_out(connection: Connection) -> None:
    """Before a migration. SQLite needs nothing: its snapshots cover the schema too."""
    if connection.dialect.name == "postgresql":
        # Not for long, since a request that is reading may be waiting for our write lock.
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {_READERS_WAIT_SECONDS * 1000:.0f}")
        connection.exec_driver_sql("LOCK TABLE alembic_version IN ACCESS EXCLUSIVE MODE")


def broken_reference(connection: Connection) -> str | None:
    """A table that refers to a missing row, which SQLite allows while tables are rebuilt."""
    if connection.dialect.name != "sqlite":
        return None
    return connection.exec_driver_sql("PRAGMA foreign_key_check").scalar()


def migrate_records(connection: Connection) -> None:
    """Like `migrate`, for a database that holds records, on which a migration can fail."""
    if stored_revision(connection) == revisions()[-1]:
        return
    try:
        migrate(connection)
        if table := broken_reference(connection):
            raise ValueError(_("%(table)s refers to a missing row", table=table))
    except Exception as error:
        if faults.outage_of(error):
            raise
        message = _(
            "The records could not be migrated (%(cause)s). Nothing was changed, so the rexdb "
            "that wrote them still reads them.",
            cause=faults.first_line(error),
        )
        raise Refusal(message) from error


def migrate(connection: Connection, revision: str = "head") -> None:
    """Bring the schema to a revision, or to the latest, within the connection's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    location = str(resources.folder("migrations"))
    config.set_main_option("script_location", location.replace("%", "%%"))
    command.upgrade(config, revision)

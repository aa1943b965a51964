"""Connections to SQLite and PostgreSQL that behave alike."""

import os
import re
import sqlite3
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError

from rexdb.errors import Refusal
from rexdb.i18n import _

# A report waits for a large import rather than fail.
_LOCK_WAIT_SECONDS = 600
_WRITE_LOCK = int.from_bytes(b"rexdb")
_MEANT_FOR_POSTGRESQL = re.compile(r"^postgres(ql)?(\+\w+)?:|\bpassword\s*=", re.IGNORECASE)

_OLDEST_SQLITE = (3, 32)  # before it, a statement took only 999 parameters
_OLDEST_POSTGRESQL = (12,)  # before it, numbers came back rounded
_LOG_BYTES_KEPT = 2**26  # else SQLite's log stays as large as the largest import

# The URL may give others. Keepalives find a connection that a firewall has dropped.
_POSTGRESQL_DEFAULTS = {
    "connect_timeout": 10,
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
}
# Set in each transaction, since a pooler keeps nothing between two.
_POSTGRESQL_SETTINGS = (
    "SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO'; SET LOCAL extra_float_digits = 1; "
    "SET LOCAL jit = off"  # it would compile for seconds a list that is read in milliseconds
)
# A writer whose machine dies would otherwise keep the lock for two hours.
_WRITERS_SETTINGS = (
    "SET LOCAL tcp_keepalives_idle = 30; SET LOCAL tcp_keepalives_interval = 10; "
    "SET LOCAL tcp_keepalives_count = 3"
)


def parse_location(location: str | os.PathLike[str]) -> URL:
    """A path means SQLite; a URL may name SQLite or PostgreSQL."""
    location = os.fspath(location)
    if "://" not in location:
        if _MEANT_FOR_POSTGRESQL.search(location):  # as a file's name, it would be shown
            raise _unreadable_location()
        return URL.create("sqlite", database=str(Path(location).expanduser().resolve()))
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        url = URL.create("unreadable")
    if url.get_backend_name() in ("postgresql", "postgres"):
        if "@" in (url.host or ""):
            raise Refusal(_("In the database's URL, write the @ of a password as %40."))
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database:
        return parse_location(url.database)
    raise _unreadable_location()


def _unreadable_location() -> Refusal:
    return Refusal(_("The database must be a file's path, or postgresql://user@host/name."))


def make_engine(url: URL) -> Engine:
    """An engine whose transactions read one snapshot or, with the `write` option, hold the lock.

    With `rebuild` too, SQLite leaves foreign keys unchecked, on that connection and for good.
    """
    if url.get_backend_name() == "sqlite":
        _require_version("SQLite", sqlite3.sqlite_version_info, _OLDEST_SQLITE)
        engine = create_engine(url, max_overflow=-1)
        event.listen(engine, "connect", _prepare_sqlite)
        event.listen(engine, "begin", _begin_sqlite)
        event.listen(engine, "handle_error", _reopen_if_read_only)
        return engine
    try:
        engine = create_engine(url, pool_pre_ping=True, max_overflow=-1)
    except ImportError:
        message = _("PostgreSQL needs its driver. Install it: pip install 'psycopg[binary]'")
        raise Refusal(message) from None
    event.listen(engine, "do_connect", _connect_postgresql)
    event.listen(engine, "begin", _begin_postgresql)
    return engine


def _require_version(program: str, found: tuple[int, ...], oldest: tuple[int, ...]) -> None:
    if found < oldest:
        message = _(
            "rexdb needs %(program)s %(oldest)s or later, and this is %(found)s.",
            program=program,
            oldest=".".join(map(str, oldest)),
            found=".".join(map(str, found)),
        )
        raise Refusal(message)


def _prepare_sqlite(connection: Any, _record: Any) -> None:
    # Left to itself the driver begins no transaction for a read, nor for a migration.
    connection.isolation_level = None
    connection.execute(f"PRAGMA busy_timeout = {round(_LOCK_WAIT_SECONDS * 1000)}")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES_KEPT}")


def _begin_sqlite(connection: Connection) -> None:
    options = connection.get_execution_options()
    if options.get("rebuild"):
        # A table is altered by copying it and dropping the old one, to which others refer.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    driver: Any = connection.connection.driver_connection
    driver.execute(f"PRAGMA busy_timeout = {_patience(connection)}")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("write") else "BEGIN")


def _patience(connection: Connection) -> int:
    """How long a lock is waited for, in milliseconds. To PostgreSQL, 0 would be for ever."""
    waits = connection.get_execution_options().get("wait", True)
    return round(_LOCK_WAIT_SECONDS * 1000) if waits else 1


def _reopen_if_read_only(context: ExceptionContext) -> None:
    """A connection made while the file was read-only stays so, and so do any made beside it."""
    code = getattr(context.original_exception, "sqlite_errorcode", 0)
    if code & 0xFF == sqlite3.SQLITE_READONLY and context.engine:
        context.is_disconnect = True  # those in use are closed once they are back
        context.engine.pool.dispose()


def _connect_postgresql(_dialect: Any, _record: Any, arguments: Any, parameters: Any) -> Any:
    from rexdb.records.watched_connection import WatchedConnection

    parameters = _POSTGRESQL_DEFAULTS | parameters | {"client_encoding": "UTF8"}
    connection = WatchedConnection.to(*arguments, **parameters)
    try:
        major = connection.info.server_version // 10_000
        _require_version("PostgreSQL", (major,), _OLDEST_POSTGRESQL)
        if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
            message = _(
                "This PostgreSQL database is in %(encoding)s, and rexdb needs UTF-8. Make one "
                "with: createdb --encoding=UTF8 --template=template0 NAME",
                encoding=encoding,
            )
            raise Refusal(message)
    except Refusal:
        connection.close()
        raise
    return connection


def _begin_postgresql(connection: Connection) -> None:
    settings = f"{_POSTGRESQL_SETTINGS}; SET LOCAL lock_timeout = {_patience(connection)}"
    # One writer at a time, as on SQLite: a rule checked before a write still holds at the commit.
    if connection.get_execution_options().get("write"):
        connection.exec_driver_sql(
            f"SET TRANSACTION ISOLATION LEVEL READ COMMITTED; {settings}; {_WRITERS_SETTINGS}"
        )
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
    else:
        connection.exec_driver_sql(
            f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; {settings}"
        )

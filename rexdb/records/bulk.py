"""Many rows at once, by each database's quickest way. Only speed differs from a plain statement."""

import gc
import json
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, time
from functools import lru_cache
from itertools import chain, repeat
from typing import Any

from sqlalchemy import Column, Connection, Dialect, Table, any_, insert, literal
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session
from sqlalchemy.types import ARRAY, JSON, Boolean

from rexdb.records.models.base import Instant

FEWEST_ROWS = 100  # below this a plain statement is as quick
LARGE = 1000  # rows

_SQLITE_PARAMETERS = 10_000
_SQLITE_CACHE_KIB = 200_000

_pauses = 0
_pausing = threading.Lock()


def among(session: Session, column: Any, values: Sequence[Any]) -> Any:
    """The condition that a column holds one of these values, which must be distinct."""
    if len(values) < FEWEST_ROWS:
        return column.in_(values)
    if isinstance(values[0], int) and max(values) - min(values) == len(values) - 1:
        return column.between(min(values), max(values))  # as an import's ids are
    if session.get_bind().dialect.name == "postgresql":
        return column == any_(literal(list(values), ARRAY(column.type)))
    return column.in_(values)


def insert_lines(session: Session, table: Table, lines: Sequence[dict[str, Any]]) -> None:
    """A column that a line lacks is empty, and a key that is no column is ignored."""
    used = set().union(*lines)
    columns = [column for column in table.columns if column.name in used]
    if len(lines) < FEWEST_ROWS:
        whole = [{column.name: line.get(column.name) for column in columns} for line in lines]
        session.execute(insert(table), whole)
        return
    connection = session.connection()
    dialect = connection.dialect
    cells = [
        _for_driver(column, dialect, list(map(dict.get, lines, repeat(column.name))))
        for column in columns
    ]
    quote = dialect.identifier_preparer.quote
    target = f"{quote(table.name)} ({', '.join(quote(column.name) for column in columns)})"
    (_copy if dialect.name == "postgresql" else _insert_values)(connection, target, cells)


@contextmanager
def large_write(session: Session, rows: int, *tables: Table) -> Iterator[None]:
    """Around the writing or deleting of this many records, which lie in these tables."""
    if rows < LARGE:
        yield
        return
    connection = session.connection()
    if connection.dialect.name == "postgresql":
        yield
        # Until autovacuum comes round, queries would be planned for the table as it was.
        names = (connection.dialect.identifier_preparer.quote(table.name) for table in tables)
        connection.exec_driver_sql(f"ANALYZE {', '.join(names)}")
        return
    # With the default 2 MB, each row would push a page of some index out to the log.
    driver: Any = connection.connection.driver_connection
    (usual,) = driver.execute("PRAGMA cache_size").fetchone()
    driver.execute(f"PRAGMA cache_size = -{_SQLITE_CACHE_KIB}")
    try:
        yield
    finally:
        with suppress(sqlite3.Error):  # a fault may have closed the connection
            driver.execute(f"PRAGMA cache_size = {usual}")


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, yet Python's collector would keep going over millions of them."""
    global _pauses
    with _pausing:
        pauses = bool(_pauses) or gc.isenabled()
        _pauses += pauses
        gc.disable()
    try:
        yield
    finally:
        with _pausing:
            _pauses -= pauses
            if pauses and not _pauses:
                gc.enable()


def _for_driver(column: Column[Any], dialect: Dialect, values: list[Any]) -> list[Any]:
    convert: Callable[[Any], Any] | None
    if isinstance(column.type, JSON):
        convert = json.dumps
    elif dialect.name == "postgresql":
        convert = _in_utc if isinstance(column.type, Instant) else None
    elif isinstance(column.type, Instant):
        convert = _sqlite_instant
    else:
        convert = int if isinstance(column.type, Boolean) else None
    if convert is None:
        return values
    return [None if value is None else convert(value) for value in values]


def _in_utc(instant: datetime) -> datetime:
    if instant.tzinfo is None:
        raise ValueError("an instant needs a time zone")
    return instant.astimezone(UTC)


def _sqlite_instant(instant: datetime) -> str:
    """As SQLAlchemy stores it. A million instants share their days, and their times of day."""
    instant = _in_utc(instant)
    return _day_text(instant.toordinal()) + _clock_text(instant.time())


@lru_cache(20_000)
def _day_text(ordinal: int) -> str:
    return f"{date.fromordinal(ordinal)} "


@lru_cache(2000)
def _clock_text(clock: time) -> str:
    return clock.isoformat("microseconds")


def _insert_values(connection: Connection, target: str, cells: list[list[Any]]) -> None:
    """Hundreds of rows to a statement: SQLite opens every index and constraint for each one."""
    width = len(cells)
    flat, line = tuple(chain.from_iterable(zip(*cells, strict=True))), f"({','.join('?' * width)})"
    step = _SQLITE_PARAMETERS // width * width
    for start in range(0, len(flat), step):
        some = flat[start : start + step]
        lines = ",".join([line] * (len(some) // width))
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES {lines}", some)


def _copy(connection: Connection, target: str, cells: list[list[Any]]) -> None:
    driver: Any = connection.connection.driver_connection
    statement, fault = f"COPY {target} FROM STDIN", connection.dialect.loaded_dbapi.Error
    try:
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            for line in zip(*cells, strict=True):
                copy.write_row(line)
    except fault as error:
        if driver.broken:
            connection.invalidate()
        raise DBAPIError.instance(statement, None, error, fault) from error
    # A foreign key's check, if planned while this table was small, would read all of it each time.
    connection.exec_driver_sql("DISCARD PLANS")

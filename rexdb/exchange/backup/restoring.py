"""Makes a database from a backup, in one transaction."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import JSON, Column, Connection, Integer, Table, Text, func, select, sql
from sqlalchemy.exc import IntegrityError

from rexdb.errors import Refusal
from rexdb.exchange.backup.archive import Archive, Manifest, Member, damaged, open_archive
from rexdb.exchange.backup.tables import is_kept, stored_tables, unpacker
from rexdb.i18n import _
from rexdb.records import faults, schema
from rexdb.records.database import Database, Location
from rexdb.records.models import Base

# What `rexdb init` fills. The log then has one entry, and whatever is done next adds another.
_FURNISHED = frozenset(
    {"setting", "site", "equipment_class", "attribute", "code", "indicator", "change_set"}
)
_BYTES_AT_ONCE = 2**20

Batches = Iterable[list[list[Any]]]


def restore_backup(path: Path, location: Location) -> tuple[Manifest, str]:
    """Gives the archive's manifest, and the name of the new database."""
    with open_archive(path) as archive:
        archive.verify()  # before the database is so much as opened
        try:
            with Database.building(location) as (database, connection):
                _clear(connection, database.name)
                schema.migrate(connection, archive.manifest.revision)
                _load(connection, archive)
                schema.migrate_records(connection)
        except IntegrityError as error:
            raise damaged(path, error.orig) from None
        return archive.manifest, database.name


def _clear(connection: Connection, name: str) -> None:
    tables = stored_tables(connection)
    if tables and not _is_fresh(connection, tables):
        message = _(
            "%(name)s holds records, or is not rexdb's, and was left as it is. Name a new "
            "database with --db.",
            name=name,
        )
        raise Refusal(message)
    for table in reversed(tables):
        table.drop(connection)


def _is_fresh(connection: Connection, tables: Sequence[Table]) -> bool:
    if schema.stored_revision(connection) not in schema.revisions():
        return False
    for table in filter(is_kept, tables):
        some = select(func.count()).select_from(select(1).select_from(table).limit(2).subquery())
        most = 1 if table.name == "change_set" else 2 if table.name in _FURNISHED else 0
        if table.name not in Base.metadata.tables or connection.execute(some).scalar_one() > most:
            return False
    return True


def _load(connection: Connection, archive: Archive) -> None:
    tables = list(filter(is_kept, stored_tables(connection)))
    members = {member.name: member for member in archive.manifest.tables}
    found = {member.name: set(member.columns) for member in archive.manifest.tables}
    expected = {table.name: set(table.c.keys()) for table in tables}
    if odd := [name for name in found | expected if found.get(name) != expected.get(name)]:
        raise damaged(archive.path, _("%(table)s does not fit the schema", table=odd[0]))
    on_sqlite = connection.dialect.name == "sqlite"
    for table in reversed(tables):
        connection.execute(table.delete())  # a migration may have put in rows of its own
    for table in tables:
        columns = [table.c[name] for name in members[table.name].columns]
        batches = _batches(archive, members[table.name], columns)
        (_insert if on_sqlite else _copy)(connection, table, columns, batches)
    if broken := schema.broken_reference(connection):
        raise damaged(archive.path, _("%(table)s refers to a missing row", table=broken))


def _batches(archive: Archive, member: Member, columns: Sequence[Column[Any]]) -> Batches:
    unpack = unpacker(columns)
    for lines in _grouped(archive.lines(member)):
        try:
            rows = json.loads(b"[" + b",".join(lines) + b"]")
            if {len(row) for row in rows} != {len(columns)}:
                raise ValueError(member.name)
            yield list(map(unpack, rows))
        except (ValueError, TypeError, RecursionError) as error:
            raise damaged(archive.path, error) from None


def _grouped(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    group, size = [], 0
    for line in lines:
        group.append(line)
        size += len(line)
        if size >= _BYTES_AT_ONCE:
            yield group
            group, size = [], 0
    if group:
        yield group


def _insert(
    connection: Connection, table: Table, columns: Sequence[Column[Any]], batches: Batches
) -> None:
    names = [column.name for column in columns]
    typed = (
        sql.column(each.name, Text() if isinstance(each.type, JSON) else each.type)
        for each in columns
    )
    statement = sql.table(table.name, *typed).insert()
    for rows in batches:
        connection.execute(statement, [dict(zip(names, row, strict=True)) for row in rows])


def _copy(
    connection: Connection, table: Table, columns: Sequence[Column[Any]], batches: Batches
) -> None:
    """One statement for the table, so that a row may refer to a later one."""
    quote = connection.dialect.identifier_preparer.quote
    names = ", ".join(quote(column.name) for column in columns)
    driver: Any = connection.connection.driver_connection
    try:
        with (
            driver.cursor() as cursor,
            cursor.copy(f"COPY {quote(table.name)} ({names}) FROM STDIN") as copy,
        ):
            for rows in batches:
                for row in rows:
                    copy.write_row(row)
    except driver.Error as error:
        if faults.outage_of(error):
            raise
        message = _(
            "PostgreSQL refused the table %(table)s: %(cause)s. Nothing was restored.",
            table=table.name,
            cause=faults.first_line(error),
        )
        raise Refusal(message) from None
    for column in columns:
        if column.primary_key and isinstance(column.type, Integer):
            # Where the database gives out the ids, it must go on from the highest.
            sequence = func.pg_get_serial_sequence(quote(table.name), column.name)
            connection.execute(select(func.setval(sequence, func.max(column))))
    connection.exec_driver_sql(f"ANALYZE {quote(table.name)}")

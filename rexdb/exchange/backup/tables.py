"""Which tables an archive holds, and their values in a form that suits either database."""

import base64
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Connection,
    Date,
    DateTime,
    Float,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
)

# Every other table is kept. These hold work in hand, or ways in that a restore must not reopen.
TRANSIENT = frozenset({"sign_in", "sign_in_attempt", "link", "survey", "upload", "upload_part"})
VERSION_TABLE = "alembic_version"

Convert = Callable[[Any], Any]


def _instant_as_text(value: datetime) -> str:
    return (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()


def _bytes_as_text(value: bytes) -> str:
    return base64.b64encode(value).decode()


_CONVERSIONS: dict[type, tuple[Convert, Convert]] = {
    DateTime: (_instant_as_text, datetime.fromisoformat),
    Date: (date.isoformat, date.fromisoformat),
    LargeBinary: (_bytes_as_text, base64.b64decode),
}
# JSON travels as its text, which keeps a null apart from no value.
_AS_THEY_ARE = (Boolean, Float, Integer, String, JSON)


def stored_tables(connection: Connection) -> list[Table]:
    """As the database has them, whatever its revision; each after those that it refers to."""
    found = MetaData()
    found.reflect(connection)
    return found.sorted_tables


def is_kept(table: Table) -> bool:
    return table.name not in TRANSIENT and table.name != VERSION_TABLE


def packer(columns: Sequence[Column[Any]]) -> Callable[[Sequence[Any]], list[Any]]:
    return _converter(columns, 0)


def unpacker(columns: Sequence[Column[Any]]) -> Callable[[Sequence[Any]], list[Any]]:
    return _converter(columns, 1)


def _converter(columns: Sequence[Column[Any]], way: int) -> Callable[[Sequence[Any]], list[Any]]:
    steps = [
        (at, _conversion(column)[way])
        for at, column in enumerate(columns)
        if not isinstance(column.type, _AS_THEY_ARE)
    ]

    def convert(row: Sequence[Any]) -> list[Any]:
        values = list(row)
        for at, step in steps:
            if values[at] is not None:
                values[at] = step(values[at])
        return values

    return convert


def _conversion(column: Column[Any]) -> tuple[Convert, Convert]:
    for kind, both_ways in _CONVERSIONS.items():
        if isinstance(column.type, kind):
            return both_ways
    raise TypeError(f"an archive has no form for {column}, of type {column.type}")

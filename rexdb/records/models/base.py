"""What all tables share."""

import re
import sqlite3
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, ClassVar

from sqlalchemy import (
    BigInteger,
    CheckConstraint,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    text,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement


class Instant(TypeDecorator[datetime]):
    """A moment in UTC, which SQLite would otherwise hand back without its zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None or value.tzinfo is UTC:
            return value
        if value.tzinfo is None:
            raise ValueError("an instant needs a time zone")
        return value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.replace(tzinfo=UTC) if value.tzinfo is None else value.astimezone(UTC)


class Epoch(FunctionElement[int]):
    """An instant as seconds since 1970: bulk reads then build no datetime objects."""

    type = BigInteger()
    inherit_cache = True


@compiles(Epoch, "sqlite")
def _sqlite_epoch(element: Epoch, compiler: SQLCompiler, **options: Any) -> str:
    instant = compiler.process(element.clauses, **options)
    if sqlite3.sqlite_version_info >= (3, 38):
        return f"unixepoch({instant})"
    return f"CAST(strftime('%s', {instant}) AS INTEGER)"


@compiles(Epoch, "postgresql")
def _postgresql_epoch(element: Epoch, compiler: SQLCompiler, **options: Any) -> str:
    return f"CAST(date_part('epoch', {compiler.process(element.clauses, **options)}) AS BIGINT)"


class Base(DeclarativeBase):
    __table__: ClassVar[Table]

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[type, Any]] = {str: Text, float: Double, datetime: Instant}


class Record(Base):
    """A row with a history. Only the journal writes these, and it gives out their ids."""

    __abstract__ = True

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False, sort_order=-1)
    created_in: Mapped[int] = mapped_column(ForeignKey("change_set.id"), index=True, sort_order=1)
    version: Mapped[int] = mapped_column(default=1, sort_order=1)


def one_of(column: str, values: Iterable[str]) -> CheckConstraint:
    listed = ", ".join(f"'{value}'" for value in values)
    return CheckConstraint(f"{column} IN ({listed})", name=f"known_{column}")


def index_where(name: str, *columns: str, where: str, unique: bool = False) -> Index:
    # SQLite uses a partial index only for a test spelt alike, and SQLAlchemy writes `flag = 0`.
    spelt = re.sub(r"(?<!IS )NOT (\w+)", r"\1 = 0", f"{where} = 1" if " " not in where else where)
    conditions: dict[str, Any] = {"sqlite_where": text(spelt), "postgresql_where": text(where)}
    return Index(name, *columns, unique=unique, **conditions)


def index_of_flag(name: str, flag: str, value: bool = True) -> Index:
    """Of the few rows in which the flag has this value."""
    return index_where(name, flag, "id", where=flag if value else f"NOT {flag}")


def unique_where(name: str, *columns: str, where: str) -> Index:
    return index_where(name, *columns, where=where, unique=True)

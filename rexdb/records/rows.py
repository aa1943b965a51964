"""Records as plain rows, read and written in bulk."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from sqlalchemy import Table, bindparam, delete, select, update
from sqlalchemy.orm import InstrumentedAttribute, Session

from rexdb.records.bulk import LARGE, among, insert_lines, large_write
from rexdb.records.models import (
    Account,
    AccountSite,
    Equipment,
    Event,
    Record,
    ReplacedPart,
    SheetValue,
)

# Well under the number of parameters that either database takes in one statement.
_CHUNK = 10_000
_WATCHER = "watcher of writes"

T = TypeVar("T")


class Row(dict[str, Any]):
    """A record's columns. Empty ones are left out, since an import may hold a million rows.

    An item's `sheet` (attribute id to value), an event's `replaced` (part ids) and an account's
    `sites` (ids) are columns here, so that they share its history. `line` is the line of the
    file that vouched for it.
    """

    __slots__ = ("line",)

    line: int

    def __missing__(self, column: str) -> Any:
        return None


def chunks(values: Sequence[T]) -> Iterator[Sequence[T]]:
    for start in range(0, len(values), _CHUNK):
        yield values[start : start + _CHUNK]


def _sheet_lines(row: Row) -> Iterator[dict[str, Any]]:
    for attribute_id, value in row["sheet"].items():
        yield {
            "equipment_id": row["id"],
            "attribute_id": attribute_id,
            "code_id": value if isinstance(value, int) else None,
            "number": value if isinstance(value, float) else None,
            "words": value if isinstance(value, str) else None,
        }


def _sheet_of(lines: list[Any]) -> dict[int, Any]:
    return {line.attribute_id: line.code_id or line.words or line.number for line in lines}


@dataclass(frozen=True)
class _Detail:
    """A column of a `Row` that is stored as lines of another table."""

    name: str
    table: Table
    owner: str
    to_lines: Callable[[Row], Iterable[dict[str, Any]]]
    from_lines: Callable[[list[Any]], Any]


_DETAILS: dict[type[Record], _Detail] = {
    Equipment: _Detail("sheet", SheetValue.__table__, "equipment_id", _sheet_lines, _sheet_of),
    Account: _Detail(
        "sites",
        AccountSite.__table__,
        "account_id",
        lambda row: ({"account_id": row["id"], "site_id": site} for site in row["sites"]),
        lambda lines: tuple(sorted(line.site_id for line in lines)),
    ),
    Event: _Detail(
        "replaced",
        ReplacedPart.__table__,
        "event_id",
        lambda row: ({"event_id": row["id"], "part_id": part} for part in row["replaced"]),
        lambda lines: tuple(sorted(line.part_id for line in lines)),
    ),
}


def detail_of(table: Table) -> tuple[type[Record], _Detail] | None:
    """The kind of record whose lines this table holds, if it is such a table."""
    return next((pair for pair in _DETAILS.items() if pair[1].table is table), None)


def tables_of(model: type[Record]) -> list[Table]:
    detail = _DETAILS.get(model)
    return [model.__table__, detail.table] if detail else [model.__table__]


def fetch_all(session: Session, model: type[Record], *conditions: Any) -> list[Row]:
    table = model.__table__
    names, connection = table.columns.keys(), session.connection()
    session.flush()  # as a query through the session would
    rows = [
        Row({name: value for name, value in zip(names, found, strict=True) if value is not None})
        for found in connection.execute(select(table).where(*conditions).order_by(model.id)).all()
    ]
    if len(rows) >= LARGE:
        _share_texts(rows)
    if rows and (detail := _DETAILS.get(model)):
        lines: dict[int, list[Any]] = {}
        query = select(detail.table).join(table, detail.table.c[detail.owner] == model.id)
        for line in connection.execute(query.where(*conditions)).all():
            lines.setdefault(getattr(line, detail.owner), []).append(line)
        for row in rows:
            if row["id"] in lines:
                row[detail.name] = detail.from_lines(lines[row["id"]])
    return rows


def _share_texts(rows: list[Row]) -> None:
    """The driver makes a new string of each "failure", and an import may read a million."""
    for name in {"kind", "severity"} & set().union(*rows):
        for row in rows:
            if name in row:
                row[name] = sys.intern(row[name])


def fetch(session: Session, column: InstrumentedAttribute[Any], values: Iterable[Any]) -> list[Row]:
    """The records whose column holds one of the values."""
    model: Any = column.class_
    return [
        row for some in _among(session, column, values) for row in fetch_all(session, model, some)
    ]


def pick(
    session: Session,
    wanted: InstrumentedAttribute[Any],
    column: InstrumentedAttribute[Any],
    values: Iterable[Any],
) -> set[Any]:
    """One column alone of the records that `fetch` would give."""
    return {
        value
        for some in _among(session, column, values)
        for value in session.scalars(select(wanted).where(some)).all()
    }


def _among(session: Session, column: Any, values: Iterable[Any]) -> Iterator[Any]:
    for chunk in chunks(sorted({*values} - {None})):
        yield among(session, column, chunk)


def defaults(model: type[Record]) -> dict[str, Any]:
    columns: Any = model.__table__.columns
    return {column.name: column.default.arg for column in columns if column.default is not None}


@contextmanager
def watching_writes(session: Session, tell: Callable[[Table, int], None]) -> Iterator[None]:
    """Tell of each few thousand rows that reach a table."""
    session.info[_WATCHER] = tell
    try:
        yield
    finally:
        del session.info[_WATCHER]


def insert_rows(session: Session, model: type[Record], rows: Sequence[Row]) -> None:
    table = model.__table__
    with large_write(session, len(rows), *tables_of(model)):
        for chunk in chunks(rows):
            insert_lines(session, table, chunk)
            if detail := _DETAILS.get(model):
                _insert_details(session, detail, chunk)
            _tell_watcher(session, table, len(chunk))


def update_rows(session: Session, model: type[Record], rows: Sequence[Row]) -> None:
    """Store the rows whole, in their order: a unique index sees each step."""
    table = model.__table__
    names = [column.name for column in table.columns if column.name != "id"]
    statement = update(table).where(table.c.id == bindparam("row_id"))
    with large_write(session, len(rows), *tables_of(model)):
        for chunk in chunks(rows):
            lines = [{"row_id": row["id"], **{name: row[name] for name in names}} for row in chunk]
            session.execute(statement, lines)
            if detail := _DETAILS.get(model):
                latest = {row["id"]: row for row in chunk}
                _delete_details(session, detail, list(latest))
                _insert_details(session, detail, latest.values())
            _tell_watcher(session, table, len(chunk))


def delete_rows(session: Session, model: type[Record], ids: Sequence[int]) -> None:
    if detail := _DETAILS.get(model):
        _delete_details(session, detail, ids)
    session.execute(delete(model.__table__).where(among(session, model.id, ids)))


def _delete_details(session: Session, detail: _Detail, ids: Sequence[int]) -> None:
    session.execute(delete(detail.table).where(among(session, detail.table.c[detail.owner], ids)))


def _insert_details(session: Session, detail: _Detail, rows: Iterable[Row]) -> None:
    if lines := [line for row in rows if row.get(detail.name) for line in detail.to_lines(row)]:
        insert_lines(session, detail.table, lines)


def _tell_watcher(session: Session, table: Table, rows: int) -> None:
    if tell := session.info.get(_WATCHER):
        tell(table, rows)

"""A query's answer as a table, read by column: a million rows of Python tuples take seconds."""

import json
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import ColumnElement, Select, func
from sqlalchemy.orm import Session

_DTYPES: dict[type, Any] = {int: np.int64, bool: np.bool_, float: np.float64, str: object}


def read_table(session: Session, query: Select[*tuple[Any, ...]]) -> pd.DataFrame:
    """In no set order. Columns are integers, flags, floats or texts; the last two may be null."""
    connection = session.connection()
    kinds = {name: column.type.python_type for name, column in query.selected_columns.items()}
    if connection.dialect.name == "sqlite":
        # SQLite promises no order within an aggregate, but feeds each row to all of them in turn.
        joined = map(_joined, query.selected_columns, kinds.values())
        whole = query.with_only_columns(func.count(), *joined, maintain_column_froms=True)
        count, *texts = connection.execute(whole).one()
        columns = dict(zip(kinds, map(_split, texts, kinds.values()), strict=True))
        if short := [name for name, column in columns.items() if len(column) != count]:
            raise ValueError(f"null in {', '.join(short)}")
    else:
        with connection.execute(query) as result:
            layout = [(name, _DTYPES[kind]) for name, kind in kinds.items()]
            rows = np.array(result.cursor.fetchall(), layout)
        columns = {name: rows[name] for name in kinds}
    return pd.DataFrame(columns)


def _joined(column: ColumnElement[Any], kind: type) -> ColumnElement[Any]:
    if kind is str:
        return func.json_group_array(column)
    # Only `quote` writes all of a float's digits.
    return func.group_concat(func.quote(column) if kind is float else column)


def _split(text: str | None, kind: type) -> np.ndarray:
    if not text:
        return np.empty(0, _DTYPES[kind])
    if kind is str:
        return np.array(json.loads(text), object)
    if kind is bool:
        flags: np.ndarray = np.frombuffer(text.encode(), np.uint8)[::2] == ord("1")
        return flags
    return np.fromstring(text.replace("NULL", "nan"), _DTYPES[kind], sep=",")

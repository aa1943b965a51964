"""One page of a long list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import Session

T = TypeVar("T")

_MOST_REMEMBERED = 2000


@dataclass(frozen=True)
class Paging:
    number: int
    size: int
    total: int
    or_more: bool = False  # the count stopped at `total`

    @classmethod
    def nearest(cls, number: int, size: int, total: int) -> Self:
        """A page that exists, so that an old bookmark still shows something."""
        return cls(min(max(number, 1), cls(1, size, total).count), size, total)

    @property
    def count(self) -> int:
        return max(1, -(-self.total // self.size))

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def first(self) -> int:
        return self.offset + 1

    @property
    def last(self) -> int:
        return min(self.offset + self.size, self.total)


@dataclass(frozen=True)
class Page(Generic[T]):
    rows: Sequence[T]
    paging: Paging


def count_pages(
    session: Session, ids: Select[Any], number: int, size: int, most: int | None
) -> Paging:
    """With `most`, counting stops there, or just past the page if that is further."""
    limit = _limit(number, size, most)
    total = session.scalar(select(func.count()).select_from(ids.limit(limit).subquery())) or 0
    return _paging(number, size, total, limit)


def search_once(
    session: Session, ids: Select[Any], number: int, size: int, most: int | None
) -> tuple[Paging, ColumnElement[bool] | None]:
    """As `count_pages`, for a slow search. If it finds few, a quick test for them comes too."""
    limit = _limit(number, size, most)
    found = session.scalars(ids.limit(limit)).all()
    paging = _paging(number, size, len(found), limit)
    are_few = not paging.or_more and len(found) <= _MOST_REMEMBERED
    return paging, ids.selected_columns[0].in_(found) if are_few else None


def by_name_alone(
    session: Session, named: Select[Any], number: int, size: int, most: int | None
) -> Paging | None:
    """The paging of the ids found by a whole name, if their table is too long to look further."""
    hits = select(func.count()).select_from(named.subquery()).scalar_subquery()
    length = select(func.coalesce(func.max(named.selected_columns[0]), 0)).scalar_subquery()
    total, rows = session.execute(select(hits, length)).one()
    if most is None or rows <= most or not total:
        return None
    return replace(Paging.nearest(number, size, total), or_more=True)


def _limit(number: int, size: int, most: int | None) -> int | None:
    return None if most is None else min(max(most, number * size + 1), 2**31 - 1)


def _paging(number: int, size: int, total: int, limit: int | None) -> Paging:
    return replace(Paging.nearest(number, size, total), or_more=total == limit)

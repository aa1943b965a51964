"""What the searches for equipment and for positions share: how far to look, and to count."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from sqlalchemy import Select
from sqlalchemy.orm import Session

from rexdb.records.queries.paging import Paging, by_name_alone, count_pages, search_once
from rexdb.records.queries.search import Listed, known_as

# Of a longer list, a quick search counts no more, and looks no further once it meets a whole name.
MOST_AT_A_GLANCE = 2000

Query = TypeVar("Query", bound=Select[*tuple[Any, ...]])


@dataclass(frozen=True)
class Wanted:
    """What a list of equipment or of positions is narrowed to."""

    text: str = ""
    class_id: int | None = None
    site_id: int | None = None
    state: str = ""
    record_id: int | None = None


def find(
    session: Session,
    listed: Listed,
    selecting: Callable[[Wanted], Query],
    wanted: Wanted,
    page: tuple[int, int],
    quick: bool,
) -> tuple[Query, Paging]:
    """The query to take a page from, and its paging. `page` is a number and a size."""
    found, most = selecting(wanted), MOST_AT_A_GLANCE if quick else None
    if not wanted.text:
        return found, count_pages(session, found.with_only_columns(listed.id), *page, most)
    filtered = selecting(replace(wanted, text=""))
    named = filtered.where(known_as(listed, wanted.text))
    if paging := by_name_alone(session, named.with_only_columns(listed.id), *page, most):
        return named, paging
    paging, few = search_once(session, found.with_only_columns(listed.id), *page, most)
    return found if few is None else filtered.where(few), paging

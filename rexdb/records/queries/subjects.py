"""The records that some steps of the log speak of, read in a few queries for each table."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import LargeBinary, Table, select
from sqlalchemy.orm import Session

from rexdb.records.models import (
    Change,
    Code,
    Event,
    Installation,
    Measurement,
    Reading,
    Site,
    Withdrawn,
)
from rexdb.records.queries.at_the_time import Dated, at_or_near
from rexdb.records.queries.change_log import JOURNALED, Step
from rexdb.records.rows import Row, fetch_all
from rexdb.records.withdrawal import withdrawn_rows

# The catalogue names these, so none needs reading only because another record points at it.
CATALOGUE_TABLES = frozenset({"equipment_class", "attribute", "code", "indicator"})
_MOST_VOIDED = 100


class Subjects:
    def __init__(self, session: Session, steps: Iterable[Step]) -> None:
        self._session = session
        self._wanted: dict[str, set[int]] = defaultdict(set)
        self._created: dict[str, set[int]] = defaultdict(set)
        self._rows = {"site": {site["id"]: site for site in fetch_all(session, Site)}}
        self._first: dict[tuple[str, int], Row] = {}
        self.withdrawn: set[tuple[str, int]] = set()
        for step in steps:
            self._wanted[step.table].add(step.record_id)
            if step.change is None:
                self._created[step.table].add(step.record_id)
            elif step.table in JOURNALED:
                self._want_referred(step.table, [step.change.before, step.change.after])
        # A table is read after all that may point at it. A withdrawn event points at its site.
        for table in [*(name for name in reversed(JOURNALED) if name != "site"), "site"]:
            if self._wanted[table]:
                self._read(table)
        dated: list[Dated] = [Event, Reading, Measurement]
        self._sites = {model.__tablename__: self._sites_of(model) for model in dated}

    def row(self, table: str, record_id: int) -> Row | None:
        return self._rows.get(table, {}).get(record_id)

    @cached_property
    def withdrawn_codes(self) -> dict[int, str]:
        """The catalogue no longer has these."""
        return {row["id"]: row["code"] for row in withdrawn_rows(self._session, Code)}

    def first_values(self, table: str, record_id: int) -> Row:
        """A record as it was made. Values that changed since are as the log holds them: JSON."""
        return self._first[table, record_id]

    def site_id(self, table: str, record_id: int) -> int | None:
        row = self.row(table, record_id) or Row()
        if table in self._sites:
            return self._sites[table].get(record_id, row["site_id"])
        if table == "site":
            return record_id
        for owner in ("site", "position", "event"):
            if row[f"{owner}_id"]:
                return self.site_id(owner, row[f"{owner}_id"])
        return None

    def zone(self, table: str, record_id: int) -> ZoneInfo:
        """That of the record's site, else of the default site."""
        site = self.row("site", self.site_id(table, record_id) or 0)
        site = site or max(self._rows["site"].values(), key=lambda row: row["is_default"])
        return ZoneInfo(site["timezone"])

    def _read(self, table: str) -> None:
        model, ids = JOURNALED[table], self._wanted[table]
        light = [column for column in model.__table__.c if not isinstance(column.type, LargeBinary)]
        if len(light) == len(model.__table__.c):
            rows = fetch_all(self._session, model, model.id.in_(ids))
        else:
            found = self._session.execute(select(*light).where(model.id.in_(ids)))
            rows = [Row(line._asdict()) for line in found]
        if missing := ids - {row["id"] for row in rows}:
            rows += withdrawn_rows(self._session, model, Withdrawn.record_id.in_(missing))
            self.withdrawn.update((table, number) for number in missing)
        self._rows.setdefault(table, {}).update({row["id"]: row for row in rows})
        self._want_referred(table, [*rows, *self._work_back(table)])
        self._wanted["site"].update(row["site_id"] for row in rows if row["site_id"])

    def _work_back(self, table: str) -> list[Row]:
        """The log holds no copy of a new record, so its changes are undone, latest first."""
        first = {number: Row(self._rows[table][number]) for number in self._created[table]}
        if first:
            query = select(Change.record_id, Change.before).order_by(Change.id.desc())
            own = query.where(Change.record == table, Change.record_id.in_(first))
            for record_id, before in self._session.execute(own):
                first[record_id].update(before)
        self._first.update({(table, number): row for number, row in first.items()})
        return list(first.values())

    def _want_referred(self, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
        for column, target in references(JOURNALED[table].__table__).items():
            if target in JOURNALED and target not in CATALOGUE_TABLES:
                self._wanted[target].update(row[column] for row in rows if row.get(column))

    def _sites_of(self, model: Dated) -> dict[int, int]:
        if not (ids := list(self._rows.get(model.__tablename__, ()))):
            return {}
        query = select(model.id, at_or_near(Site.id, model)).where(model.id.in_(ids))
        return {row[0]: row[1] for row in self._session.execute(query)}


def references(table: Table) -> dict[str, str]:
    """The table that each foreign key points at, by its column."""
    return {key.parent.name: key.column.table.name for key in table.foreign_keys}


def voided_of_item(session: Session, item_id: int) -> list[Step]:
    """The creations of the item's voided installations, readings and measurements."""
    steps = []
    for model in (Installation, Reading, Measurement):
        query = select(model.created_in, model.id).where(
            model.equipment_id == item_id, model.voided
        )
        found = session.execute(query.order_by(model.id.desc()).limit(_MOST_VOIDED))
        steps += [Step(made_in, model.__tablename__, number, None) for made_in, number in found]
    return steps

"""The one way to write: whatever goes through the journal is logged, in the same transaction."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any

from sqlalchemy import func, insert, select
from sqlalchemy.orm import Session

from rexdb.errors import AlreadySaved
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.bulk import insert_lines
from rexdb.records.models import Base, Change, ChangeSet, Record, Withdrawn
from rexdb.records.models.catalogue import Labelled
from rexdb.records.roles import Actor
from rexdb.records.rows import Row, chunks, defaults, insert_rows, update_rows
from rexdb.records.withdrawal import as_json, withdraw_rows

# Derived from other columns, so a history that showed them would only repeat itself.
_UNLOGGED = frozenset({"key", "ref_key", "search_key"})


class Journal:
    """Collects one actor's writes, and stores them in bulk on `flush`.

    Its transaction holds the write lock, so it can count ids on from the highest one.
    """

    def __init__(self, session: Session, actor: Actor, summary: str = "") -> None:
        self.session = session
        self.actor = actor
        self.summary = summary.encode(errors="replace").decode()  # a file's name may not be text
        self.now = instants.now()
        self.discarded = False
        self.reason: str | None = None  # the actor's own words; set it before the first write
        self._submission: str | None = None
        self._undoes_id: int | None = None
        self._last_ids: dict[type[Base], int] = {}
        self._defaults: dict[type[Record], dict[str, Any]] = {}
        self._created: dict[type[Record], list[Row]] = defaultdict(list)
        self._updated: dict[type[Record], list[Row]] = defaultdict(list)
        self._changes: list[dict[str, Any]] = []
        self._opened = False
        self.change_set_id = self._next_id(ChangeSet)

    def only_once(self, submission: str) -> None:
        """Refuse if this very submission was committed before. Call it before any write."""
        if self.session.scalar(select(ChangeSet.id).where(ChangeSet.submission == submission)):
            raise AlreadySaved(_("This was saved already."))
        self._submission = submission

    def create(self, model: type[Record], values: Mapping[str, Any]) -> Row:
        if model not in self._defaults:
            self._defaults[model] = defaults(model) | {"created_in": self.change_set_id}
        row = Row(self._defaults[model])
        for name, value in values.items():
            if value is not None:
                row[name] = value
        row["id"] = self._next_id(model)
        self._created[model].append(row)
        return row

    def forget_latest(self, model: type[Record]) -> None:
        """Take back the last `create`, made for a row that was then refused."""
        self._created[model].pop()
        self._last_ids[model] -= 1

    def change(self, model: type[Record], row: Row, values: Mapping[str, Any]) -> None:
        changed = {name: value for name, value in values.items() if row[name] != value}
        if not changed:
            return
        logged = [name for name in changed if name not in _UNLOGGED]
        self._changes.append(
            {
                "id": self._next_id(Change),
                "change_set_id": self.change_set_id,
                "record": model.__table__.name,
                "record_id": row["id"],
                "before": {name: as_json(row[name]) for name in logged},
                "after": {name: as_json(changed[name]) for name in logged},
            }
        )
        row.update(changed, version=row["version"] + 1)
        self._updated[model].append(Row(row))

    @property
    def has_writes(self) -> bool:
        return self._opened or self._has_pending()

    def new_rows(self, model: type[Record]) -> Sequence[Row]:
        """Those that await `flush`."""
        return self._created.get(model, ())

    def changed_models(self) -> set[type[Record]]:
        """Those with changes that await `flush`."""
        return set(self._updated)

    def take_over(self, other: "Journal") -> None:
        """Make its writes this journal's. It worked on a snapshot, and has flushed nothing.

        Where others have taken ids since, the new rows move up, so nothing may refer to those.
        """
        assert not self.has_writes
        for model, rows in other._created.items():
            for row in rows:
                row["id"], row["created_in"] = self._next_id(model), self.change_set_id
        for change in other._changes:
            change |= {"id": self._next_id(Change), "change_set_id": self.change_set_id}
        self._created, other._created = other._created, self._created
        self._updated, other._updated = other._updated, self._updated
        self._changes, other._changes = other._changes, self._changes

    def keep_first(self, model: type[Record], count: int) -> None:
        """For work that will be discarded: forget the other new rows, to which nothing refers."""
        del self._created[model][count:]

    def undo_entry(self, change_set_id: int) -> None:
        """Log this work as the undoing of an earlier entry. Call it before any write."""
        self._undoes_id = change_set_id
        self._open()

    def withdraw(self, model: type[Record], ids: Collection[int]) -> None:
        """Move records to which nothing refers from their table into the history, at once."""
        self.flush()
        if ids:
            self._open()
            withdraw_rows(self.session, model, ids, self.change_set_id)
            self.session.expire_all()

    def discard(self) -> None:
        """Write nothing after all: the transaction will be rolled back."""
        self.discarded = True

    def flush(self) -> None:
        if not self._has_pending():
            return
        self._open()
        for model in sorted({*self._created, *self._updated}, key=_write_order):
            created = self._created.pop(model, [])
            # Updates go first, since they may free what a new row takes. A row that is new
            # and changed is inserted as it now stands.
            first_new = created[0]["id"] if created else float("inf")
            updated = [row for row in self._updated.pop(model, []) if row["id"] < first_new]
            update_rows(self.session, model, updated)
            insert_rows(self.session, model, created)
        for chunk in chunks(self._changes):
            insert_lines(self.session, Change.__table__, chunk)
        self._changes = []
        self.session.expire_all()

    def _has_pending(self) -> bool:
        return bool(self._changes) or any(self._created.values())

    def _open(self) -> None:
        if not self._opened:
            entry = insert(ChangeSet).values(
                id=self.change_set_id,
                made_at=self.now,
                actor=self.actor.name,
                via=self.actor.via,
                account_id=self.actor.account_id,
                summary=self.summary,
                reason=self.reason,
                submission=self._submission,
                undoes_id=self._undoes_id,
            )
            self.session.execute(entry)
            self._opened = True

    def _next_id(self, model: type[Base]) -> int:
        if model not in self._last_ids:
            table = model.__table__
            # The history, and printed labels, still name a withdrawn record by its id.
            gone = select(func.max(Withdrawn.record_id)).where(Withdrawn.record == table.name)
            both = select(select(func.max(table.c.id)).scalar_subquery(), gone.scalar_subquery())
            self._last_ids[model] = max(each or 0 for each in self.session.execute(both).one())
        self._last_ids[model] += 1
        return self._last_ids[model]


@cache
def _write_order(model: type[Record]) -> tuple[bool, int]:
    # The catalogue goes first: an item's sheet, written with the item, points at codes.
    return not issubclass(model, Labelled), Base.metadata.sorted_tables.index(model.__table__)

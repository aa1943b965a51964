"""Whether rows that were checked against a snapshot, without the lock, may be written as they are.

Nothing here is a rule on records. In any doubt the answer is no, and the rows are checked again.
"""

from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.records.journal import Journal
from rexdb.records.models import (
    Account,
    ApiToken,
    Change,
    ChangeSet,
    Event,
    FrozenStudy,
    Measurement,
    Photo,
    Reading,
    Record,
    SavedStudy,
    SavedSystem,
)
from rexdb.records.operations.batch import Drafts
from rexdb.records.operations.register import keys_of
from rexdb.records.queries.change_log import JOURNALED

# No rule of an import reads these.
_UNREAD = frozenset({Account, ApiToken, Photo, SavedStudy, FrozenStudy, SavedSystem})
# A rule reads these only for a row of their own kind, or to change an item or where it stood.
_REPORTS = frozenset({Event, Reading, Measurement})


def still_stands(journal: Journal, checked: Journal, model: type[Record], drafts: Drafts) -> bool:
    """`checked` holds what came of the drafts, which are of this model. `journal` has the lock."""
    session, since = journal.session, checked.change_set_id
    if journal.has_writes or journal.change_set_id < since:
        return False
    if journal.change_set_id == since:
        return True
    undoings = select(ChangeSet.id).where(ChangeSet.id >= since, ChangeSet.undoes_id.is_not(None))
    if session.scalar(select(undoings.exists())):
        return False
    added = {
        each
        for each in set(JOURNALED.values()) - _UNREAD
        if session.scalar(select(select(each.id).where(each.created_in >= since).exists()))
    }
    if not added <= _REPORTS or _older_record_changed(session, since):
        return False
    if added and not checked.changed_models() <= _REPORTS:
        return False
    return model not in added or (model is Event and not _events_meet(session, checked, drafts))


def _older_record_changed(session: Session, since: int) -> bool:
    changes = select(Change.id).where(Change.change_set_id >= since)
    for table in session.scalars(changes.with_only_columns(Change.record).distinct()).all():
        model = JOURNALED[table]
        older = changes.join(model, model.id == Change.record_id).where(
            Change.record == table, model.created_in < since
        )
        if model not in _UNREAD and session.scalar(select(older.exists())):
            return True
    return False


def _events_meet(session: Session, checked: Journal, drafts: Drafts) -> bool:
    """Whether a row could be one of the events that were recorded since."""
    query = select(Event.ref_key, Event.equipment_id, Event.occurred_at)
    recent = session.execute(query.where(Event.created_in >= checked.change_set_id)).all()
    refs = {event.ref_key for event in recent} - {None}
    if refs and not refs.isdisjoint(keys_of(drafts.column("ref"))):
        return True
    moments = {(event.equipment_id, event.occurred_at) for event in recent}
    return any(
        (row["equipment_id"], row["occurred_at"]) in moments
        for row in checked.new_rows(Event)
        if "ref_key" not in row
    )

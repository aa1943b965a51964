"""Reading one record in order to change it."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.errors import Conflict, Refusal
from rexdb.i18n import _
from rexdb.records.journal import Journal
from rexdb.records.models import Change, Record
from rexdb.records.rows import Row, fetch


def stored(journal: Journal, model: type[Record], record_id: int) -> Row:
    journal.flush()
    found = fetch(journal.session, model.id, [record_id] if 0 < record_id < 2**31 else [])
    if not found:
        raise Refusal(_("There is no such record."))
    return found[0]


def standing(
    journal: Journal, model: type[Record], record_id: int, version: int | None = None
) -> Row:
    """A record that is not voided and, if a version is given, has not changed since."""
    row = stored(journal, model, record_id)
    if row["voided"]:
        raise Refusal(_("This record is voided. Restore it first."))
    require_version(row, version)
    return row


def require_version(row: Row, version: int | None) -> None:
    if version is not None and row["version"] != version:
        raise Conflict(_("Someone else changed this record after you opened it."))


def voided_with(session: Session, model: type[Record], record_id: int) -> set[tuple[str, int]]:
    """The table and id of each record that was voided in the same act as this one."""
    # A voided record cannot change, so its last change is the one that voided it.
    own = select(Change.change_set_id).where(
        Change.record == model.__tablename__, Change.record_id == record_id
    )
    voiding = own.order_by(Change.id.desc()).limit(1).scalar_subquery()
    changed = select(Change.record, Change.record_id).where(Change.change_set_id == voiding)
    return {(table, number) for table, number in session.execute(changed)}

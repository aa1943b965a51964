"""What every write of the API shares: its transaction, its version check and its refusals."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import Response

from rexdb.errors import AlreadyRecorded, Conflict, Invalid, Refusal
from rexdb.records.journal import Journal
from rexdb.records.operations import FIELDS
from rexdb.records.operations.stored import require_version, stored
from rexdb.web.api.answers import Rejected, answer
from rexdb.web.api.kinds import KIND_OF_TABLE, Kind
from rexdb.web.api.routing import Arguments
from rexdb.web.api.values import Text, Whole
from rexdb.web.context import writing

WHY = {"why": Text("The reason for this change, which the history shows.", allow_none=True)}
ABOUT_VERSION = "The version that was read. If the record has changed since, the answer is 409."
IF_UNCHANGED = {"version": Whole(ABOUT_VERSION), **WHY}


def change(
    kind: Kind,
    record_id: int,
    verb: str,
    sent: Arguments,
    act: Callable[[Journal, Arguments], None],
) -> Response:
    """Takes `version` and `why` out of what was sent, and leaves the rest to `act`."""
    with saving(kind, verb) as journal:
        journal.reason = (sent.pop("why", None) or "").strip() or None
        before = kind.one(journal.session, record_id)
        try:
            require_version(stored(journal, kind.model, record_id), sent.pop("version", None))
        except Conflict as conflict:
            raise Rejected(409, str(conflict), {"version": [str(conflict)]}, before) from None
        try:
            act(journal, before)
        except Invalid:
            raise
        except Refusal as refusal:  # no field is wrong, so the record's state is in the way
            raise Rejected(409, str(refusal), record=before) from None
        journal.flush()
        record = kind.one(journal.session, record_id)
    return answer(record)


@contextmanager
def saving(kind: Kind, verb: str) -> Iterator[Journal]:
    with writing(f"{verb} {kind.model.__table__.name}") as journal:
        try:
            yield journal
        except AlreadyRecorded as clash:
            table, record_id = clash.record
            record = KIND_OF_TABLE[table].one(journal.session, record_id)
            errors = {_as_sent(kind, clash.field): [str(clash)]} if clash.field else {}
            raise Rejected(409, str(clash), errors, record) from None
        except Invalid as fault:
            fault.field = _as_sent(kind, fault.field)
            raise


def _as_sent(kind: Kind, field: str) -> str:
    """The operations name an attribute as they do a field."""
    own = ("", *(each.name for each in FIELDS["equipment"]))
    is_attribute = kind.name == "equipment" and field not in own
    return f"attributes.{field.removeprefix('attributes.')}" if is_attribute else field

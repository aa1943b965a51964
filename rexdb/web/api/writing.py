"""Creating, correcting, voiding and restoring records, through the operations."""

from collections.abc import Callable

from flask import Response, url_for

from rexdb.records.journal import Journal
from rexdb.records.operations import BATCHES, corrections
from rexdb.records.operations.batch import single
from rexdb.records.operations.voiding import VOIDABLE
from rexdb.records.roles import Right
from rexdb.web.api import shapes
from rexdb.web.api.answers import answer
from rexdb.web.api.changing import ABOUT_VERSION, IF_UNCHANGED, WHY, change, saving
from rexdb.web.api.drafts import as_draft, body_fields
from rexdb.web.api.kinds import KIND_OF_TABLE, KINDS, Kind
from rexdb.web.api.routing import Arguments, route
from rexdb.web.api.values import Whole


def _add_saving(kind: Kind) -> None:
    name, right = kind.name, BATCHES[kind.name].right
    gives = {"anyOf": [kind.shape, shapes.INSTALLATION]} if name == "events" else kind.shape

    @route(
        f"POST /{name}",
        f"create_{name}",
        "Create one. The same again is a 200, and another under the same name a 409",
        gives,
        right=right,
        body=body_fields(name, creating=True),
        creates=True,
    )
    def create(sent: Arguments) -> Response:
        with saving(kind, "add") as journal:
            batch = BATCHES[name](journal, single(name, as_draft(name, sent)))
            status, row = batch.take_one()
            table, record_id = batch.reference(row)  # a removal gives its installation
            saved = KIND_OF_TABLE[table]
            journal.flush()
            record = saved.one(journal.session, record_id)
        location = {"Location": url_for(f".read_{saved.name}", id=record_id)}
        return answer(record, 201 if status == "created" else 200, location)

    @route(
        f"PATCH /{name}/<id:id>",
        f"correct_{name}",
        "Correct the fields that are given",
        kind.shape,
        right=right,
        body={
            "version": Whole(ABOUT_VERSION, required=True),
            **body_fields(name, creating=False),
            **WHY,
        },
    )
    def correct(sent: Arguments, id: int) -> Response:
        def act(journal: Journal, record: Arguments) -> None:
            corrections.correct(journal, name, id, None, as_draft(name, sent, record))

        return change(kind, id, "correct", sent, act)


def _add_voiding(kind: Kind, verb: str, operation: Callable[[Journal, str, int], None]) -> None:
    name = kind.name

    @route(
        f"POST /{name}/<id:id>/{verb}",
        f"{verb}_{name}",
        f"{verb.title()} one",
        kind.shape,
        right=BATCHES[name].right if name in BATCHES else Right.REPORT,
        body=IF_UNCHANGED,
    )
    def set_voided(sent: Arguments, id: int) -> Response:
        return change(kind, id, verb, sent, lambda journal, _record: operation(journal, name, id))


for _kind in KINDS:
    if _kind.name in BATCHES:
        _add_saving(_kind)
    if _kind.name in VOIDABLE:
        _add_voiding(_kind, "void", corrections.void)
        _add_voiding(_kind, "restore", corrections.restore)


@route(
    "POST /events/<id:id>/complete",
    "complete_events",
    "Close a report that awaits its repair, whoever made it",
    shapes.EVENT,
    right=Right.REPORT,
    body={
        name: value
        for name, value in body_fields("events", creating=False).items()
        if name in corrections.REPAIR_FIELDS
    }
    | IF_UNCHANGED,
)
def complete(sent: Arguments, id: int) -> Response:
    def act(journal: Journal, record: Arguments) -> None:
        draft = as_draft("events", sent, record)
        corrections.complete(journal, id, {name: draft[name] for name in sent})

    return change(KIND_OF_TABLE["event"], id, "complete", sent, act)

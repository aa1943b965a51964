"""Saving systems, and predicting a saved one. `kinds` lists and reads them."""

from collections.abc import Mapping
from typing import Any

from flask import Response, abort, url_for
from marshmallow import ValidationError

from rexdb.errors import AlreadyRecorded, Invalid
from rexdb.i18n import _
from rexdb.records.journal import Journal
from rexdb.records.models import SavedSystem
from rexdb.records.operations.systems import add_system, change_system, set_voided
from rexdb.records.roles import Right
from rexdb.reports.systems import as_json
from rexdb.studies.systems import SystemOptions, drafts
from rexdb.web.api.answers import answer
from rexdb.web.api.changing import ABOUT_VERSION, IF_UNCHANGED, WHY, change, saving
from rexdb.web.api.kinds import KIND_OF_TABLE
from rexdb.web.api.routing import Arguments, route
from rexdb.web.api.shapes import Noted
from rexdb.web.api.values import NumberInQuery, Value, Whole, Word
from rexdb.web.context import read_session
from rexdb.web.systems.running import predicted

_KIND = KIND_OF_TABLE[SavedSystem.__tablename__]
_ABOUT = "The keys of a system's file. It is replaced whole, and may be unfinished."


class _Definition(Value):
    def read(self, value: Any) -> drafts.Draft:
        if not isinstance(value, Mapping):
            raise ValidationError(_("This must be a JSON object."))
        try:
            return drafts.checked(value)
        except Invalid as fault:
            raise ValidationError(str(fault)) from None

    def described(self) -> dict[str, Any]:
        return {"type": ["object"]}


@route(
    "POST /systems",
    "create_systems",
    "Create one. The same again is a 200, and another under the same name a 409",
    _KIND.shape,
    right=Right.CURATE,
    body={"name": Word(required=True), "definition": _Definition(_ABOUT, required=True)},
    creates=True,
)
def create(sent: Arguments) -> Response:
    with saving(_KIND, "add") as journal:
        try:
            system_id, status = add_system(journal, sent["name"], sent["definition"]), 201
        except AlreadyRecorded as clash:
            system_id, status = clash.record[1], 200
            if _KIND.one(journal.session, system_id)["definition"] != sent["definition"]:
                raise
        journal.flush()
        record = _KIND.one(journal.session, system_id)
    return answer(record, status, {"Location": url_for(".read_systems", id=system_id)})


@route(
    "PATCH /systems/<id:id>",
    "correct_systems",
    "Correct the fields that are given",
    _KIND.shape,
    right=Right.CURATE,
    body={"version": Whole(ABOUT_VERSION, required=True), "name": Word()}
    | {"definition": _Definition(_ABOUT), **WHY},
)
def correct(sent: Arguments, id: int) -> Response:
    def act(journal: Journal, record: Arguments) -> None:
        wanted = record | sent
        change_system(journal, id, None, wanted["name"], wanted["definition"])

    return change(_KIND, id, "correct", sent, act)


def _add_voiding(verb: str, voided: bool) -> None:
    address, name = f"POST /systems/<id:id>/{verb}", f"{verb}_systems"

    @route(address, name, f"{verb.title()} one", _KIND.shape, right=Right.CURATE, body=IF_UNCHANGED)
    def voiding(sent: Arguments, id: int) -> Response:
        return change(_KIND, id, verb, sent, lambda journal, _was: set_voided(journal, id, voided))


_add_voiding("void", True)
_add_voiding("restore", False)


@route(
    "GET /systems/<id:id>/prediction",
    "read_prediction",
    "Its reliability on today's records, as `rexdb system --json` gives it",
    Noted,
    query={
        "at": NumberInQuery("The time. Without it, the mission."),
        "confidence": NumberInQuery("Of the bounds."),
        "seed": Whole("Of the draws.", least=0, in_query=True),
    },
)
def read_prediction(asked: Arguments, id: int) -> Response:
    system = read_session().get(SavedSystem, id) or abort(404)
    at = (asked.pop("at"),) if "at" in asked else ()
    options = SystemOptions(at, **asked)
    return answer(as_json(*predicted(options, system.name, system.definition)))

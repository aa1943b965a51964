"""What the API sends: JSON, when things go wrong too."""

import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from flask import Response
from werkzeug.exceptions import HTTPException
from werkzeug.http import HTTP_STATUS_CODES

from rexdb.errors import Conflict, Forbidden, Invalid, Refusal
from rexdb.i18n import N_, _

_EXPLANATIONS = {
    401: N_("Send a valid token, in the header “Authorization: Bearer TOKEN”."),
    403: N_("You may not do this"),
    404: N_("There is no such address or record."),
    405: N_("This address does not take this method. The Allow header lists those that it takes."),
    413: N_("This is too much to send at once"),
    500: N_("Try again. If it happens again, tell whoever runs rexdb: its log has the details."),
}


class Rejected(Refusal):
    """A refusal with its own status, the faults of several fields, or the record in the way."""

    def __init__(
        self,
        status: int,
        message: str,
        errors: Mapping[str, list[str]] | None = None,
        record: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.errors, self.record = status, errors or {}, record


def answer(document: Any, status: int = 200, headers: Any = None) -> Response:
    """Keys keep their order, as in the command's JSON."""
    text = json.dumps(document, ensure_ascii=False, allow_nan=False, default=_instant)
    # An error may quote half of a surrogate pair, which is no UTF-8.
    return Response(f"{text}\n".encode(errors="replace"), status, headers, "application/json")


def refused(refusal: Refusal) -> Response:
    message = str(refusal)
    if isinstance(refusal, Rejected):
        return _error(refusal.status, message, refusal.errors, refusal.record)
    if isinstance(refusal, Conflict):
        return _error(409, message)
    field = refusal.field if isinstance(refusal, Invalid) else ""
    status = 403 if isinstance(refusal, Forbidden) else 422
    return _error(status, message, {field: [message]} if field else {})


def failed(error: HTTPException) -> Response:
    status = error.code or 500
    explanation = _EXPLANATIONS.get(min(status, 500), N_("This request was not understood"))
    response = _error(status, _(explanation))
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    response.allow.update(getattr(error, "valid_methods", None) or ())
    return response


def _error(
    status: int,
    message: str,
    errors: Mapping[str, list[str]] | None = None,
    record: Mapping[str, Any] | None = None,
) -> Response:
    document = {
        "code": status,
        "status": HTTP_STATUS_CODES[status],
        "message": message,
        "field": next(iter(errors or ()), None),
        "errors": errors or {},
    }
    return answer(document | ({"record": record} if record else {}), status)


def _instant(value: Any) -> str:
    if not isinstance(value, datetime):
        raise TypeError(f"{type(value).__name__} is not JSON")
    return value.isoformat().replace("+00:00", "Z")

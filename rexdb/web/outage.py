"""The page for when the database cannot be used. It needs none, and keeps what was sent."""

from dataclasses import dataclass
from urllib.parse import urlencode

from flask import current_app, request, session
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from rexdb.errors import Unavailable
from rexdb.i18n import speaking
from rexdb.web.access import LARGEST_REPORT_BYTES, is_fetch
from rexdb.web.writers import Queued

RETRY = {"Retry-After": "30"}
_QUEUED = {"X-Queued": "1"}  # drafts.js then sends again by itself

# Every form that asks for a password has one of these. Such a form is never sent back.
_SECRETS = frozenset({"password", "again", "current"})
_UNTYPED = frozenset({"csrf_token", "submission", "started_from"})


@dataclass(frozen=True)
class Sent:
    fields: list[tuple[str, str]]
    files: dict[str, list[str]]  # the names of those that must be chosen again, by field

    @property
    def shown(self) -> list[str]:
        """Without the labels, which need the form, only words are worth showing."""
        typed = (value for name, value in self.fields if name not in _UNTYPED)
        return [value for value in typed if " " in value.strip()]


def log(fault: Unavailable) -> None:
    """Only the log gets the database's address and the driver's words."""
    with speaking("en"):
        current_app.logger.error("%s", str(fault).replace("\n", " "))


def page(fault: Unavailable) -> ResponseReturnValue:
    # Not `render_template`, whose context processors read the catalogue.
    html = current_app.jinja_env.get_template("outage.html").render(
        reason=fault.plain,
        simulated=current_app.extensions["rexdb"].simulated,
        was_sending=request.method == "POST",
        sent=_sent(),
        again="?" + urlencode(list(request.args.items(multi=True))),
        has_page=bool(request.url_rule and "GET" in (request.url_rule.methods or ())),
    )
    return html, 503, RETRY | _QUEUED if isinstance(fault, Queued) else RETRY


def _sent() -> Sent | None:
    """As it came, with its own CSRF token: a forged form gains nothing by being sent again."""
    if request.method != "POST" or is_fetch():  # the script's page still holds its form
        return None
    # Flask-Login's own key, since `current_user` would need the database. The cookie is signed, so
    # this is someone who did sign in.
    if "_user_id" in session:
        request.max_content_length = max(request.max_content_length or 0, LARGEST_REPORT_BYTES)
    try:
        fields = list(request.form.items(multi=True))
    except HTTPException:
        return None
    if not fields or _SECRETS & request.form.keys():
        return None
    files = {
        name: names
        for name, chosen in request.files.lists()
        if (names := [file.filename for file in chosen if file.filename])
    }
    return Sent(fields, files)

"""Whatever goes wrong, the visitor gets a sentence and a way on."""

from flask import Flask, flash, render_template, request, session
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from sqlalchemy.exc import DataError, SQLAlchemyError
from werkzeug.exceptions import BadRequest, HTTPException

from rexdb.errors import Forbidden, Refusal, Unavailable
from rexdb.i18n import N_, _, set_language
from rexdb.records import faults
from rexdb.web import language, outage
from rexdb.web.access import is_api, is_fetch, turn_away
from rexdb.web.api import answers
from rexdb.web.context import read_session, served_database

_BAD_REQUEST = (
    N_("This request was not understood"),
    N_("Nothing was changed. Go back, reload the page and try again."),
)
_EXPLANATIONS = {
    403: (
        N_("You may not do this"),
        N_("Nothing was changed. If you need this for your work, ask an administrator."),
    ),
    404: (
        N_("There is no such page"),
        N_("Check the address, or look for the item in the equipment list."),
    ),
    413: (
        N_("This is too much to send at once"),
        N_("Nothing was saved. Go back and send fewer photos, or shorten the longest text."),
    ),
    500: (
        N_("Something went wrong on the server"),
        N_("Try again. If it happens again, tell whoever runs rexdb: its log has the details."),
    ),
}


def install(app: Flask) -> None:
    app.register_error_handler(Refusal, _refused)
    app.register_error_handler(Unavailable, _unavailable)
    app.register_error_handler(SQLAlchemyError, _reading_failed)
    app.register_error_handler(CSRFError, _expired)
    app.register_error_handler(HTTPException, _failed)


def _refused(refusal: Refusal) -> ResponseReturnValue:
    if is_api():
        return answers.refused(refusal)
    if isinstance(refusal, Forbidden):
        heading, advice = _EXPLANATIONS[403]
        return _page(_(heading), str(refusal), _(advice)), 403
    return _page(_("This cannot be done"), str(refusal)), 400


def _unavailable(fault: Unavailable) -> ResponseReturnValue:
    outage.log(fault)
    set_language(language.wanted())  # the fault may have come before that was done
    if not is_api():
        return outage.page(fault)
    return answers.refused(answers.Rejected(503, fault.plain)), outage.RETRY


def _reading_failed(error: SQLAlchemyError) -> ResponseReturnValue:
    """A request's read session outlives its view, so its errors come here unexplained."""
    if isinstance(error, DataError):  # a NUL in an address, which PostgreSQL cannot look up
        read_session().rollback()
        return _failed(BadRequest())
    if reason := faults.outage_of(error):
        name = served_database().name
        return _unavailable(faults.Fault(name, reason, cause=faults.first_line(error)))
    raise error


def _expired(_error: CSRFError) -> ResponseReturnValue:
    # A token from before the latest sign-in. With none, or no cookie, going round would not help.
    stale = request.form.get("csrf_token") and session
    if is_fetch():
        return turn_away()
    if stale:
        flash(_("This form had expired, and nothing was saved. Send it again."), "warn")
        return turn_away()
    advice = _("Nothing was saved. Go back, reload the page and send it again. Cookies must be on.")
    return _page(_("This form has expired"), advice), 400


def _failed(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    if status == 401:
        return turn_away()
    if is_api():
        return answers.failed(error)
    heading, advice = _EXPLANATIONS.get(min(status, 500), _BAD_REQUEST)
    return _page(_(heading), _(advice)), status, error.get_headers()


def _page(heading: str, *advice: str) -> str:
    return render_template("error.html", heading=heading, advice=advice)

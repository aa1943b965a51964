"""Whether this process is fit to serve: asked by a monitor, and before every request."""

from flask import Blueprint, current_app
from flask.typing import ResponseReturnValue
from sqlalchemy import select, text
from sqlalchemy.exc import SQLAlchemyError

from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records import schema
from rexdb.records.models import Site
from rexdb.web.access import is_api, is_static, public
from rexdb.web.api import answers
from rexdb.web.context import read_session

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@public(needs_user=False)
def healthz() -> ResponseReturnValue:
    """A replica is reported on, and never fails the check: the primary stands in for it."""
    replica = current_app.extensions["rexdb-replica"]
    try:
        if _is_outdated():
            return {"status": "schema changed"}, 503
        read_session().scalar(select(Site.id).limit(1))
        more = {"replica": replica.standing(read_session()).state} if replica else {}
    except (SQLAlchemyError, Refusal):
        return {"status": "database unavailable"}, 503
    return {"status": "ok", **more}


def refuse_if_outdated() -> ResponseReturnValue | None:
    """A server left running through an upgrade would read and write by rules that have changed.

    The answer is plain text, since a page would ask the tables who is signed in.
    """
    if is_static() or not _is_outdated():
        return None
    message = _(
        "The database was upgraded while this server was running, so nothing was saved. Tell "
        "whoever runs rexdb to start the new version."
    )
    if is_api():
        return answers.refused(answers.Rejected(503, message))
    return current_app.response_class(message, 503, mimetype="text/plain")


def _is_outdated() -> bool:
    stored: str | None = read_session().scalar(text("SELECT version_num FROM alembic_version"))
    return stored != schema.revisions()[-1]

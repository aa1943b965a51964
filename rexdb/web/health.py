"""For a monitor: the server answers, and so do its database and its replica."""

from flask import Blueprint, current_app
from flask.typing import ResponseReturnValue
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from rexdb.errors import Unavailable
from rexdb.records import faults
from rexdb.records.models import Site
from rexdb.web.access import public
from rexdb.web.context import read_session

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@public(needs_user=False)
def healthz() -> ResponseReturnValue:
    """A replica never fails the check, since the primary stands in for it."""
    replica = current_app.extensions["rexdb-replica"]
    try:
        read_session().scalar(select(Site.id).limit(1))
        more = {"replica": replica.standing(read_session()).state} if replica else {}
    except (SQLAlchemyError, Unavailable) as error:
        changed = isinstance(error, faults.Fault) and error.reason in (faults.NEWER, faults.OLDER)
        return {"status": "schema changed" if changed else "database unavailable"}, 503
    return {"status": "ok", **more}

from zoneinfo import ZoneInfo

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from rexdb.i18n import _
from rexdb.records.models import Position
from rexdb.records.queries.positions import failures_at, latest_stay, search_positions, stays
from rexdb.records.roles import Right
from rexdb.records.vocabulary import REASONS, SEVERITIES
from rexdb.web.access import requires
from rexdb.web.context import catalogue, read_session
from rexdb.web.equipment.filters import Filters
from rexdb.web.forms import integer_argument

blueprint = Blueprint("positions", __name__, url_prefix="/positions")


@blueprint.get("")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    filters = Filters({"occupied": _("Occupied"), "empty": _("Empty")})
    page, quick = integer_argument("page") or 1, not integer_argument("all")
    found = search_positions(read_session(), filters.wanted, page, quick=quick)
    return render_template(
        "positions/index.html", found=found, filters=filters, catalogue=catalogue()
    )


@blueprint.get("/<id:position_id>")
@requires(Right.READ)
def show(position_id: int) -> ResponseReturnValue:
    """`?page=` turns the pages of the list that `?list=` names: `stays` or `failures`."""
    session = read_session()
    position = session.get(Position, position_id) or abort(404)
    pages = {request.args.get("list"): integer_argument("page") or 1}
    return render_template(
        "positions/show.html",
        position=position,
        zone=ZoneInfo(position.site.timezone),
        latest=latest_stay(session, position_id),
        stays=stays(session, position_id, pages.get("stays", 1)),
        failures=failures_at(session, position_id, pages.get("failures", 1)),
        catalogue=catalogue(),
        reasons=REASONS,
        severities=SEVERITIES,
    )

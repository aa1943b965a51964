from threading import Lock
from zoneinfo import ZoneInfo

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.records.queries.places import all_sites
from rexdb.records.roles import Right
from rexdb.reports.documents import check_format
from rexdb.reports.handbook import make_handbook
from rexdb.studies.population import Population
from rexdb.web.access import requires
from rexdb.web.context import current_actor, read_session
from rexdb.web.home.counting import Counted, count, last_count
from rexdb.web.reports.sending import download

blueprint = Blueprint("home", __name__, static_folder="static", static_url_path="/home/static")

_COUNTING = Lock()


@blueprint.get("/")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    if current_actor().role == "technician":
        return redirect(url_for("scan.start"))
    return _page(last_count() or count())


@blueprint.post("/")
@requires(Right.READ)
def recount() -> ResponseReturnValue:
    if "unasked" in request.form:
        return {"figures": _recount_if_due()}
    counted = count()
    return redirect(url_for(".index"), 303) if counted.at else _page(counted)


def _recount_if_due() -> str:
    """Every open page asks, and one count at a time serves them all."""
    if not _COUNTING.acquire(blocking=False):
        return "counting"
    try:
        last = last_count()
        return "stored" if (last and not last.is_due) or count().at else "not stored"
    finally:
        _COUNTING.release()


def _page(counted: Counted) -> ResponseReturnValue:
    if counted.page is None:
        return render_template("home/empty.html")
    zone = ZoneInfo(all_sites(read_session())[0].timezone)
    return render_template("home/index.html", **vars(counted.page), counted=counted, zone=zone)


@blueprint.get("/handbook")
@requires(Right.READ)
def handbook() -> ResponseReturnValue:
    format = request.args.get("format", "pdf")
    check_format(format)
    document = make_handbook(read_session(), Population(""), with_lives=format == "xlsx")
    return download(document, format, "handbook")

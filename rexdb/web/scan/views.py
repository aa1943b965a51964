from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.i18n import _
from rexdb.records.models import Installation, Position
from rexdb.records.queries.equipment import Wanted, search_equipment
from rexdb.records.queries.places import Itinerary
from rexdb.records.queries.positions import latest_stay
from rexdb.records.queries.shift import open_reports, recent_items
from rexdb.records.roles import Right
from rexdb.web.access import requires
from rexdb.web.context import catalogue, current_actor, read_session
from rexdb.web.equipment.lookup import any_item_or_404, to_item
from rexdb.web.forms import integer_argument

blueprint = Blueprint("scan", __name__)

_RESULTS_ON_A_PAGE = 20


@blueprint.get("/report")
@requires(Right.REPORT)
def start() -> ResponseReturnValue:
    session, actor, page = read_session(), current_actor(), integer_argument("page") or 1
    if text := request.args.get("q", "").replace("\0", " ").strip():
        search = session, Wanted(text), page, _RESULTS_ON_A_PAGE, actor.site_ids
        found = search_equipment(*search, quick=not integer_argument("all"))
        return render_template("scan/start.html", text=text, found=found, catalogue=catalogue())
    return render_template(
        "scan/start.html",
        text="",
        recent=recent_items(session, actor.account_id),
        reports=open_reports(session, actor.site_ids, page),
        catalogue=catalogue(),
    )


# The next two addresses are printed on labels that stay on the plant for years: never change
# them, and never redirect them for good, since what stands at a position changes.


@blueprint.get("/p/<id:position_id>")
@requires(Right.READ)
def position(position_id: int) -> ResponseReturnValue:
    if read_session().get(Position, position_id) is None:
        abort(404)
    stay = latest_stay(read_session(), position_id)
    if stay is None or stay.ended_at:
        flash(_("The records show nothing installed at this position."), "warn")
        return redirect(url_for("positions.show", position_id=position_id), 303)
    return _to_failure_form(stay)


@blueprint.get("/e/<id:item_id>")
@requires(Right.READ)
def equipment(item_id: int) -> ResponseReturnValue:
    if any_item_or_404(item_id).voided:
        return to_item(item_id)  # whose page says so
    stay = Itinerary(read_session(), item_id).current
    if stay is None:
        flash(_("The records show that this item is not installed."), "warn")
        return to_item(item_id)
    return _to_failure_form(stay)


def _to_failure_form(stay: Installation) -> ResponseReturnValue:
    actor, site = current_actor(), stay.position.site
    if actor.may(Right.REPORT, site.id):
        return redirect(url_for("capture.report_failure", item_id=stay.equipment_id), 303)
    if actor.may(Right.REPORT):
        message = _(
            "You may not report at %(site)s. Tell someone who works there, or ask an "
            "administrator to add that site to your account.",
            site=site.name,
        )
    else:
        message = _("Your account may read but not report. Tell a technician about a failure.")
    flash(message, "warn")
    return to_item(stay.equipment_id)

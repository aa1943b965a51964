from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.operations import save_one
from rexdb.records.operations.corrections import correct
from rexdb.records.queries.equipment import failure_counts, item_named, search_equipment
from rexdb.records.queries.history import history, voided_count
from rexdb.records.queries.places import Itinerary
from rexdb.records.roles import Right
from rexdb.records.vocabulary import EVENT_KINDS, REASONS, SEVERITIES
from rexdb.studies.ages import item_ages
from rexdb.web.access import requires
from rexdb.web.condition.panel import outlooks
from rexdb.web.context import catalogue, current_actor, read_session
from rexdb.web.equipment.filters import Filters
from rexdb.web.equipment.forms import EditEquipmentForm, NewEquipmentForm, sheet_answers, with_sheet
from rexdb.web.equipment.lookup import any_item_or_404, item_or_404, to_item
from rexdb.web.equipment.timeline import at_hand, correctable, runs
from rexdb.web.forms import integer_argument

blueprint = Blueprint("equipment", __name__)


@blueprint.get("/equipment")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    filters = Filters(
        {"installed": _("Installed"), "spare": _("Not installed"), "voided": _("Voided")}
    )
    page, quick = integer_argument("page") or 1, not integer_argument("all")
    found = search_equipment(read_session(), filters.wanted, page, quick=quick)
    return render_template(
        "equipment/index.html", found=found, filters=filters, catalogue=catalogue()
    )


@blueprint.get("/equipment/<id:item_id>")
@requires(Right.READ)
def show(item_id: int) -> ResponseReturnValue:
    """`?event=` opens the history at that event's page; `?voided=1` lists what was voided."""
    session, item = read_session(), any_item_or_404(item_id)
    itinerary, voided = Itinerary(session, item_id), bool(integer_argument("voided"))
    number, event_id = integer_argument("page") or 1, integer_argument("event")
    page = history(session, item_id, itinerary, number, event_id, voided=voided)
    offered = set() if item.voided else correctable(page.rows)
    return render_template(
        "equipment/show.html",
        item=item,
        item_class=catalogue().class_by_id[item.class_id],
        answers=sheet_answers(item),
        itinerary=itinerary,
        ages=None if item.voided else item_ages(session, catalogue(), item),
        outlooks=outlooks(item),
        failures=failure_counts(session, [item_id]).get(item_id, 0),
        showing_voided=voided,
        voided_records=voided_count(session, item_id),
        runs=runs(page.rows),
        correctable=offered,
        at_hand=at_hand(item_id, offered, event_id),
        paging=page.paging,
        codes=catalogue().code_by_id,
        kinds=EVENT_KINDS,
        reasons=REASONS,
        severities=SEVERITIES,
    )


@blueprint.route("/equipment/new", methods=["GET", "POST"])
@requires(Right.CURATE)
def add() -> ResponseReturnValue:
    classes = catalogue().classes
    if not (wanted := request.args.get("class")):
        return render_template("equipment/choose_class.html", classes=classes.active)
    item_class = classes.require(wanted, "class")
    form = with_sheet(NewEquipmentForm, item_class)
    namesake_id = None
    if form.validate_on_submit():
        listed = url_for(".index", q=form.equipment.data)
        with form.saving("add equipment", done=listed) as journal:
            # To the operations a known id means that item, and they would quietly accept it.
            if namesake := item_named(journal.session, form.equipment.data or ""):
                namesake_id = namesake.id
                message = _("%(item)s exists already. Give another id.", item=namesake.identifier)
                raise Invalid("equipment", message)
            item_id = save_one(journal, "equipment", form.draft())
        if not form.errors:
            flash(_("The item was added."), "good")
            return to_item(item_id)
    return form.page("equipment/add.html", namesake_id=namesake_id)


@blueprint.route("/equipment/<id:item_id>/edit", methods=["GET", "POST"])
@requires(Right.CURATE)
def edit(item_id: int) -> ResponseReturnValue:
    item, itinerary = item_or_404(item_id), Itinerary(read_session(), item_id)
    current_actor().require(Right.CURATE, itinerary.site_id)  # before anything is typed in vain
    item_class = catalogue().class_by_id[item.class_id]
    form = with_sheet(EditEquipmentForm, item_class, item, zone=itinerary.zone)
    if form.validate_on_submit():
        with form.saving("edit equipment", done=url_for(".show", item_id=item_id)) as journal:
            correct(journal, "equipment", item_id, form.version, form.draft())
        if not form.errors:
            flash(_("The changes were saved."), "good")
            return to_item(item_id)
    return form.page("equipment/edit.html", item=item)

from typing import TypeVar

from flask import Blueprint, abort, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.errors import Refusal
from rexdb.i18n import N_, _
from rexdb.records.models import Event, Installation, Measurement, Reading, Record
from rexdb.records.operations import corrections
from rexdb.records.operations.movements import undo_swap
from rexdb.records.operations.permissions import may_correct
from rexdb.records.operations.voiding import VOIDABLE
from rexdb.records.queries.places import Itinerary
from rexdb.records.queries.swaps import swap_of
from rexdb.records.roles import Right
from rexdb.web.access import requires
from rexdb.web.changes.telling import title_of
from rexdb.web.context import current_actor, read_session
from rexdb.web.corrections.forms import (
    EventForm,
    InstallationForm,
    MeasurementForm,
    ReadingForm,
    VoidingForm,
)
from rexdb.web.corrections.places import KIND_OF, landing_of, page_of
from rexdb.web.events.lookup import event_or_404
from rexdb.web.forms import integer_argument

blueprint = Blueprint("corrections", __name__)

R = TypeVar("R", bound=Record)

# What voiding does to studies, and what restoring does.
_EFFECTS = {
    "equipment": (
        N_(
            "The item leaves every study, with all its installations, events and readings. Void "
            "only an item that never existed: one that was scrapped is removed instead, so that "
            "its life still counts."
        ),
        N_("The item counts in studies again, with the records that were voided together with it."),
    ),
    "installations": (
        N_(
            "The time that the item spent at this position leaves every study. If the item did "
            "stand there and has left, record a removal instead."
        ),
        N_("The time that the item spent at this position counts in studies again."),
    ),
    "events": (
        N_(
            "The event leaves every study: a failure no longer counts, and a renewal no longer "
            "starts the age again."
        ),
        N_("The event counts in studies again."),
    ),
    "readings": (
        N_("Studies no longer use this reading, and estimate the meter from the others."),
        N_("Studies use this reading again."),
    ),
    "measurements": (
        N_("The item's remaining life is estimated without this measurement."),
        N_("The item's remaining life is estimated with this measurement again."),
    ),
    "campaigns": (
        N_(
            "The campaign is set aside, with all its units and results. A test that is merely "
            "over is closed instead."
        ),
        N_("The campaign comes back, with the records that were voided together with it."),
    ),
    "test-units": (
        N_(
            "The unit leaves its campaign, with its results and measurements. A unit that was "
            "taken off the bench is given a suspension instead, so that its time still counts."
        ),
        N_("The unit counts again, with the records that were voided together with it."),
    ),
    **dict.fromkeys(
        ("test-results", "test-measurements", "halt-steps"),
        (
            N_("The campaign is judged without this record."),
            N_("The campaign is judged with this record again."),
        ),
    ),
    "photos": (
        N_("The photo is no longer shown with its event. No study changes."),
        N_("The photo is shown with its event again. No study changes."),
    ),
}


@blueprint.route("/events/<id:event_id>/correct", methods=["GET", "POST"])
@requires(Right.REPORT)
def event(event_id: int) -> ResponseReturnValue:
    """`?queue=` is the page of the review queue to go back to."""
    placed = event_or_404(event_id)
    queue = integer_argument("queue")
    back = url_for("review.queue", page=queue) if queue else None
    return _correct(placed.event, EventForm(placed.event, placed.zone), back)


@blueprint.route("/installations/<id:installation_id>/correct", methods=["GET", "POST"])
@requires(Right.REPORT)
def installation(installation_id: int) -> ResponseReturnValue:
    record = _found(Installation, installation_id)
    return _correct(record, InstallationForm(record))


@blueprint.route("/readings/<id:reading_id>/correct", methods=["GET", "POST"])
@requires(Right.REPORT)
def reading(reading_id: int) -> ResponseReturnValue:
    record = _found(Reading, reading_id)
    zone = Itinerary(read_session(), record.equipment_id).zone_at(record.taken_at)
    return _correct(record, ReadingForm(record, zone))


@blueprint.route("/measurements/<id:measurement_id>/correct", methods=["GET", "POST"])
@requires(Right.REPORT)
def measurement(measurement_id: int) -> ResponseReturnValue:
    record = _found(Measurement, measurement_id)
    zone = Itinerary(read_session(), record.equipment_id).zone_at(record.taken_at)
    return _correct(record, MeasurementForm(record, zone))


@blueprint.route("/void/<kind>/<id:record_id>", methods=["GET", "POST"])
@requires(Right.REPORT)
def void(kind: str, record_id: int) -> ResponseReturnValue:
    return _set_voided(kind, record_id, True)


@blueprint.route("/restore/<kind>/<id:record_id>", methods=["GET", "POST"])
@requires(Right.REPORT)
def restore(kind: str, record_id: int) -> ResponseReturnValue:
    return _set_voided(kind, record_id, False)


def _found(model: type[R], record_id: int) -> R:
    return read_session().get(model, record_id) or abort(404)


def _correct(
    record: Event | Installation | Reading | Measurement,
    form: EventForm | InstallationForm | ReadingForm | MeasurementForm,
    back: str | None = None,
) -> ResponseReturnValue:
    kind, table = KIND_OF[type(record)], record.__table__.name
    back = back or page_of(record) or landing_of(record)
    # On POST the operations refuse instead, so that what was typed stays in the form.
    if request.method == "GET":
        _require_leave(record)
        if record.voided:
            raise Refusal(_("This record is voided. Restore it first."))
    if form.validate_on_submit():
        with form.saving(f"correct {table}", done=back) as journal:
            corrections.correct(journal, kind, record.id, form.version, form.draft())
        if not form.errors:
            flash(_("The correction was saved."), "good")
            return redirect(back, 303)
    return form.page(
        f"corrections/{table}.html",
        record=record,
        kind=kind,
        subject=title_of(record),
        back=back,
        swap=swap_of(read_session(), record) if isinstance(record, Event) else None,
    )


def _set_voided(kind: str, record_id: int, voided: bool) -> ResponseReturnValue:
    record = _found(VOIDABLE.get(kind) or abort(404), record_id)
    landing = landing_of(record)
    if getattr(record, "voided", False) == voided:
        flash(_("This record is voided.") if voided else _("This record is not voided."), "good")
        return redirect(landing, 303)
    _require_leave(record)
    form = VoidingForm()
    swap = swap_of(read_session(), record) if voided and isinstance(record, Event) else None
    if form.validate_on_submit():
        verb, act = ("void", corrections.void) if voided else ("restore", corrections.restore)
        with form.saving(f"{verb} {record.__table__.name}", done=landing) as journal:
            act(journal, kind, record_id)
            if swap and form.undo_swap.data:
                undo_swap(journal, record_id)
        if not form.errors:
            flash(_("The record was voided.") if voided else _("The record was restored."), "good")
            if swap and form.undo_swap.data:
                flash(_("The swap was undone."), "good")
            return redirect(landing, 303)
    return form.page(
        "corrections/void.html",
        record=record,
        kind=kind,
        voiding=voided,
        swap=swap,
        subject=title_of(record),
        effect=_(_EFFECTS[kind][not voided]),
        back=(voided and page_of(record)) or landing,
    )


def _require_leave(record: Record) -> None:
    if not may_correct(read_session(), current_actor(), record):
        abort(403)

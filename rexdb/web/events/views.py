from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from rexdb.records.operations.permissions import may_correct
from rexdb.records.queries.event_lists import duplicates_of, photos_of, search_events
from rexdb.records.queries.swaps import swap_of
from rexdb.records.roles import Right
from rexdb.web.access import requires
from rexdb.web.changes.telling import story_of
from rexdb.web.context import catalogue, current_actor, read_session
from rexdb.web.events.filters import Asked
from rexdb.web.events.lookup import InWords, event_or_404
from rexdb.web.exports.downloads import records_file
from rexdb.web.forms import integer_argument

blueprint = Blueprint("events", __name__)
blueprint.add_app_template_filter(InWords, "in_words")


@blueprint.get("/events")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    asked = Asked()
    page, quick = integer_argument("page") or 1, not integer_argument("all")
    found = search_events(read_session(), catalogue(), asked.filter, page, quick=quick)
    return render_template("events/index.html", asked=asked, found=found)


@blueprint.get("/events.<any(csv, xlsx):file_format>")
@requires(Right.READ)
def export(file_format: str) -> ResponseReturnValue:
    session, wanted = read_session(), Asked().filter
    wanted.conditions(session, catalogue())  # a refusal must come before the first byte
    return records_file("events", file_format, wanted)


@blueprint.get("/events/<id:event_id>")
@requires(Right.READ)
def show(event_id: int) -> ResponseReturnValue:
    session, actor, placed = read_session(), current_actor(), event_or_404(event_id)
    event = placed.event
    photos = photos_of(session, [event_id])[event_id]
    swap = swap_of(session, event)
    return render_template(
        "events/show.html",
        placed=placed,
        item_class=catalogue().class_by_id[event.equipment.class_id],
        original=event.duplicate_of_id and event_or_404(event.duplicate_of_id),
        duplicates=duplicates_of(session, event),
        photos=[(photo, may_correct(session, actor, photo)) for photo in photos],
        may_correct=not event.equipment.voided and may_correct(session, actor, event),
        swap=swap,
        may_correct_spare=swap and swap.arrived and may_correct(session, actor, swap.arrived),
        story=story_of(event),
    )

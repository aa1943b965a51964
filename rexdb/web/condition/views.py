from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from flask import Blueprint, abort, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import _, labelling
from rexdb.records import settings
from rexdb.records.catalogue import ClassTerm, IndicatorTerm
from rexdb.records.models import Measurement
from rexdb.records.operations import save_one
from rexdb.records.operations.permissions import may_correct
from rexdb.records.queries.condition import items_measured, last_measurements, measurement_page
from rexdb.records.queries.places import Itinerary
from rexdb.records.roles import Right
from rexdb.reports.condition import condition_report, item_layout
from rexdb.reports.documents import check_format
from rexdb.reports.testing.degradation import METHOD
from rexdb.studies.condition import class_paths, item_conditions, options_for
from rexdb.studies.testing.degradation import DegradationResult
from rexdb.web.access import requires
from rexdb.web.capture.sending import confirm_to_script
from rexdb.web.capture.subject import writable_subject
from rexdb.web.condition.forms import AnalysisForm, MeasurementForm
from rexdb.web.context import catalogue, current_actor, read_session
from rexdb.web.equipment.lookup import item_or_404
from rexdb.web.forms import integer_argument
from rexdb.web.reports.sending import download

blueprint = Blueprint("condition", __name__)
blueprint.after_request(confirm_to_script)

# `may_correct` queries for each record, so it is asked of a technician's latest few only.
_MOST_ASKED = 5


@blueprint.get("/condition")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    counts = items_measured(read_session())
    rows = [
        (item_class, indicator, counts.get(indicator.id, 0))
        for item_class in catalogue().classes
        for indicator in item_class.indicators
        if indicator.id in counts or not (indicator.retired or item_class.retired)
    ]
    return render_template("condition/index.html", rows=sorted(rows, key=lambda row: -row[2]))


@blueprint.get("/condition/<id:indicator_id>")
@requires(Right.READ)
def fleet(indicator_id: int) -> ResponseReturnValue:
    item_class, indicator = _indicator_or_404(indicator_id)
    form, layout = AnalysisForm(indicator), None
    measured = indicator.id in items_measured(read_session())
    if form.validate() and measured and form.threshold.data is not None:
        with _reporting_to(form):
            layout = METHOD.lay_out(_analyse(item_class, indicator, form))
    return form.page(
        "condition/fleet.html",
        item_class=item_class,
        indicator=indicator,
        measured=measured,
        layout=layout,
    )


@blueprint.get("/condition/<id:indicator_id>/report")
@requires(Right.READ)
def report(indicator_id: int) -> ResponseReturnValue:
    item_class, indicator = _indicator_or_404(indicator_id)
    form, format = AnalysisForm(indicator), request.args.get("format", "pdf")
    check_format(format)
    if not form.validate():
        wrong = next(control for control in form if control.errors)
        raise Invalid(wrong.name, f"{wrong.label.text} — {wrong.errors[0]}")
    with labelling(form.label_of):
        result = _analyse(item_class, indicator, form)
    document = condition_report(result, settings.is_simulated(read_session()))
    return download(document, format, document.title)


@blueprint.get("/equipment/<id:item_id>/condition/<id:indicator_id>")
@requires(Right.READ)
def item(item_id: int, indicator_id: int) -> ResponseReturnValue:
    session, item = read_session(), item_or_404(item_id)
    item_class, indicator = _indicator_or_404(indicator_id)
    if item_class.id != item.class_id:
        abort(404)
    form, layout, condition = AnalysisForm(indicator), None, None
    if form.validate():
        conditions = item_conditions(session, item_class, item_id, form.unit.data)
        if condition := next((each for each in conditions if each.indicator is indicator), None):
            with _reporting_to(form):
                layout = item_layout(condition, condition.analysed(**form.given))
    page = measurement_page(session, item_id, indicator_id, integer_argument("page") or 1)
    itinerary = Itinerary(session, item_id)
    return form.page(
        "condition/item.html",
        item=item,
        indicator=indicator,
        itinerary=itinerary,
        condition=condition,
        layout=layout,
        page=page,
        correctable=_correctable(page.rows, itinerary),
    )


@blueprint.route("/equipment/<id:item_id>/measurement", methods=["GET", "POST"])
@requires(Right.REPORT)
def add(item_id: int) -> ResponseReturnValue:
    subject = writable_subject(item_id)
    form = MeasurementForm(subject.item_class, subject.now())
    if not form.indicator.choices:
        raise Refusal(_("An administrator adds indicators to a class, in Setup."))
    if form.validate_on_submit():
        with form.saving("record a measurement", subject.url) as journal:
            values = form.values("indicator", "value", "date", "comment")
            save_one(journal, "measurements", values | {"equipment": subject.item.identifier})
        if not form.errors:
            flash(_("The measurement was recorded."), "good")
            return redirect(subject.url, 303)
    last = last_measurements(read_session(), item_id)
    by_code = {catalogue().indicator_by_id[key].code: row for key, row in last.items()}
    return form.page("condition/add.html", subject=subject, last=by_code)


def _indicator_or_404(indicator_id: int) -> tuple[ClassTerm, IndicatorTerm]:
    indicator = catalogue().indicator_by_id.get(indicator_id) or abort(404)
    [owner] = (each for each in catalogue().classes if indicator in list(each.indicators))
    return owner, indicator


def _analyse(
    item_class: ClassTerm, indicator: IndicatorTerm, form: AnalysisForm
) -> DegradationResult:
    options = options_for(indicator, **form.given)
    return options.run(class_paths(read_session(), item_class.code, indicator.code, options.unit))


@contextmanager
def _reporting_to(form: AnalysisForm) -> Iterator[None]:
    try:
        with labelling(form.label_of):
            yield
    except Refusal as refusal:
        form.report(refusal)


def _correctable(rows: Sequence[Measurement], itinerary: Itinerary) -> set[Measurement]:
    actor = current_actor()
    if actor.may(Right.CURATE):
        stays = {row: itinerary.stay_at(row.taken_at) for row in rows}
        sites = {row: stay.position.site_id if stay else None for row, stay in stays.items()}
        return {row for row in rows if actor.may(Right.CURATE, sites[row])}
    asked = rows[:_MOST_ASKED] if actor.may(Right.REPORT) else ()
    return {row for row in asked if may_correct(read_session(), actor, row)}

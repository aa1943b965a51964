"""Recording and correcting what a campaign holds."""

from flask import abort, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import N_, _
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.operations import Drafts, corrections, save_many
from rexdb.records.operations.permissions import may_correct
from rexdb.records.queries.campaign_fields import MODELS
from rexdb.records.roles import Right
from rexdb.studies.campaigns.conclusion import still_running
from rexdb.studies.campaigns.time_units import unit_of
from rexdb.web.access import requires
from rexdb.web.campaigns.blueprint import bench_or_404, blueprint, campaign_url
from rexdb.web.campaigns.entry_forms import (
    MEASUREMENTS,
    RESULTS,
    STEPS,
    UNITS,
    entry_form,
    main_kind,
)
from rexdb.web.changes.telling import title_of
from rexdb.web.context import current_actor, read_session
from rexdb.web.fields import NumberField
from rexdb.web.forms import Form, required

# The form's title, and what the change log calls it.
ACTIONS = {
    UNITS: (N_("Add units"), "add units to a campaign"),
    RESULTS: (N_("Record a result"), "record a test result"),
    MEASUREMENTS: (N_("Record a measurement"), "record a test measurement"),
    STEPS: (N_("Record a step"), "record a HALT step"),
}


@blueprint.route("/<id:campaign_id>/add/<kind>", methods=["GET", "POST"])
@requires(Right.REPORT)
def enter(campaign_id: int, kind: str) -> ResponseReturnValue:
    """The campaign's page posts here too."""
    bench = bench_or_404(campaign_id)
    if kind not in (UNITS, main_kind(bench)):
        abort(404)
    form, (title, summary) = entry_form(bench, kind), ACTIONS[kind]
    back = url_for(".show", campaign_id=campaign_id, entering=1)
    if form.validate_on_submit():
        with form.saving(summary, done=back) as journal:
            form.save_new(journal)
        if not form.errors:
            flash(_("It was recorded."), "good")
            return redirect(back, 303)
    page: ResponseReturnValue = form.page("campaigns/enter.html", title=_(title), back=back)
    return page


@blueprint.route("/correct/<kind>/<id:record_id>", methods=["GET", "POST"])
@requires(Right.REPORT)
def correct(kind: str, record_id: int) -> ResponseReturnValue:
    record = read_session().get(MODELS.get(kind) or abort(404), record_id)
    if not isinstance(record, OfCampaign):
        abort(404)
    # On POST the operations refuse instead, so that what was typed stays in the form.
    if request.method == "GET":
        if not may_correct(read_session(), current_actor(), record):
            abort(403)
        if record.voided:
            raise Refusal(_("This record is voided. Restore it first."))
    form = entry_form(bench_or_404(record.campaign_id), kind, record)
    back = campaign_url(record.campaign_id)
    if form.validate_on_submit():
        with form.saving("correct a campaign's record", done=back) as journal:
            corrections.correct(journal, kind, record_id, form.version, form.draft())
        if not form.errors:
            flash(_("The correction was saved."), "good")
            return redirect(back, 303)
    page: ResponseReturnValue = form.page(
        "campaigns/correct.html", record=record, kind=kind, subject=title_of(record), back=back
    )
    return page


@blueprint.route("/<id:campaign_id>/stop", methods=["GET", "POST"])
@requires(Right.REPORT)
def stop(campaign_id: int) -> ResponseReturnValue:
    """Suspend all the units that still run, at one time."""
    bench, back = bench_or_404(campaign_id), campaign_url(campaign_id)
    labels = [unit.label for unit in still_running(bench)]
    if not labels:
        flash(_("No unit of this campaign is waiting for its running time."), "good")
        return redirect(back, 303)
    time = NumberField(unit_of(bench.campaign).heading(_("Time on test")), [required()])
    form: Form = type("StopForm", (Form,), {"time": time})()
    if form.validate_on_submit():
        same = {
            "campaign": bench.campaign.identifier,
            "outcome": "suspension",
            **form.values("time"),
        }
        drafts = Drafts(
            {name: [value] * len(labels) for name, value in same.items()} | {"unit": labels}
        )
        with form.saving("suspend the units on test", done=back) as journal:
            for problem in save_many(journal, RESULTS, drafts).problems:
                raise Invalid(problem.field, problem.message)
        if not form.errors:
            flash(_("It was recorded."), "good")
            return redirect(back, 303)
    return form.page("campaigns/stop.html", campaign=bench.campaign, labels=labels, back=back)

"""Making, editing and closing a campaign."""

from flask import abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records.campaign_terms import CAMPAIGN_KINDS
from rexdb.records.operations import save_one
from rexdb.records.operations.batch import taken
from rexdb.records.operations.corrections import correct
from rexdb.records.queries.campaigns import campaign_named
from rexdb.records.roles import Right
from rexdb.reports.campaigns.conclusion import question_of
from rexdb.studies.campaigns.conclusion import still_running
from rexdb.web.access import requires
from rexdb.web.campaigns.blueprint import bench_or_404, blueprint, campaign_or_404, campaign_url
from rexdb.web.campaigns.defining_forms import campaign_form
from rexdb.web.context import catalogue
from rexdb.web.editing import ExplainedForm


@blueprint.route("/new", methods=["GET", "POST"])
@requires(Right.CURATE)
def add() -> ResponseReturnValue:
    if "kind" not in request.args:
        kinds = [(term, question_of(term.code)) for term in CAMPAIGN_KINDS]
        return render_template("campaigns/choose_kind.html", kinds=kinds)
    kind = CAMPAIGN_KINDS.find(request.args["kind"]) or abort(404)
    form, back = campaign_form(kind.code), url_for(".index")
    if form.validate_on_submit():
        with form.saving("add a campaign", done=back) as journal:
            if known := campaign_named(journal.session, form.campaign.data):
                raise taken("campaign", known.identifier)
            campaign_id = save_one(journal, "campaigns", form.draft())
        if not form.errors:
            flash(_("The campaign was saved."), "good")
            return redirect(campaign_url(campaign_id), 303)
    page: ResponseReturnValue = form.page(
        "campaigns/edit.html", kind=kind, campaign=None, back=back
    )
    return page


@blueprint.route("/<id:campaign_id>/edit", methods=["GET", "POST"])
@requires(Right.CURATE)
def edit(campaign_id: int) -> ResponseReturnValue:
    campaign, back = campaign_or_404(campaign_id), campaign_url(campaign_id)
    if campaign.voided and request.method == "GET":
        raise Refusal(_("This record is voided. Restore it first."))
    form, kind = campaign_form(campaign.kind, campaign), CAMPAIGN_KINDS[campaign.kind]
    if form.validate_on_submit():
        with form.saving("edit a campaign", done=back) as journal:
            correct(journal, "campaigns", campaign_id, form.version, form.draft())
        if not form.errors:
            flash(_("The campaign was saved."), "good")
            return redirect(back, 303)
    page: ResponseReturnValue = form.page(
        "campaigns/edit.html", kind=kind, campaign=campaign, back=back
    )
    return page


@blueprint.route("/<id:campaign_id>/close", methods=["GET", "POST"])
@requires(Right.CURATE)
def close(campaign_id: int) -> ResponseReturnValue:
    return _set_closed(campaign_id, True)


@blueprint.route("/<id:campaign_id>/reopen", methods=["GET", "POST"])
@requires(Right.CURATE)
def reopen(campaign_id: int) -> ResponseReturnValue:
    return _set_closed(campaign_id, False)


def _set_closed(campaign_id: int, closed: bool) -> ResponseReturnValue:
    bench, form, back = bench_or_404(campaign_id), ExplainedForm(), campaign_url(campaign_id)
    campaign = bench.campaign
    if form.validate_on_submit():
        values = {
            "campaign": campaign.identifier,
            "class": catalogue().class_by_id[campaign.class_id].code,
            "kind": campaign.kind,
            "closed": closed,
        }
        with form.saving("close a campaign" if closed else "reopen a campaign", back) as journal:
            correct(journal, "campaigns", campaign_id, campaign.version, values)
        if not form.errors:
            return redirect(back, 303)
    return form.page(
        "campaigns/close.html",
        campaign=campaign,
        closing=closed,
        waiting=still_running(bench),
        back=back,
    )

"""The list of campaigns, and what one concludes."""

from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue
from wtforms import SelectChoice, SelectField

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import _, labelling
from rexdb.records.campaign_terms import CAMPAIGN_KINDS
from rexdb.records.models import Campaign
from rexdb.records.queries import campaigns
from rexdb.records.queries.change_log import Step
from rexdb.records.roles import Right
from rexdb.reports.campaigns import conclusion as told
from rexdb.reports.campaigns import field as beside_field
from rexdb.reports.campaigns.records import DECISIONS, definition, listings, state_of
from rexdb.reports.documents import check_format
from rexdb.reports.layout import Layout
from rexdb.studies.campaigns.conclusion import Conclusion, conclude, still_running
from rexdb.studies.campaigns.field import PREDICTING, FieldChoice, compare_with_field, likely_clock
from rexdb.studies.campaigns.time_units import unit_of
from rexdb.studies.population import CALENDAR
from rexdb.web.access import requires
from rexdb.web.api.answers import answer
from rexdb.web.campaigns.blueprint import bench_or_404, blueprint
from rexdb.web.campaigns.entry_forms import entry_form, main_kind
from rexdb.web.campaigns.entry_views import ACTIONS
from rexdb.web.changes.telling import wording_for
from rexdb.web.context import catalogue, read_session
from rexdb.web.fields import NumberField
from rexdb.web.forms import Form, choices, integer_argument, optional_choices
from rexdb.web.reports.sending import download

_MOST_ROWS = 200


class _Asking(Form):
    class Meta:
        csrf = False  # it only reads


@blueprint.get("")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    session, voided = read_session(), "voided" in request.args
    found, paging = campaigns.page_of_campaigns(
        session, integer_argument("page") or 1, voided=voided
    )
    return render_template(
        "campaigns/index.html",
        found=found,
        paging=paging,
        voided=voided,
        voided_count=campaigns.count_campaigns(session, voided=True),
        kinds=CAMPAIGN_KINDS,
        classes=catalogue().class_by_id,
        state_of=state_of,
    )


@blueprint.get("/<id:campaign_id>")
@requires(Right.READ)
def show(campaign_id: int) -> ResponseReturnValue:
    """`?running=` is how long the units without a result have run."""
    bench = bench_or_404(campaign_id)
    campaign, kind, conclusion = bench.campaign, main_kind(bench), None
    asking = _asking(running=_running_field(campaign))
    if asking.validate():
        try:
            with labelling(asking.label_of):
                conclusion = conclude(bench, asking.running.data if still_running(bench) else None)
        except Invalid as fault:
            asking.report(fault)
    conclusion = conclusion or conclude(bench)
    decision = (
        conclusion.result.decision if campaign.kind == "sequential" and conclusion.result else None
    )
    return asking.page(
        "campaigns/show.html",
        campaign=campaign,
        conclusion=conclusion,
        layout=told.lay_out(conclusion),
        subtitle=[
            CAMPAIGN_KINDS[campaign.kind].label,
            catalogue().class_by_id[campaign.class_id].label,
            state_of(campaign),
        ],
        decision=decision,
        decisions=DECISIONS,
        progress=list(told.progress_of(bench)),
        definition=definition(campaign, catalogue()),
        listings=listings(conclusion),
        most_rows=None if "all" in request.args else _MOST_ROWS,
        voided_records=[] if campaign.voided else _voided_titles(campaign),
        waiting=still_running(bench),
        predicts=campaign.kind in PREDICTING and not conclusion.missing,
        entry=entry_form(bench, kind),
        entry_title=_(ACTIONS[kind][0]),
    )


@blueprint.get("/<id:campaign_id>/field")
@requires(Right.READ)
def field(campaign_id: int) -> ResponseReturnValue:
    conclusion, layout = _conclusion(campaign_id), None
    campaign = conclusion.bench.campaign
    item_class = catalogue().class_by_id[campaign.class_id]
    clocks = [
        SelectChoice(CALENDAR, _("Calendar time in service")),
        *choices(catalogue().shared["meter"].active),
    ]
    form = _asking(
        clock=SelectField(_("Clock"), choices=clocks, default=likely_clock(campaign, catalogue())),
        part=SelectField(_("Part"), choices=optional_choices(item_class.parts), default=""),
        mode=SelectField(_("Mode"), choices=optional_choices(item_class.modes), default=""),
    )
    chosen = form.values("clock", "part", "mode")
    if form.validate():
        try:
            layout = _beside_field(conclusion, FieldChoice(**chosen))
        except Refusal as refusal:
            form.report(refusal)
    # A test that has no curve is no fault of the request's, so the status is 200.
    return render_template(
        "campaigns/field.html",
        form=form,
        campaign=campaign,
        layout=layout,
        running=request.args.get("running") or None,
        chosen=chosen,
    )


@blueprint.get("/<id:campaign_id>/report")
@requires(Right.READ)
def report(campaign_id: int) -> ResponseReturnValue:
    """With a `clock`, the field is in it too."""
    conclusion, format = _conclusion(campaign_id), request.args.get("format", "pdf")
    check_format(format)
    beside = []
    if clock := request.args.get("clock"):
        choice = FieldChoice(clock, request.args.get("part"), request.args.get("mode"))
        beside.append(_beside_field(conclusion, choice))
    written = told.report(read_session(), conclusion, beside)
    return download(written, format, written.title)


@blueprint.get("/<id:campaign_id>/figures.json")
@requires(Right.READ)
def document(campaign_id: int) -> ResponseReturnValue:
    return answer(told.as_json(_conclusion(campaign_id), catalogue()))


def _asking(**fields: Any) -> Form:
    form: Form = type("Asking", (_Asking,), fields)(formdata=request.args)
    return form


def _running_field(campaign: Campaign) -> Any:
    return NumberField(unit_of(campaign).heading(_("Running time so far")))


def _conclusion(campaign_id: int) -> Conclusion:
    bench = bench_or_404(campaign_id)
    asking = _asking(running=_running_field(bench.campaign))
    if not asking.validate():
        raise Invalid("running", asking.running.errors[0])
    with labelling(asking.label_of):
        return conclude(bench, asking.running.data)


def _beside_field(conclusion: Conclusion, choice: FieldChoice) -> Layout:
    return beside_field.lay_out(compare_with_field(read_session(), conclusion, choice))


def _voided_titles(campaign: Campaign) -> list[tuple[str, int, str]]:
    records = campaigns.voided_records(read_session(), campaign)[-_MOST_ROWS:]
    steps = [Step(each.created_in, each.__table__.name, each.id, None) for each in records]
    wording = wording_for(steps)
    return [(s.table, s.record_id, wording.title(s.table, s.record_id)) for s in steps]

"""The first page: a new upload, those under way, recent imports and the saved mappings."""

from contextlib import suppress
from dataclasses import replace

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import delete, select

from rexdb import limits
from rexdb.errors import Invalid, Refusal
from rexdb.exchange import saved_mappings, uploads
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.proposal import propose
from rexdb.exchange.saved_mappings import Precedent
from rexdb.i18n import _
from rexdb.records.models import Equipment, Upload
from rexdb.records.operations.fields import CAMPAIGN_RECORDS
from rexdb.records.queries.change_log import LogFilter, search_log
from rexdb.records.roles import Right
from rexdb.reports.changes.entries import entries
from rexdb.text import printable
from rexdb.web.access import requires
from rexdb.web.changes.telling import readers_zone, tell
from rexdb.web.context import catalogue, current_actor, read_session, writing
from rexdb.web.imports.blueprint import blueprint, own
from rexdb.web.imports.forms import UploadForm
from rexdb.web.imports.plan import Plan
from rexdb.web.imports.room import LARGEST_UPLOAD_BYTES

RECENT = 10


@blueprint.route("", methods=["GET", "POST"])
@requires(Right.CURATE, largest=LARGEST_UPLOAD_BYTES)
def index() -> ResponseReturnValue:
    session, form = read_session(), UploadForm(kind=request.args.get("kind"))
    if form.validate_on_submit():
        try:
            return redirect(url_for(".columns", upload_id=_receive(form)), 303)
        except Refusal as refusal:
            form.report(refusal)
    own_uploads = uploads.own_uploads(session, current_actor())
    return form.page(
        "imports/index.html",
        too_large=_too_large(),
        largest=limits.FILE_BYTES,
        is_empty=session.scalar(select(Equipment.id).limit(1)) is None,
        unfinished=[upload for upload in own_uploads if not upload.loaded],
        results={u.outcome["change_set"]: u for u in own_uploads if u.loaded},
        recent=entries(session, search_log(session, LogFilter(via="import")).rows[:RECENT], tell),
        mappings=saved_mappings.all_mappings(session),
        zone=readers_zone(),
    )


@blueprint.post("/<id:upload_id>/discard")
@requires(Right.CURATE)
def discard(upload_id: int) -> ResponseReturnValue:
    name = own(upload_id).upload.name
    with writing("import") as journal:
        journal.session.execute(delete(Upload).where(Upload.id == upload_id))
        uploads.remove_expired(journal.session)
    flash(_("The upload “%(name)s” was discarded.", name=name), "good")
    return redirect(url_for(".index"), 303)


@blueprint.post("/mappings/delete")
@requires(Right.CURATE)
def delete_mapping() -> ResponseReturnValue:
    name = request.form.get("name", "")
    with writing("import") as journal:
        if saved_mappings.lookup(journal.session, name):  # a second click finds none
            saved_mappings.delete_mapping(journal, name)
            flash(_("The mapping “%(name)s” was deleted.", name=name), "good")
    return redirect(url_for(".index"), 303)


@blueprint.errorhandler(413)
def _past_the_limit(_error: Exception) -> ResponseReturnValue:
    advice = _too_large() if request.endpoint == "imports.index" else _("Nothing was saved yet.")
    heading = _("This is too much to send at once")
    return render_template("imports/gone.html", heading=heading, advice=[advice]), 413


def _too_large() -> str:
    return _(
        "The file is larger than the limit of %(limit)s MB. Split it into smaller files.",
        limit=limits.FILE_BYTES // 2**20,
    )


def _receive(form: UploadForm) -> int:
    kind, file = form.kind.data, form.file.data
    data = file.read(limits.FILE_BYTES + 1)
    if len(data) > limits.FILE_BYTES:
        raise Invalid("file", _too_large())
    if not data:
        raise Invalid("file", _("The file is empty. Choose another."))
    plan = _into_campaign(_first_plan(data, kind), data, kind)
    with writing("import") as journal:
        return uploads.add_upload(journal, kind, file.filename, data, plan.as_json())


def _into_campaign(plan: Plan, data: bytes, kind: str) -> Plan:
    """Coming from a campaign's page, the rows are proposed for it unless they name their own."""
    name = printable(request.args.get("campaign", ""))
    if not name or kind == "campaigns" or kind not in CAMPAIGN_RECORDS:
        return plan
    with suppress(Refusal):  # the next page says why the file cannot be read
        if "campaign" in propose(data, kind, plan.mapping, catalogue()).found:
            return plan
    constants = plan.mapping.constants | {"campaign": name}
    return replace(plan, mapping=replace(plan.mapping, constants=constants))


def _first_plan(data: bytes, kind: str) -> Plan:
    """Mended rows go on with the choices made for their file; others, with a saved mapping."""
    session = read_session()
    earlier = [
        (upload.name, Plan.from_json(upload.plan), Mapping.from_json(upload.outcome["mapping"]))
        for upload in uploads.own_uploads(session, current_actor())
        if upload.kind == kind and upload.outcome.get("rejected")
    ]
    own_choices = [Precedent(plan.headings, mapping) for _name, plan, mapping in earlier]
    if found := saved_mappings.fitting(data, kind, own_choices, catalogue(), rejected_only=True):
        name, plan, mapping = earlier[own_choices.index(found)]
        # Not its new equipment: a mistyped id among the mended rows must not become an item.
        return Plan(mapping, saved_as=plan.saved_as, follows=name, new_codes=plan.new_codes)
    saved = saved_mappings.precedents(session, kind)
    if found := saved_mappings.fitting(data, kind, saved, catalogue()):
        return Plan(found.mapping, saved_as=found.name)
    return Plan()

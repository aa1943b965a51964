import io
import json
from dataclasses import replace

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.utils import secure_filename

from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records.operations.saved_studies import save_study, set_voided
from rexdb.records.queries.saved_studies import Saved, count_saved, find_saved, list_saved
from rexdb.records.roles import Right
from rexdb.reports.documents import check_format
from rexdb.reports.lives import write_lives
from rexdb.reports.saved import changes, frozen
from rexdb.web.access import requires
from rexdb.web.changes.telling import readers_zone
from rexdb.web.context import read_session
from rexdb.web.editing import ExplainedForm
from rexdb.web.formatting import moment
from rexdb.web.forms import integer_argument
from rexdb.web.reports.sending import download
from rexdb.web.saved.forms import SaveForm
from rexdb.web.saved.keeping import frozen_copy, options_of, run_options

blueprint = Blueprint("saved", __name__, url_prefix="/saved")


@blueprint.get("")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    session, voided = read_session(), "voided" in request.args
    found, paging = list_saved(session, integer_argument("page") or 1, voided=voided)
    return render_template(
        "saved/index.html",
        entries=[(saved, frozen.summary_of(saved.frozen)) for saved in found],
        paging=paging,
        voided=voided,
        voided_count=count_saved(session, voided=True),
        zone=readers_zone(),
    )


@blueprint.route("/new", methods=["GET", "POST"])
@requires(Right.CURATE)
def save() -> ResponseReturnValue:
    """It takes the study page's arguments."""
    form, options, layout = SaveForm(), "", None
    sent = form.validate_on_submit()
    try:
        options = options_of(request.args)
        # Before the transaction: a study can take seconds, and there is one writer at a time.
        copy = frozen_copy(options) if sent else None
        if copy:
            with form.saving("save a study", done=url_for(".index")) as journal:
                remark = form.values("remark")["remark"]
                study_id = save_study(journal, form.name.data or "", remark, options, copy)
            if not form.errors:
                flash(_("The study is saved."), "good")
                return redirect(url_for(".show", study_id=study_id), 303)
        layout = run_options(options).layout
    except Refusal as refusal:
        form.report(refusal)
    if layout and not form.is_submitted():
        form.name.data = layout.title
    return form.page("saved/save.html", layout=layout, options=options)


@blueprint.get("/<id:study_id>")
@requires(Right.READ)
def show(study_id: int) -> ResponseReturnValue:
    saved = _saved(study_id)
    return _page("saved/show.html", saved, layout=frozen.layout_of(saved.frozen))


@blueprint.get("/<id:study_id>/anew")
@requires(Right.READ)
def anew(study_id: int) -> ResponseReturnValue:
    saved = _saved(study_id)
    before = frozen.layout_of(saved.frozen)
    try:
        ran = run_options(saved.study.arguments)
    except Refusal as refusal:
        return _page("saved/anew.html", saved, before=before, refusal=str(refusal))
    found = changes.compare_lives(frozen.lives_of(saved.frozen), frozen.KeptLives.of(ran.source))
    return _page(
        "saved/anew.html",
        saved,
        before=before,
        layout=ran.layout,
        changed=found.any,
        data=changes.data_table(found, ran.source.lives().scope.unit),
        named=changes.named_changes(found),
        figures=changes.figures_table(before, ran.layout),
    )


@blueprint.get("/<id:study_id>/lives.csv")
@requires(Right.READ)
def lives(study_id: int) -> ResponseReturnValue:
    saved, text = _saved(study_id), io.StringIO()
    write_lives(frozen.lives_of(saved.frozen).table(), text)
    # Excel reads accents rightly only behind a byte-order mark.
    return _attachment(saved, text.getvalue().encode("utf-8-sig"), "text/csv", "csv")


@blueprint.get("/<id:study_id>/result.json")
@requires(Right.READ)
def document(study_id: int) -> ResponseReturnValue:
    saved = _saved(study_id)
    text = json.dumps(frozen.document_of(saved.frozen), indent=2, ensure_ascii=False)
    return _attachment(saved, text.encode(), "application/json", "json")


@blueprint.get("/<id:study_id>/report")
@requires(Right.READ)
def report(study_id: int) -> ResponseReturnValue:
    saved, format = _saved(study_id), request.args.get("format", "pdf")
    check_format(format)
    kept, study = frozen.report_of(saved.frozen), saved.study
    subtitle = _(
        "As saved on %(date)s by %(author)s, with rexdb %(release)s",
        date=moment(saved.act.change_set.made_at, readers_zone()),
        author=saved.act.author,
        release=saved.frozen.release,
    )
    voided = [(_("Voided"), _("This study is voided. Do not quote it."))] if study.voided else []
    remark = [(_("Remark"), study.remark)] if study.remark else []
    whole = replace(
        kept,
        title=study.name,
        subtitle=subtitle,
        conclusions=[*voided, *kept.conclusions, *remark],
        data=[(_("Lives"), frozen.lives_of(saved.frozen).table())] if format == "xlsx" else [],
    )
    return download(whole, format, study.name)


@blueprint.route("/<id:study_id>/void", methods=["GET", "POST"])
@requires(Right.CURATE)
def void(study_id: int) -> ResponseReturnValue:
    return _voiding(study_id, True)


@blueprint.route("/<id:study_id>/restore", methods=["GET", "POST"])
@requires(Right.CURATE)
def restore(study_id: int) -> ResponseReturnValue:
    return _voiding(study_id, False)


def _voiding(study_id: int, voided: bool) -> ResponseReturnValue:
    saved, form, back = _saved(study_id), ExplainedForm(), url_for(".show", study_id=study_id)
    if form.validate_on_submit():
        with form.saving("void a study" if voided else "restore a study", done=back) as journal:
            set_voided(journal, study_id, voided)
        if not form.errors:
            return redirect(back, 303)
    return form.page("saved/void.html", study=saved.study, voiding=voided, back=back)


def _saved(study_id: int) -> Saved:
    return find_saved(read_session(), study_id) or abort(404)


def _page(template: str, saved: Saved, **values: object) -> str:
    return render_template(template, saved=saved, zone=readers_zone(), **values)


def _attachment(saved: Saved, content: bytes, media_type: str, extension: str) -> Response:
    response = Response(content, mimetype=media_type)
    name = secure_filename(saved.study.name)[:100] or "study"
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.{extension}")
    return response

from dataclasses import replace

from flask import Blueprint, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import N_, _, labelling
from rexdb.records.roles import Right
from rexdb.reports.documents import check_format
from rexdb.reports.testing import CODES, JUDGING, PLANNING, method_named
from rexdb.reports.testing.report import method_report
from rexdb.web.access import requires
from rexdb.web.api import answers
from rexdb.web.reports.sending import download
from rexdb.web.studies.wording import reworded, reworded_layout
from rexdb.web.testing.asking import Asked, example_arguments

# /tests/static is the page of the static test.
blueprint = Blueprint("testing", __name__, static_folder="static", static_url_path="/tests/assets")

_FAMILIES = {N_("Plan a test"): PLANNING, N_("Judge its results"): JUDGING}


@blueprint.get("/tests")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    families = {name: [method_named(code) for code in codes] for name, codes in _FAMILIES.items()}
    return render_template("testing/index.html", families=families)


@blueprint.route("/tests/<code>", methods=["GET", "POST"])
@requires(Right.READ)
def method(code: str) -> ResponseReturnValue:
    asked, layout = _asked(code), None
    if request.method == "POST" and asked.fit_in_a_url and not asked.is_empty:
        return redirect(asked.address(".method"), 303)
    form = asked.form
    if (request.method == "POST" or not asked.is_empty) and form.validate():
        try:
            with labelling(form.label_of):
                layout = asked.method.lay_out(asked.run()[1])
        except Refusal as refusal:
            said = reworded(str(refusal), form)
            if isinstance(refusal, Invalid):
                form.report(Invalid(refusal.field, said))
            else:
                form.form_errors += said.splitlines()
    return form.page(
        "testing/method.html",
        asked=asked,
        method=asked.method,
        layout=layout and replace(reworded_layout(layout, form), title=_("Conclusion")),
        example=None if layout else Asked(asked.method, example_arguments(asked.method)),
    )


@blueprint.route("/tests/<code>/figures.json", methods=["GET", "POST"])
@requires(Right.READ)
def document(code: str) -> ResponseReturnValue:
    asked = _asked(code)
    try:
        asked.check()
        return answers.answer(asked.method.as_json(asked.run()[1]))
    except Refusal as refusal:
        return answers.refused(refusal)


@blueprint.route("/tests/<code>/report", methods=["GET", "POST"])
@requires(Right.READ)
def report(code: str) -> ResponseReturnValue:
    asked, format = _asked(code), request.args.get("format", "pdf")
    check_format(format)
    asked.check()
    with labelling(asked.form.label_of):
        written = method_report(asked.method, *asked.run())
    parts = [reworded_layout(part, asked.form) for part in written.parts]
    return download(replace(written, parts=parts), format, written.title)


def _asked(code: str) -> Asked:
    if code not in CODES:
        abort(404)
    sent = request.form if request.method == "POST" else request.args
    return Asked(method_named(code), sent, request.files.get("file"))

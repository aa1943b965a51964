import gzip
import io
from functools import cache
from importlib.metadata import version

from flask import Blueprint, Response, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict
from werkzeug.utils import secure_filename

from rexdb.errors import Refusal
from rexdb.figures import whole
from rexdb.i18n import _, labelling, ngettext
from rexdb.records.roles import Right
from rexdb.reports.hints import without_hints
from rexdb.reports.layout import cell_lines
from rexdb.reports.lives import write_lives
from rexdb.studies.choices import class_sizes
from rexdb.studies.population_size import population_size
from rexdb.web.access import public, requires
from rexdb.web.api import answers
from rexdb.web.context import catalogue, read_session
from rexdb.web.imports.wording import without_flags
from rexdb.web.studies.addresses import Addresses
from rexdb.web.studies.forms import Arguments
from rexdb.web.studies.given_data import DataForm
from rexdb.web.studies.questions import QUESTIONS
from rexdb.web.studies.running import Choices, NoAnswer, run
from rexdb.web.studies.subjects import ClassSubject

blueprint = Blueprint("studies", __name__, static_folder="static", static_url_path="/study/static")
blueprint.add_app_template_global(cell_lines)
blueprint.add_app_template_filter(without_hints)

_CHART_LIBRARY_VERSION = version("vl-convert-python")
_A_YEAR = 365 * 24 * 3600
_MOST_STUDIED_UNASKED = 5000  # items


@blueprint.route("/study", methods=["GET", "POST"])
@requires(Right.READ)
def study() -> ResponseReturnValue:
    return _page(Choices(_arguments()))


@blueprint.route("/study.json", methods=["GET", "POST"])
@requires(Right.READ)
def document() -> ResponseReturnValue:
    try:
        return answers.answer(run(_arguments()).document)
    except Refusal as refusal:
        return answers.refused(refusal)


@blueprint.route("/study/lives.csv", methods=["GET", "POST"])
@requires(Right.READ)
def lives() -> ResponseReturnValue:
    choices = Choices(_arguments())
    choices.check()
    source, text = choices.subject.source(choices.form), io.StringIO()
    write_lives(source.table(), text)
    # Excel reads accents rightly only behind a byte-order mark.
    response = Response(text.getvalue().encode("utf-8-sig"), mimetype="text/csv")
    words = ["lives", choices.subject.identity.get("class"), source.scope.unit.code]
    name = secure_filename("-".join(filter(None, words)) + ".csv")
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response


@blueprint.get("/study/size")
@requires(Right.READ)
def size() -> ResponseReturnValue:
    """For the form to show while it is being filled in."""
    choices = Choices(request.args)
    return {"text": _size(choices) if choices.form.validate() else ""}


@blueprint.route("/study/data", methods=["GET", "POST"])
@requires(Right.READ)
def data() -> ResponseReturnValue:
    form = DataForm()
    if form.validate_on_submit():
        try:
            choices = Choices(MultiDict(form.arguments(request.args.get("question", ""))))
        except Refusal as refusal:
            form.form_errors += map(without_flags, str(refusal).splitlines())
        else:
            addresses = Addresses(choices)
            if addresses.fit_in_a_url:
                return redirect(addresses.asking(choices.question.code), 303)
            return _page(choices)
    return form.page("studies/data.html")


@blueprint.get("/study/vega-<release>.js")
@public(needs_user=False)
def chart_library(release: str) -> ResponseReturnValue:
    """The URL names the release, so that a browser may keep the script for good."""
    packed = request.accept_encodings.quality("gzip") > 0
    script = _packed_library() if packed else gzip.decompress(_packed_library())
    response = Response(script, mimetype="text/javascript")
    response.vary.add("Accept-Encoding")
    response.cache_control.max_age = _A_YEAR
    if packed:
        response.content_encoding = "gzip"
    return response


@blueprint.app_template_global()
def chart_library_url() -> str:
    return url_for("studies.chart_library", release=_CHART_LIBRARY_VERSION)


@cache
def _packed_library() -> bytes:
    import vl_convert

    return gzip.compress(vl_convert.javascript_bundle(snippet=None).encode())  # type: ignore[arg-type]


def _arguments() -> Arguments:
    """Only data too long for a URL are posted."""
    return request.form if request.method == "POST" else request.args


def _page(choices: Choices) -> ResponseReturnValue:
    form, layout, matching, no_answer = choices.form, None, "", ""
    if form.validate():
        matching = _size(choices)
        try:
            _wait_to_be_asked(choices)
            layout = choices.run().layout
        except NoAnswer as reason:
            no_answer = str(reason)
        except Refusal as refusal:
            form.report(refusal)
    subject = choices.subject
    sizes = subject.sizes if isinstance(subject, ClassSubject) else class_sizes(read_session())
    return form.page(
        "studies/study.html",
        layout=layout,
        no_answer=no_answer,
        subject=subject,
        question=choices.question,
        questions=QUESTIONS.values(),
        addresses=Addresses(choices),
        matching=matching,
        classes=[(term, sizes[term.id]) for term in catalogue().classes if term.id in sizes],
    )


def _wait_to_be_asked(choices: Choices) -> None:
    """Whoever only opens the page should not sit through a study of a whole large class."""
    subject = choices.subject
    if choices.arguments.keys() - {"lang"} or not isinstance(subject, ClassSubject):
        return
    if subject.sizes.get(subject.item_class.id, 0) > _MOST_STUDIED_UNASKED:
        raise NoAnswer(
            _("A study of this whole class takes a while. Narrow it, or run it as it stands.")
        )


def _size(choices: Choices) -> str:
    subject, form = choices.subject, choices.form
    if not isinstance(subject, ClassSubject):
        return ""
    try:
        with labelling(form.filter_label):
            matching = population_size(read_session(), subject.population(form))
    except Refusal:  # running the study says why
        return _("These choices cannot be counted.")
    total = whole(subject.sizes.get(subject.item_class.id, 0))
    return ngettext(
        "%(num)s item of %(total)s was in service with these choices.",
        "%(num)s items of %(total)s were in service with these choices.",
        matching,
        total=total,
    )

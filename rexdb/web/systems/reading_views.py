"""The list of systems, and one system's prediction, parts and downloads."""

import json
from typing import Any

from flask import Response, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.utils import secure_filename

from rexdb.errors import Refusal
from rexdb.records.models import SavedSystem
from rexdb.records.queries.systems import count_systems, list_systems
from rexdb.records.roles import Right
from rexdb.reports.changes.systems import block_in_words, clock_in_words, group_in_words
from rexdb.reports.systems import as_json, lay_out, system_report
from rexdb.studies.fitted_law import LAW_NAMES
from rexdb.studies.systems import drafts
from rexdb.web.access import requires
from rexdb.web.context import catalogue, read_session
from rexdb.web.forms import integer_argument
from rexdb.web.systems.block_fields import BLOCK_KINDS, shape_of
from rexdb.web.systems.blueprint import blueprint, editable, report_of, system_or_404
from rexdb.web.systems.group_fields import GROUP_KINDS
from rexdb.web.systems.running import TimeForm, asked_options, origins, predicted


@blueprint.context_processor
def _words() -> dict[str, Any]:
    return {
        "block_kinds": BLOCK_KINDS,
        "group_kinds": GROUP_KINDS,
        "law_names": LAW_NAMES,
        "item_classes": lambda: catalogue().classes.active,
        "block_in_words": lambda block: block_in_words(block, catalogue()),
        "clock_in_words": lambda draft: clock_in_words(draft, catalogue()),
        "group_in_words": group_in_words,
        "shape_of": shape_of,
        "group_kind": drafts.kind_of,
    }


@blueprint.get("")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    session, voided = read_session(), "voided" in request.args
    found, paging = list_systems(session, integer_argument("page") or 1, voided=voided)
    voided_count = count_systems(session, voided=True)
    return render_template(
        "systems/index.html", systems=found, paging=paging, voided=voided, voided_count=voided_count
    )


@blueprint.get("/<id:system_id>")
@requires(Right.READ)
def show(system_id: int) -> ResponseReturnValue:
    system = system_or_404(system_id)
    return _predicting("systems/show.html", system, origins=origins(system.definition))


@blueprint.get("/<id:system_id>/edit")
@requires(Right.CURATE)
def edit(system_id: int) -> ResponseReturnValue:
    system = editable(system_id)
    return _predicting("systems/edit.html", system, loose=drafts.loose(system.definition))


@blueprint.get("/<id:system_id>/report")
@requires(Right.READ)
def report(system_id: int) -> ResponseReturnValue:
    system = system_or_404(system_id)
    (result,) = predicted(asked_options(), system.name, system.definition)
    return report_of(system, system_report(result))


@blueprint.get("/<id:system_id>/result.json")
@requires(Right.READ)
def document(system_id: int) -> ResponseReturnValue:
    system = system_or_404(system_id)
    figures = as_json(*predicted(asked_options(), system.name, system.definition))
    text = json.dumps(figures, indent=2, ensure_ascii=False)
    return _attachment(system, text, "application/json", "json")


@blueprint.get("/<id:system_id>/system.toml")
@requires(Right.READ)
def file(system_id: int) -> ResponseReturnValue:
    system = system_or_404(system_id)
    text = drafts.as_toml(system.name, system.definition)
    return _attachment(system, text, "application/toml", "toml")


def _predicting(template: str, system: SavedSystem, **values: Any) -> ResponseReturnValue:
    form, layout, lack = TimeForm(formdata=request.args), None, None
    try:
        options = form.options()
    except Refusal as refusal:
        form.report(refusal)
    else:
        try:
            (result,) = predicted(options, system.name, system.definition)
            layout = lay_out(result)
            values |= {"unit": result.model.unit.label, "times": result.times}
            values["is_timeless"] = result.prediction.is_timeless
        except Refusal as refusal:
            lack = str(refusal)
    return form.page(template, system=system, layout=layout, lack=lack, **values)


def _attachment(system: SavedSystem, text: str, media_type: str, extension: str) -> Response:
    response = Response(text, mimetype=media_type)
    name = secure_filename(system.name)[:100] or "system"
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.{extension}")
    return response

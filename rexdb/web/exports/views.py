from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from rexdb.exchange.blanks import KIND_LABELS, write_blank
from rexdb.exchange.workbook_writing import SHEET_ROWS
from rexdb.i18n import _
from rexdb.records.queries.record_rows import count_rows
from rexdb.records.roles import Right
from rexdb.web.access import requires
from rexdb.web.context import catalogue, read_session
from rexdb.web.exports.downloads import records_file, workbook_file

blueprint = Blueprint("exports", __name__)

_KIND = f"<any({', '.join(map(repr, KIND_LABELS))}):kind>"


@blueprint.get("/export")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    kinds = [
        (kind, _(label), count_rows(read_session(), kind)) for kind, label in KIND_LABELS.items()
    ]
    return render_template(
        "exports/index.html", kinds=kinds, sheet_rows=SHEET_ROWS, classes=catalogue().classes.active
    )


@blueprint.get(f"/export/{_KIND}.<any(csv, xlsx):file_format>")
@requires(Right.READ)
def download(kind: str, file_format: str) -> ResponseReturnValue:
    return records_file(kind, file_format)


@blueprint.get(f"/export/blank/{_KIND}.xlsx")
@requires(Right.READ)
def blank(kind: str) -> ResponseReturnValue:
    """`?class=` keeps the lists and the sheet of one class."""
    class_name = request.args.get("class")
    return workbook_file(
        f"{kind}-blank", lambda stream: write_blank(read_session(), kind, stream, class_name)
    )

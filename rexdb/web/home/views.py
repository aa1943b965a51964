from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.records.roles import Right
from rexdb.reports import fleet as panels
from rexdb.reports.documents import check_format
from rexdb.reports.handbook import make_handbook
from rexdb.studies.fleet import survey_fleet
from rexdb.studies.population import Population
from rexdb.web.access import requires
from rexdb.web.context import current_actor, read_session
from rexdb.web.reports.sending import download

blueprint = Blueprint("home", __name__, static_folder="static", static_url_path="/home/static")


@blueprint.get("/")
@requires(Right.READ)
def index() -> ResponseReturnValue:
    if current_actor().role == "technician":
        return redirect(url_for("scan.start"))
    fleet = survey_fleet(read_session())
    if not fleet.classes:
        return render_template("home/empty.html")
    failing = [each for each in fleet.classes if each.rates.failures]
    return render_template(
        "home/index.html",
        classes=panels.classes_panel(fleet),
        warnings=[
            (each.item_class, note)
            for each in fleet.classes
            for note in each.rates.notes
            if note.warning
        ],
        questions=[(each.item_class, list(panels.questions(each))) for each in failing],
        months=panels.months_panel(fleet) if failing else None,
        paretos=list(panels.pareto_panels(fleet)) if failing else [],
        actors=panels.actors_panel(fleet.bad_actors),
    )


@blueprint.get("/handbook")
@requires(Right.READ)
def handbook() -> ResponseReturnValue:
    format = request.args.get("format", "pdf")
    check_format(format)
    document = make_handbook(read_session(), Population(""), with_lives=format == "xlsx")
    return download(document, format, "handbook")

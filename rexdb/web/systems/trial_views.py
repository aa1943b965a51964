"""What if: both answers side by side, with nothing saved until someone keeps the change."""

from dataclasses import replace
from urllib.parse import urlencode

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.errors import Conflict, Refusal
from rexdb.i18n import _
from rexdb.records.operations.systems import add_system, change_system
from rexdb.records.roles import Right
from rexdb.reports.changes.systems import differences
from rexdb.reports.layout import Column, Table
from rexdb.reports.systems import compare, comparison_report
from rexdb.web.access import requires
from rexdb.web.context import catalogue
from rexdb.web.forms import Form
from rexdb.web.systems.blueprint import blueprint, report_of, system_or_404
from rexdb.web.systems.forms import KeepForm, NameForm
from rexdb.web.systems.running import predicted
from rexdb.web.systems.trials import Trial


@blueprint.get("/<id:system_id>/what-if")
@requires(Right.READ)
def what_if(system_id: int) -> ResponseReturnValue:
    system = system_or_404(system_id)
    trial, layout, lines = Trial(system.definition), None, []
    if trial.is_sent and trial.form.validate():
        try:
            after = trial.after()
            layout = compare(*predicted(trial.form.options(), system.name, trial.before, after))
            lines = list(differences(trial.before, after, catalogue()))
        except Refusal as refusal:
            trial.form.report(refusal)
    values = {"system": system, "trial": trial, "own": trial.own, "query": _query()}
    if layout:
        values["side_by_side"], *others = layout.tables
        layout = replace(layout, tables=others)
    form: Form = trial.form
    return form.page("systems/what_if.html", layout=layout, lines=lines, **values)


@blueprint.get("/<id:system_id>/what-if/report")
@requires(Right.READ)
def what_if_report(system_id: int) -> ResponseReturnValue:
    system = system_or_404(system_id)
    trial = Trial(system.definition)
    both = predicted(trial.form.options(), system.name, trial.before, after := trial.after())
    whole = comparison_report(*both)
    columns = [Column(each, numeric=False) for each in (_("Name"), _("Before"), _("After"))]
    changes = Table(_("What changes"), columns, list(differences(trial.before, after, catalogue())))
    first, *others = whole.parts
    first = replace(first, tables=[*first.tables, changes])
    return report_of(system, replace(whole, parts=[first, *others]))


@blueprint.route("/<id:system_id>/what-if/<any(keep, new):way>", methods=["GET", "POST"])
@requires(Right.CURATE)
def keep(system_id: int, way: str) -> ResponseReturnValue:
    """It takes the what-if page's arguments."""
    system = system_or_404(system_id)
    trial, kept_id = Trial(system.definition), system_id
    after = trial.after()
    if way == "keep":
        form = KeepForm(version=str(system.version))
    else:
        form = NameForm(name=_("%(name)s (copy)", name=system.name))
    if form.validate_on_submit():
        with form.saving("keep a change to a system", done=url_for(".index")) as journal:
            if way == "new":
                kept_id = add_system(journal, form["name"].data, after)
            elif form["version"].data == str(system.version):
                change_system(journal, system_id, system.version, system.name, after)
            else:
                form["version"].data = str(system.version)
                raise Conflict(_("Someone else changed this record after you opened it."))
        if not form.errors:
            flash(_("The system is saved."), "good")
            return redirect(url_for(".show", system_id=kept_id), 303)
    return form.page(
        "systems/confirm.html",
        system=system,
        action=_("Keep this change") if way == "keep" else _("Save as a new system"),
        lines=list(differences(trial.before, after, catalogue())),
        back=f"{url_for('.what_if', system_id=system_id)}?{_query()}",
    )


def _query() -> str:
    return urlencode([pair for pair in request.args.items(multi=True) if pair[0] != "lang"])

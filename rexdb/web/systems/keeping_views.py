"""Making, copying, loading, voiding and restoring a system."""

from pathlib import PurePath

from flask import redirect, request, url_for
from flask.typing import ResponseReturnValue

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.operations.systems import add_system, set_voided
from rexdb.records.roles import Right
from rexdb.studies.systems import drafts
from rexdb.studies.systems.definition import MOST_BYTES, read_toml
from rexdb.web.access import requires
from rexdb.web.editing import ExplainedForm
from rexdb.web.systems import forms
from rexdb.web.systems.blueprint import blueprint, editable, system_or_404


@blueprint.route("/new", methods=["GET", "POST"])
@requires(Right.CURATE)
def add() -> ResponseReturnValue:
    blank = drafts.checked({"unit": "hours"})
    form = forms.with_fields(forms.BlamingByKey, forms.system_fields("", blank))()
    if form.validate_on_submit():
        with form.saving("add a system", done=url_for(".index")) as journal:
            draft = drafts.checked(forms.with_settings(blank, form))
            system_id = add_system(journal, form["name"].data, draft)
        if not form.errors:
            return redirect(url_for(".edit", system_id=system_id), 303)
    return form.page("systems/settings.html", system=None)


@blueprint.route("/<id:system_id>/settings", methods=["GET", "POST"])
@requires(Right.CURATE)
def settings(system_id: int) -> ResponseReturnValue:
    system = editable(system_id)
    fields = forms.system_fields(system.name, system.definition)
    form = forms.with_fields(forms.PartForm, fields)(system)
    if form.saved(lambda draft: forms.with_settings(draft, form), renaming=True):
        return redirect(url_for(".edit", system_id=system_id), 303)
    return form.page("systems/settings.html", system=system)


@blueprint.route("/upload", methods=["GET", "POST"])
@requires(Right.CURATE)
def upload() -> ResponseReturnValue:
    form = forms.UploadForm()
    if form.validate_on_submit():
        with form.saving("load a system", done=url_for(".index")) as journal:
            if not (file := request.files.get("file")):
                raise Invalid("file", _("Choose a file."))
            mapping = read_toml(file.read(MOST_BYTES + 1))
            draft = drafts.checked(mapping)
            name = form.values("name")["name"] or mapping.get("name")
            system_id = add_system(journal, str(name or PurePath(file.filename or "").stem), draft)
        if not form.errors:
            return redirect(url_for(".show", system_id=system_id), 303)
    return form.page("systems/upload.html")


@blueprint.route("/<id:system_id>/copy", methods=["GET", "POST"])
@requires(Right.CURATE)
def copy(system_id: int) -> ResponseReturnValue:
    system = system_or_404(system_id)
    form = forms.NameForm(name=_("%(name)s (copy)", name=system.name))
    if form.validate_on_submit():
        with form.saving("copy a system", done=url_for(".index")) as journal:
            made = add_system(journal, form.name.data or "", system.definition)
        if not form.errors:
            return redirect(url_for(".edit", system_id=made), 303)
    return form.page("systems/confirm.html", system=system, action=_("Copy the system"))


@blueprint.route("/<id:system_id>/void", methods=["GET", "POST"])
@requires(Right.CURATE)
def void(system_id: int) -> ResponseReturnValue:
    return _voiding(system_id, True)


@blueprint.route("/<id:system_id>/restore", methods=["GET", "POST"])
@requires(Right.CURATE)
def restore(system_id: int) -> ResponseReturnValue:
    return _voiding(system_id, False)


def _voiding(system_id: int, voided: bool) -> ResponseReturnValue:
    system, form = system_or_404(system_id), ExplainedForm()
    back = url_for(".show", system_id=system_id)
    if form.validate_on_submit():
        with form.saving("void a system" if voided else "restore a system", done=back) as journal:
            set_voided(journal, system_id, voided)
        if not form.errors:
            return redirect(back, 303)
    action = _("Void the system") if voided else _("Restore the system")
    said = _("A voided system leaves the list, but is never erased, and can be restored.")
    return form.page("systems/confirm.html", system=system, action=action, said=said)

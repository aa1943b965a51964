"""Classes, sheets and code lists. Every administrator reads them; one of all sites edits them."""

from flask import abort, request
from flask.typing import ResponseReturnValue

from rexdb.i18n import _
from rexdb.records.models import Attribute, Code, EquipmentClass, Indicator
from rexdb.records.models.catalogue import CLASS_LISTS, SHARED_LISTS
from rexdb.records.operations.catalogue import NEW, CatalogueEditor, require_every_site
from rexdb.records.roles import Right
from rexdb.web.access import requires
from rexdb.web.context import catalogue, current_actor
from rexdb.web.forms import integer_argument
from rexdb.web.setup.blueprint import blueprint, record_or_404, saved
from rexdb.web.setup.entry_forms import NewEntryForm, edit_entry_form, new_entry_form
from rexdb.web.setup.lists import Entry, EntryList
from rexdb.web.setup.wording import ATTRIBUTE_KIND_NAMES

_FORM = ["GET", "POST"]
_OF_A_CLASS = ", ".join([*CLASS_LISTS, "indicator"])


@blueprint.route("/classes", methods=_FORM)
@requires(Right.ADMINISTER)
def classes() -> ResponseReturnValue:
    return _list_page(EntryList("class"))


@blueprint.route("/classes/<id:class_id>", methods=_FORM)
@requires(Right.ADMINISTER)
def sheet(class_id: int) -> ResponseReturnValue:
    return _list_page(EntryList("attribute", record_or_404(EquipmentClass, class_id).id))


@blueprint.route(f"/classes/<id:class_id>/<any({_OF_A_CLASS}):kind>s", methods=_FORM)
@requires(Right.ADMINISTER)
def class_list(class_id: int, kind: str) -> ResponseReturnValue:
    return _list_page(EntryList(kind, record_or_404(EquipmentClass, class_id).id))


@blueprint.route("/attributes/<id:attribute_id>/codes", methods=_FORM)
@requires(Right.ADMINISTER)
def attribute_codes(attribute_id: int) -> ResponseReturnValue:
    if record_or_404(Attribute, attribute_id).kind != "code":
        abort(404)
    return _list_page(EntryList("value", attribute_id))


@blueprint.route(f"/lists/<any({', '.join(SHARED_LISTS)}):kind>s", methods=_FORM)
@requires(Right.ADMINISTER)
def shared_list(kind: str) -> ResponseReturnValue:
    return _list_page(EntryList(kind))


@blueprint.route("/classes/<id:class_id>/edit", methods=_FORM)
@requires(Right.ADMINISTER)
def edit_class(class_id: int) -> ResponseReturnValue:
    return _edit_page(record_or_404(EquipmentClass, class_id))


@blueprint.route("/attributes/<id:attribute_id>", methods=_FORM)
@requires(Right.ADMINISTER)
def edit_attribute(attribute_id: int) -> ResponseReturnValue:
    return _edit_page(record_or_404(Attribute, attribute_id))


@blueprint.route("/codes/<id:code_id>", methods=_FORM)
@requires(Right.ADMINISTER)
def edit_code(code_id: int) -> ResponseReturnValue:
    return _edit_page(record_or_404(Code, code_id))


@blueprint.route("/indicators/<id:indicator_id>", methods=_FORM)
@requires(Right.ADMINISTER)
def edit_indicator(indicator_id: int) -> ResponseReturnValue:
    return _edit_page(record_or_404(Indicator, indicator_id))


def _list_page(entries: EntryList) -> ResponseReturnValue:
    """The list, beside the form that adds to it: codes are typed by the dozen."""
    form = new_entry_form(entries)
    if request.method == "POST":
        require_every_site(current_actor())
    if form.validate_on_submit():
        with form.saving("add to the catalogue", entries.url()) as journal:
            following = _add(CatalogueEditor(journal), entries, form)
        if not form.errors:
            return saved(_("%(code)s was added.", **form.values("code")), following)
    page = entries.page(integer_argument("page") or 1)
    return form.page(
        "setup/list.html",
        entries=entries,
        page=page,
        uses=entries.uses([term.id for term in page.rows]),
        kind_names=ATTRIBUTE_KIND_NAMES,
        list_of=EntryList,
    )


def _add(editor: CatalogueEditor, entries: EntryList, form: NewEntryForm) -> str:
    """Add the entry, and give the address of what is to be filled in next."""
    entry_id = entries.save(editor, form.values("code")["code"] or "", form.columns(), NEW)
    if entries.kind == "class":
        if form.like.data:
            editor.copy_class(catalogue().classes[form.like.data], entry_id)
        editor.complete_modes(entry_id)
        return EntryList("attribute", entry_id).url()
    if entries.kind == "attribute" and form.kind.data == "code":
        return EntryList("value", entry_id).url()
    return entries.url(showing=entry_id)


def _edit_page(entry: Entry) -> ResponseReturnValue:
    require_every_site(current_actor())
    entries, form = EntryList.holding(entry), edit_entry_form(entry)
    done = entries.url(showing=entry.id)
    if form.validate_on_submit():
        values = form.columns()
        with form.saving("edit the catalogue", done) as journal:
            entries.save(CatalogueEditor(journal), entry.code, values, form.version)
        if not form.errors:
            return saved(_outcome(entry, values.get("retired", entry.retired)), done)
    return form.page(
        "setup/entry.html",
        entries=entries,
        entry=entry,
        term=entries.terms[entry.code],
        uses=entries.uses([entry.id])[entry.id],
        done=done,
    )


def _outcome(entry: Entry, retired: bool) -> str:
    if retired == entry.retired:
        return _("The changes were saved.")
    if retired:
        return _("%(code)s is retired. Its records keep it.", code=entry.code)
    return _("%(code)s is back in the forms.", code=entry.code)

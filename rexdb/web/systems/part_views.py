"""Adding, changing and removing blocks and groups. Their names travel in the query string."""

from itertools import islice
from typing import Any

from flask import abort, redirect, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import IntegerField, SelectField, StringField
from wtforms.validators import NumberRange, Optional

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.models import SavedSystem
from rexdb.records.roles import Right
from rexdb.reports.changes.systems import differences
from rexdb.stats.systems.structure import MOST_BLOCKS
from rexdb.studies.systems import drafts
from rexdb.studies.systems.drafts import Draft, Part
from rexdb.text import tidy
from rexdb.web.access import requires
from rexdb.web.context import catalogue
from rexdb.web.forms import required
from rexdb.web.systems.block_fields import BlockFields
from rexdb.web.systems.blueprint import blueprint, editable
from rexdb.web.systems.forms import Fields, PartForm, filled, listed, with_fields
from rexdb.web.systems.group_fields import GroupFields


@blueprint.route("/<id:system_id>/block", methods=["GET", "POST"])
@requires(Right.CURATE)
def block(system_id: int) -> ResponseReturnValue:
    system = editable(system_id)
    old, present = _asked(system, "blocks")
    own = BlockFields(system.definition, present, request.args)
    fields = _naming(old, present) | own.fields()
    if "of" not in request.args:
        fields |= _several() | _placing(system.definition)
    form = _form(system, fields, old)

    def change(draft: Draft) -> Draft:
        part = own.read(form) | filled(**form.values("label"))
        if "count" in form:
            return drafts.with_top(draft, _added(draft, form, part))
        return drafts.with_top(draft, drafts.put(draft, "blocks", _name(form, old), part, old))

    if form.saved(change):
        return redirect(url_for(".edit", system_id=system_id), 303)
    return form.page("systems/block.html", system=system, old=old, own=own)


@blueprint.route("/<id:system_id>/group", methods=["GET", "POST"])
@requires(Right.CURATE)
def group(system_id: int) -> ResponseReturnValue:
    system = editable(system_id)
    old, present = _asked(system, "groups")
    own = GroupFields(system.definition, old, request.args.get("kind"))
    fields = _naming(old, present) | own.fields(request.form)
    form = _form(system, fields | ({} if old else _placing(system.definition)), old)

    def change(draft: Draft) -> Draft:
        name = _name(form, old)
        part = own.read(form, name) | filled(**form.values("label"))
        changed = drafts.put(draft, "groups", name, part, old)
        if "within" in form and (holder := form["within"].data):
            if drafts.around(draft, holder) & set(drafts.members_of(part)):
                text = _("“%(name)s” would contain itself. Choose another group.", name=holder)
                raise Invalid("within", text)
            changed = drafts.joined(changed, holder, [name])
        return drafts.with_top(draft, changed)

    if form.saved(change):
        return redirect(url_for(".edit", system_id=system_id), 303)
    return form.page("systems/group.html", system=system, old=old, own=own)


@blueprint.route("/<id:system_id>/remove", methods=["GET", "POST"])
@requires(Right.CURATE)
def remove(system_id: int) -> ResponseReturnValue:
    system, name = editable(system_id), request.args.get("of", "")
    back, before = url_for(".edit", system_id=system_id), system.definition
    if name not in drafts.names_in(before):
        return redirect(back, 303)
    form, after = PartForm(system), drafts.with_top(before, drafts.without(before, name))
    if form.saved(lambda _draft: after):
        return redirect(back, 303)
    lines = list(differences(before, after, catalogue()))
    return form.page(
        "systems/confirm.html",
        system=system,
        action=_("Take out “%(name)s”", name=name),
        lines=lines,
        back=back,
    )


def _asked(system: SavedSystem, table: str) -> tuple[str | None, Part]:
    name = request.args.get("of")
    if name in system.definition[table]:
        return name, system.definition[table][name]
    if name is not None and request.method != "POST":
        abort(404)
    return None, {}


def _form(system: SavedSystem, fields: Fields, old: str | None) -> PartForm:
    form = with_fields(PartForm, fields)(system)
    form.is_gone = old is None and "of" in request.args
    return form


def _name(form: PartForm, old: str | None) -> str:
    name = tidy(form["name"].data)
    return old if old and tidy(old) == name else name


def _naming(old: str | None, present: Part) -> Fields:
    hint = _("Shown in the results instead of the name.")
    return {
        "name": StringField(_("Name"), [required()], default=old),
        "label": StringField(_("Label"), default=present.get("label"), description=hint),
    }


def _several() -> Fields:
    within = [Optional(), NumberRange(1, MOST_BLOCKS)]
    numbered = _("Like blocks are numbered: Pump 1, Pump 2.")
    joined = _("This joins them in a group. Leave it empty to group them later.")
    return {
        "count": IntegerField(_("How many"), within, default=1, description=numbered),
        "k": IntegerField(_("How many must work"), within, description=joined),
    }


def _placing(draft: Draft) -> Fields:
    holders = [name for name, group in draft["groups"].items() if "links" not in group]
    offered = listed(holders, _("None yet"))
    within = SelectField(_("Put it in the group"), choices=offered, default="")
    return {"within": within} if holders else {}


def _added(draft: Draft, form: Any, part: Part) -> Draft:
    name, count, k = _name(form, None), form.count.data or 1, form.k.data
    drafts.checked({"blocks": {name: part}})  # so that a fault names what was typed
    if k and k > count:
        raise Invalid("k", _("This cannot be more than the number of blocks, %(n)s.", n=count))
    if count > 1 and "position" in part:
        raise Invalid("count", _("A position holds one item. Add each position by its own tag."))
    names = list(islice(drafts.numbered(draft, name), count)) if count > 1 else [name]
    for each in names:
        draft = drafts.put(draft, "blocks", each, part)
    if k and count > 1:
        kind = {count: "series", 1: "parallel"}.get(k)
        joint: Part = {kind: names} if kind else {"k": k, "of": names}
        names = [drafts.free_name(draft, _("%(name)s group", name=name))]
        draft = drafts.put(draft, "groups", names[0], joint)
    holder = form.within.data if "within" in form else None
    return drafts.joined(draft, holder, names) if holder else draft

"""The forms for an entry of the catalogue: a class, an attribute or a code."""

from typing import Any, TypeVar

from wtforms import BooleanField, Field, SelectChoice, SelectField, StringField

from rexdb.i18n import _
from rexdb.records.campaign_terms import PATH_MODELS
from rexdb.records.operations.catalogue import is_always_needed
from rexdb.records.terms import Term
from rexdb.web.context import catalogue
from rexdb.web.editing import EditForm
from rexdb.web.fields import NumberField
from rexdb.web.forms import Form, optional_choices, required
from rexdb.web.language import lazy_gettext
from rexdb.web.setup.lists import Entry, EntryList
from rexdb.web.setup.wording import ATTRIBUTE_KIND_NAMES

_COLUMNS = (
    "label_en",
    "label_fr",
    "kind",
    "unit",
    "threshold",
    "falls",
    "path",
    "part",
    "on_demand",
    "retired",
)
# The fields that only some kinds of entry have.
_ONLY_FOR = {
    "kind": ["attribute"],
    "unit": ["attribute", "indicator"],
    "on_demand": ["mode"],
    "like": ["class"],
    **{name: ["indicator"] for name in ("threshold", "falls", "path", "part")},
}


class _EntryForm(Form):
    label_en = StringField(lazy_gettext("Label in English"))
    label_fr = StringField(
        lazy_gettext("Label in French"),
        description=lazy_gettext("Where one label is empty, the other is shown."),
    )
    kind = SelectField(
        lazy_gettext("Kind of answer"),
        choices=lambda: [
            SelectChoice(code, _(name)) for code, name in ATTRIBUTE_KIND_NAMES.items()
        ],
        default="code",
    )
    unit = StringField(
        lazy_gettext("Unit"),
        description=lazy_gettext("For a number, such as kW. Changing it converts no value."),
    )
    threshold = NumberField(
        lazy_gettext("Threshold"),
        description=lazy_gettext("The value at which the item counts as failed, if you know it."),
    )
    falls = BooleanField(
        lazy_gettext("Falls to the threshold"),
        description=lazy_gettext("Tick it for a thickness. Leave it for a vibration, which rises."),
    )
    path = SelectField(
        lazy_gettext("Path model"),
        choices=lambda: [SelectChoice(term.code, term.label) for term in PATH_MODELS],
        default="linear",
    )
    part = SelectField(
        lazy_gettext("Part"),
        description=lazy_gettext("The part whose wear it shows. Empty means the whole item."),
        default="",
    )
    on_demand = BooleanField(
        lazy_gettext("On demand"),
        description=lazy_gettext("It shows only when the item is asked to start, stop or move."),
    )

    @property
    def controls(self) -> list[Field]:
        return [self[name] for name in ("code", *_COLUMNS, "like") if name in self]

    def columns(self) -> dict[str, Any]:
        return self.values(*(name for name in _COLUMNS if name in self))


class NewEntryForm(_EntryForm):
    code = StringField(
        lazy_gettext("Code"),
        [required()],
        description=lazy_gettext("Files and commands use it, so it cannot change later."),
    )
    like = SelectField(
        lazy_gettext("Copy the sheet, modes and parts of"),
        choices=lambda: optional_choices(catalogue().classes.active),
        default="",
    )


class EditEntryForm(_EntryForm, EditForm):
    retired = BooleanField(
        lazy_gettext("Retired"),
        description=lazy_gettext(
            "Forms no longer offer it, but it stays on its records and in studies. Untick this "
            "to bring it back."
        ),
    )


def new_entry_form(entries: EntryList) -> NewEntryForm:
    form = _without(NewEntryForm, _foreign_fields(entries.kind))()
    _offer_parts(form, entries)
    return form


def edit_entry_form(entry: Entry) -> EditEntryForm:
    entries = EntryList.holding(entry)
    list_kind = entries.kind
    fixed = ["retired"] if is_always_needed(list_kind, entry.code) else []
    part = entries.terms[entry.code].part if list_kind == "indicator" else None
    form_class = _without(EditEntryForm, _foreign_fields(list_kind) + fixed)
    form = form_class(record=entry, obj=entry, part=part.code if part else "")
    _offer_parts(form, entries, part)
    return form


def _offer_parts(form: _EntryForm, entries: EntryList, chosen: Term | None = None) -> None:
    if "part" in form and (item_class := entries.item_class):
        parts = [term for term in item_class.parts if not term.retired or term is chosen]
        form.part.choices = optional_choices(parts)


def _foreign_fields(list_kind: str) -> list[str]:
    return [name for name, kinds in _ONLY_FOR.items() if list_kind not in kinds]


F = TypeVar("F", bound=Form)


def _without(base: type[F], names: list[str]) -> type[F]:
    return type(base.__name__, (base,), dict.fromkeys(names))

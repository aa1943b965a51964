"""The forms of a system as a whole, and the base of those that change a part of it."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from flask import url_for
from wtforms import Field, FileField, HiddenField, SelectChoice, SelectField, StringField

from rexdb.i18n import _
from rexdb.records.models import SavedSystem
from rexdb.records.operations.systems import change_system
from rexdb.studies.systems import drafts
from rexdb.studies.systems.drafts import Draft
from rexdb.web.editing import EditForm, ExplainedForm
from rexdb.web.fields import NumberField
from rexdb.web.forms import Form, required
from rexdb.web.language import lazy_gettext
from rexdb.web.systems.clocks import clock_code, clock_field, clock_keys

Fields = dict[str, Any]
F = TypeVar("F", bound=Form)


class BlamingByKey(Form):
    def blamed(self, name: str) -> Field | None:
        """A fault names its place in the file, such as blocks.a.shape."""
        key = name.rpartition(".")[2]
        key = {"age": "used", "from": "start", "distribution": "fitted"}.get(key, key)
        return super().blamed(f"where.{name}") or super().blamed(key)


class PartForm(BlamingByKey, EditForm):
    """It changes one part of the system as it now stands, so a colleague's other changes stay."""

    is_gone = False  # the part was renamed or removed while this form was open

    def __init__(self, system: SavedSystem, **options: Any) -> None:
        super().__init__(record=system, **options)
        self.system = system

    def validate(self, extra_validators: Any = None) -> bool:
        if not self.is_gone:
            return super().validate(extra_validators)
        was_told = self._starting_point()[0] == self.version
        self._start_from_present()
        valid = super().validate(extra_validators)
        if not was_told:
            self.form_errors.append(
                _("Someone renamed or removed this while you were editing. Save again to add it.")
            )
        return valid and was_told

    def saved(self, change: Callable[[Draft], Draft], renaming: bool = False) -> bool:
        if not self.validate_on_submit():
            return False
        system = self.system
        done = url_for(".edit", system_id=system.id)
        with self.saving("change a system", done=done) as journal:
            draft = drafts.checked(change(system.definition))
            name = self["name"].data if renaming else system.name
            change_system(journal, system.id, self.version, name, draft)
        return not self.errors


class NameForm(ExplainedForm):
    name = StringField(lazy_gettext("Name"), [required()])


class KeepForm(ExplainedForm):
    version = HiddenField()


class UploadForm(Form):
    file = FileField(lazy_gettext("System file (TOML)"))
    name = StringField(
        lazy_gettext("Name"), description=lazy_gettext("If empty, the name in the file.")
    )

    def blamed(self, name: str) -> Field | None:
        return self.name if name == "name" else self.file


def with_fields(base: type[F], fields: Fields) -> type[F]:
    return type(base.__name__, (base,), fields)


def listed(names: Iterable[str], blank: str | None = None) -> list[SelectChoice]:
    own = [SelectChoice(name, name) for name in dict.fromkeys(names)]
    return [SelectChoice("", blank), *own] if blank else own


def filled(**values: Any) -> dict[str, Any]:
    """Less what was left empty."""
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}


def system_fields(name: str, draft: Draft) -> Fields:
    fields: Fields = {
        "name": StringField(_("Name"), [required()], default=name),
        "clock": clock_field(_("Time is counted in"), clock_code(draft), _("As in its blocks")),
        "mission": NumberField(
            _("Mission time"),
            default=draft.get("mission"),
            description=_("How long it must work, in that unit. A year has 8,760 hours."),
        ),
    }
    if names := [*draft["groups"], *draft["blocks"]]:
        top = draft.get("top", "")
        offered = listed([*names, *filter(None, [top])], "—")
        fields["top"] = SelectField(_("The whole system"), choices=offered, default=top)
    return fields


def with_settings(draft: Draft, form: Form) -> Draft:
    top = form["top"].data if "top" in form else None
    own = filled(top=top, **clock_keys(form["clock"].data), mission=form["mission"].data)
    return own | {table: draft[table] for table in drafts.TABLES}

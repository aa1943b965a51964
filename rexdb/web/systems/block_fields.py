"""The fields of each kind of block, for the editor and for trying a change."""

from collections.abc import Mapping
from typing import Any

from flask import abort
from sqlalchemy import select
from wtforms import SelectChoice, SelectField, StringField

from rexdb.i18n import N_, _
from rexdb.records.models import SavedStudy
from rexdb.reports.changes.systems import key_label
from rexdb.stats.systems import PARAMETERS
from rexdb.studies.choices import site_names
from rexdb.studies.fitted_law import LAW_NAMES
from rexdb.studies.systems.blocks import read_block
from rexdb.studies.systems.drafts import Draft, Part
from rexdb.studies.systems.entries import Entries
from rexdb.web.context import read_session
from rexdb.web.fields import NumberField
from rexdb.web.forms import required
from rexdb.web.systems.clocks import clock_code, clock_field, clock_keys
from rexdb.web.systems.forms import Fields, filled, listed
from rexdb.web.systems.population_fields import PopulationFields

BLOCK_KINDS = {
    "population": (N_("Population"), N_("Fitted to the records of like equipment")),
    "position": (N_("Position"), N_("The item installed there, at its present age")),
    "study": (N_("Saved study"), N_("The population of a saved study")),
    "rate": (N_("Constant rate"), N_("From a handbook or a maker")),
    "law": (N_("Law"), N_("Weibull or another, with its parameters")),
    "fixed": (N_("Fixed reliability"), N_("The same at any time")),
}


def shape_of(block: Part) -> dict[str, str]:
    """The arguments that choose the form of this block."""
    read = read_block(Entries(block))
    law = read.distribution if read.kind == "law" else None
    return filled(kind=read.kind, law=law, **{"class": block.get("population", {}).get("class")})


class BlockFields:
    """`asked` may name another `kind`, `class` or `law` than those of the `present` block."""

    def __init__(self, draft: Draft, present: Part, asked: Mapping[str, str]) -> None:
        own = shape_of(present) if present else {}
        shape = {name: asked[name] for name in ("kind", "class", "law") if name in asked}
        shape = shape if "kind" in shape else own | shape
        self.kind, self._present = shape.get("kind", "population"), present
        self.law = shape.get("law", "weibull") if self.kind == "law" else None
        if self.kind not in BLOCK_KINDS or self.law not in (None, *PARAMETERS):
            abort(404)
        self.parameters = PARAMETERS[self.law] if self.law else ()
        self._was_fitted = own.get("kind") in ("population", "position", "study")
        self.population = None
        if self.kind in ("population", "position"):
            self.population = PopulationFields(
                present.get("population", {}),
                shape.get("class", ""),
                "hours" if self._was_fitted else clock_code(draft) or "hours",
                optional=self.kind == "position",
            )

    @property
    def shape(self) -> dict[str, str]:
        class_code = self.population and self.population.class_code
        return filled(kind=self.kind, law=self.law, **{"class": class_code})

    def fields(self) -> Fields:
        if self.kind == "fixed":
            return {
                "reliability": self._number("reliability", _("From 0 to 1, such as 0.99."), True)
            }
        fields: Fields = {name: self._number(name, needed=True) for name in self.parameters}
        if self.kind == "rate":
            hint = _("Failures per unit of time, such as 0.0001 or 1e-4.")
            fields["rate"] = self._number("rate", hint, True)
        if self.kind in ("rate", "law"):
            fields["clock"] = clock_field(
                _("Age in"), clock_code(self._present), _("As the system")
            )
        else:
            fields |= self._of_the_records()
        if self.kind != "position":
            fields["used"] = self._number("age", _("In its own unit of age. Empty for a new item."))
        duty = _("The share of the time that it runs, from 0 to 1. It converts running hours.")
        repair = _("Give it for every block to get the availability.")
        fields["duty"] = self._number("duty", duty)
        fields["repair_hours"] = self._number("repair_hours", repair)
        return fields | (self.population.fields() if self.population else {})

    def read(self, form: Any) -> Part:
        plain = ("reliability", "rate", "duty", "repair_hours", "position", *self.parameters)
        block = {"distribution": form.fitted.data if "fitted" in form else self.law}
        block |= form.values(*(name for name in plain if name in form))
        if self.kind == "study":
            typed = form.study.data
            block["study"] = int(typed[1:]) if typed.startswith("#") else typed[1:]
        if self.kind == "position":
            block["site"] = form.place.data
        if self.population:
            block["population"] = self.population.read(form)
        block |= clock_keys(form.clock.data) if "clock" in form else {}
        return filled(**block, age=form.used.data if "used" in form else None)

    def _of_the_records(self) -> Fields:
        present = self._present
        law = present.get("distribution", "").strip().lower() if self._was_fitted else ""
        usual = _("That of the study") if self.kind == "study" else _("The usual: Weibull")
        laws = [SelectChoice("", usual), *(SelectChoice(c, _(n)) for c, n in LAW_NAMES.items())]
        fields: Fields = {"fitted": SelectField(_("Law"), choices=laws, default=law)}
        if self.kind == "position":
            tag, site = present.get("position"), present.get("site", "")
            sites = listed([*site_names(read_session()), *filter(None, [site])], "—")
            hint = _("Needed only if several sites have this tag.")
            fields["position"] = StringField(_("Tag"), [required()], default=tag)
            fields["place"] = SelectField(_("Site"), choices=sites, default=site, description=hint)
        if self.kind == "study":
            fields["study"] = _study_field(present.get("study"))
        return fields

    def _number(self, key: str, hint: str = "", needed: bool = False) -> NumberField:
        checks = [required()] if needed else []
        return NumberField(key_label(key), checks, default=self._present.get(key), description=hint)


def _study_field(present: int | str | None) -> SelectField:
    """A study's name may be all digits, so a mark tells a number from a name."""
    standing = select(SavedStudy).where(~SavedStudy.voided).order_by(SavedStudy.id.desc())
    offered = {"": "—"} | {f"#{it.id}": it.name for it in read_session().scalars(standing)}
    chosen = "" if not present else f"#{present}" if isinstance(present, int) else f"={present}"
    offered.setdefault(chosen, str(present))
    choices = [SelectChoice(*pair) for pair in offered.items()]
    return SelectField(_("Saved study"), [required()], choices=choices, default=chosen)

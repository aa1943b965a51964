"""One change to a system, which a URL holds whole: another block, or a spare for it."""

from typing import Any

from flask import abort, request
from wtforms import SelectChoice, SelectField

from rexdb.errors import Invalid
from rexdb.i18n import N_, _
from rexdb.studies.systems import drafts
from rexdb.studies.systems.drafts import Draft
from rexdb.studies.systems.spares import with_spare
from rexdb.web.context import read_session
from rexdb.web.systems.block_fields import BlockFields
from rexdb.web.systems.forms import Fields, filled, with_fields
from rexdb.web.systems.group_fields import switch_field
from rexdb.web.systems.running import TimeForm

WAYS = {
    "vote": (N_("Running, in its group"), N_("Two out of three becomes two out of four")),
    "parallel": (N_("Running, beside it"), N_("In parallel with this block alone")),
    "cold": (N_("Cold"), N_("It waits without ageing, and takes over from this block")),
}


class Trial:
    """`of` names the block, `change` is "spare" or "block", and `try` marks a sent form."""

    def __init__(self, draft: Draft) -> None:
        asked = request.args
        self.before, self.name, self.is_sent = draft, asked.get("of", ""), "try" in asked
        if self.name not in draft["blocks"]:
            abort(404)
        self._block = draft["blocks"][self.name]
        self.own = (
            None if asked.get("change") == "spare" else BlockFields(draft, self._block, asked)
        )
        fields = self.own.fields() if self.own else self._spare_fields()
        sent = asked if self.is_sent else None
        self.form: Any = with_fields(TimeForm, fields)(formdata=sent, at=asked.get("at"))

    @property
    def address(self) -> dict[str, str]:
        """What the form must send besides its fields."""
        return {"of": self.name} | (self.own.shape if self.own else {"change": "spare"})

    @property
    def hints(self) -> dict[str, str]:
        return {way: _(hint) for way, (_name, hint) in WAYS.items()}

    def after(self) -> Draft:
        form = self.form
        if not form.validate():
            control = next(control for control in form if control.errors)
            said = _("%(name)s: %(cause)s", name=control.label.text, cause=control.errors[0])
            raise Invalid(control.name, said)
        if self.own is None:
            spared = with_spare(
                read_session(), self.before, self.name, form.how.data, form.switch.data
            )
            return drafts.checked(spared)
        block = self.own.read(form) | filled(label=self._block.get("label"))
        return drafts.checked(drafts.put(self.before, "blocks", self.name, block, self.name))

    def _spare_fields(self) -> Fields:
        groups = self.before["groups"].values()
        votes = any(self.name in group.get("of", group.get("parallel", ())) for group in groups)
        waits = any(self.name in group.get("standby", ()) for group in groups)
        ways = [
            SelectChoice(way, _(words[0])) for way, words in WAYS.items() if votes or way != "vote"
        ]
        usual = "cold" if waits else ways[0].value
        own = next((g.get("switch") for g in groups if self.name in g.get("standby", ())), None)
        how = SelectField(_("The spare is"), choices=ways, default=usual)
        return {"how": how, "switch": switch_field(own)}

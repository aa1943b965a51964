"""The fields of each kind of group."""

from itertools import zip_longest
from typing import Any

from flask import abort
from wtforms import SelectChoice, SelectField, SelectMultipleField, StringField

from rexdb.errors import Invalid
from rexdb.i18n import N_, _
from rexdb.stats.systems import IN, OUT, BadStructure, Flaw
from rexdb.stats.systems.groups import check_group
from rexdb.studies.systems import drafts
from rexdb.studies.systems.definition import read_group
from rexdb.studies.systems.drafts import Draft, Part
from rexdb.studies.systems.entries import Entries, in_group
from rexdb.studies.systems.flaws import in_words
from rexdb.web.fields import NumberField
from rexdb.web.forms import required
from rexdb.web.systems.forms import Fields, filled, listed

GROUP_KINDS = {
    "series": (N_("Series"), N_("Every member must work")),
    "parallel": (N_("Parallel"), N_("One member is enough")),
    "of": (N_("k out of n"), N_("So many members must work")),
    "standby": (N_("Cold standby"), N_("One runs, and the others wait their turn")),
    "links": (N_("Network"), N_("Any links from in to out, such as a bridge")),
}
_MOST_OPTIONS = 20_000  # on one page; past that, names are typed


class GroupFields:
    def __init__(self, draft: Draft, name: str | None, kind: str | None) -> None:
        self._present: Part = draft["groups"].get(name, {})
        self.kind = kind or (drafts.kind_of(self._present) if self._present else "series")
        if self.kind not in GROUP_KINDS:
            abort(404)
        self._members = drafts.members_of(self._present) if self._present else []
        loops = drafts.around(draft, name) if name else set()
        self.loose = [each for each in drafts.loose(draft) if each not in loops]
        others = [each for each in drafts.names_in(draft) if each not in loops]
        self._offered = list(dict.fromkeys([*self._members, *self.loose, *others]))
        self.rows = 0
        self.hints = {} if name else dict.fromkeys(self.loose, _("In no group"))

    def fields(self, sent: Any) -> Fields:
        """`sent` may have more rows than the group would now be given."""
        if self.kind == "links":
            links = self._present.get("links", [])
            self._count_rows(max(len(links) + 6, 10), sent, "start")
            fields: Fields = {}
            for row, link in zip_longest(range(1, self.rows + 1), links, fillvalue=("", "")):
                start, end = _("Link %(n)s, from", n=row), _("Link %(n)s, to", n=row)
                fields[f"start{row}"] = self._member(start, link[0], IN)
                fields[f"end{row}"] = self._member(end, link[1], OUT)
            return fields
        if self.kind == "standby":
            self._count_rows(len(self._members) + 4, sent, "member")
            fields = {}
            for row, name in enumerate([*self._members, *[""] * (self.rows - len(self._members))]):
                label = _("Spare %(n)s", n=row) if row else _("Runs first")
                fields[f"member{row}"] = self._member(label, name)
            return fields | {"switch": switch_field(self._present.get("switch"))}
        offered = listed(self._offered)
        fields = {
            "members": SelectMultipleField(_("Members"), choices=offered, default=self._members)
        }
        if self.kind == "of":
            k = self._present.get("k")
            fields["k"] = NumberField(_("How many must work"), [required()], default=k)
        return fields

    def read(self, form: Any, name: str) -> Part:
        if self.kind == "links":
            group: Part = {"links": self._links(form, name)}
        elif self.kind == "standby":
            members = [each for row in range(self.rows) if (each := form[f"member{row}"].data)]
            group = {"standby": members} | filled(switch=form.switch.data)
        else:
            ticked = dict.fromkeys(form.members.data or ())
            kept = [each for each in self._members if each in ticked]
            group = {self.kind: kept + [each for each in ticked if each not in kept]}
        if self.kind == "of":
            group = {
                "k": int(k) if (k := form.k.data) is not None and k.is_integer() else k
            } | group
        check(name, group)
        return group

    def _links(self, form: Any, name: str) -> list[list[str]]:
        links = []
        for row in range(1, self.rows + 1):
            link = [form[f"start{row}"].data, form[f"end{row}"].data]
            if all(link):
                links.append(link)
            elif any(link):
                blank = f"end{row}" if link[0] else f"start{row}"
                raise Invalid(blank, in_group(name, _("A link needs both its ends.")))
        return links

    def _count_rows(self, least: int, sent: Any, prefix: str) -> None:
        self.rows = max(least, sum(name.removeprefix(prefix).isdigit() for name in sent))

    def _member(self, label: str, present: Any, end: str | None = None) -> Any:
        if 2 * self.rows * len(self._offered) > _MOST_OPTIONS:
            return StringField(label, default=present)
        ends = [SelectChoice(end, _("In") if end == IN else _("Out"))] if end else []
        blank, *names = listed(filter(None, [*self._offered, present != end and present]), "—")
        return SelectField(label, choices=[blank, *ends, *names], default=present)


def switch_field(present: float | None = None) -> NumberField:
    hint = _("The chance that each change-over succeeds, such as 0.98. Empty means 1.")
    return NumberField(_("Reliability of the switch"), default=present, description=hint)


def check(name: str, part: Part) -> None:
    """A network may lack its path for now: it can take several sittings."""
    group = read_group(Entries(part, "groups", name))
    with in_words(name, {name: group}, ()):
        try:
            check_group(name, group)
        except BadStructure as bad:
            if bad.flaw != Flaw.NO_PATH:
                raise

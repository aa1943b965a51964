"""A block's population, chosen with the study page's filters."""

from datetime import date, datetime
from typing import Any

from werkzeug.datastructures import MultiDict
from wtforms import DateField, SelectChoice, SelectField, SelectMultipleField, StringField
from wtforms.validators import Optional

from rexdb.i18n import _
from rexdb.reports.changes.systems import REPAIRS
from rexdb.studies.choices import Facet
from rexdb.studies.systems.drafts import Part
from rexdb.web.context import catalogue
from rexdb.web.studies.forms import WHERE, Offered
from rexdb.web.studies.subjects import ClassSubject
from rexdb.web.systems.clocks import clock_code, clock_field, clock_keys
from rexdb.web.systems.forms import Fields, filled


class PopulationFields:
    """With `optional`, the class may be left to the item at a position."""

    def __init__(self, present: Part, class_code: str, usual_clock: str, optional: bool) -> None:
        self._subject = ClassSubject(MultiDict({"class": class_code}))
        self.class_code = self._subject.item_class.code if class_code or not optional else ""
        self._clock = clock_code(present) or usual_clock
        was = catalogue().classes.find(present.get("class", ""))
        if was and was.code != self.class_code:  # another class has other codes
            present = {k: v for k, v in present.items() if k not in ("where", "part", "mode")}
        self._present = present

    def fields(self) -> Fields:
        present, offered = self._present, self._subject.fields(competing=True)
        if not self.class_code:
            offered |= {"part": offered["part"][:1], "mode": []}
        part, repairs = present.get("part", ""), present.get("repairs") or "recorded"
        fields: Fields = {
            "part": SelectField(_("Life of"), choices=_with(offered["part"], [part]), default=part),
            "age": clock_field(_("Age in"), self._clock),
            "site": _several(_("Site"), offered["site"], present.get("site")),
            "mode": _several(_("Mode"), offered["mode"], present.get("mode")),
            "severity": _several(_("Severity"), offered["severity"], present.get("severity")),
            "start": DateField(_("From"), [Optional()], default=_day(present.get("from"))),
            "until": DateField(_("Until"), [Optional()], default=_day(present.get("until"))),
            "repairs": SelectField(
                _("After a repair"),
                choices=[SelectChoice(code, _(words)) for code, words in REPAIRS.items()],
                default=repairs.strip().lower(),
            ),
        }
        where = present.get("where", {})
        facets = {name: Facet(name, name, None) for name in where}
        facets |= {facet.code: facet for facet in self._subject.facets if self.class_code}
        return fields | {WHERE + code: _filter(it, where.get(code)) for code, it in facets.items()}

    def read(self, form: Any) -> Part:
        typed = MultiDict(
            (control.name, value)
            for control in form
            if control.name.startswith(WHERE)
            for value in _words(control.data)
            if value.strip()
        )
        typed["class"] = self._subject.item_class.code
        where: dict[str, list[str]] = {}
        for name, value in ClassSubject(typed).population(form).where:
            where.setdefault(name, []).append(value)
        return filled(
            **{"class": self.class_code, "from": self._moment("from", form.start.data)},
            until=self._moment("until", form.until.data),
            where=where,
            **form.values("part", "site", "mode", "severity"),
            repairs=form.repairs.data if form.repairs.data != "recorded" else None,
            **clock_keys(form.age.data),
        )

    def _moment(self, key: str, day: date | None) -> str | None:
        """A file may give the hour too, which stays while the day does."""
        present: str | None = self._present.get(key)
        return present if day == _day(present) else day.isoformat() if day else None


def _filter(facet: Facet, present: Any) -> Any:
    if facet.values is not None:
        return _several(facet.label, facet.values, present)
    hint = _("A value, or a range such as 100..300") if facet.is_number else ""
    typed = ("; " if facet.is_number else ",").join(_words(present))
    return StringField(facet.label, description=hint, default=typed)


def _several(label: str, offered: Offered, present: Any) -> Any:
    return SelectMultipleField(label, choices=_with(offered, present), default=_words(present))


def _with(offered: Offered, present: Any) -> list[SelectChoice]:
    """A file may name a value by its label, or one that is no longer listed."""
    known = dict(offered)
    others = [(value, value) for value in _words(present) if value not in known]
    return [SelectChoice(*pair) for pair in [*offered, *others]]


def _words(value: Any) -> list[str]:
    several = [] if value is None else value if isinstance(value, list) else [value]
    return [str(each) for each in several]


def _day(moment: str | None) -> date | None:
    return datetime.fromisoformat(moment).date() if moment else None

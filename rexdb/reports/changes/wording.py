"""Records and their values in words."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from babel.numbers import format_percent

from rexdb.i18n import LANGUAGES, N_, _, language
from rexdb.records import campaign_terms
from rexdb.records.catalogue import Catalogue
from rexdb.records.models.base import Instant
from rexdb.records.queries.change_log import JOURNALED
from rexdb.records.queries.subjects import Subjects, references
from rexdb.records.roles import ROLES
from rexdb.records.terms import Term, Terms
from rexdb.records.vocabulary import EVENT_KINDS, REASONS, SEVERITIES
from rexdb.reports.changes.labels import KINDS, table_label

_VOCABULARIES: dict[tuple[str, str], Terms[Term]] = {
    ("event", "kind"): EVENT_KINDS,
    ("event", "severity"): SEVERITIES,
    ("installation", "reason"): REASONS,
    ("account", "role"): ROLES,
    ("campaign", "kind"): campaign_terms.CAMPAIGN_KINDS,
    ("campaign_result", "outcome"): campaign_terms.RESULT_OUTCOMES,
    ("halt_step", "kind"): campaign_terms.HALT_STRESSES,
    ("halt_step", "outcome"): campaign_terms.HALT_OUTCOMES,
    ("indicator", "path"): campaign_terms.PATH_MODELS,
}
_LISTS_OF_IDS = {"replaced": "code", "sites": "site"}
_NAMING_COLUMNS = {
    **dict.fromkeys(("account", "api_token", "saved_study", "saved_system", "site"), "name"),
    "campaign": "identifier",
    "campaign_unit": "label",
    "equipment": "identifier",
    "position": "tag",
}
_EVENT_TITLES = {
    "failure": N_("Failure of %(item)s on %(date)s"),
    "maintenance": N_("Maintenance of %(item)s on %(date)s"),
    "inspection": N_("Inspection of %(item)s on %(date)s"),
}
_TITLES_IN_CAMPAIGN = {
    "campaign_unit": N_("Unit %(unit)s of %(campaign)s"),
    "campaign_result": N_("Result of %(unit)s in %(campaign)s"),
    "campaign_measurement": N_("Measurement of %(unit)s in %(campaign)s"),
    "halt_step": N_("Step %(order)s of %(campaign)s"),
}
_TITLES = {
    "account": N_("Account %(name)s"),
    "api_token": N_("Token “%(name)s”"),
    "attribute": N_("Attribute “%(name)s”"),
    "campaign": N_("Campaign %(name)s"),
    "indicator": N_("Indicator “%(name)s”"),
    "code": N_("Code “%(name)s”"),
    "equipment": N_("Item %(name)s"),
    "equipment_class": N_("Class “%(name)s”"),
    "position": N_("Position %(name)s"),
    "saved_study": N_("Saved study “%(name)s”"),
    "saved_system": N_("System “%(name)s”"),
    "site": N_("Site %(name)s"),
}


def event_title(kind: str, item: str, date: str) -> str:
    return _(_EVENT_TITLES[kind], item=item, date=date)


@dataclass(frozen=True)
class Wording:
    """`moment` and `number` write dates and numbers as the rest of the page does."""

    subjects: Subjects
    catalogue: Catalogue
    moment: Callable[[datetime, ZoneInfo], str]
    number: Callable[[float], str]

    def title(self, table: str, record_id: int) -> str:
        """What a record is, as it now stands."""
        if table in _TITLES:
            return _(_TITLES[table], name=self.name(table, record_id))
        if not (row := self.subjects.row(table, record_id)):
            return self._numbered(table, record_id)
        if table in _TITLES_IN_CAMPAIGN:
            unit = row["label"] or self.name("campaign_unit", row["unit_id"] or 0)
            campaign = self.name("campaign", row["campaign_id"])
            return _(_TITLES_IN_CAMPAIGN[table], unit=unit, order=row["order"], campaign=campaign)
        zone = self.subjects.zone(table, record_id)
        item = self.name("equipment", row["equipment_id"] or 0)
        match table:
            case "event":
                return event_title(row["kind"], item, self.moment(row["occurred_at"], zone))
            case "installation":
                position = self.name("position", row["position_id"])
                return _("Installation of %(item)s at %(position)s", item=item, position=position)
            case "reading":
                date = self.moment(row["taken_at"], zone)
                return _("Reading of %(item)s on %(date)s", item=item, date=date)
            case "measurement":
                date = self.moment(row["taken_at"], zone)
                return _("Measurement of %(item)s on %(date)s", item=item, date=date)
            case "photo" if event := self.subjects.row("event", row["event_id"]):
                return _("Photo of %(item)s", item=self.name("equipment", event["equipment_id"]))
        return self._numbered(table, record_id)

    def name(self, table: str, record_id: int) -> str:
        """A record as the value of another's field."""
        terms: dict[str, Any] = {
            "code": self.catalogue.code_by_id,
            "attribute": self.catalogue.attribute_by_id,
            "equipment_class": self.catalogue.class_by_id,
            "indicator": self.catalogue.indicator_by_id,
        }
        if term := terms.get(table, {}).get(record_id):
            return str(term.label)
        if table == "code" and record_id in self.subjects.withdrawn_codes:
            return self.subjects.withdrawn_codes[record_id]
        if table in _NAMING_COLUMNS and (row := self.subjects.row(table, record_id)):
            return str(row[_NAMING_COLUMNS[table]])
        return self._numbered(table, record_id)

    def value(self, table: str, column: str, value: Any, zone: ZoneInfo) -> str:
        """A value as a row or the log holds it. What is empty gives an empty text."""
        if value is None or value == "":
            return ""
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        if column == "settings":
            pairs = ((name, json.dumps(each, ensure_ascii=False)) for name, each in value.items())
            return "; ".join(f"{name} = {each}" for name, each in pairs)
        if column in _LISTS_OF_IDS:
            return ", ".join(self.name(_LISTS_OF_IDS[column], each) for each in value)
        stored = JOURNALED[table].__table__ if table in JOURNALED else None
        if stored is not None and column in stored.c:
            if target := references(stored).get(column):
                return self.name(target, value)
            if isinstance(stored.c[column].type, Instant):
                return self._instant(column, value, zone)
        if (table, column) == ("position", "duty"):
            return format_percent(round(value, 6), locale=language(), decimal_quantization=False)
        return self.number(value) if isinstance(value, float) else _word(table, column, str(value))

    def answer(self, attribute_id: int, value: Any) -> str:
        """One answer on an identification sheet."""
        if isinstance(value, float):
            unit = self.catalogue.attribute_by_id[attribute_id].unit
            return f"{self.number(value)} {unit or ''}".strip()
        return self.name("code", value) if isinstance(value, int) else value or ""

    def _instant(self, column: str, value: datetime | str, zone: ZoneInfo) -> str:
        instant = datetime.fromisoformat(value) if isinstance(value, str) else value
        clock = instant.astimezone(zone)
        if column == "records_until" and clock.time() == time():
            clock -= timedelta(days=1)  # people name the last day that is covered
        return self.moment(clock, zone)

    def _numbered(self, table: str, record_id: int) -> str:
        return _("%(record)s no. %(number)s", record=table_label(table), number=record_id)


def _word(table: str, column: str, value: str) -> str:
    if (terms := _VOCABULARIES.get((table, column))) and value in terms:
        return terms[value].label
    if column == "kind" and value in KINDS:
        return _(KINDS[value])
    return LANGUAGES.get(value, value) if column == "language" else value

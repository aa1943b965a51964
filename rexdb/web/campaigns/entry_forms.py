"""The forms of a campaign's units, results, measurements and steps."""

import re
from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from wtforms import Field

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.campaign_terms import (
    KINDS_WITH_TIMES,
)
from rexdb.records.journal import Journal
from rexdb.records.models import CampaignUnit
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.operations import Drafts, save_many, save_one
from rexdb.records.operations.batch import taken
from rexdb.records.queries.campaigns import Bench
from rexdb.text import key
from rexdb.web.campaigns import entry_fields
from rexdb.web.campaigns.entry_fields import is_timed_sequential
from rexdb.web.editing import EditForm
from rexdb.web.fields import NumberField
from rexdb.web.forms import Form, required

UNITS, RESULTS, MEASUREMENTS, STEPS = (
    "test-units",
    "test-results",
    "test-measurements",
    "halt-steps",
)
_FIELDS = {
    UNITS: entry_fields.unit_fields,
    RESULTS: entry_fields.result_fields,
    MEASUREMENTS: entry_fields.measurement_fields,
    STEPS: entry_fields.step_fields,
}
_MOST_AT_ONCE = 1000
_FOLDED = ("last_ok", "mode", "comment", "order")
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})", re.DOTALL)


class EntryForm(Form):
    """Made by `entry_form`. `kind_of_record` is as an import names it."""

    bench: Bench
    kind_of_record: str
    names: list[str]

    def controls(self, *, folded: bool) -> list[Field]:
        return [self[name] for name in self.names if (name in _FOLDED) == folded]

    def draft(self) -> dict[str, Any]:
        return self.values(*self.names) | {"campaign": self.bench.campaign.identifier}

    def save_new(self, journal: Journal) -> None:
        draft = self.draft()
        if self.kind_of_record == UNITS:
            self._save_units(journal, draft)
            return
        if self.kind_of_record == RESULTS and is_timed_sequential(self.bench):
            self._require_later(draft["time"])
        save_one(journal, self.kind_of_record, draft)

    def _require_later(self, time: float) -> None:
        if time < max((result.time or 0 for result in self.bench.results), default=0):
            message = _(
                "The time is less than the one before. Give the time accumulated by all units so "
                "far."
            )
            raise Invalid("time", message)

    def _save_units(self, journal: Journal, draft: dict[str, Any]) -> None:
        wanted = draft.pop("count")
        if wanted not in range(1, _MOST_AT_ONCE + 1):
            raise Invalid("count", _("Give a whole number from 1 to %(most)s.", most=_MOST_AT_ONCE))
        labels = (
            [draft["unit"]] if wanted == 1 else list(islice(_series(draft["unit"]), int(wanted)))
        )
        for label in labels:
            if key(label) in self.bench.unit_keys:
                raise taken("unit", label)
        columns = {name: [value] * len(labels) for name, value in draft.items()}
        for problem in save_many(journal, UNITS, Drafts(columns | {"unit": labels})).problems:
            raise Invalid(problem.field, problem.message)


def main_kind(bench: Bench) -> str:
    return {"degradation": MEASUREMENTS, "halt": STEPS}.get(bench.campaign.kind, RESULTS)


def entry_form(bench: Bench, kind: str, record: OfCampaign | None = None) -> Any:
    """With a record, it is an `EditForm` too."""
    fields = _FIELDS[kind](bench, record)
    if record and kind in (RESULTS, STEPS):
        fields["order"] = NumberField(_("Order of arrival"), [required()])
    members = fields | {"bench": bench, "kind_of_record": kind, "names": list(fields)}
    if record is None:
        return type("NewEntryForm", (EntryForm,), members)(data=_proposed(bench, kind))
    present = {name: getattr(record, name, None) for name in fields}
    if unit := record if isinstance(record, CampaignUnit) else present.get("unit"):
        present["unit"] = unit.label
    return type("EditEntryForm", (EntryForm, EditForm), members)(record=record, data=present)


def _proposed(bench: Bench, kind: str) -> dict[str, Any]:
    """The likely answers, so that a run of entries needs little typing."""
    if kind == STEPS:
        names = ("kind", "level_unit", "dwell")
        return {name: getattr(last, name) for last in bench.steps[-1:] for name in names}
    if kind == UNITS or not bench.units:
        return {"unit": _next_label(bench)}
    if kind == MEASUREMENTS:
        latest = {each.unit_id: each.time for each in bench.measurements}
        return {"unit": min(bench.units, key=lambda unit: latest.get(unit.id, -1)).label}
    if bench.results and (bench.campaign.kind == "growth" or is_timed_sequential(bench)):
        return {"unit": bench.unit_by_id[bench.results[-1].unit_id].label}
    if bench.campaign.kind in KINDS_WITH_TIMES:  # any of them may be the one that failed
        return {} if bench.waiting else {"unit": _next_label(bench)}
    return {"unit": bench.waiting[0].label if bench.waiting else _next_label(bench)}


def _next_label(bench: Bench) -> str:
    last = bench.units[-1].label if bench.units else ""
    series = _series(last if _NUMBERED.fullmatch(last) else "U")
    return next(label for label in series if key(label) not in bench.unit_keys)


def _series(first: str) -> Iterator[str]:
    """S08 gives S08, S09, S10; a name without a number starts at 1."""
    stem, digits = found.groups() if (found := _NUMBERED.fullmatch(first)) else (first, "1")
    return (f"{stem}{number:0{len(digits)}}" for number in count(int(digits)))

"""One step of the log as an action, a subject, and its fields before and after."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from rexdb.i18n import N_, _
from rexdb.records.queries.change_log import JOURNALED, Step
from rexdb.records.rows import defaults
from rexdb.reports.changes import systems
from rexdb.reports.changes.labels import COLUMNS, UNSHOWN, column_label
from rexdb.reports.changes.wording import Wording

# A column, whether it came to hold something, and what that act is called. The first fit wins.
_ACTIONS = (
    ("duplicate_of_id", True, N_("Marked as a duplicate")),
    ("voided", True, N_("Voided")),
    ("voided", False, N_("Restored")),
    ("ended_at", True, N_("Removal recorded")),
    ("ended_at", False, N_("Removal undone")),
    ("awaiting_repair", False, N_("Repair recorded")),
    ("closed", True, N_("Campaign closed")),
    ("closed", False, N_("Campaign reopened")),
    ("retired", True, N_("Retired from use")),
    ("retired", False, N_("Back in use")),
    ("disabled", True, N_("Disabled")),
    ("disabled", False, N_("Enabled")),
    ("revoked", True, N_("Revoked")),
)


@dataclass(frozen=True)
class Line:
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Difference:
    step: Step
    action: str
    title: str
    lines: list[Line]
    is_gone: bool = False  # the record was withdrawn, so it has no page

    @property
    def is_creation(self) -> bool:
        """Or a withdrawal, which is told alike: by the record's values."""
        return self.step.change is None


def difference(step: Step, wording: Wording) -> Difference:
    if step.change:
        before, after = step.change.before, step.change.after
    else:
        # A new record is told by what was given: "Voided: no" would only be noise.
        usual = defaults(JOURNALED[step.table])
        read = wording.subjects.row if step.withdrawal else wording.subjects.first_values
        values: Mapping[str, Any] = read(step.table, step.record_id) or {}
        before = {}
        after = {name: value for name, value in values.items() if value != usual.get(name)}
        if step.table in ("event", "reading", "measurement"):
            after.pop("site_id", None)  # kept with a withdrawn one, only to date it
    zone = wording.subjects.zone(step.table, step.record_id)
    lines = list(_lines(step.table, before, after, wording, zone))
    subject = step.table, step.record_id
    is_gone = subject in wording.subjects.withdrawn
    return Difference(step, _action(step), wording.title(*subject), lines, is_gone)


def _action(step: Step) -> str:
    if step.change is None:
        return _("Withdrawn") if step.withdrawal else _("Added")
    before, after = step.change.before, step.change.after
    for column, filled, action in _ACTIONS:
        if column in after and bool(after[column]) == filled != bool(before.get(column)):
            return _(action)
    return _("Confirmed") if after == {"reviewed": True} else _("Changed")


def _lines(
    table: str,
    before: Mapping[str, Any],
    after: Mapping[str, Any],
    wording: Wording,
    zone: ZoneInfo,
) -> Iterator[Line]:
    for column in dict.fromkeys([*COLUMNS.get(table, ()), *after]):
        if column not in after or column in UNSHOWN:
            continue
        if column == "sheet":
            yield from _sheet_lines(before.get(column), after[column], wording)
            continue
        if column == "definition":
            found = systems.differences(before.get(column) or {}, after[column], wording.catalogue)
            yield from (Line(*each) for each in found)
            continue
        was, now = (
            wording.value(table, column, side.get(column), zone) for side in (before, after)
        )
        if was or now:
            yield Line(column_label(table, column), was, now)


def _sheet_lines(before: Any, after: Any, wording: Wording) -> Iterator[Line]:
    # JSON has turned the ids of a logged sheet into texts.
    was, now = ({int(name): side[name] for name in side or ()} for side in (before, after))
    for attribute_id in sorted(was.keys() | now.keys()):
        if was.get(attribute_id) != now.get(attribute_id):
            answers = (wording.answer(attribute_id, side.get(attribute_id)) for side in (was, now))
            yield Line(wording.name("attribute", attribute_id), *answers)

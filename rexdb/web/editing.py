"""The base of any form that edits a record, so that the second of two editors loses nothing.

    class PositionForm(EditForm):
        description = StringField(...)

    form = PositionForm(record=position, obj=position)
    if form.validate_on_submit():  # false on a conflict too
        with form.saving("edit a position", done=url) as journal:
            correct(journal, "positions", position.id, form.version, form.values(...))

Give the record's present values on GET and POST alike, through `obj`, `data` or the fields'
defaults, with instants as `instant.astimezone(zone)`. In the template:

    {% import "macros/editing.html" as editing %}
    {% call forms.post(form, ...) %}
      {{ editing.conflict(form) }}
      ...the fields...
      {{ editing.why(form) }}    (optional: it asks for a reason, which the history shows)
    {% endcall %}
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from wtforms import Field, FileField, HiddenField, StringField
from wtforms.validators import ValidationError

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.journal import Journal
from rexdb.records.models import Record
from rexdb.records.operations.checks import check_text
from rexdb.records.queries.authors import Act, acts_since
from rexdb.records.queries.places import all_sites
from rexdb.web.context import current_actor, read_session
from rexdb.web.field_values import as_typed, comparable, in_words, settle
from rexdb.web.formatting import moment
from rexdb.web.forms import Form, fingerprint
from rexdb.web.language import lazy_gettext


@dataclass(frozen=True)
class Clash:
    control: Field
    theirs: str
    yours: str


@dataclass
class Merge:
    """The fields that both people changed, and those that only the colleague did."""

    clashes: list[Clash] = field(default_factory=list)
    taken: list[tuple[Field, str]] = field(default_factory=list)


class ExplainedForm(Form):
    """A form that keeps the user's reason with the change."""

    why = StringField(lazy_gettext("Reason for this change (optional)"))

    def validate_why(self, control: StringField) -> None:
        try:
            check_text(control.data or "", control.name)
        except Invalid as fault:
            raise ValidationError(str(fault)) from None

    @contextmanager
    def saving(self, *arguments: Any, **options: Any) -> Iterator[Journal]:
        with super().saving(*arguments, **options) as journal:
            journal.reason = self.values("why")["why"]
            yield journal


class EditForm(ExplainedForm):
    """`zone` is that in which a colleague's change is dated; by default, the default site's."""

    started_from = HiddenField()

    def __init__(self, *, record: Record, zone: ZoneInfo | None = None, **options: Any) -> None:
        super().__init__(**options)
        self._record, self._zone = record, zone
        self.merge: Merge | None = None
        self.version = record.version
        if not self.is_submitted():
            self._start_from_present()

    def validate(self, extra_validators: Any = None) -> bool:
        for control in self._controls():
            settle(control)
        valid: bool = super().validate(extra_validators)
        version, started = self._starting_point()
        present = self._present()
        typed = {control.name: as_typed(control) for control in self._controls()}
        # A change that left these fields alone, or made the very same edit, is no conflict.
        if version == self._record.version or present in (started, typed):
            return valid
        acts = acts_since(read_session(), self._record, version)
        submission = fingerprint(current_actor().name)
        if any(act.change_set.submission == submission for act in acts):
            return True  # a double tap, which `saving` answers
        self._merge(started, present, typed)
        self._name_the_colleagues(acts if version else [])
        self._start_from_present()
        return False

    def left_alone(self, name: str) -> bool:
        """Whether a field still holds what the page first showed."""
        return bool(self._starting_point()[1].get(name) == as_typed(self[name]))

    def _controls(self) -> list[Field]:
        own = (control for control in self if not isinstance(control, HiddenField | FileField))
        return [control for control in own if control is not self.why]

    def _present(self) -> dict[str, Any]:
        return {
            control.name: comparable(control, control.object_data) for control in self._controls()
        }

    def _start_from_present(self) -> None:
        self.started_from.data = json.dumps([self._record.version, self._present()])

    def _starting_point(self) -> tuple[int, dict[str, Any]]:
        with suppress(ValueError, RecursionError):
            match json.loads(self.started_from.data or ""):
                case [int(version), dict(values)] if 0 < version <= self._record.version:
                    return version, values
        return 0, {}

    def _merge(self, started: dict[str, Any], present: dict[str, Any], typed: Any) -> None:
        self.merge = Merge()
        for control in self._controls():
            first, theirs, yours = (
                values.get(control.name) for values in (started, present, typed)
            )
            if theirs in (first, yours):
                continue
            shown = in_words(control, control.object_data)
            # A field that was not on their page, as after a change of class, is untouched too.
            if yours == first or (started and first is None):
                control.process(None, control.object_data)
                control.raw_data, control.errors = None, []
                self.merge.taken.append((control, shown))
            else:
                mine = str(yours) if control.process_errors else in_words(control, control.data)
                self.merge.clashes.append(Clash(control, shown, mine))

    def _name_the_colleagues(self, acts: list[Act]) -> None:
        zone = self._zone or ZoneInfo(all_sites(read_session())[0].timezone)
        latest = {act.author: act for act in acts}
        self.form_errors += [
            _(
                "%(name)s changed this record on %(date)s, while you were editing it.",
                name=author,
                date=moment(act.change_set.made_at, zone),
            )
            for author, act in latest.items()
        ] or [_("This form was out of date. Check it, and save again.")]

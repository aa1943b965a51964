"""What all kinds of record share: rows are taken in order, and each stands or falls whole."""

import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import repeat
from typing import Any, ClassVar, Literal

from rexdb.errors import AlreadyRecorded, Invalid
from rexdb.i18n import _, field_name
from rexdb.records.catalogue import Catalogue
from rexdb.records.journal import Journal
from rexdb.records.models import Code, Installation, Position, Record
from rexdb.records.operations import checks
from rexdb.records.operations.catalogue import code_values
from rexdb.records.operations.fields import FIELDS, Field
from rexdb.records.operations.permissions import item_of, require_correction
from rexdb.records.operations.register import Register
from rexdb.records.roles import Right
from rexdb.records.rows import Row
from rexdb.records.terms import Term
from rexdb.text import key, tidy, trimmed

Status = Literal["created", "updated", "unchanged"]
Values = dict[str, Any]
# Every unknown code, or only some: each as its field and its `key`.
CodesToAdd = bool | Collection[tuple[str, str]]

_ROWS_BETWEEN_REPORTS = 2000


@dataclass(frozen=True)
class Drafts:
    """Records to save, by column. A field without a column was not given; `None` is empty.

    `lines` are their lines in a file. Without them, messages name no line and no flag.
    """

    columns: Mapping[str, Sequence[Any]]
    lines: Sequence[int] | None = None

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def column(self, name: str) -> Sequence[Any]:
        return self.columns.get(name, ())

    def row(self, index: int) -> Values:
        return {name: cells[index] for name, cells in self.columns.items()}

    def rows(self) -> Iterator[Values]:
        lines = zip(*self.columns.values(), strict=True)
        return map(dict, map(zip, repeat(tuple(self.columns)), lines))


@dataclass(frozen=True)
class Problem:
    line: int
    field: str
    message: str


@dataclass
class Outcome:
    counts: Counter[Status] = field(default_factory=Counter)
    problems: list[Problem] = field(default_factory=list)  # one for each row refused, in order
    positions_made: int = 0
    codes_added: list[str] = field(default_factory=list)
    notices: Counter[str] = field(default_factory=Counter)  # a sentence, and the rows it concerns
    last_id: int = 0


class Batch(ABC):
    kind: ClassVar[str]
    model: ClassVar[type[Record]]
    right: ClassVar[Right] = Right.REPORT
    # The field to blame when a column differs, where it is not the column's own name.
    field_of: ClassVar[Mapping[str, str]] = {}

    def __init__(
        self,
        journal: Journal,
        drafts: Drafts,
        update: bool = False,
        add_codes: CodesToAdd = False,
        target: Row | None = None,
    ) -> None:
        """With a `target`, the one draft is that record as it should be, whatever its name."""
        importing = drafts.lines is not None or add_codes
        journal.actor.require(max(self.right, Right.CURATE if importing else Right.REPORT))
        journal.flush()
        self.target = target
        self.journal = journal
        columns = {name: checks.without_blanks(cells) for name, cells in drafts.columns.items()}
        self.drafts = Drafts(columns, drafts.lines)
        self.update = update or target is not None
        self.add_codes = add_codes
        self.from_file = drafts.lines is not None
        self.catalogue = Catalogue(journal.session)
        self.register = Register(journal.session, item_of(self.model, target) if target else None)
        self.outcome = Outcome()
        self.line = 0
        self._undo: list[Callable[[], object]] = []

    def prepare(self) -> None:
        """Read all that the rows refer to."""
        self.register.load(self.drafts.column("equipment"), self.drafts.column("position"))

    @abstractmethod
    def take(self, draft: Values) -> tuple[Status, Row]:
        """Check one row and then, only if it stands, hand it to the journal."""

    def order(self) -> Iterable[int]:
        """The rows by index. One may be brought forward if an earlier one depends on it."""
        return range(len(self.drafts))

    def run(self, progress: Callable[[int], None] | None = None) -> Outcome:
        """`progress` is told now and then how many rows have been taken."""
        self.prepare()
        faults = self._malformed()
        lines = self.drafts.lines if self.drafts.lines is not None else range(len(self.drafts))
        for done, (index, draft) in enumerate(self._in_order()):
            if progress and done % _ROWS_BETWEEN_REPORTS == 0:
                progress(done)
            self.line = lines[index]
            self._undo.clear()
            try:
                if index in faults:
                    raise faults.pop(index)
                status, row = self.take(draft)
            except Invalid as fault:
                for undo in reversed(self._undo):
                    undo()
                self.outcome.problems.append(Problem(int(self.line), fault.field, str(fault)))
                continue
            if not hasattr(row, "line"):
                row.line = self.line
            self.outcome.counts[status] += 1
            self.outcome.last_id = row["id"]
        self.outcome.problems.sort(key=lambda problem: problem.line)
        return self.outcome

    def _in_order(self) -> Iterable[tuple[int, Values]]:
        order = self.order()
        if order == range(len(self.drafts)):
            return enumerate(self.drafts.rows())
        return ((index, self.drafts.row(index)) for index in order)

    def run_one(self) -> int:
        """Take the only draft and give its record's id, or raise `Invalid`."""
        return int(self.take_one()[1]["id"])

    def take_one(self) -> tuple[Status, Row]:
        self.prepare()
        for fault in self._malformed().values():
            raise fault
        return self.take(self.drafts.row(0))

    def permit(self, position_id: int | None) -> None:
        """Refuse a write at a site that is not the actor's."""
        self.journal.actor.require(self.right, self.register.site_id(position_id))

    def permit_item(self, item_id: int, instant: datetime | None = None) -> None:
        if self.journal.actor.site_ids:
            self.permit(self.register.last_position(item_id, instant))

    def permit_change(self, known: Row) -> None:
        require_correction(self.journal.session, self.journal.actor, self.model_of(known), known)

    def model_of(self, row: Row) -> type[Record]:
        # A removal among events changes an installation.
        return Installation if "started_at" in row else self.model

    def reference(self, row: Row) -> tuple[str, int]:
        return self.model_of(row).__table__.name, row["id"]

    def differences(self, known: Row, values: Values, name: str) -> Values:
        """What this row would change in a known record, if it may."""
        changes = {column: value for column, value in values.items() if known[column] != value}
        if changes:
            column = next(iter(changes))
            self.allow_change(known, self.field_of.get(column, column.removesuffix("_id")), name)
        return changes

    def allow_change(self, known: Row, field: str, name: str) -> None:
        label = field_name(field)
        if hasattr(known, "line") and not self.from_file:
            message = _("%(name)s is given twice, with another %(field)s.", name=name, field=label)
            raise Invalid(field, message)
        if hasattr(known, "line"):
            message = _(
                "%(name)s is on line %(line)s already, with another %(field)s. The earlier "
                "line stands.",
                name=name,
                line=known.line,
                field=label,
            )
            raise Invalid(field, message)
        if not self.update:
            message = _(
                "%(name)s is recorded already, with another %(field)s.", name=name, field=label
            )
            hint = " " + _("Use --update to change it.") if self.from_file else ""
            raise AlreadyRecorded(field, message + hint, self.reference(known))
        self.permit_change(known)

    def apply(self, model: type[Record], known: Row, changes: Values) -> tuple[Status, Row]:
        self.journal.change(model, known, changes)
        return "updated" if changes else "unchanged", known

    def still_voided(self, voided: Row) -> tuple[Status, Row]:
        """A monthly export must not bring back what someone voided."""
        if not self.from_file:
            message = _("The same record exists, and is voided. Restore that one.")
            raise AlreadyRecorded("", message, self.reference(voided))
        self.outcome.notices[_("The record is voided in the database, and stays so.")] += 1
        return "unchanged", voided

    def code(self, kind: str, owner_id: int | None, typed: str, field: str) -> int:
        """The id of the code typed, which is added to its list if that was asked for."""
        terms = self.catalogue.codes(kind, owner_id)
        if term := terms.find(typed):
            return term.id
        asked = self.add_codes is True or (field, key(typed)) in (self.add_codes or ())
        if not asked or terms.matches(typed):
            hint = _("Translate it with --value, or add it with --add-codes.")
            return terms.require(typed, field, hint if self.from_file else "").id
        try:
            row = self.journal.create(Code, code_values(kind, owner_id, typed))
        except Invalid as fault:
            raise Invalid(field, str(fault)) from None
        added = self.catalogue.code_by_id[row["id"]] = Term(row["code"], id=row["id"])
        terms.add(added)
        self.outcome.codes_added.append(f"{field}={added.code}")
        self._undo += [
            lambda: self.journal.forget_latest(Code),
            lambda: terms.remove(added),
            self.outcome.codes_added.pop,
        ]
        return added.id

    def position(self, tag: str, site_name: str | None) -> Row:
        """The position with this tag, made if there is none."""
        if known := self.register.find_position(tag, site_name):
            return known
        site = self.register.site(site_name) if site_name else self.register.default_site
        if not self.journal.actor.may(Right.CURATE):
            raise Invalid("position", _("There is no position “%(tag)s”. Check the tag.", tag=tag))
        values = {"site_id": site["id"], "tag": tidy(tag), "key": key(tag)}
        position = self.journal.create(Position, values)
        self.register.add_position(position)
        self.outcome.positions_made += 1

        def undo() -> None:
            self.journal.forget_latest(Position)
            self.register.drop_position(position)
            self.outcome.positions_made -= 1

        self._undo.append(undo)
        return position

    def _malformed(self) -> dict[int, Invalid]:
        """The first fault of each row that needs no record to see, found column by column."""
        fields = {field.name: field for field in FIELDS[self.kind]}
        fields |= {name: Field(name, "text") for name in self.drafts.columns if name not in fields}
        faults: dict[int, Invalid] = {}
        for spec in fields.values():
            if spec.name in self.drafts.columns or spec.required:
                column = self.drafts.columns.get(spec.name, [None] * len(self.drafts))
                if bad := dict(checks.bad_values(spec, column)):
                    for index, value in enumerate(column):
                        if value in bad:
                            faults.setdefault(index, Invalid(spec.name, bad[value]))
        return faults


def texts(draft: Values, *fields: str) -> Values:
    """Those of the text fields that were given, trimmed."""
    return {name: trimmed(draft[name] or "") or None for name in fields if name in draft}


def numbers(draft: Values, *fields: str) -> Values:
    """Those of the number fields that were given."""
    given = (name for name in fields if name in draft)
    return {name: None if draft[name] is None else float(draft[name]) for name in given}


def single(kind: str, values: Mapping[str, Any]) -> Drafts:
    required = {field.name: None for field in FIELDS[kind] if field.required}
    if kind == "campaigns" and isinstance(settings := values.get("settings"), dict):
        values = {**values, "settings": json.dumps(settings, ensure_ascii=False)}
    return Drafts({name: [value] for name, value in {**required, **values}.items()})


def taken(field: str, name: str) -> Invalid:
    return Invalid(field, _("“%(name)s” is taken by another record. Give another.", name=name))

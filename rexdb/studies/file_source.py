"""The lives in a file, whole or by group."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from rexdb.errors import Invalid
from rexdb.exchange.life_file import LifeFile
from rexdb.exchange.mapping import DecimalMark
from rexdb.exchange.numbers import parse_number, settle_decimal_mark
from rexdb.exchange.problems import BadValue, Unsettled
from rexdb.i18n import _
from rexdb.records.terms import Term, Terms
from rexdb.studies.file_attributes import natural_order, read_attribute
from rexdb.studies.filters import by_name, pick, ranges, terms_of
from rexdb.studies.notes import Note, Unit, calendar_unit
from rexdb.studies.source import (
    NOT_GIVEN,
    WAYS_OF_FAILING,
    Described,
    Group,
    Grouping,
    Lives,
    Scope,
    way_of_failing,
)
from rexdb.text import key


class FileSource:
    """`where` picks rows; with `modes`, the failures of other modes become suspensions."""

    def __init__(
        self,
        file: LifeFile,
        name: str,
        where: Sequence[tuple[str, str]] = (),
        modes: Sequence[str] = (),
        unit: str | None = None,
    ) -> None:
        own = {name: file.rows[name] for name in ("equipment", "mode") if name in file.headings}
        self._columns = file.attributes.assign(**own)
        self._names = Terms(
            Term(str(name), file.headings.get(name)) for name in self._columns.columns
        )
        self._notes, self._counts_only = list(_assumptions(file)), file.counts_only
        self._decimal, self._survivors = file.decimal, file.rows.index[~file.rows["failed"]]
        self._rows = file.rows.assign(estimated=0.0, life=_life_numbers(file.rows))
        facts = [(_("File"), name)]
        for column, typed in by_name(where).items():
            heading = self._heading(column)
            if self._is_way_of_failing(heading):
                self._notes.append(_survivors_dropped(heading))
            self._rows = self._rows[self._matching(heading, typed).loc[self._rows.index]]
            facts.append((heading, ", ".join(typed)))
        if modes and file.counts_only:
            raise Invalid("mode", _("Pick the rows of a file of counts with --where instead."))
        if modes:
            self._rows = _failing_only(self._rows, self._matching(self._heading("mode"), modes))
            facts.append((_("Mode"), ", ".join(modes)))
        if self._rows.empty:
            self._notes.append(Note("empty", _("No row of the file passes all of the filters.")))
        title = " · ".join(words for _name, words in facts)
        ages = calendar_unit(unit) if unit else Unit()
        self.scope = Scope(title, ages, tuple(facts), {"file": name}, file.edges, file.counts_only)

    def lives(self) -> Lives:
        return Lives(self.scope, self._rows, tuple(self._notes))

    def since_new(self) -> "FileSource":
        return self

    def on_demand(self) -> None:
        return None

    def table(self) -> pd.DataFrame:
        rows = self._rows
        status = np.where(rows["failed"], "failure", "suspension")
        own = rows.assign(status=status, mode=rows["mode"].where(rows["failed"], ""))
        order = ["equipment", "entry", "time", "status", "last_ok", "age_known", "mode", "count"]
        others = [name for name in self._columns.columns if key(name) not in order]
        return own[order].join(self._columns[others])

    def grouped(self, by: str) -> Grouping:
        heading = self._heading(by)
        competing = self._is_way_of_failing(heading)
        return Grouping(heading, heading, self._groups(heading, competing), competing)

    def described(self, names: Sequence[str], as_codes: Collection[str] = ()) -> Described:
        coded = {"equipment", *map(self._heading, as_codes)}
        attributes, notes = [], list(self._notes)
        for heading in map(self._heading, names):
            texts = self._columns[heading]
            only_failures_have_it = len(self._survivors) and not texts.loc[self._survivors].any()
            if self._is_way_of_failing(heading) or (only_failures_have_it and texts.any()):
                raise way_of_failing(heading)
            attribute, said = read_attribute(
                heading, texts.loc[self._rows.index], heading in coded, self._decimal
            )
            attributes.append(attribute)
            notes += said
        return Described(Lives(self.scope, self._rows, tuple(notes)), tuple(attributes))

    def _groups(self, heading: str, competing: bool) -> Iterator[Group]:
        texts = self._columns[heading].loc[self._rows.index]
        terms = terms_of(texts.unique())
        codes = texts.map(
            {text: terms[text].code if text else NOT_GIVEN for text in texts.unique()}
        )
        members = self._rows[self._rows["failed"]] if competing else self._rows
        groups = members.groupby(codes.loc[members.index])
        for code, rows in sorted(groups, key=lambda group: natural_order(str(group[0]))):
            lives = Lives(
                self.scope, _failing_only(self._rows, codes == code) if competing else rows
            )
            yield Group(str(code), _("Not given") if code == NOT_GIVEN else str(code), lives)

    def _heading(self, name: str) -> str:
        return self._names.require(name, "column").code

    def _is_way_of_failing(self, heading: str) -> bool:
        """A `part` that survivors have too tells what the unit is, not how it failed."""
        if self._counts_only:  # each row has its own exposure
            return False
        if key(heading) in ("part", "severity"):
            survivors = self._rows.index[~self._rows["failed"]]
            return not self._columns[heading].loc[survivors].any()
        return heading == "mode"

    def _matching(self, heading: str, typed: Sequence[str]) -> "pd.Series[bool]":
        texts = self._columns[heading]
        terms = terms_of(texts.unique())
        if any(".." in text and not terms.find(text) for text in typed):
            numbers = _as_numbers(texts, heading, self._decimal)
            within = [numbers.between(low, high) for low, high in ranges(typed, heading)]
            return pd.concat(within, axis="columns").any(axis="columns")
        chosen = {key(term.code) for term in pick(terms, typed, heading)}
        return texts.isin([text for text in texts.unique() if key(text) in chosen])


def _as_numbers(
    texts: "pd.Series[str]", heading: str, decimal: DecimalMark | None
) -> "pd.Series[float]":
    distinct = [text for text in texts.unique() if text]
    try:
        mark = decimal or settle_decimal_mark(distinct, point_if_unsure=True)
        return texts.map({text: parse_number(text, mark) for text in distinct}).astype(float)
    except (BadValue, Unsettled):
        message = _("A range needs numbers, and the column %(name)s holds others.", name=heading)
        raise Invalid(heading, message) from None


def _failing_only(rows: pd.DataFrame, counts: "pd.Series[bool]") -> pd.DataFrame:
    failed = rows["failed"] & counts.loc[rows.index]
    return rows.assign(failed=failed, last_ok=rows["last_ok"].where(failed))


def _life_numbers(rows: pd.DataFrame) -> "pd.Series[int]":
    """A row goes on with the life of its item's earlier row that ended at its entry."""
    late = (rows["equipment"] != "") & (rows["entry"] > 0)
    if not late.any():
        return pd.Series(np.arange(len(rows)), rows.index)
    named = rows[(rows["equipment"] != "") & (rows["time"] > rows["entry"])]
    ends = named.drop_duplicates(["equipment", "time"])
    found = pd.MultiIndex.from_frame(ends[["equipment", "time"]]).get_indexer(
        pd.MultiIndex.from_frame(rows[["equipment", "entry"]])
    )
    own = np.arange(len(rows))
    life = np.where(found >= 0, np.append(rows.index.get_indexer(ends.index), 0)[found], own)
    while (life != life[life]).any():  # each pass halves the way to the life's first row
        life = life[life]
    return pd.Series(life, rows.index, dtype=int)


def _assumptions(file: LifeFile) -> Iterator[Note]:
    if file.status_assumed and file.rows["failed"].all():
        text = _(
            "The file has no status, so every row is read as a failure. If some units survived, "
            "head the column that says so “status” (--map status=COLUMN)."
        )
        yield Note("all-failures", text, warning=not file.attributes.columns.empty)
    if file.counts_only and WAYS_OF_FAILING.keys() & set(map(key, file.attributes.columns)):
        text = _(
            "The rows' exposures are added up. If rows of different modes or parts repeat the "
            "exposure of the same units, only the rate of each mode or part is right."
        )
        yield Note("repeated-exposure", text)
    if _looks_cumulative(file):
        text = _(
            "Some items have several rows with rising times, and each row is read as a life from "
            "age 0. If these are the ages at which one item failed again and again, the result "
            "is wrong: give each row's start in a column named entry, or use trend."
        )
        yield Note("repeat-failures", text)


def _looks_cumulative(file: LifeFile) -> bool:
    """Whether the times of every item with several rows only ever rise, as ages since new do."""
    if "entry" in file.headings or "equipment" not in file.headings:
        return False
    named = file.rows[file.rows["equipment"] != ""]
    steps = named.groupby("equipment")["time"].diff().dropna()
    return bool(len(steps) and (steps >= 0).all())


def _survivors_dropped(heading: str) -> Note:
    text = _(
        "Picking rows by %(name)s drops the units that did not fail this way, which makes life "
        "look short. Use --mode, or --by %(name)s.",
        name=heading,
    )
    return Note("survivors-dropped", text)

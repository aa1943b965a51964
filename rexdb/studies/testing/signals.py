"""The rows of a signal file that were picked, and what they are."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rexdb.errors import Invalid, Refusal
from rexdb.exchange.signal_file import SignalFile, read_signal_file
from rexdb.figures import figure
from rexdb.i18n import N_, _, field_name
from rexdb.records.terms import Term, Terms
from rexdb.stats.results import Floats, Integers
from rexdb.studies.filters import by_name, pick, terms_of
from rexdb.studies.notes import Note, some_of
from rexdb.studies.testing.data_file import DataFile
from rexdb.text import key

LAYOUTS = {
    "signal": N_("One signal"),
    "snapshots": N_("Snapshots of a signal"),
    "table": N_("A column for each feature"),
}
LEAST_SAMPLES = 8


@dataclass(frozen=True)
class Signals:
    """`rows` has equipment, line, and time and value if the file does, in the file's order."""

    file: SignalFile
    name: str
    rows: pd.DataFrame
    facts: tuple[tuple[str, str], ...]
    unused: tuple[str, ...]

    def layout(self, is_sampled: bool) -> str:
        """`is_sampled` says that the user spoke of a sample rate, or named the signal's column."""
        rows = self.rows
        if "time" not in rows:
            return "signal"
        if "value" not in rows:
            return "table"
        if rows.duplicated(["equipment", "time"]).mean() > 0.5:
            return "snapshots"
        is_wide = not is_sampled and len(self.columns()) > 1
        return "table" if is_wide or rows["equipment"].nunique() > 1 else "signal"

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self.rows:
                raise Invalid("layout", _("This layout needs a column %(field)s.", field=column))

    def signal(self) -> tuple[Floats, float | None, list[Note]]:
        """The samples in order, and their rate if the file has times."""
        self.require("value")
        rows = self.rows
        if rows["equipment"].nunique() > 1:
            text = _("The file holds the signals of several units. Pick one, or add a column time.")
            raise Refusal(text)
        if len(rows) < LEAST_SAMPLES:
            text = _("A signal needs at least %(least)s samples.", least=LEAST_SAMPLES)
            raise Refusal(text)
        if "time" not in rows:
            return rows["value"].to_numpy(float), None, list(_gaps(rows["line"].to_numpy()))
        rows = rows.sort_values("time", kind="stable")
        steps = np.diff(rows["time"])
        step = float(steps.mean())
        if (uneven := np.abs(steps - step) >= step / 2).any():
            text = _(
                "The samples of a signal must be evenly spaced, and the step to line %(line)s is "
                "%(step)s against %(usual)s on average. If the values are a feature's readings, "
                "set %(layout)s to table.",
                line=rows["line"].iloc[uneven.argmax() + 1],
                step=figure(steps[uneven.argmax()]),
                usual=figure(step),
                layout=field_name("layout"),
            )
            raise Refusal(text)
        return rows["value"].to_numpy(float), float(f"{1 / step:.12g}"), []

    def columns(self) -> dict[str, Floats]:
        """Every column of numbers but the time, by heading."""
        own = {} if self.file.value is None else {self.heading("value"): self.file.value}
        numbers = own | {name: v for name, v in self.file.numbers().items() if name in self.unused}
        return {name: values[self.rows.index] for name, values in numbers.items()}

    def heading(self, field: str) -> str:
        return self.file.table.heading(field)

    def unused_notes(self, used: tuple[str, ...] = ()) -> Iterator[Note]:
        if names := [name for name in self.unused if name not in used]:
            text = _("These columns are not used: %(names)s.", names=some_of(names))
            yield Note("unused-columns", text, warning=False)


def read_signals(file: DataFile) -> Signals:
    if file.modes:
        message = _("Readings have no failure mode. Leave out %(name)s.", name=field_name("mode"))
        raise Invalid("mode", message)
    read = read_signal_file(file.content, file.mapping)
    columns = {**read.others, "equipment": read.equipment}
    headings = Terms(Term(name, read.table.headings.get(name)) for name in columns)
    kept, facts = np.ones(len(read.lines), bool), [(_("File"), file.name)]
    for name, typed in by_name(file.where).items():
        heading = headings.require(name, "column").code
        texts = columns[heading].map(str)
        chosen = {key(term.code) for term in pick(terms_of(texts.distinct), typed, heading)}
        kept &= texts.map(key).where(chosen.__contains__)
        facts.append((heading, ", ".join(typed)))
    if not kept.any():
        raise Invalid("where", _("No row of the file passes all of the filters."))
    numbers = {"time": read.time, "value": read.value, "line": read.lines}
    rows = pd.DataFrame({name: each for name, each in numbers.items() if each is not None})
    rows["equipment"] = read.equipment.array()
    unused = tuple(name for name in read.others if name not in dict(facts[1:]))
    return Signals(read, file.name, rows[kept], tuple(facts), unused)


def _gaps(lines: Integers) -> Iterator[Note]:
    steps = np.diff(lines)
    if (skipped := steps > steps.min()).any():
        text = _(
            "Rows are empty or left out before line %(line)s, and the samples on either side are "
            "joined. If samples are missing there, the spectrum is distorted.",
            line=lines[skipped.argmax() + 1],
        )
        yield Note("gaps", text)

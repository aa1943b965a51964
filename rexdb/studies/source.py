"""What an analysis reads: lives, from a population or from a file."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import pandas as pd

from rexdb.errors import Invalid
from rexdb.i18n import N_, _
from rexdb.records.terms import Term, Terms
from rexdb.studies.notes import Note, Unit

# The code of the group whose attribute was left empty.
NOT_GIVEN = "(none)"
WAYS_OF_FAILING = {"mode": N_("Mode"), "part": N_("Part"), "severity": N_("Severity")}


@dataclass(frozen=True)
class Scope:
    """Where the lives came from: `facts` for a reader, and `settings` for a program."""

    title: str
    unit: Unit
    facts: tuple[tuple[str, str], ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    edges: tuple[float, ...] | None = None  # of a grouped file
    counts_only: bool = False  # a file of failures and exposures, which tells no ages


@dataclass(frozen=True)
class Lives:
    """`rows` has time, entry, last_ok, failed, count, age_known, equipment, estimated, and `life`,
    which rows of one life share. A population's also have `item_id`, `event_id`, `mode`,
    `repair_hours` and `in_service`, which marks the row that an item is still living."""

    scope: Scope
    rows: pd.DataFrame
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Group:
    code: str
    label: str
    lives: Lives


@dataclass(frozen=True)
class Grouping:
    """With `competing`, each group is one way of failing, studied on the whole population."""

    code: str
    label: str
    groups: Iterator[Group]
    competing: bool = False


@dataclass(frozen=True)
class Attribute:
    """`values` has the index of its lives' rows, and is NaN where none was given. It holds numbers
    if there are no `codes`, and otherwise each row's place among them."""

    code: str
    label: str
    values: "pd.Series[float]"
    codes: Terms[Term] | None
    unit: str = ""


@dataclass(frozen=True)
class Described:
    """Lives, cut so that each row has one value of each attribute."""

    lives: Lives
    attributes: tuple[Attribute, ...]


def coded_attribute(
    code: str, label: str, values: "pd.Series[Any]", terms: dict[Any, Term]
) -> Attribute:
    """`terms` gives the term of each value, in the order of showing. Two values may share one."""
    places = {term: float(at) for at, term in enumerate(dict.fromkeys(terms.values()))}
    numbered = values.map({value: places[term] for value, term in terms.items()})
    return Attribute(code, label, numbered.astype(float), Terms(places))


def way_of_failing(name: str) -> Invalid:
    text = _(
        "“%(name)s” tells how a unit failed, not what it is: survivors have none, and every unit "
        "is exposed to all of them, so these are not separate groups. To set ways of failing "
        "side by side, fit each on its own (fit --by).",
        name=name,
    )
    return Invalid("attribute", text)


class Source(Protocol):
    def lives(self) -> Lives: ...

    def grouped(self, by: str) -> Grouping: ...

    def described(self, names: Sequence[str], as_codes: Collection[str] = ()) -> Described:
        """The attributes named, in order. Numbers are read as codes if named in `as_codes`."""

    def since_new(self) -> "Source":
        """The same, on ages that no renewal sets back."""

    def on_demand(self) -> "Source | None":
        """The failures that need a demand, with starts as the clock, where starts are counted."""

    def table(self) -> pd.DataFrame:
        """The lives in the layout of a life-data file, with all that is known of each."""

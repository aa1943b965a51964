"""What a degradation analysis reads: from a file, a campaign or installed equipment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rexdb.errors import Invalid
from rexdb.exchange.path_file import read_path_file
from rexdb.i18n import _, field_name
from rexdb.records.terms import Term, Terms
from rexdb.studies.filters import by_name, pick, terms_of
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.data_file import DataFile
from rexdb.text import key


class Reading(NamedTuple):
    equipment: str
    time: float
    value: float


@dataclass(frozen=True)
class Paths:
    """`rows` are in any order. `unit` is that of their times, and `measure` names their values.

    Remaining life counts from a unit's last reading. With `ages_today` it counts from the age
    given there, and a unit that is not listed has left service.
    """

    rows: Sequence[tuple[str, float, float]]
    name: str
    facts: tuple[tuple[str, str], ...] = ()
    unit: Unit = field(default_factory=Unit)
    measure: str = ""
    notes: tuple[Note, ...] = ()
    ages_today: Mapping[str, float] | None = None
    item_ids: Mapping[str, int] = field(default_factory=dict)
    unknown_ages: frozenset[str] = frozenset()  # units that were not new at their time 0
    from_file: bool = False  # and so complete, where stored readings may go on


def read_paths(file: DataFile) -> Paths:
    if file.modes:
        message = _("Readings have no failure mode. Leave out %(name)s.", name=field_name("mode"))
        raise Invalid("mode", message)
    read = read_path_file(file.content, file.mapping)
    columns = {**read.others, "equipment": read.equipment}
    headings = Terms(Term(name, read.headings.get(name)) for name in columns)
    kept, facts = list(range(len(read.equipment))), [(_("File"), file.name)]
    for name, typed in by_name(file.where).items():
        heading = headings.require(name, "column").code
        texts = columns[heading]
        chosen = {key(term.code) for term in pick(terms_of(dict.fromkeys(texts)), typed, heading)}
        kept = [at for at in kept if key(texts[at]) in chosen]
        facts.append((heading, ", ".join(typed)))
    if not kept:
        raise Invalid("where", _("No row of the file passes all of the filters."))
    rows = [Reading(read.equipment[at], float(read.time[at]), float(read.value[at])) for at in kept]
    measure = read.headings.get("value", "")
    title = " · ".join(words for _name, words in facts)
    measure = "" if key(measure) == "value" else measure
    return Paths(rows, title, tuple(facts), measure=measure, from_file=True)

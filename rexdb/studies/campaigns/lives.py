"""A campaign's results as the lives that its method reads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from rexdb.errors import Refusal
from rexdb.exchange.life_file import COLUMNS, LifeFile
from rexdb.figures import whole
from rexdb.i18n import _, field_name, ngettext
from rexdb.records.models import CampaignResult, CampaignUnit
from rexdb.records.queries.campaigns import Bench
from rexdb.studies.campaigns.settings import stress_names
from rexdb.studies.file_source import FileSource
from rexdb.studies.notes import Note, Unit, some_of
from rexdb.text import key


@dataclass(frozen=True)
class Life:
    """Of a unit, or of a set."""

    name: str
    time: float
    failed: bool = False
    last_ok: float | None = None
    stresses: tuple[float | None, float | None] = (None, None)


def unit_lives(bench: Bench, running: float | None) -> list[Life]:
    """The units without a result are suspended at `running`."""
    lives = [
        Life(
            (unit := bench.unit_by_id[result.unit_id]).label,
            result.time or 0.0,
            result.outcome == "failure",
            result.last_ok,
            (unit.stress, unit.second_stress),
        )
        for result in bench.results
    ]
    if running:
        lives += [
            Life(u.label, running, stresses=(u.stress, u.second_stress)) for u in bench.waiting
        ]
    return lives


def without_interim_reports(lives: Sequence[Life]) -> list[Life]:
    """In a growth test a unit's running time may be noted often, and only the last ends it."""
    last: dict[str, float] = defaultdict(float)
    for life in lives:
        last[life.name] = max(last[life.name], life.time)
    ends = {life.name: life for life in lives if not life.failed and life.time == last[life.name]}
    return [*(life for life in lives if life.failed), *ends.values()]


class Sets:
    """The sets of a sudden-death test. Any one unit may speak for its whole set."""

    def __init__(self, bench: Bench) -> None:
        self._units: dict[str, list[CampaignUnit]] = defaultdict(list)
        self._results: dict[str, list[CampaignResult]] = defaultdict(list)
        for unit in bench.units:
            self._units[key(unit.set or "")].append(unit)
        for result in bench.results:
            self._results[key(bench.unit_by_id[result.unit_id].set or "")].append(result)

    def __len__(self) -> int:
        return len(self._units)

    @property
    def reported(self) -> int:
        return len(self._results)

    @property
    def waiting(self) -> list[CampaignUnit]:
        return [
            u for name, units in self._units.items() if name not in self._results for u in units
        ]

    def lives(self, size: int, running: float | None) -> Iterator[Life]:
        """A set is whole, and so counts, until its first unit fails or leaves."""
        for name, units in self._units.items():
            label = units[0].set or ""
            if len(units) > size:
                message = _(
                    "The set %(set)s has %(count)s units, which is more than %(name)s.",
                    set=label,
                    count=whole(len(units)),
                    name=field_name("set_size"),
                )
                raise Refusal(message)
            if first := self._first(name):
                yield Life(label, first.time or 0.0, first.outcome == "failure")
            elif running:
                yield Life(label, running)

    def notes(self) -> Iterator[Note]:
        later = [
            self._units[name][0].set or ""
            for name, results in self._results.items()
            for result in results
            if result.outcome == "failure" and result is not self._first(name)
        ]
        if later:
            text = ngettext(
                "%(num)s failure is not counted, because another unit of its set had already "
                "failed or left the test (%(sets)s).",
                "%(num)s failures are not counted, because another unit of their set had already "
                "failed or left the test (%(sets)s).",
                len(later),
                sets=some_of(later),
            )
            yield Note("after-first-failure", text)

    def _first(self, name: str) -> CampaignResult | None:
        results = self._results.get(name, ())
        return min(results, key=lambda each: (each.time, each.outcome != "failure"), default=None)


def as_source(name: str, lives: Sequence[Life], unit: Unit) -> FileSource:
    rows = pd.DataFrame([vars(life) for life in lives])
    stresses = pd.DataFrame(
        [["" if stress is None else repr(stress) for stress in life.stresses] for life in lives],
        columns=list(stress_names()),
    )
    rows = rows.assign(
        entry=0.0,
        last_ok=rows["last_ok"].astype(float),
        count=1,
        age_known=True,
        equipment=rows["name"],
        mode="",
    )
    file = LifeFile(rows.filter(COLUMNS), stresses, None, False, {}, 0, ".")
    source = FileSource(file, name)
    source.scope = replace(source.scope, title=name, unit=unit, facts=(), settings={})
    return source

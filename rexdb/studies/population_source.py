"""The lives of a population, whole or by group."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy.orm import Session

from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.terms import Term
from rexdb.records.vocabulary import HOURS_METER, SEVERITIES, STARTS_METER, UNKNOWN_MODE
from rexdb.studies.lives import cautions, census, rows, staleness
from rexdb.studies.lives.attributes import described_attribute, is_way_of_failing, value_term
from rexdb.studies.lives.clocks import Calendar, Clock, Meter
from rexdb.studies.lives.history import NEVER, History, Integers, load_history
from rexdb.studies.lives.listing import item_values, list_lives
from rexdb.studies.lives.scope import describe, ignored_options
from rexdb.studies.lives.service import Service
from rexdb.studies.notes import Note
from rexdb.studies.population import SECONDS_IN, Population
from rexdb.studies.selection import FailureFilter, Selection, attribute_named, resolve
from rexdb.studies.source import (
    NOT_GIVEN,
    WAYS_OF_FAILING,
    Described,
    Group,
    Grouping,
    Lives,
    way_of_failing,
)

_PLACES = ("site", "position")


class PopulationSource:
    """Reads all that it needs when it is made, and queries nothing afterwards.

    A `brief` one reads less, and gives only `lives`, which may lack their repair hours.
    """

    def __init__(
        self,
        session: Session,
        population: Population,
        now: datetime | None = None,
        *,
        brief: bool = False,
    ) -> None:
        # The window excludes its end, and a report saved within this second must count.
        selection = resolve(session, population, now or instants.now() + timedelta(seconds=1))
        history = load_history(session, selection, brief=brief)
        self._set_up(selection, history, staleness.load_reports(session, selection, history))

    def _set_up(
        self, selection: Selection, history: History, reports: dict[int, staleness.Reports]
    ) -> None:
        self.selection, self.history, self._reports = selection, history, reports
        self.scope = describe(self.selection)
        self.service = Service(self.history.installations)
        self.watch = rows.Watch.of(self.history.installations)
        self._notes = list(ignored_options(self.selection))
        self.clock = self._meter() if self.selection.meter else self._calendar()

    def lives(self) -> Lives:
        return self._with_notes(self._lives(self._pieces))

    def lives_by_position(self) -> Lives:
        """Cut so that each row has one position."""
        held = self.history.installations["position_id"].to_numpy()[self._pieces["installation"]]
        return self._with_notes(self._lives(self._pieces, np.diff(held, prepend=-1) != 0))

    def since_new(self) -> "PopulationSource":
        population = replace(self.selection.population, repairs="minimal")
        return self._varied(replace(self.selection, population=population), self.history)

    def on_demand(self) -> "PopulationSource | None":
        selection = self.selection
        counted = selection.failures.modes or selection.item_class.modes
        modes = tuple(mode for mode in counted if mode.on_demand)
        if not modes or self.history.starts.empty:
            return None
        starts = selection.catalogue.shared["meter"][STARTS_METER]
        varied = replace(selection, meter=starts, failures=replace(selection.failures, modes=modes))
        return self._varied(varied, replace(self.history, readings=self.history.starts))

    def _varied(self, selection: Selection, history: History) -> "PopulationSource":
        other = object.__new__(PopulationSource)
        other._set_up(selection, history, self._reports)
        return other

    def table(self) -> pd.DataFrame:
        return list_lives(
            self.history, self.selection, self._pieces, self._lives(self._pieces).rows
        )

    def grouped(self, by: str) -> Grouping:
        attribute = self._attribute(by)
        name = attribute.code
        if is_way_of_failing(attribute):
            return Grouping(name, _(WAYS_OF_FAILING[name]), self._competing(name), competing=True)
        values = self._values(attribute, self._pieces).to_numpy()
        return Grouping(name, attribute.label, self._split(attribute, values))

    def described(self, names: Sequence[str], as_codes: Collection[str] = ()) -> Described:
        attributes = [self._attribute(name) for name in names]
        coded = {self._attribute(name).code for name in as_codes}
        moved = np.zeros(len(self._pieces), dtype=bool)
        for attribute in attributes:
            if is_way_of_failing(attribute):
                raise way_of_failing(attribute.code)
            if attribute.code in _PLACES:
                places = self._values(attribute, self._pieces)
                moved |= (places != places.shift()).to_numpy(bool)
        lives = self._with_notes(self._lives(self._pieces, moved))
        found = (
            described_attribute(each, self._values(each, lives.rows), each.code in coded)
            for each in attributes
        )
        return Described(lives, tuple(found))

    def _attribute(self, name: str) -> Term:
        return attribute_named(self.selection.item_class, name, list(WAYS_OF_FAILING))

    def _values(self, attribute: Term, stretches: pd.DataFrame) -> "pd.Series[Any]":
        """For each piece or row."""
        if attribute.code in _PLACES:
            values = self._places(attribute.code).to_numpy()[stretches["installation"]]
        else:
            values = item_values(self.history, attribute).to_numpy()[stretches["item"]]
        return pd.Series(values, stretches.index)

    def _with_notes(self, whole: Lives) -> Lives:
        """A group gets neither the notes nor the census, which are those of the whole."""
        counted = census.count_items(self.history, self.watch, whole.rows)
        scope = census.with_census(self.scope, counted, self.selection, whole.rows)
        return Lives(scope, whole.rows, (*self._notes, *self._cautions(whole)))

    @cached_property
    def _pieces(self) -> pd.DataFrame:
        return self._cut(self.selection.failures)

    def _cut(self, failures: FailureFilter) -> pd.DataFrame:
        counted = rows.counted_failures(self.history, failures)
        renews = rows.renewals(self.history, failures, self.selection.population.repairs)
        return rows.cut(self.history, self.service, self.watch, self.clock, counted, renews)

    def _lives(self, pieces: pd.DataFrame, apart: rows.Flags | None = None) -> Lives:
        joined = rows.join(pieces, apart)
        items = self.history.items.take(joined["item"].to_numpy())
        events, ending = self.history.events, joined["event"].to_numpy()

        def of_ending(column: str, without: float) -> np.ndarray:
            values = np.full(len(ending), without)
            values[ending >= 0] = events[column].to_numpy()[ending[ending >= 0]]
            return values

        joined = joined.assign(
            count=1,
            age_known=items["age_known"].to_numpy() | (joined["renewal"] >= 0),
            equipment=items["equipment"].array,
            item_id=items["id"].array,
            event_id=of_ending("id", 0),
            mode=of_ending("mode_id", 0),
            repair_hours=of_ending("repair_hours", np.nan) if "repair_hours" in events else np.nan,
            in_service=self._in_service(joined),
        )
        return Lives(self.scope, joined)

    def _in_service(self, joined: pd.DataFrame) -> rows.Flags:
        """The rows that end only because the window does, with their item still installed."""
        held = joined["installation"].to_numpy()
        still = (self.service.end >= self.watch.limit)[held] & (joined["event"] < 0).to_numpy()
        # Where a site's records close early, the item may since have left for another.
        latest = np.zeros(len(self.history.items), np.int64)
        watched = np.flatnonzero(self.watch.active)
        np.maximum.at(latest, self.service.item[watched], watched)
        serving: rows.Flags = still & (held == latest[joined["item"]])
        return serving

    def _split(self, attribute: Term, values: np.ndarray) -> Iterator[Group]:
        for value, pieces in self._pieces.groupby(values, dropna=False):
            missing = value is None or value != value
            term = Term(NOT_GIVEN, _("Not given")) if missing else value_term(attribute, value)
            yield Group(term.code, term.label, self._lives(pieces))

    def _competing(self, name: str) -> Iterator[Group]:
        failures, item_class = self.selection.failures, self.selection.item_class
        seen = self.history.events.take(self._pieces["event"][self._pieces["failed"]].to_numpy())
        present = set(seen["severity" if name == "severity" else f"{name}_id"].unique())
        terms = {"mode": item_class.modes, "part": item_class.parts, "severity": SEVERITIES}[name]
        for term in terms:
            if (term.id or term.code) in present:
                alone = {
                    "mode": replace(failures, modes=(term,)),
                    "part": replace(failures, part=term),
                    "severity": replace(failures, severities=(term,)),
                }[name]
                lives = replace(self._lives(self._cut(alone)), notes=(*self._unclassified(alone),))
                yield Group(term.code, term.label, lives)

    def _places(self, name: str) -> "pd.Series[str]":
        installations = self.history.installations
        names = {number: site.name for number, site in self.selection.sites.items()}
        sites, tags = installations["site_id"].map(names), installations["position"]
        if name == "site" or installations.empty:
            return sites
        shared = sites.groupby(tags).transform("nunique") > 1
        return tags.where(~shared, sites + "/" + tags)

    def _cautions(self, whole: Lives) -> Iterator[Note]:
        if whole.rows.empty:
            yield cautions.emptiness(self.history)
        for warn in (staleness.late_records, staleness.stale_records):
            yield from warn(self.selection, self.history, self.watch, self._reports)
        yield from cautions.unreported_failures(self.history, self.service, self.watch)
        yield from cautions.unreviewed_reports(self.history, self._pieces)
        yield from self._unclassified(self.selection.failures)

    def _unclassified(self, failures: FailureFilter) -> Iterator[Note]:
        if failures == FailureFilter():
            return
        events = self.history.events[self.history.events["failed"]]
        item, at = events["item"].to_numpy(), events["at"].to_numpy()
        watched = events[self.watch.sees(self.service.holder(item, at), at)]
        unknown = self.selection.item_class.modes[UNKNOWN_MODE]
        yield from cautions.unclassified_failures(watched, failures, unknown.id)

    def _calendar(self) -> Clock:
        return Calendar(SECONDS_IN[self.selection.population.unit or "hours"])

    def _meter(self) -> Clock:
        """The meter as a clock. The items whose age it cannot tell are no longer watched."""
        history, service, watch = self.history, self.service, self.watch
        counts_hours = self.selection.meter is not None and self.selection.meter.code == HOURS_METER
        meter = Meter(history, service, self._first_day_ends(), counts_hours)
        watched_until = np.full(len(history.items), -NEVER)
        np.maximum.at(watched_until, service.item[watch.active], watch.closes[watch.active])
        watched = watched_until > -NEVER
        untold = watched & ~meter.has_readings
        if counts_hours:
            needed = service.start < np.minimum(watched_until[service.item], service.end)
            no_duty = needed & history.installations["duty"].isna().to_numpy()
            untold &= np.bincount(service.item[no_duty], minlength=len(untold)) > 0
        self.watch = replace(watch, active=watch.active & ~untold[service.item])
        unit = self.scope.unit
        self._notes += cautions.meter_faults(history, meter, unit, watched & ~untold, untold)
        return meter

    def _first_day_ends(self) -> Integers:
        ends = np.full(len(self.history.items), NEVER)
        firsts = self.history.installations.drop_duplicates("item")
        for site_id, here in firsts.groupby("site_id"):
            zone = self.selection.sites[int(str(site_id))].timezone
            start = pd.DatetimeIndex(here["start"].to_numpy().astype("datetime64[s]"), tz="UTC")
            clock = start.tz_convert(zone).tz_localize(None)
            since_midnight = (clock - clock.normalize()).total_seconds().to_numpy()
            ends[here["item"]] = here["start"].to_numpy() - since_midnight + 86_400
        return ends

"""The whole fleet at a glance. It counts the failures and the time that a study would."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb import stats
from rexdb.records.catalogue import Catalogue, ClassTerm
from rexdb.records.models import Event
from rexdb.records.terms import Term
from rexdb.studies.choices import class_sizes
from rexdb.studies.fleet_actors import BadActors, bad_actors
from rexdb.studies.lives.listing import item_values
from rexdb.studies.population import Population
from rexdb.studies.population_source import PopulationSource
from rexdb.studies.rates import RatesOptions, RatesResult
from rexdb.studies.tables import read_table

_MONTHS_SHOWN = 36
_DIFFERENT = 0.05
# An attribute is worth splitting a study by only if its groups can be fitted and shown.
_FEWEST_FAILURES, _MOST_GROUPS = 10, 12


@dataclass(frozen=True)
class ClassSummary:
    item_class: ClassTerm
    items: int
    in_service: int
    rates: RatesResult  # per year in service
    failures: pd.DataFrame  # month, mode_id, part_id (0 if none), cost
    watched: tuple[int, int] | None  # the first month and the last, counted from January 1970
    telling: Term | None  # the attribute that most sets its rates apart
    worst_part: Term | None
    telling_for_part: Term | None


@dataclass(frozen=True)
class Fleet:
    classes: Sequence[ClassSummary]  # most failures first
    bad_actors: BadActors

    @property
    def months(self) -> range:
        """The latest that were watched or, where the records stopped long ago, their last."""
        spans = [each.watched for each in self.classes if each.watched]
        failed = [int(c.failures["month"].max()) for c in self.classes if len(c.failures)]
        if not failed:
            return range(0)
        first, last = min(span[0] for span in spans), max(span[1] for span in spans)
        if last - max(failed) >= _MONTHS_SHOWN:
            last = max(failed)
        return range(max(first, last - _MONTHS_SHOWN + 1), last + 1)


def classes_in_use(session: Session) -> list[ClassTerm]:
    sizes = class_sizes(session)
    return [term for term in Catalogue(session).classes if term.id in sizes]


def survey_fleet(session: Session, now: datetime | None = None) -> Fleet:
    costed = select(Event.id, Event.cost).where(Event.kind == "failure", Event.cost.is_not(None))
    costs = read_table(session, costed).set_index("id")["cost"]
    summaries, stays = [], []
    for item_class in classes_in_use(session):
        source = PopulationSource(session, Population(item_class.code, unit="years"), now)
        lives = source.lives_by_position()
        own = _stays(source, lives.rows)
        summaries.append(_summary(source, RatesOptions().run(lives), own, costs))
        stays.append((item_class, own))
    return Fleet(sorted(summaries, key=lambda each: -each.rates.failures), bad_actors(stays))


def _stays(source: PopulationSource, rows: pd.DataFrame) -> pd.DataFrame:
    """Each row of the lives with its place and, if it ends in a failure, that event."""
    places = source.history.installations.take(rows["installation"].to_numpy())
    events = source.history.events.reindex(rows["event"].where(rows["failed"], -1))
    names = {number: site.name for number, site in source.selection.sites.items()}
    return rows[["item", "equipment", "event_id", "in_service"]].assign(
        site_id=places["site_id"].to_numpy(),
        site=places["site_id"].map(names).to_numpy(object),
        position=places["position"].to_numpy(object),
        failures=rows["failed"].astype(int),
        exposure=rows["time"] - rows["entry"],
        **{
            name: events[name].fillna(0).to_numpy(np.int64) for name in ("at", "mode_id", "part_id")
        },
    )


def _summary(
    source: PopulationSource, rates: RatesResult, stays: pd.DataFrame, costs: "pd.Series[float]"
) -> ClassSummary:
    item_class, failed = source.selection.item_class, stays[stays["failures"] > 0]
    failures = failed[["mode_id", "part_id"]].assign(
        month=_months(source, failed["site_id"].to_numpy(), failed["at"].to_numpy()),
        cost=costs.reindex(failed["event_id"]).to_numpy(),
    )
    by_part = failed["part_id"].value_counts()
    parts = [part for part in item_class.parts if part.id in by_part.index]
    part = max(parts, key=lambda term: by_part[term.id], default=None)
    of_part = stays.assign(failures=stays["part_id"] == part.id) if part else None
    return ClassSummary(
        item_class,
        len(source.history.items),
        int(stays["item"][stays["in_service"]].nunique()),
        rates,
        failures,
        _watched_months(source),
        _telling_attribute(source, stays),
        part,
        None if of_part is None else _telling_attribute(source, of_part),
    )


def _months(source: PopulationSource, site_ids: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """By the calendar of each instant's own site."""
    months = np.zeros(len(seconds), np.int64)
    for site_id in np.unique(site_ids).tolist():
        here = site_ids == site_id
        moments = pd.DatetimeIndex(seconds[here].astype("datetime64[s]"), tz="UTC")
        local = moments.tz_convert(source.selection.sites[site_id].timezone)
        months[here] = (local.year - 1970) * 12 + local.month - 1
    return months


def _watched_months(source: PopulationSource) -> tuple[int, int] | None:
    watch = source.watch
    if not watch.active.any():
        return None
    sites = source.history.installations["site_id"].to_numpy()[watch.active]
    last_instants = np.minimum(watch.closes, watch.limit - 1)
    first, last = (_months(source, sites, at[watch.active]) for at in (watch.opens, last_instants))
    return int(first.min()), int(last.max())


def _telling_attribute(source: PopulationSource, stays: pd.DataFrame) -> Term | None:
    if stays["failures"].sum() < _FEWEST_FAILURES:
        return None
    items = stays.groupby("item")[["failures", "exposure"]].sum()
    tests = []
    for attribute in source.selection.item_class.attributes.active:
        if attribute.kind == "code":
            groups = items.groupby(item_values(source.history, attribute)).sum()
            test = stats.pooling_test(groups["failures"], groups["exposure"])
            if test and len(groups) <= _MOST_GROUPS:
                tests.append((test, attribute))
    clear = [pair for pair in tests if pair[0].p_value * len(tests) < _DIFFERENT]
    # On a large fleet several p-values round to zero.
    best = min(clear, key=lambda pair: (pair[0].p_value, -pair[0].chi2), default=None)
    return best[1] if best else None

"""Measurements on installed equipment, as degradation paths.

Age is installed time. A renewal, or a replacement of the indicator's part, starts a new path.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.i18n import _, field_name
from rexdb.records import instants
from rexdb.records.catalogue import Catalogue, ClassTerm, IndicatorTerm
from rexdb.records.models import Measurement
from rexdb.records.queries.condition import MeasuredItem, Taken, measured_items
from rexdb.studies.notes import Note, calendar_unit, some_of
from rexdb.studies.population import SECONDS_IN
from rexdb.studies.testing.degradation import DegradationOptions, DegradationResult
from rexdb.studies.testing.paths import Paths, Reading

USUAL_UNIT = "days"


@dataclass(frozen=True)
class Condition:
    """One indicator of one item. `paths` holds its present path, which starts at `renewed_at`."""

    indicator: IndicatorTerm
    last: Taken
    renewed_at: datetime | None
    paths: Paths
    days_ago: int

    def analysed(self, **given: Any) -> DegradationResult | None:
        """None without a threshold, or without a measurement since the renewal."""
        if not self.paths.rows or given.get("threshold", self.indicator.threshold) is None:
            return None
        return options_for(self.indicator, **given).run(self.paths)


def indicator_named(
    catalogue: Catalogue, class_code: str, indicator_code: str
) -> tuple[ClassTerm, IndicatorTerm]:
    item_class = catalogue.classes.require(class_code, "class")
    hint = _("An administrator adds indicators to a class, in Setup.")
    return item_class, item_class.indicators.require(indicator_code, "indicator", hint)


def options_for(indicator: IndicatorTerm, **given: Any) -> DegradationOptions:
    """The indicator's own threshold, path and direction, unless others are given."""
    own: dict[str, Any] = {
        "threshold": indicator.threshold,
        "model": indicator.path,
        "direction": "falling" if indicator.falls else "rising",
    }
    chosen = own | given
    if chosen["threshold"] is None:
        message = _(
            "This indicator has no threshold. Give %(name)s, or have an administrator set one in "
            "Setup.",
            name=field_name("threshold"),
        )
        raise Invalid("threshold", message)
    return DegradationOptions(**chosen)


def class_paths(
    session: Session,
    class_code: str,
    indicator_code: str,
    unit: str | None = None,
    now: datetime | None = None,
) -> Paths:
    """Every path of the class, past and present. Only installed items have a remaining life."""
    item_class, indicator = indicator_named(Catalogue(session), class_code, indicator_code)
    items = measured_items(session, Measurement.indicator_id == indicator.id)
    paths = _paths(items, indicator, unit or USUAL_UNIT, now or instants.now(), whole_class=True)
    facts = ((_("Class"), item_class.label), *paths.facts)
    return replace(paths, name=f"{item_class.label} · {indicator.label}", facts=facts)


def item_conditions(
    session: Session,
    item_class: ClassTerm,
    item_id: int,
    unit: str | None = None,
    now: datetime | None = None,
) -> list[Condition]:
    """For each indicator that was measured on the item."""
    if not any(True for _indicator in item_class.indicators):
        return []
    now, found = now or instants.now(), []
    for item in measured_items(session, Measurement.equipment_id == item_id):
        last = {taken.indicator_id: taken for taken in item.measurements}
        for indicator in item_class.indicators:
            if taken := last.get(indicator.id):
                paths = _paths([item], indicator, unit or USUAL_UNIT, now, whole_class=False)
                paths = replace(paths, name=f"{item.identifier} · {indicator.label}")
                renewed_at = max(_renewals(item, indicator), default=None)
                found.append(Condition(indicator, taken, renewed_at, paths, (now - taken.at).days))
    return found


def _paths(
    items: Sequence[MeasuredItem],
    indicator: IndicatorTerm,
    unit: str,
    now: datetime,
    whole_class: bool,
) -> Paths:
    if unit not in SECONDS_IN:
        raise Invalid("unit", _("Time in service is counted in hours, days or years."))
    step, names = timedelta(seconds=SECONDS_IN[unit]), {item.identifier for item in items}
    rows, ages, ids, unknown, tied = [], {}, {}, set(), []
    for item in items:
        renewals, lives = _renewals(item, indicator), defaultdict(list)
        for taken in item.measurements:
            life = bisect_left(renewals, taken.at)
            if taken.indicator_id != indicator.id:
                continue
            if taken.at not in renewals[life : life + 1]:
                lives[life].append(taken)
            elif whole_class or life == len(renewals) - 1:
                tied.append(item.identifier)
        for life, measurements in lives.items():
            present = life == len(renewals)
            if not (present or whole_class):
                continue
            name = item.identifier if present else _past_name(item, life, names)
            born = _served(item, renewals[life - 1]) if life else timedelta()
            rows += [
                Reading(name, (_served(item, each.at) - born) / step, each.value)
                for each in measurements
            ]
            ids[name] = item.id
            if present and (not whole_class or any(end is None for _start, end in item.stays)):
                ages[name] = (_served(item, max(now, measurements[-1].at)) - born) / step
            if not (life or item.age_known):
                unknown.add(name)
    return Paths(
        rows,
        indicator.label,
        _facts(indicator),
        calendar_unit(unit),
        indicator.with_unit,
        tuple(_tie_notes(tied)),
        ages,
        ids,
        frozenset(unknown),
    )


def _renewals(item: MeasuredItem, indicator: IndicatorTerm) -> list[datetime]:
    renewing = (None, indicator.part.id if indicator.part else None)
    return sorted({at for at, part_id in item.renewals if part_id in renewing})


def _served(item: MeasuredItem, until: datetime) -> timedelta:
    spells = (min(end or until, until) - start for start, end in item.stays if start < until)
    return sum(spells, timedelta())


def _past_name(item: MeasuredItem, life: int, identifiers: set[str]) -> str:
    name = f"{item.identifier} #{life + 1}"
    while name in identifiers:  # another item's path must not absorb this one
        name += "'"
    return name


def _facts(indicator: IndicatorTerm) -> tuple[tuple[str, str], ...]:
    restart = _("After each renewal")
    if indicator.part:
        restart = _("After each renewal, or replacement of: %(part)s", part=indicator.part.label)
    return (
        (_("Indicator"), indicator.label),
        (_("Clock"), _("Time in service")),
        (_("A new path starts"), restart),
    )


def _tie_notes(names: Sequence[str]) -> Iterator[Note]:
    if names:
        text = _(
            "A measurement dated at the very moment of a renewal may show the old part or the new "
            "one, so it is set aside, for: %(names)s. Correct its time to before or after.",
            names=some_of(names),
        )
        yield Note("at-renewal", text)

"""The item that stands in a position, and how old it is."""

from dataclasses import dataclass, replace

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records.catalogue import Catalogue
from rexdb.records.models import Equipment, Installation, Position
from rexdb.records.queries.places import positions_tagged
from rexdb.records.vocabulary import HOURS_METER
from rexdb.studies.lives import rows
from rexdb.studies.lives.clocks import Meter
from rexdb.studies.notes import some_of
from rexdb.studies.population import Population
from rexdb.studies.population_source import PopulationSource
from rexdb.text import key


@dataclass(frozen=True)
class Installed:
    position: Position
    item: Equipment


def installed_at(session: Session, tag: str, site: str | None) -> Installed:
    positions = [p for p in positions_tagged(session, tag) if not site or p.site.key == key(site)]
    if not positions:
        where = f"{site}/{tag}" if site else tag
        raise Refusal(_("There is no position “%(tag)s”. Check its tag and its site.", tag=where))
    if len(positions) > 1:
        text = _(
            "Several sites have a position “%(tag)s” (%(sites)s). Give the site too.",
            tag=tag,
            sites=some_of(sorted(position.site.name for position in positions)),
        )
        raise Refusal(text)
    held = select(Equipment).join(Installation, Installation.equipment_id == Equipment.id)
    item = session.scalar(
        held.where(
            Installation.position_id == positions[0].id,
            Installation.ended_at.is_(None),
            ~Installation.voided,
            ~Equipment.voided,
        )
    )
    if item is None:
        raise Refusal(_("The position “%(tag)s” is empty. Use a population instead.", tag=tag))
    return Installed(positions[0], item)


def population_of(catalogue: Catalogue, item: Equipment, given: Population | None) -> Population:
    own = next(term for term in catalogue.classes if term.id == item.class_id)
    if given and given.class_code and catalogue.classes.require(given.class_code, "class") != own:
        text = _(
            "The item there, %(item)s, is of the class “%(own)s”, and its population is not.",
            item=item.identifier,
            own=own.label,
        )
        raise Refusal(text)
    return replace(given or Population(""), class_code=own.code)


def whole_class(population: Population) -> Population:
    """With the same clock and renewals, but every item and all of its past."""
    return replace(population, where=(), sites=(), start=None, until=None)


def present_age(source: PopulationSource, item_id: int) -> float | None:
    """`source` is of the item's `whole_class`. None where the records do not tell."""
    history, selection, service = source.history, source.selection, source.service
    item = np.flatnonzero(history.items["id"] == item_id)
    now = np.array([int(selection.now.timestamp())])
    events = history.events
    renews = rows.renewals(history, selection.failures, selection.population.repairs)
    renewed = events["at"][renews & (events["item"] == item[0]) & (events["at"] < now[0])]
    if renewed.empty and not history.items["age_known"].iloc[item[0]]:
        return None
    if isinstance(source.clock, Meter) and not source.clock.has_readings[item[0]]:
        duties = history.installations["duty"][service.item == item[0]]
        if source.scope.unit.code != HOURS_METER or duties.isna().any():
            return None
    born = np.array([-1]) if renewed.empty else service.seconds(item, renewed.to_numpy()[-1:])
    return float(source.clock.age(item, born, service.seconds(item, now))[0])

"""The kinds of record that the API serves."""

from dataclasses import dataclass
from functools import partial

from flask import abort
from marshmallow import Schema
from sqlalchemy.orm import Session

from rexdb.records.models import (
    Equipment,
    Event,
    Installation,
    Measurement,
    Photo,
    Position,
    Reading,
    Record,
    SavedSystem,
    Site,
)
from rexdb.records.queries import as_fields, campaign_fields
from rexdb.web.api import campaigns, filters, shapes, system_records


@dataclass(frozen=True)
class Kind:
    name: str  # as the operations and the import know it
    model: type[Record]
    read: as_fields.Reader
    shape: type[Schema]
    filter: filters.Filter

    def one(self, session: Session, record_id: int) -> as_fields.Fields:
        return next(iter(self.read(session, [record_id])), None) or abort(404)


KINDS = (
    Kind("sites", Site, as_fields.sites, shapes.SITE, filters.SITES),
    Kind("positions", Position, as_fields.positions, shapes.POSITION, filters.POSITIONS),
    Kind("equipment", Equipment, as_fields.equipment, shapes.EQUIPMENT, filters.EQUIPMENT),
    Kind(
        "installations",
        Installation,
        as_fields.installations,
        shapes.INSTALLATION,
        filters.INSTALLATIONS,
    ),
    Kind("events", Event, as_fields.events, shapes.EVENT, filters.EVENTS),
    Kind("readings", Reading, as_fields.readings, shapes.READING, filters.READINGS),
    Kind("photos", Photo, as_fields.photos, shapes.PHOTO, filters.PHOTOS),
    Kind(
        "measurements",
        Measurement,
        as_fields.measurements,
        shapes.MEASUREMENT,
        filters.MEASUREMENTS,
    ),
    *(
        Kind(
            name,
            model,
            partial(as_fields.of_campaigns, name),
            campaigns.SHAPES[name],
            campaigns.filter_of(name),
        )
        for name, model in campaign_fields.MODELS.items()
    ),
    Kind("systems", SavedSystem, system_records.read, system_records.SHAPE, system_records.FILTER),
)
KIND_OF_TABLE = {kind.model.__table__.name: kind for kind in KINDS}

"""Where a record is seen, corrected and voided."""

from flask import url_for

from rexdb.records.models import (
    Campaign,
    Equipment,
    Event,
    Installation,
    Measurement,
    Photo,
    Position,
    Reading,
    Record,
    SavedStudy,
    SavedSystem,
)
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.operations.voiding import VOIDABLE
from rexdb.web.context import read_session

KIND_OF = {model: kind for kind, model in VOIDABLE.items()}


def page_of(record: Record) -> str | None:
    """The page that shows the record in its setting, if it has one."""
    match record:
        case Event():
            return url_for("events.show", event_id=record.id)
        case Photo():
            return url_for("events.show", event_id=record.event_id)
        case Position():
            return url_for("positions.show", position_id=record.id)
        case SavedStudy():
            return url_for("saved.show", study_id=record.id)
        case SavedSystem():
            return url_for("systems.show", system_id=record.id)
        case Equipment() if not record.voided:
            return url_for("equipment.show", item_id=record.id)
        case Measurement() if not record.equipment.voided:
            item_id, indicator_id = record.equipment_id, record.indicator_id
            return url_for("condition.item", item_id=item_id, indicator_id=indicator_id)
        case Installation() | Reading():
            return page_of(record.equipment)
        case Campaign() if not record.voided:
            return url_for("campaigns.show", campaign_id=record.id)
        case OfCampaign():
            return page_of(read_session().get_one(Campaign, record.campaign_id))
    return None


def landing_of(record: Record) -> str:
    """Where to go after voiding or restoring: a page that shows the record either way."""
    if isinstance(record, Event | Photo | Measurement | OfCampaign) and (page := page_of(record)):
        return page
    return url_for("changes.of_record", record=record.__table__.name, record_id=record.id)


def correction_of(record: Record) -> str | None:
    match record:
        case Event():
            return url_for("corrections.event", event_id=record.id)
        case Installation():
            return url_for("corrections.installation", installation_id=record.id)
        case Reading():
            return url_for("corrections.reading", reading_id=record.id)
        case Measurement():
            return url_for("corrections.measurement", measurement_id=record.id)
        case Equipment():
            return url_for("equipment.edit", item_id=record.id)
        case Campaign():
            return url_for("campaigns.edit", campaign_id=record.id)
        case OfCampaign():
            return url_for("campaigns.correct", kind=KIND_OF[type(record)], record_id=record.id)
    return None

"""Nothing is erased: a wrong record is voided, leaves the analyses, and can be restored."""

from rexdb.errors import Refusal
from rexdb.records.journal import Journal
from rexdb.records.models import (
    Campaign,
    CampaignMeasurement,
    CampaignResult,
    CampaignUnit,
    Equipment,
    Event,
    HaltStep,
    Installation,
    Measurement,
    Photo,
    Reading,
    Record,
)
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.operations.batch import Drafts
from rexdb.records.operations.campaign_voiding import set_voided_in_campaign
from rexdb.records.operations.measurements import moment_of, moment_taken
from rexdb.records.operations.occupancy import change_installation
from rexdb.records.operations.permissions import item_of, require_correction, site_of
from rexdb.records.operations.readings import ReadingBatch
from rexdb.records.operations.register import Register
from rexdb.records.operations.stored import stored, voided_with
from rexdb.records.operations.whereabouts import Whereabouts, not_installed
from rexdb.records.roles import Right
from rexdb.records.rows import Row, fetch

VOIDABLE: dict[str, type[Record]] = {
    "equipment": Equipment,
    "installations": Installation,
    "events": Event,
    "readings": Reading,
    "photos": Photo,
    "measurements": Measurement,
    "campaigns": Campaign,
    "test-units": CampaignUnit,
    "test-results": CampaignResult,
    "test-measurements": CampaignMeasurement,
    "halt-steps": HaltStep,
}
_OF_AN_ITEM = (Installation, Event, Reading, Measurement)


def void(journal: Journal, kind: str, record_id: int) -> None:
    """An item, a campaign or a unit on test takes its own records with it."""
    _set_voided(journal, VOIDABLE[kind], record_id, True)


def restore(journal: Journal, kind: str, record_id: int) -> None:
    """The record must still fit among those made since. An item brings back what it took."""
    _set_voided(journal, VOIDABLE[kind], record_id, False)


def _set_voided(journal: Journal, model: type[Record], record_id: int, voided: bool) -> None:
    row, actor = stored(journal, model, record_id), journal.actor
    require_correction(journal.session, actor, model, row)
    actor.require(Right.REPORT, site_of(journal.session, model, row))
    if row["voided"] == voided:
        return
    if issubclass(model, Campaign | OfCampaign):
        set_voided_in_campaign(journal, model, row, voided)
        return
    register = Register(journal.session, item_of(model, row))
    register.load((), ())
    if model is Equipment:
        (_void_item if voided else _restore_item)(journal, register, row)
        return
    if row["equipment_id"]:
        register.item(register.identifier(row["equipment_id"]))  # refuses a voided item
    if model is Installation:
        _set_installation(journal, register, row, voided)
    elif model is Event:
        _set_event(journal, register, row, voided)
    elif model is Reading:
        batch = ReadingBatch(journal, Drafts({}), target=row)
        batch.prepare()
        batch.revise(row, {"voided": voided})
    else:
        if model is Measurement and not voided:
            _check_moment_is_free(journal, row)
        journal.change(model, row, {"voided": voided})


def _check_moment_is_free(journal: Journal, measurement: Row) -> None:
    others = fetch(journal.session, Measurement.equipment_id, [measurement["equipment_id"]])
    if any(not row["voided"] and moment_of(row) == moment_of(measurement) for row in others):
        raise Refusal(str(moment_taken()))


def _set_installation(journal: Journal, register: Register, row: Row, voided: bool) -> None:
    index = register.of_item if voided else register.voided_of_item
    known = next(each for each in index[row["equipment_id"]] if each["id"] == row["id"])
    journal.actor.require(Right.REPORT, register.site_id(known["position_id"]))
    change_installation(journal, register, known, {"voided": voided}, ("start", "end"))


def _set_event(journal: Journal, register: Register, event: Row, voided: bool) -> None:
    if not voided and event["kind"] == "failure":
        item = register.items[event["equipment_id"]]
        where = Whereabouts(item, *register.locate(item["id"], event["occurred_at"], "date"))
        if where.installation is None:
            raise Refusal(str(not_installed(register, where)))
    reviewed = event["reviewed"] or journal.actor.may(Right.CURATE)
    journal.change(Event, event, {"voided": voided, "reviewed": reviewed, "duplicate_of_id": None})


def _void_item(journal: Journal, register: Register, item: Row) -> None:
    for installation in register.of_item[item["id"]]:
        journal.actor.require(Right.CURATE, register.site_id(installation["position_id"]))
    for model in _OF_AN_ITEM:
        for row in fetch(journal.session, model.equipment_id, [item["id"]]):
            journal.change(model, row, {"voided": True})
    journal.change(Equipment, item, {"voided": True})


def _restore_item(journal: Journal, register: Register, item: Row) -> None:
    session = journal.session
    taken = voided_with(session, Equipment, item["id"])
    for model in _OF_AN_ITEM:
        for row in fetch(session, model.equipment_id, [item["id"]]):
            if (model.__tablename__, row["id"]) not in taken:
                continue
            if model is Installation:
                _set_installation(journal, register, row, False)
            else:
                journal.change(model, row, {"voided": False})
    journal.change(Equipment, item, {"voided": False})

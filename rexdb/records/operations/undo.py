"""Undoing an import: what it made is withdrawn, and what it changed is changed back."""

from collections.abc import Iterator

from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.errors import Refusal
from rexdb.i18n import _, ngettext
from rexdb.records.bulk import collector_paused
from rexdb.records.journal import Journal
from rexdb.records.models import (
    CampaignMeasurement,
    CampaignResult,
    ChangeSet,
    Code,
    Equipment,
    Event,
    HaltStep,
    Installation,
    Measurement,
    Photo,
    Position,
    Reading,
    Site,
)
from rexdb.records.operations.catalogue import require_every_site
from rexdb.records.operations.equipment import search_key
from rexdb.records.operations.undo_campaigns import try_campaign_rules
from rexdb.records.operations.undo_plan import Plan, draw_plan
from rexdb.records.operations.undo_rules import register_of, try_rules
from rexdb.records.queries.change_log import JOURNALED, undoings
from rexdb.records.roles import Actor, Right
from rexdb.records.rows import Row, fetch

# These leave before the changes are taken back, to make room. The others may still be referred to.
_FIRST_TO_LEAVE = (
    *(Photo, Event, Reading, Measurement, Installation),
    *(CampaignResult, CampaignMeasurement, HaltStep),
)


class Blocked(Refusal):
    """`plan.obstacles` tells which records are in the way."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(blocked_sentence(plan))
        self.plan = plan


def blocked_sentence(plan: Plan) -> str:
    return ngettext(
        "This import cannot be undone, because %(num)s record depends on it.",
        "This import cannot be undone, because %(num)s records depend on it.",
        len(plan.obstacles),
    )


def plan_undo(session: Session, actor: Actor, change_set_id: int) -> Plan:
    """It only reads. Obstacles come back in the plan; any other cause raises a `Refusal`."""
    actor.require(Right.CURATE)
    known = select(ChangeSet.via).where(ChangeSet.id == min(max(change_set_id, 0), 2**31 - 1))
    if session.scalar(known) != "import":
        message = _(
            "Entry %(number)s of the change log is not an import, and only an import can be "
            "undone.",
            number=change_set_id,
        )
        raise Refusal(message)
    if undoing := undoings(session, [change_set_id]).get(change_set_id):
        message = _(
            "This import was undone already, by entry %(number)s of the change log.", number=undoing
        )
        raise Refusal(message)
    plan = draw_plan(session, change_set_id)
    _require_rights(session, actor, plan)
    try_rules(session, plan)
    try_campaign_rules(session, plan)
    return plan


@collector_paused()
def undo_import(journal: Journal, change_set_id: int) -> Plan:
    """It must be the journal's only work. Gives what was done."""
    plan = plan_undo(journal.session, journal.actor, change_set_id)
    if plan.obstacles:
        raise Blocked(plan)
    journal.undo_entry(change_set_id)
    for first in _FIRST_TO_LEAVE:
        journal.withdraw(first, plan.leaving[first])
    for model, reverts in plan.reverts.items():
        for revert in reverts.values():
            derived = {"search_key": search_key(revert.wanted)} if model is Equipment else {}
            journal.change(model, Row(revert.row), revert.former | derived)
    for model in reversed(JOURNALED.values()):
        if model not in (*_FIRST_TO_LEAVE, Code):
            journal.withdraw(model, plan.leaving[model])
    journal.withdraw(Code, plan.leaving[Code])  # last, since the items' sheets pointed at them
    return plan


def _require_rights(session: Session, actor: Actor, plan: Plan) -> None:
    """It takes the role and the sites that the import itself would take."""
    if plan.leaving[Code] or plan.leaving[Site]:
        require_every_site(actor)
    for site_id in plan.reverts[Site]:
        actor.require(Right.ADMINISTER, site_id)
    if actor.site_ids:
        for site_id_or_none in set(_sites_touched(session, plan)):
            actor.require(Right.CURATE, site_id_or_none)


def _sites_touched(session: Session, plan: Plan) -> Iterator[int | None]:
    rows = {
        model: [
            *fetch(session, model.id, plan.leaving[model]),
            *(row for each in plan.reverts[model].values() for row in (each.row, each.wanted)),
        ]
        for model in (Position, Installation, Equipment, Event, Reading, Measurement)
    }
    places = fetch(session, Position.id, {row["position_id"] for row in rows[Installation]})
    yield from (row["site_id"] for row in rows[Position] + places)
    dated = [(row["id"], None) for row in rows[Equipment]]
    dated += [(row["equipment_id"], row["occurred_at"]) for row in rows[Event]]
    dated += [(row["equipment_id"], row["taken_at"]) for row in rows[Reading] + rows[Measurement]]
    register = register_of(session, plan, {item_id for item_id, _instant in dated})
    for item_id, instant in dated:
        yield register.site_id(register.last_position(item_id, instant))

"""The rules on records, written once for forms, files and programs.

An operation takes a journal, which carries the acting user, and leaves the commit to the caller:

    with database.writing(Actor.system_account("import"), "events from wo.csv") as journal:
        outcome = save_many(journal, "events", Drafts(columns, lines), update=False)
        if outcome.problems or dry_run:
            journal.discard()

`FIELDS` lists each kind's fields. Ids, tags, codes and labels are given as typed. A number is a
float, a flag a bool, a moment a `date`, a local `datetime` or an aware one, and empty is `None`.
"""

from collections.abc import Callable, Mapping
from typing import Any

from rexdb.records.journal import Journal
from rexdb.records.operations.batch import Batch, CodesToAdd, Drafts, Outcome, Problem, single
from rexdb.records.operations.campaign_entries import (
    CampaignMeasurementBatch,
    ResultBatch,
    StepBatch,
)
from rexdb.records.operations.campaign_units import UnitBatch
from rexdb.records.operations.campaigns import CampaignBatch
from rexdb.records.operations.equipment import EquipmentBatch
from rexdb.records.operations.events import EventBatch
from rexdb.records.operations.fields import FIELDS, Field
from rexdb.records.operations.installations import InstallationBatch
from rexdb.records.operations.measurements import MeasurementBatch
from rexdb.records.operations.places import PositionBatch, SiteBatch
from rexdb.records.operations.readings import ReadingBatch

__all__ = ["FIELDS", "Drafts", "Field", "Outcome", "Problem", "save_many", "save_one"]

BATCHES: dict[str, type[Batch]] = {
    "sites": SiteBatch,
    "positions": PositionBatch,
    "equipment": EquipmentBatch,
    "installations": InstallationBatch,
    "events": EventBatch,
    "readings": ReadingBatch,
    "measurements": MeasurementBatch,
    "campaigns": CampaignBatch,
    "test-units": UnitBatch,
    "test-results": ResultBatch,
    "test-measurements": CampaignMeasurementBatch,
    "halt-steps": StepBatch,
}


def save_many(
    journal: Journal,
    kind: str,
    drafts: Drafts,
    *,
    update: bool = False,
    add_codes: CodesToAdd = False,
    progress: Callable[[int], None] | None = None,
) -> Outcome:
    """Take the rows in order. Those that stand go to the journal; the rest are problems."""
    return BATCHES[kind](journal, drafts, update, add_codes).run(progress)


def save_one(
    journal: Journal, kind: str, values: Mapping[str, Any], *, update: bool = False
) -> int:
    """Save one record and give its id (for a removal, the installation's), or raise `Invalid`."""
    return BATCHES[kind](journal, single(kind, values), update).run_one()

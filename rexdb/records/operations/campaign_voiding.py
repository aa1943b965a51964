"""Voiding and restoring a campaign or one of its records, with what that holds."""

from rexdb.errors import Refusal
from rexdb.records.journal import Journal
from rexdb.records.models import Campaign, CampaignUnit, Record
from rexdb.records.operations import campaign_rules as rules
from rexdb.records.operations.permissions import require_correction
from rexdb.records.operations.stored import stored, voided_with
from rexdb.records.rows import Row


def set_voided_in_campaign(journal: Journal, model: type[Record], row: Row, voided: bool) -> None:
    session = journal.session
    campaign = row if model is Campaign else stored(journal, Campaign, row["campaign_id"])
    contents = rules.contents_of(session, campaign["id"])
    taken = set() if voided else voided_with(session, model, row["id"])
    changing: list[tuple[type[Record], Row]] = [(model, row)]
    for held, rows in contents.items():
        for each in rows:
            is_own = model is Campaign or (model is CampaignUnit and each["unit_id"] == row["id"])
            follows = not each["voided"] if voided else (held.__tablename__, each["id"]) in taken
            if is_own and follows:
                require_correction(session, journal.actor, held, each)
                changing.append((held, each))
    if not voided:
        _check_restorable(
            Row(campaign, voided=False) if model is Campaign else campaign, contents, changing
        )
    for held_model, each in changing:
        journal.change(held_model, each, {"voided": voided})


def _check_restorable(
    campaign: Row, contents: rules.Contents, returning: list[tuple[type[Record], Row]]
) -> None:
    back = {(model, row["id"]) for model, row in returning}
    restored = {
        model: [Row(row, voided=False) if (model, row["id"]) in back else row for row in rows]
        for model, rows in contents.items()
    }
    for _model, _row, fault in rules.faults(campaign, restored):
        raise Refusal(str(fault))

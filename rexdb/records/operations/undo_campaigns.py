"""The rules of campaigns, tried on each as an undo would leave it."""

from sqlalchemy.orm import Session

from rexdb.i18n import N_
from rexdb.records.models import Campaign, Record
from rexdb.records.operations import campaign_rules as rules
from rexdb.records.operations.undo_plan import Plan
from rexdb.records.rows import Row, fetch

UNFIT = N_("It would no longer fit its campaign's kind, or would clash with another record there.")


def try_campaign_rules(session: Session, plan: Plan) -> None:
    """Taking records away breaks no rule, so only values that go back are looked at."""
    touched = set(plan.reverts[Campaign])
    for model in rules.HELD:
        touched.update(each.row["campaign_id"] for each in plan.reverts[model].values())
    for campaign in _as_left(plan, Campaign, fetch(session, Campaign.id, touched)):
        contents = rules.contents_of(session, campaign["id"])
        left = {model: _as_left(plan, model, rows) for model, rows in contents.items()}
        for model, row, _fault in rules.faults(campaign, left):
            plan.block(model, row, UNFIT)


def _as_left(plan: Plan, model: type[Record], rows: list[Row]) -> list[Row]:
    """Those that go back come first, so that a clash is blamed on the record that came since."""
    reverts = plan.reverts[model]
    staying = [row for row in rows if row["id"] not in plan.leaving[model]]
    back = [reverts[row["id"]].wanted for row in staying if row["id"] in reverts]
    return back + [row for row in staying if row["id"] not in reverts]

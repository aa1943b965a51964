"""What the pages call kinds and fields, and the command's messages without its flags."""

import re

from rexdb.i18n import N_, _
from rexdb.records.catalogue import Catalogue
from rexdb.records.operations import BATCHES
from rexdb.records.operations.fields import CAMPAIGN_RECORDS
from rexdb.records.roles import Actor
from rexdb.reports.changes.labels import COLUMNS

# In the order in which they are loaded.
KINDS = {
    "sites": (N_("Sites"), N_("Plants and their time zones")),
    "positions": (N_("Positions"), N_("Tags, or functional locations")),
    "equipment": (N_("Equipment"), N_("The list of items, failed or not")),
    "installations": (N_("Installations"), N_("Which item stood where, and when")),
    "events": (N_("Events"), N_("Work orders: failures, maintenance, inspections")),
    "readings": (N_("Readings"), N_("Running hours and other meters")),
    "measurements": (N_("Condition measurements"), N_("Vibration, wall thickness and the like")),
    "campaigns": (N_("Test campaigns"), N_("The list of tests, with their objectives")),
    "test-units": (N_("Units on test"), N_("The units of a campaign, with their stresses")),
    "test-results": (N_("Test results"), N_("Passes, failures and suspensions in a campaign")),
    "test-measurements": (N_("Test measurements"), N_("Values over time in a degradation test")),
    "halt-steps": (N_("HALT steps"), N_("Stress steps, limits and weaknesses")),
}

_FIELDS = {
    "site": N_("Site"),
    "timezone": N_("Time zone"),
    "records_from": N_("Records complete from"),
    "records_until": N_("Records complete until"),
    "position": N_("Position"),
    "description": N_("Description"),
    "duty": N_("Duty"),
    "equipment": N_("Equipment id"),
    "class": N_("Class"),
    "manufacturer": N_("Manufacturer"),
    "model": N_("Model"),
    "serial": N_("Serial number"),
    "age_known": N_("New when first installed"),
    "in_service": N_("In service since"),
    "start": N_("Installed on"),
    "end": N_("Removed on"),
    "reason": N_("Reason for the removal"),
    "date": N_("Date"),
    "kind": N_("Kind of event"),
    "ref": N_("Work order"),
    "mode": N_("Failure mode"),
    "part": N_("Failed part"),
    "severity": N_("Severity"),
    "mechanism": N_("Mechanism"),
    "cause": N_("Cause"),
    "detection": N_("How it was found"),
    "last_ok": N_("Last seen working"),
    "renewed": N_("Left as new"),
    "awaiting_repair": N_("Waiting for its repair"),
    "replaced": N_("Parts replaced"),
    "restored": N_("Back in service"),
    "repair_hours": N_("Repair time (hours)"),
    "cost": N_("Cost"),
    "cost+": N_("Second cost"),
    "comment": N_("Comment"),
    "meter": N_("Meter"),
    "value": N_("Value"),
    "reset": N_("New meter"),
    "indicator": N_("Indicator"),
    "campaign": N_("Campaign"),
    "unit": N_("Unit on test"),
}

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÀ-Ý])")
_FLAG = re.compile(r" --(?:value|add-codes|update|skip|dates|decimal|encoding|sheet|map|set)\b")
_LAST_CLAUSE = re.compile(r"(.+?), (?:or|and|ou|et) (?:[^,]|, (?!or |ou ))*$")


def kinds_for(actor: Actor) -> list[str]:
    return [kind for kind in KINDS if actor.may(BATCHES[kind].right)]


def kind_label(kind: str) -> str:
    return _(KINDS[kind][0])


def field_labels(kind: str, catalogue: Catalogue) -> dict[str, str]:
    labels = {name: _(label) for name, label in _FIELDS.items()}
    if kind in CAMPAIGN_RECORDS:
        for table in ("campaign_unit", BATCHES[kind].model.__tablename__):
            labels |= {name: _(label) for name, label in COLUMNS[table].items()}
    if kind == "equipment":
        by_name: dict[str, dict[str, None]] = {}
        for term in catalogue.attribute_by_id.values():
            label = f"{term.label} ({term.unit})" if term.unit else term.label
            by_name.setdefault(term.code.casefold(), {})[label] = None
        labels |= {name: " / ".join(known) for name, known in by_name.items()}
    return labels


def without_flags(message: str) -> str:
    """The cause stays whole. Advice that only the command can follow is left out."""
    cause, *advice = _SENTENCE_END.split(message)
    kept = [cause]
    for sentence in advice:
        if not _FLAG.search(sentence):
            kept.append(sentence)
        elif (start := _LAST_CLAUSE.match(sentence)) and not _FLAG.search(start[1]):
            kept.append(f"{start[1]}.")
    return " ".join(kept)

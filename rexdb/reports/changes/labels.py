"""What tables, columns and channels are called."""

from rexdb.i18n import N_, _

# One record, and several.
TABLES = {
    "account": (N_("Account"), N_("Accounts")),
    "api_token": (N_("API token"), N_("API tokens")),
    "attribute": (N_("Attribute"), N_("Attributes")),
    "campaign": (N_("Test campaign"), N_("Test campaigns")),
    "campaign_measurement": (N_("Test measurement"), N_("Test measurements")),
    "campaign_result": (N_("Test result"), N_("Test results")),
    "campaign_unit": (N_("Unit on test"), N_("Units on test")),
    "code": (N_("Code"), N_("Codes")),
    "equipment": (N_("Item"), N_("Equipment")),
    "equipment_class": (N_("Class"), N_("Classes")),
    "event": (N_("Event"), N_("Events")),
    "halt_step": (N_("HALT step"), N_("HALT steps")),
    "indicator": (N_("Indicator"), N_("Indicators")),
    "installation": (N_("Installation"), N_("Installations")),
    "measurement": (N_("Condition measurement"), N_("Condition measurements")),
    "photo": (N_("Photo"), N_("Photos")),
    "position": (N_("Position"), N_("Positions")),
    "reading": (N_("Reading"), N_("Readings")),
    "saved_study": (N_("Saved study"), N_("Saved studies")),
    "saved_system": (N_("System"), N_("Systems")),
    "site": (N_("Site"), N_("Sites")),
}

_LABELLED = {
    "code": N_("Code"),
    "label_en": N_("English label"),
    "label_fr": N_("French label"),
    "retired": N_("Retired from use"),
}

# In the order in which a difference shows them.
COLUMNS: dict[str, dict[str, str]] = {
    "account": {
        "name": N_("User name"),
        "full_name": N_("Full name"),
        "role": N_("Role"),
        "sites": N_("Sites"),
        "language": N_("Language"),
        "disabled": N_("Disabled"),
        "password_set_at": N_("Password chosen on"),
        "password_reset_at": N_("Password reset on"),
    },
    "api_token": {
        "account_id": N_("Account"),
        "name": N_("Name"),
        "read_only": N_("Read only"),
        "expires_at": N_("Expires"),
        "revoked": N_("Revoked"),
    },
    "attribute": {"class_id": N_("Class"), **_LABELLED, "kind": N_("Kind"), "unit": N_("Unit")},
    "campaign": {
        "identifier": N_("Name"),
        "class_id": N_("Class"),
        "kind": N_("Kind of test"),
        "objective": N_("Objective"),
        "failure_definition": N_("Definition of failure"),
        "conditions": N_("Conditions"),
        "planned_units": N_("Planned units"),
        "planned_duration": N_("Planned duration"),
        "time_unit": N_("Unit of time"),
        "settings": N_("Settings of the analysis"),
        "closed": N_("Campaign closed"),
        "voided": N_("Voided"),
    },
    "campaign_measurement": {
        "campaign_id": N_("Campaign"),
        "unit_id": N_("Unit on test"),
        "time": N_("Time on test"),
        "value": N_("Value"),
        "voided": N_("Voided"),
    },
    "campaign_result": {
        "campaign_id": N_("Campaign"),
        "order": N_("Order of arrival"),
        "unit_id": N_("Unit on test"),
        "outcome": N_("Outcome"),
        "time": N_("Time on test"),
        "last_ok": N_("Last seen working"),
        "mode": N_("Failure mode"),
        "comment": N_("Comment"),
        "voided": N_("Voided"),
    },
    "campaign_unit": {
        "campaign_id": N_("Campaign"),
        "label": N_("Label"),
        "stress": N_("Stress"),
        "second_stress": N_("Second stress"),
        "set": N_("Set of units"),
        "comment": N_("Comment"),
        "voided": N_("Voided"),
    },
    "code": {
        "kind": N_("List"),
        "class_id": N_("Class"),
        "attribute_id": N_("Attribute"),
        **_LABELLED,
        "on_demand": N_("Happens on demand"),
    },
    "equipment": {
        "identifier": N_("Equipment id"),
        "class_id": N_("Class"),
        "manufacturer": N_("Manufacturer"),
        "model": N_("Model"),
        "serial": N_("Serial number"),
        "age_known": N_("It was new when it was first installed"),
        "sheet": N_("Identification sheet"),
        "voided": N_("Voided"),
    },
    "equipment_class": _LABELLED,
    "event": {
        "equipment_id": N_("Equipment"),
        "kind": N_("Kind"),
        "occurred_at": N_("Date"),
        "mode_id": N_("Failure mode"),
        "severity": N_("Severity"),
        "part_id": N_("Part"),
        "mechanism_id": N_("Mechanism"),
        "cause_id": N_("Cause"),
        "detection_id": N_("How it was found"),
        "last_ok": N_("Last seen working"),
        "awaiting_repair": N_("Waiting for its repair"),
        "renewed": N_("Left as new"),
        "replaced": N_("Parts replaced"),
        "restored": N_("Back in service"),
        "repair_hours": N_("Repair time (hours)"),
        "cost": N_("Cost"),
        "ref": N_("Work order"),
        "comment": N_("Comment"),
        "reviewed": N_("Reviewed"),
        "voided": N_("Voided"),
        "duplicate_of_id": N_("Duplicate of"),
    },
    "halt_step": {
        "campaign_id": N_("Campaign"),
        "order": N_("Step number"),
        "kind": N_("Kind of stress"),
        "level": N_("Level"),
        "level_unit": N_("Unit of the level"),
        "dwell": N_("Dwell"),
        "outcome": N_("Outcome"),
        "weakness": N_("Weakness"),
        "corrective_action": N_("Corrective action"),
        "voided": N_("Voided"),
    },
    "indicator": {
        "class_id": N_("Class"),
        **_LABELLED,
        "unit": N_("Unit"),
        "threshold": N_("Threshold"),
        "falls": N_("Falls to the threshold"),
        "path": N_("Path model"),
        "part_id": N_("Part"),
    },
    "installation": {
        "equipment_id": N_("Equipment"),
        "position_id": N_("Position"),
        "started_at": N_("Installed on"),
        "ended_at": N_("Removed on"),
        "reason": N_("Reason for the removal"),
        "removal_ref": N_("Work order"),
        "removal_comment": N_("Comment"),
        "voided": N_("Voided"),
    },
    "measurement": {
        "equipment_id": N_("Equipment"),
        "indicator_id": N_("Indicator"),
        "taken_at": N_("Date"),
        "value": N_("Value"),
        "comment": N_("Comment"),
        "voided": N_("Voided"),
    },
    "photo": {"event_id": N_("Event"), "media_type": N_("Format"), "voided": N_("Voided")},
    "position": {
        "tag": N_("Tag"),
        "site_id": N_("Site"),
        "description": N_("Description"),
        "duty": N_("Duty"),
    },
    "reading": {
        "equipment_id": N_("Equipment"),
        "meter_id": N_("Meter"),
        "taken_at": N_("Date"),
        "value": N_("Value"),
        "reset": N_("New meter"),
        "voided": N_("Voided"),
    },
    "saved_study": {
        "name": N_("Name"),
        "remark": N_("Remark"),
        "arguments": N_("Options"),
        "voided": N_("Voided"),
    },
    "saved_system": {"name": N_("Name"), "definition": N_("Blocks"), "voided": N_("Voided")},
    "site": {
        "name": N_("Name"),
        "timezone": N_("Time zone"),
        "records_from": N_("Records complete from"),
        "records_until": N_("Records complete until"),
        "is_default": N_("Default site"),
    },
}

# Bookkeeping, what is derived from other columns, and a photo's bytes.
UNSHOWN = frozenset(
    {"id", "created_in", "version", "key", "ref_key", "search_key"}
    | {"digest", "content", "thumbnail"}
)

CHANNELS = {"form": N_("Form"), "import": N_("Import"), "api": N_("API"), "command": N_("Command")}

# The kinds of attribute, and the lists of codes.
KINDS = {
    "code": N_("Code"),
    "number": N_("Number"),
    "text": N_("Text"),
    "value": N_("Identification sheet"),
    "mode": N_("Failure mode"),
    "part": N_("Part"),
    "mechanism": N_("Mechanism"),
    "cause": N_("Cause"),
    "detection": N_("How it was found"),
    "meter": N_("Meter"),
}


def table_label(table: str, *, several: bool = False) -> str:
    return _(TABLES[table][several]) if table in TABLES else _from_name(table)


def column_label(table: str, column: str) -> str:
    label = COLUMNS.get(table, {}).get(column)
    return _(label) if label else _from_name(column.removesuffix("_id"))


def _from_name(name: str) -> str:
    """The log may hold names that this version does not know."""
    return name.replace("_", " ").capitalize()

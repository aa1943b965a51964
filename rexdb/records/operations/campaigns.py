"""Saving test campaigns."""

import json
from typing import Any

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.campaign_terms import CAMPAIGN_KINDS
from rexdb.records.models import Campaign, CampaignUnit
from rexdb.records.operations import campaign_rules as rules
from rexdb.records.operations import checks
from rexdb.records.operations.batch import Batch, Status, Values, numbers, taken, texts
from rexdb.records.operations.register import keys_of
from rexdb.records.roles import Right
from rexdb.records.rows import Row, fetch
from rexdb.text import key, tidy


class CampaignBatch(Batch):
    kind = "campaigns"
    model = Campaign
    right = Right.CURATE
    field_of = {"identifier": "campaign"}  # noqa: RUF012

    def prepare(self) -> None:
        found = fetch(self.journal.session, Campaign.key, keys_of(self.drafts.column("campaign")))
        self._by_key = {row["key"]: row for row in found}

    def take(self, draft: Values) -> tuple[Status, Row]:
        name = {"identifier": tidy(draft["campaign"]), "key": key(draft["campaign"])}
        known = self._by_key.get(name["key"])
        if self.target and known and known["id"] != self.target["id"]:
            raise taken("campaign", known["identifier"])
        known = self.target or known
        values = self._values(draft)
        if known is None:
            made = self.journal.create(Campaign, {"settings": {}} | values | name)
            self._by_key[made["key"]] = made
            return "created", made
        if known["voided"]:
            return self.still_voided(known)
        changes = self.differences(
            known, values | (name if self.target else {}), known["identifier"]
        )
        if "kind" in changes:
            self._check_new_kind(Row(known | changes))
        return self.apply(Campaign, known, changes)

    def _values(self, draft: Values) -> Values:
        values = {
            "class_id": self.catalogue.classes.require(draft["class"], "class").id,
            "kind": CAMPAIGN_KINDS.require(draft["kind"], "kind").code,
            **texts(draft, "objective", "failure_definition", "conditions", "time_unit"),
            **numbers(draft, "planned_duration"),
        }
        rules.check_positive(values.get("planned_duration"), "planned_duration")
        if "planned_units" in draft:
            values["planned_units"] = rules.whole_number(draft["planned_units"], "planned_units")
        if "settings" in draft:
            values["settings"] = _read_settings(draft["settings"] or "{}")
        if "closed" in draft:
            values["closed"] = bool(draft["closed"])
        return values

    def _check_new_kind(self, wanted: Row) -> None:
        contents = rules.contents_of(self.journal.session, wanted["id"])
        for model, rows in contents.items():
            if model is not CampaignUnit and not all(row["voided"] for row in rows):
                message = _(
                    "%(name)s has results already, so its kind cannot change. Make another "
                    "campaign.",
                    name=wanted["identifier"],
                )
                raise Invalid("kind", message)
        for _model, _unit, fault in rules.faults(wanted, contents):
            raise Invalid("kind", str(fault))


def settings_text(settings: dict[str, Any]) -> str | None:
    """As a cell of a file holds them."""
    return json.dumps(settings, ensure_ascii=False) if settings else None


def _read_settings(text: str) -> dict[str, Any]:
    try:
        settings = json.loads(text)
        json.dumps(settings, allow_nan=False)
    except (ValueError, RecursionError):
        settings = None
    if not isinstance(settings, dict):
        message = _(
            "The settings must be a JSON object with finite numbers, such as %(example)s.",
            example='{"confidence": 0.9}',
        )
        raise Invalid("settings", message)
    checks.check_text(settings_text(settings) or "", "settings")  # so that an export loads again
    return settings

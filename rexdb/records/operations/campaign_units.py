"""Saving the units of a campaign, and what all its records share."""

from abc import abstractmethod
from typing import ClassVar

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.models import Campaign, CampaignUnit, Record
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.operations import campaign_rules as rules
from rexdb.records.operations.batch import Batch, Status, Values, numbers, taken, texts
from rexdb.records.operations.register import keys_of
from rexdb.records.rows import Row, fetch
from rexdb.text import key, tidy


class WithinCampaign(Batch):
    model: ClassVar[type[OfCampaign]]
    field_of = {"label": "unit"}  # noqa: RUF012

    def prepare(self) -> None:
        session = self.journal.session
        found = fetch(session, Campaign.key, keys_of(self.drafts.column("campaign")))
        self._campaigns = {row["key"]: row for row in found}
        ids = [row["id"] for row in found]
        units = fetch(session, CampaignUnit.campaign_id, ids)
        self.units = {(row["campaign_id"], row["key"]): row for row in units}
        is_units = self.model is CampaignUnit
        self.stored = units if is_units else fetch(session, self.model.campaign_id, ids)
        self._begun = {row["campaign_id"] for row in self.stored}

    def take(self, draft: Values) -> tuple[Status, Row]:
        campaign = self._campaigns.get(key(draft["campaign"]))
        if campaign is None:
            message = _(
                "There is no campaign “%(name)s”. Check its name, or add it first.",
                name=draft["campaign"],
            )
            raise Invalid("campaign", message)
        if campaign["voided"]:
            raise rules.voided("campaign", campaign["identifier"])
        if self.target and self.target["campaign_id"] != campaign["id"]:
            message = _("A record stays in its campaign. Void it, and add it to the other.")
            raise Invalid("campaign", message)
        rules.check_takes(campaign, self.model)
        return self.take_within(campaign, draft)

    @abstractmethod
    def take_within(self, campaign: Row, draft: Values) -> tuple[Status, Row]: ...

    def model_of(self, row: Row) -> type[Record]:
        return CampaignUnit if "label" in row else self.model

    def require_open(self, campaign: Row) -> None:
        # One that arrived closed, as from an export, must still be able to load its own files.
        arriving = campaign["version"] == 1 and campaign["id"] not in self._begun
        if campaign["closed"] and not (self.from_file and arriving):
            message = _(
                "%(name)s is closed, and takes nothing new. An engineer can reopen it.",
                name=campaign["identifier"],
            )
            raise Invalid("campaign", message)

    def add_unit(self, campaign: Row, label: str, values: Values) -> Row:
        wanted = Row(values, campaign_id=campaign["id"], label=tidy(label), key=key(label))
        self.require_open(campaign)
        rules.check_unit(campaign, wanted)
        place = campaign["id"], key(label)
        unit = self.units[place] = self.journal.create(CampaignUnit, wanted)
        self._undo += [
            lambda: self.journal.forget_latest(CampaignUnit),
            lambda: self.units.pop(place),
        ]
        return unit

    def unit_changes(self, campaign: Row, unit: Row, values: Values) -> Values:
        changes = self.differences(unit, values, _("The unit %(unit)s", unit=unit["label"]))
        rules.check_unit(campaign, Row(unit | changes))
        return changes


class UnitBatch(WithinCampaign):
    kind = "test-units"
    model = CampaignUnit

    def take_within(self, campaign: Row, draft: Values) -> tuple[Status, Row]:
        known = self.units.get((campaign["id"], key(draft["unit"])))
        values = unit_values(draft) | texts(draft, "comment")
        if self.target:
            if known and known["id"] != self.target["id"]:
                raise taken("unit", known["label"])
            known = self.target
            values |= {"label": tidy(draft["unit"]), "key": key(draft["unit"])}
        if known is None:
            return "created", self.add_unit(campaign, draft["unit"], values)
        if known["voided"]:
            return self.still_voided(known)
        return self.apply(CampaignUnit, known, self.unit_changes(campaign, known, values))


def unit_values(draft: Values) -> Values:
    return numbers(draft, "stress", "second_stress") | texts(draft, "set")

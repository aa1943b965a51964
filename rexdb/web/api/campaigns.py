"""Test campaigns as the API shows and filters them."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

from marshmallow import ValidationError, fields
from sqlalchemy import select

from rexdb.i18n import _
from rexdb.records.campaign_terms import CAMPAIGN_KINDS
from rexdb.records.models import Campaign, CampaignUnit
from rexdb.records.queries.campaign_fields import MODELS
from rexdb.records.queries.listing import AnySelect
from rexdb.text import key
from rexdb.web.api.filters import Filter, unknown
from rexdb.web.api.routing import Arguments
from rexdb.web.api.shapes import described
from rexdb.web.api.values import Choice, Value, Word
from rexdb.web.context import catalogue, read_session

SHAPES = {
    "campaigns": described(
        "Campaign",
        {"settings": fields.Dict(required=True)},
        whole="id version planned_units?",
        text="campaign class kind objective? failure_definition? conditions? time_unit?",
        number="planned_duration?",
        flag="closed voided",
    ),
    "test-units": described(
        "TestUnit",
        whole="id version",
        text="campaign unit set? comment?",
        number="stress? second_stress?",
        flag="voided",
    ),
    "test-results": described(
        "TestResult",
        whole="id version order",
        text="campaign unit outcome mode? comment?",
        number="time? last_ok?",
        flag="voided",
    ),
    "test-measurements": described(
        "TestMeasurement",
        whole="id version",
        text="campaign unit",
        number="time value",
        flag="voided",
    ),
    "halt-steps": described(
        "HaltStep",
        whole="id version order",
        text="campaign kind level_unit? outcome weakness? corrective_action?",
        number="level? dwell?",
        flag="voided",
    ),
}


class Settings(Value):
    """Any JSON object, handed on as the text that a file would hold."""

    def read(self, value: Any) -> str:
        if not isinstance(value, Mapping):
            raise ValidationError(_("This must be a JSON object."))
        return json.dumps(value, ensure_ascii=False)

    def described(self) -> dict[str, Any]:
        return {"type": ["object"]}


def filter_of(kind: str) -> Filter:
    if kind == "campaigns":
        state = Choice(["open", "closed", "voided"], "Without it, all but the voided.")
        words = ("campaign", "class", "kind")
        return Filter({name: Word() for name in words} | {"state": state}, _campaigns)
    names = ["campaign"] if kind == "halt-steps" else ["campaign", "unit"]
    state = Choice(["voided"], "Without it, all but the voided.")
    return Filter({name: Word() for name in names} | {"state": state}, partial(_within, kind))


def _campaigns(asked: Arguments) -> AnySelect:
    state = asked.get("state")
    found = select(Campaign).where(Campaign.voided == (state == "voided"))
    if state in ("open", "closed"):
        found = found.where(Campaign.closed == (state == "closed"))
    if "campaign" in asked:
        found = found.where(Campaign.key == key(asked["campaign"]))
    if "class" in asked:
        item_class = catalogue().classes.require(asked["class"], "class")
        found = found.where(Campaign.class_id == item_class.id)
    if "kind" in asked:
        found = found.where(Campaign.kind == CAMPAIGN_KINDS.require(asked["kind"], "kind").code)
    return found


def _within(kind: str, asked: Arguments) -> AnySelect:
    model = MODELS[kind]
    columns = model.__table__.c
    found = select(model).where(model.voided == (asked.get("state") == "voided"))
    if "campaign" in asked:
        named = select(Campaign.id).where(Campaign.key == key(asked["campaign"]))
        if (campaign_id := read_session().scalar(named)) is None:
            raise unknown(asked, "campaign")
        found = found.where(columns.campaign_id == campaign_id)
    if "unit" in asked:
        units = select(CampaignUnit.id).where(CampaignUnit.key == key(asked["unit"]))
        found = found.where(columns.get("unit_id", columns.id).in_(units.correlate(None)))
    return found

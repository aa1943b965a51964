"""Campaigns and their records under the fields that the operations take, for files and programs."""

from typing import Any

from sqlalchemy import Select, select

from rexdb.records.models import (
    Campaign,
    CampaignMeasurement,
    CampaignResult,
    CampaignUnit,
    EquipmentClass,
    HaltStep,
)
from rexdb.records.models.campaigns import OfCampaign

MODELS: dict[str, type[Campaign] | type[OfCampaign]] = {
    "campaigns": Campaign,
    "test-units": CampaignUnit,
    "test-results": CampaignResult,
    "test-measurements": CampaignMeasurement,
    "halt-steps": HaltStep,
}
_AS_STORED = {
    "campaigns": "kind objective failure_definition conditions planned_units planned_duration "
    "time_unit settings closed",
    "test-units": "stress second_stress set comment",
    "test-results": "order outcome time last_ok mode comment",
    "test-measurements": "time value",
    "halt-steps": "order kind level level_unit dwell outcome weakness corrective_action",
}


def select_fields(kind: str) -> Select[Any]:
    """In no order, voided or not."""
    model = MODELS[kind]
    columns = model.__table__.c
    query: Select[Any] = select(Campaign.identifier.label("campaign")).select_from(model)
    if model is Campaign:
        query = query.add_columns(EquipmentClass.code.label("class")).join(EquipmentClass)
    else:
        query = query.join(Campaign, Campaign.id == columns.campaign_id)
    if "unit_id" in columns:
        query = query.join(CampaignUnit, CampaignUnit.id == columns.unit_id)
    if "unit_id" in columns or model is CampaignUnit:
        query = query.add_columns(CampaignUnit.label.label("unit"))
    return query.add_columns(*(columns[name] for name in _AS_STORED[kind].split()))


def select_standing(kind: str) -> Select[Any]:
    """Campaign by campaign, and each one's records in their own order."""
    model = MODELS[kind]
    columns = model.__table__.c
    names = ("unit_id", "time") if model is CampaignMeasurement else ("order", "id")
    order = [columns[name] for name in names if name in columns]
    query = select_fields(kind).where(~model.voided).order_by(Campaign.id, *order)
    if model is CampaignResult:  # so that the file can be analysed by itself
        return query.add_columns(CampaignUnit.stress, CampaignUnit.second_stress, CampaignUnit.set)
    return query

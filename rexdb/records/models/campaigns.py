"""Test campaigns. Nothing here refers to equipment or events, so no field study can see them."""

from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from rexdb.records.campaign_terms import (
    CAMPAIGN_KINDS,
    HALT_OUTCOMES,
    HALT_STRESSES,
    RESULT_OUTCOMES,
)
from rexdb.records.models.base import Record, one_of, unique_where


class Campaign(Record):
    __tablename__ = "campaign"
    __table_args__ = (
        UniqueConstraint("key"),
        one_of("kind", CAMPAIGN_KINDS.codes),
        CheckConstraint("planned_units > 0", name="planned_units_positive"),
        CheckConstraint("planned_duration > 0", name="planned_duration_positive"),
    )

    identifier: Mapped[str]
    key: Mapped[str]
    class_id: Mapped[int] = mapped_column(ForeignKey("equipment_class.id"), index=True)
    kind: Mapped[str]
    objective: Mapped[str | None]
    failure_definition: Mapped[str | None]
    conditions: Mapped[str | None]
    planned_units: Mapped[int | None]
    planned_duration: Mapped[float | None]
    time_unit: Mapped[str | None]
    settings: Mapped[dict[str, Any]] = mapped_column(JSON)  # its analysis's options, by field
    closed: Mapped[bool] = mapped_column(default=False)
    voided: Mapped[bool] = mapped_column(default=False)


class OfCampaign(Record):
    """Voiding a campaign or a unit voids what it holds, so a record's own flag is enough."""

    __abstract__ = True

    campaign_id: Mapped[int] = mapped_column(ForeignKey("campaign.id"), index=True)
    voided: Mapped[bool] = mapped_column(default=False, sort_order=1)


class CampaignUnit(OfCampaign):
    __tablename__ = "campaign_unit"
    __table_args__ = (UniqueConstraint("campaign_id", "key"),)

    label: Mapped[str]
    key: Mapped[str]
    stress: Mapped[float | None]
    second_stress: Mapped[float | None]
    set: Mapped[str | None]  # of a sudden-death test
    comment: Mapped[str | None]

    campaign: Mapped[Campaign] = relationship(viewonly=True)


class CampaignResult(OfCampaign):
    __tablename__ = "campaign_result"
    __table_args__ = (
        one_of("outcome", RESULT_OUTCOMES.codes),
        CheckConstraint('"time" > 0', name="time_positive"),
        CheckConstraint('last_ok >= 0 AND last_ok <= "time"', name="last_ok_before"),
        unique_where("uq_campaign_result_order", "campaign_id", "order", where="NOT voided"),
    )

    unit_id: Mapped[int] = mapped_column(ForeignKey("campaign_unit.id"), index=True)
    order: Mapped[int]  # of arrival within the campaign, from 1, with gaps: sort by it, not by id
    outcome: Mapped[str]
    time: Mapped[float | None]
    last_ok: Mapped[float | None]
    mode: Mapped[str | None]  # in free words: a bench finds modes that the class does not list
    comment: Mapped[str | None]

    campaign: Mapped[Campaign] = relationship(viewonly=True)
    unit: Mapped[CampaignUnit] = relationship(viewonly=True)


class CampaignMeasurement(OfCampaign):
    __tablename__ = "campaign_measurement"
    __table_args__ = (
        CheckConstraint('"time" >= 0', name="time_not_negative"),
        unique_where("uq_campaign_measurement_time", "unit_id", "time", where="NOT voided"),
    )

    unit_id: Mapped[int] = mapped_column(ForeignKey("campaign_unit.id"), index=True)
    time: Mapped[float]
    value: Mapped[float]

    campaign: Mapped[Campaign] = relationship(viewonly=True)
    unit: Mapped[CampaignUnit] = relationship(viewonly=True)


class HaltStep(OfCampaign):
    __tablename__ = "halt_step"
    __table_args__ = (
        one_of("kind", HALT_STRESSES.codes),
        one_of("outcome", HALT_OUTCOMES.codes),
        CheckConstraint("dwell >= 0", name="dwell_not_negative"),
        unique_where("uq_halt_step_order", "campaign_id", "order", where="NOT voided"),
    )

    order: Mapped[int]
    kind: Mapped[str]  # of stress
    level: Mapped[float | None]  # a combined step has no single one
    level_unit: Mapped[str | None]
    dwell: Mapped[float | None]  # in the campaign's unit of time
    outcome: Mapped[str]
    weakness: Mapped[str | None]
    corrective_action: Mapped[str | None]

    campaign: Mapped[Campaign] = relationship(viewonly=True)

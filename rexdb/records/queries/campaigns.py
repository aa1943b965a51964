"""Test campaigns, and all that one holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from rexdb.records.models import (
    Campaign,
    CampaignMeasurement,
    CampaignResult,
    CampaignUnit,
    HaltStep,
)
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.queries.paging import Paging
from rexdb.text import key

_PAGE_SIZE = 50
_ENTRIES = (CampaignResult, CampaignMeasurement, HaltStep)

R = TypeVar("R", bound=OfCampaign)


@dataclass(frozen=True)
class Bench:
    """A campaign with its standing records. Results and steps are in their order of arrival.

    `unit_keys` are the names that are taken, by voided units too.
    """

    campaign: Campaign
    units: Sequence[CampaignUnit]
    results: Sequence[CampaignResult]
    measurements: Sequence[CampaignMeasurement]
    steps: Sequence[HaltStep]
    unit_keys: frozenset[str]

    @cached_property
    def unit_by_id(self) -> dict[int, CampaignUnit]:
        return {unit.id: unit for unit in self.units}

    @cached_property
    def waiting(self) -> list[CampaignUnit]:
        """The units of which nothing is known yet."""
        heard = {each.unit_id for each in self.results} | {m.unit_id for m in self.measurements}
        return [unit for unit in self.units if unit.id not in heard]


@dataclass(frozen=True)
class Listed:
    """`entries` counts its results, measurements or steps."""

    campaign: Campaign
    units: int
    entries: int


def read_bench(session: Session, campaign: Campaign) -> Bench:
    def standing(model: type[R], *order: Any) -> Sequence[R]:
        own = select(model).where(model.campaign_id == campaign.id, ~model.voided)
        return session.scalars(own.order_by(*order)).all()

    return Bench(
        campaign,
        standing(CampaignUnit, CampaignUnit.id),
        standing(CampaignResult, CampaignResult.order),
        standing(CampaignMeasurement, CampaignMeasurement.unit_id, CampaignMeasurement.time),
        standing(HaltStep, HaltStep.order),
        frozenset(session.scalars(select(CampaignUnit.key).filter_by(campaign_id=campaign.id))),
    )


def voided_records(session: Session, campaign: Campaign) -> list[OfCampaign]:
    return [
        record
        for model in (CampaignUnit, *_ENTRIES)
        for record in session.scalars(
            select(model).where(model.campaign_id == campaign.id, model.voided).order_by(model.id)
        )
    ]


def campaign_named(session: Session, name: str) -> Campaign | None:
    return session.scalar(select(Campaign).where(Campaign.key == key(name)))


def count_campaigns(session: Session, *, voided: bool = False) -> int:
    return session.scalar(select(func.count(Campaign.id)).where(Campaign.voided == voided)) or 0


def page_of_campaigns(session: Session, page: int, *, voided: bool) -> tuple[list[Listed], Paging]:
    paging = Paging.nearest(page, _PAGE_SIZE, count_campaigns(session, voided=voided))
    return list_campaigns(session, paging, voided=voided), paging


def list_campaigns(
    session: Session, paging: Paging | None = None, *, voided: bool = False
) -> list[Listed]:
    """The open ones first, then the newest."""

    def count(model: type[OfCampaign]) -> Any:
        own = select(func.count(model.id)).where(model.campaign_id == Campaign.id, ~model.voided)
        return own.scalar_subquery()

    found = (
        select(Campaign, count(CampaignUnit), *map(count, _ENTRIES))
        .where(Campaign.voided == voided)
        .order_by(Campaign.closed, Campaign.id.desc())
    )
    if paging:
        found = found.offset(paging.offset).limit(paging.size)
    return [Listed(row[0], row[1], sum(row[2:])) for row in session.execute(found)]

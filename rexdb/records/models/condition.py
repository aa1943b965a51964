"""What is measured on a class of equipment to follow its wear, and the values found."""

from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from rexdb.records.campaign_terms import PATH_MODELS
from rexdb.records.models.base import Record, one_of, unique_where
from rexdb.records.models.catalogue import Labelled
from rexdb.records.models.plant import Equipment


class Indicator(Labelled):
    __tablename__ = "indicator"
    __table_args__ = (UniqueConstraint("class_id", "key"), one_of("path", PATH_MODELS.codes))

    class_id: Mapped[int] = mapped_column(ForeignKey("equipment_class.id"))
    unit: Mapped[str | None]
    threshold: Mapped[float | None]
    falls: Mapped[bool] = mapped_column(default=False)  # towards the threshold, as it wears
    path: Mapped[str] = mapped_column(default="linear")
    part_id: Mapped[int | None] = mapped_column(ForeignKey("code.id"))  # the one that wears


class Measurement(Record):
    __tablename__ = "measurement"
    __table_args__ = (
        unique_where(
            "uq_measurement_moment", "equipment_id", "indicator_id", "taken_at", where="NOT voided"
        ),
    )

    equipment_id: Mapped[int] = mapped_column(ForeignKey("equipment.id"), index=True)
    indicator_id: Mapped[int] = mapped_column(ForeignKey("indicator.id"))
    taken_at: Mapped[datetime]
    value: Mapped[float]
    comment: Mapped[str | None]
    voided: Mapped[bool] = mapped_column(default=False)

    equipment: Mapped[Equipment] = relationship(viewonly=True)

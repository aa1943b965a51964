"""What stands where: sites, positions, equipment and installations."""

from datetime import datetime

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from rexdb.records.models.base import Base, Record, index_of_flag, one_of, unique_where
from rexdb.records.vocabulary import REASONS


class Site(Record):
    __tablename__ = "site"
    __table_args__ = (
        UniqueConstraint("key"),
        CheckConstraint("records_from < records_until", name="records_in_order"),
        unique_where("uq_site_default", "is_default", where="is_default"),
    )

    name: Mapped[str]
    key: Mapped[str]
    timezone: Mapped[str]
    records_from: Mapped[datetime | None]
    records_until: Mapped[datetime | None]  # the first instant that is not covered
    is_default: Mapped[bool] = mapped_column(default=False)


class Position(Record):
    __tablename__ = "position"
    __table_args__ = (
        UniqueConstraint("key", "site_id"),
        Index(None, "site_id", "key"),
        CheckConstraint("duty BETWEEN 0 AND 1", name="duty_is_a_share"),
    )

    site_id: Mapped[int] = mapped_column(ForeignKey("site.id"))
    tag: Mapped[str]
    key: Mapped[str]
    description: Mapped[str | None]
    duty: Mapped[float | None]

    site: Mapped[Site] = relationship(lazy="joined", innerjoin=True, viewonly=True)


class Equipment(Record):
    __tablename__ = "equipment"
    __table_args__ = (
        UniqueConstraint("key"),
        Index(None, "class_id", "voided", "key"),
        Index(None, "class_id", "manufacturer"),
        Index(None, "class_id", "model"),
        index_of_flag("ix_equipment_voided", "voided"),
    )

    identifier: Mapped[str]
    key: Mapped[str]
    class_id: Mapped[int] = mapped_column(ForeignKey("equipment_class.id"))
    manufacturer: Mapped[str | None]
    model: Mapped[str | None]
    serial: Mapped[str | None]
    age_known: Mapped[bool] = mapped_column(default=True)
    # The four texts above under `text.loose_key`, since SQLite folds only ASCII by itself.
    search_key: Mapped[str]
    voided: Mapped[bool] = mapped_column(default=False)

    sheet: Mapped[list["SheetValue"]] = relationship(viewonly=True)


class SheetValue(Base):
    """One answer on an item's identification sheet. Its history is the item's."""

    __tablename__ = "sheet_value"
    __table_args__ = (
        CheckConstraint(
            "CAST(code_id IS NOT NULL AS INTEGER) + CAST(number IS NOT NULL AS INTEGER)"
            " + CAST(words IS NOT NULL AS INTEGER) = 1",
            name="one_value",
        ),
        Index(None, "code_id", "equipment_id"),
    )

    equipment_id: Mapped[int] = mapped_column(ForeignKey("equipment.id"), primary_key=True)
    attribute_id: Mapped[int] = mapped_column(ForeignKey("attribute.id"), primary_key=True)
    code_id: Mapped[int | None] = mapped_column(ForeignKey("code.id"))
    number: Mapped[float | None]
    words: Mapped[str | None]


_OPEN = "ended_at IS NULL AND NOT voided"


class Installation(Record):
    __tablename__ = "installation"
    __table_args__ = (
        CheckConstraint("started_at <= ended_at", name="ends_after_start"),
        CheckConstraint("(ended_at IS NULL) = (reason IS NULL)", name="removal_has_reason"),
        one_of("reason", REASONS.codes),
        Index(None, "equipment_id", "started_at"),
        Index(None, "position_id", "started_at"),
        unique_where("uq_installation_start", "equipment_id", "started_at", where="NOT voided"),
        unique_where("uq_installation_open_item", "equipment_id", where=_OPEN),
        unique_where("uq_installation_open_position", "position_id", where=_OPEN),
    )

    equipment_id: Mapped[int] = mapped_column(ForeignKey("equipment.id"))
    position_id: Mapped[int] = mapped_column(ForeignKey("position.id"))
    started_at: Mapped[datetime]
    ended_at: Mapped[datetime | None]
    reason: Mapped[str | None]
    removal_ref: Mapped[str | None]
    removal_comment: Mapped[str | None]
    voided: Mapped[bool] = mapped_column(default=False)

    equipment: Mapped[Equipment] = relationship(viewonly=True)
    position: Mapped[Position] = relationship(lazy="joined", innerjoin=True, viewonly=True)

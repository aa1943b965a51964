"""What happens to an item: events and meter readings."""

from datetime import datetime

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from rexdb.records.models.base import Base, Record, index_of_flag, index_where, one_of, unique_where
from rexdb.records.models.plant import Equipment
from rexdb.records.vocabulary import EVENT_KINDS, SEVERITIES


class Event(Record):
    __tablename__ = "event"
    __table_args__ = (
        UniqueConstraint("ref_key"),
        one_of("kind", EVENT_KINDS.codes),
        one_of("severity", SEVERITIES.codes),
        CheckConstraint(
            "kind <> 'failure' OR (mode_id IS NOT NULL AND severity IS NOT NULL)",
            name="failure_has_mode",
        ),
        CheckConstraint("last_ok <= occurred_at", name="last_ok_before"),
        CheckConstraint("occurred_at <= restored", name="restored_after"),
        CheckConstraint("repair_hours >= 0", name="repair_hours_not_negative"),
        CheckConstraint("cost >= 0", name="cost_not_negative"),
        CheckConstraint("kind = 'failure' OR NOT awaiting_repair", name="only_failure_awaits"),
        CheckConstraint("duplicate_of_id IS NULL OR voided", name="duplicate_is_voided"),
        Index(None, "equipment_id", "occurred_at"),
        Index(None, "occurred_at"),
        index_of_flag("ix_event_unreviewed", "reviewed", False),
        index_of_flag("ix_event_awaiting_repair", "awaiting_repair"),
        index_of_flag("ix_event_voided", "voided"),
        # Without it, each event that an undo withdraws would have the whole table searched.
        index_where("ix_event_duplicate", "duplicate_of_id", where="duplicate_of_id IS NOT NULL"),
    )

    equipment_id: Mapped[int] = mapped_column(ForeignKey("equipment.id"))
    occurred_at: Mapped[datetime]
    kind: Mapped[str]
    ref: Mapped[str | None]
    ref_key: Mapped[str | None]
    mode_id: Mapped[int | None] = mapped_column(ForeignKey("code.id"))
    part_id: Mapped[int | None] = mapped_column(ForeignKey("code.id"))
    severity: Mapped[str | None]
    mechanism_id: Mapped[int | None] = mapped_column(ForeignKey("code.id"))
    cause_id: Mapped[int | None] = mapped_column(ForeignKey("code.id"))
    detection_id: Mapped[int | None] = mapped_column(ForeignKey("code.id"))
    last_ok: Mapped[datetime | None]
    renewed: Mapped[bool] = mapped_column(default=False)
    restored: Mapped[datetime | None]
    repair_hours: Mapped[float | None]
    cost: Mapped[float | None]
    comment: Mapped[str | None]
    awaiting_repair: Mapped[bool] = mapped_column(default=False)  # the report is still open
    reviewed: Mapped[bool] = mapped_column(default=True)
    voided: Mapped[bool] = mapped_column(default=False)
    duplicate_of_id: Mapped[int | None] = mapped_column(ForeignKey("event.id"))

    equipment: Mapped[Equipment] = relationship(viewonly=True)
    replaced: Mapped[list["ReplacedPart"]] = relationship(viewonly=True)


class ReplacedPart(Base):
    """A part that an event left new. Its history is the event's."""

    __tablename__ = "replaced_part"

    event_id: Mapped[int] = mapped_column(ForeignKey("event.id"), primary_key=True)
    part_id: Mapped[int] = mapped_column(ForeignKey("code.id"), primary_key=True)


class Photo(Record):
    __tablename__ = "photo"
    __table_args__ = (UniqueConstraint("event_id", "digest"),)

    event_id: Mapped[int] = mapped_column(ForeignKey("event.id"))
    digest: Mapped[str]  # SHA-256 of what was sent
    media_type: Mapped[str]
    content: Mapped[bytes] = mapped_column(deferred=True)
    thumbnail: Mapped[bytes] = mapped_column(deferred=True)  # JPEG
    voided: Mapped[bool] = mapped_column(default=False)


class Reading(Record):
    __tablename__ = "reading"
    __table_args__ = (
        CheckConstraint("value >= 0", name="value_not_negative"),
        Index(None, "equipment_id"),
        unique_where(
            "uq_reading_moment", "equipment_id", "meter_id", "taken_at", "reset", where="NOT voided"
        ),
    )

    equipment_id: Mapped[int] = mapped_column(ForeignKey("equipment.id"))
    meter_id: Mapped[int] = mapped_column(ForeignKey("code.id"))
    taken_at: Mapped[datetime]
    value: Mapped[float]
    reset: Mapped[bool] = mapped_column(default=False)
    voided: Mapped[bool] = mapped_column(default=False)

    equipment: Mapped[Equipment] = relationship(viewonly=True)

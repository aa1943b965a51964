"""Figures that take long to count. None of this is a record: it can always be counted again."""

from datetime import datetime

from sqlalchemy import LargeBinary
from sqlalchemy.orm import Mapped, mapped_column

from rexdb.records.models.base import Base


class Survey(Base):
    """The home page's figures for a large fleet, as they were last counted."""

    __tablename__ = "survey"

    language: Mapped[str] = mapped_column(primary_key=True)
    release: Mapped[str]
    counted_at: Mapped[datetime]
    change_set_id: Mapped[int]  # the latest that the count saw
    content: Mapped[bytes] = mapped_column(LargeBinary)

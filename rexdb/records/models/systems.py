"""Systems of blocks, kept so that they can be predicted again from the day's records."""

from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from rexdb.records.models.base import Record, unique_where


class SavedSystem(Record):
    """It names records as a file does, in words, and may be unfinished."""

    __tablename__ = "saved_system"
    __table_args__ = (unique_where("uq_saved_system_key", "key", where="NOT voided"),)

    name: Mapped[str]
    key: Mapped[str]
    definition: Mapped[dict[str, Any]] = mapped_column(JSON)  # a system's file, less its name
    voided: Mapped[bool] = mapped_column(default=False)

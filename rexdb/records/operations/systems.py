"""Saving systems. A definition comes checked: see `rexdb.studies.systems.drafts`."""

from collections.abc import Mapping
from typing import Any

from rexdb.errors import AlreadyRecorded
from rexdb.i18n import _
from rexdb.records.journal import Journal
from rexdb.records.models import SavedSystem
from rexdb.records.operations.checks import check_name
from rexdb.records.operations.stored import standing, stored
from rexdb.records.roles import Right
from rexdb.records.rows import fetch
from rexdb.text import key, printable, tidy


def add_system(journal: Journal, name: str, definition: Mapping[str, Any]) -> int:
    journal.actor.require(Right.CURATE)
    values = _named(journal, name) | {"definition": dict(definition)}
    system_id: int = journal.create(SavedSystem, values)["id"]
    return system_id


def change_system(
    journal: Journal, system_id: int, version: int | None, name: str, definition: Mapping[str, Any]
) -> None:
    journal.actor.require(Right.CURATE)
    row = standing(journal, SavedSystem, system_id, version)
    values = _named(journal, name, system_id) | {"definition": dict(definition)}
    journal.change(SavedSystem, row, values)


def set_voided(journal: Journal, system_id: int, voided: bool) -> None:
    """A voided system frees its name, and comes back only while the name is free."""
    journal.actor.require(Right.CURATE)
    row = stored(journal, SavedSystem, system_id)
    if not voided:
        _named(journal, row["name"], system_id)
    journal.change(SavedSystem, row, {"voided": voided})


def _named(journal: Journal, name: str, own_id: int | None = None) -> dict[str, Any]:
    check_name(name, "name")
    name = printable(tidy(name))
    journal.flush()
    for other in fetch(journal.session, SavedSystem.key, [key(name)]):
        if not other["voided"] and other["id"] != own_id:
            text = _("Another system is named “%(name)s”.", name=other["name"])
            raise AlreadyRecorded("name", text, (SavedSystem.__tablename__, other["id"]))
    return {"name": name, "key": key(name)}

"""Saved systems as the API shows and filters them."""

from collections.abc import Sequence

from marshmallow import fields
from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.records.models import SavedSystem
from rexdb.records.queries.as_fields import Fields
from rexdb.records.queries.listing import AnySelect
from rexdb.records.rows import fetch
from rexdb.text import key
from rexdb.web.api.filters import Filter
from rexdb.web.api.routing import Arguments
from rexdb.web.api.shapes import described
from rexdb.web.api.values import Choice, Word

SHAPE = described(
    "SavedSystem",
    {"definition": fields.Dict(required=True)},
    whole="id version",
    text="name",
    flag="voided",
)


def read(session: Session, ids: Sequence[int]) -> list[Fields]:
    rows = sorted(fetch(session, SavedSystem.id, ids), key=lambda row: row["id"])
    names = ("id", "version", "name", "definition", "voided")
    return [{name: row[name] for name in names} for row in rows]


def _select(asked: Arguments) -> AnySelect:
    found = select(SavedSystem).where(SavedSystem.voided == (asked.get("state") == "voided"))
    return found.where(SavedSystem.key == key(asked["name"])) if "name" in asked else found


_STATE = Choice(["voided"], "Without it, all but the voided.")
FILTER = Filter({"name": Word(), "state": _STATE}, _select)

"""The definition of a saved system."""

from dataclasses import replace

from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.queries.systems import find_system
from rexdb.studies.systems.definition import Definition, read_definition
from rexdb.studies.systems.entries import shown


def saved_definition(session: Session, name_or_number: str) -> Definition:
    found = find_system(session, name_or_number)
    if found is None:
        text = _("No saved system has the name or number “%(name)s”.", name=shown(name_or_number))
        raise Invalid("saved", text)
    return replace(read_definition(found.definition), name=found.name)

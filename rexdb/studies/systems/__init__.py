"""A system's reliability, from typed blocks and from the records."""

from rexdb.studies.systems.definition import Definition, parse_definition, read_definition
from rexdb.studies.systems.predicting import SystemOptions, SystemResult
from rexdb.studies.systems.work import check_work

__all__ = [
    "Definition",
    "SystemOptions",
    "SystemResult",
    "check_work",
    "parse_definition",
    "read_definition",
]

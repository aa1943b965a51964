"""A saved system on the simulated fleet. It stands in seed/demo-system.toml."""

import tomllib

from rexdb import resources
from rexdb.records.journal import Journal
from rexdb.records.operations.systems import add_system


def add_station(journal: Journal) -> None:
    definition = tomllib.loads((resources.folder("seed") / "demo-system.toml").read_text("utf-8"))
    add_system(journal, definition.pop("name"), definition)

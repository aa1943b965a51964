"""A file given to a test, not yet read: each test knows which layout it takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from rexdb.exchange.life_file import read_life_file
from rexdb.exchange.mapping import Mapping
from rexdb.studies.file_source import FileSource


@dataclass(frozen=True)
class DataFile:
    content: Path | bytes
    name: str
    mapping: Mapping = field(default_factory=Mapping)
    where: Sequence[tuple[str, str]] = ()
    modes: Sequence[str] = ()


def read_lives(file: DataFile) -> FileSource:
    lives = read_life_file(file.content, file.mapping)
    return FileSource(lives, file.name, file.where, file.modes)

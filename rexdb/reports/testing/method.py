"""One way of planning or judging a test, with all that a command, page or API call needs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from rexdb.reports.layout import Layout
from rexdb.studies.testing.data_file import DataFile


@dataclass(frozen=True)
class Data:
    """What a method reads. `layout` tells users which columns the file needs."""

    read: Callable[[DataFile], Any]
    layout: str
    required: bool = True
    example: str = ""  # a file of seed/examples/testing


@dataclass(frozen=True)
class Method:
    """`options` is a frozen dataclass, whose `run` takes what `data` read (or None), if it has any.

    `title`, `question` and `basis` (the method and its assumptions, for a report) are marked for
    translation. `example` holds options, by field, that show the method at work.
    """

    code: str
    title: str
    question: str
    basis: str
    options: type
    lay_out: Callable[[Any], Layout]
    as_json: Callable[[Any], dict[str, Any]]
    example: Mapping[str, Any]
    data: Data | None = None

    def run(self, options: Any, file: DataFile | None = None) -> Any:
        if self.data is None:
            return options.run()
        return options.run(file and self.data.read(file))

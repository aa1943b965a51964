"""One way of planning or judging a test, with all that a command, page or API call needs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.reports.layout import Layout
from rexdb.studies.testing.data_file import DataFile
from rexdb.studies.testing.options import options_of

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

# From a class, an indicator and the options given, to the whole options and their result.
Stored = Callable[["Session", str, str, Mapping[str, Any]], tuple[Any, Any]]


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
    translation. `example` holds options, by field, that show the method at work. `stored` runs it
    on condition measurements instead of a file, and supplies the options that are required.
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
    stored: Stored | None = None

    def ask(self, chosen: Mapping[str, Any]) -> Any:
        """The options, from the values by field. What has no default must be there."""
        for option in options_of(self.options):
            if option.required and chosen.get(option.name) is None:
                raise Invalid(option.flag, _("This cannot be left empty."))
        return self.options(**chosen)

    def run(self, options: Any, file: DataFile | None = None) -> Any:
        if self.data is None:
            return options.run()
        return options.run(file and self.data.read(file))

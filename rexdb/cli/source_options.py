"""The flags that choose a source: a population, or a file of life data."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rexdb.cli.context import analyse
from rexdb.cli.file_options import file_options, pairs
from rexdb.exchange.mapping import Mapping
from rexdb.i18n import _

if TYPE_CHECKING:
    from rexdb.studies.source import Source


def moment(_context: click.Context, _option: click.Parameter, text: str | None) -> date | None:
    for parse in (date.fromisoformat, datetime.fromisoformat) if text else ():
        try:
            return parse(str(text).strip())
        except ValueError:
            continue
    if text is not None:
        raise click.BadParameter(_("Write a date as 2021-12-31, or as 2021-12-31T18:30."))
    return None


def _single(
    _context: click.Context, _option: click.Parameter, given: tuple[str, ...]
) -> str | None:
    # Left to itself, click would quietly keep the last.
    if len(given) > 1:
        raise click.BadParameter(_("Give this once only."))
    return given[0] if given else None


once: dict[str, Any] = {"multiple": True, "callback": _single}

_OPTIONS = (
    click.argument(
        "file", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path)
    ),
    click.option("--class", "class_code", metavar="CLASS", help="Study this class.", **once),
    click.option(
        "--where",
        multiple=True,
        metavar="ATTRIBUTE=A,B",
        callback=pairs,
        help="Keep these values of an attribute; LOW..HIGH for a number.",
    ),
    click.option("--site", "sites", multiple=True, metavar="A,B", help="Only time at these sites."),
    click.option("--mode", "modes", multiple=True, metavar="A,B", help="Count only these modes."),
    click.option(
        "--severity", "severities", multiple=True, metavar="A,B", help="Count only these."
    ),
    click.option("--part", metavar="PART", help="Study the life of one part.", **once),
    click.option("--from", "start", metavar="DATE", callback=moment, help="Watch from this date."),
    click.option(
        "--until",
        metavar="DATE",
        callback=moment,
        help="Watch to the end of this day, not to now.",
    ),
    click.option(
        "--repairs",
        type=click.Choice(["recorded", "renew", "minimal"], case_sensitive=False),
        help="What sets the age to zero: renewals as recorded (the default), every counted "
        "failure too, or nothing.",
    ),
    click.option("--clock", metavar="calendar|METER", help="What age is measured by."),
    click.option(
        "--unit",
        type=click.Choice(["hours", "days", "years"], case_sensitive=False),
        help="The unit of calendar time (hours by default), or that of a file's ages.",
    ),
)
_POPULATION_ONLY = {
    "class_code": "--class",
    "sites": "--site",
    "severities": "--severity",
    "part": "--part",
    "start": "--from",
    "until": "--until",
    "repairs": "--repairs",
    "clock": "--clock",
}


@dataclass(frozen=True)
class SourceChoice:
    file: Path | None
    mapping: Mapping
    given: dict[str, Any]

    def open(self, *, brief: bool = False) -> "Source":
        """A `brief` source is asked only for its lives."""
        return self._file(self.file) if self.file else self._population(brief)

    def _file(self, file: Path) -> "Source":
        from rexdb.exchange.life_file import read_life_file
        from rexdb.studies.file_source import FileSource

        if flags := [flag for name, flag in _POPULATION_ONLY.items() if name in self.given]:
            message = _(
                "%(flags)s cannot go with a file. Pick a file's rows with --where and --mode.",
                flags=", ".join(flags),
            )
            raise click.UsageError(message)
        return FileSource(read_life_file(file, self.mapping), file.name, **self.given)

    def _population(self, brief: bool) -> "Source":
        if "class_code" not in self.given:
            raise click.UsageError(_("Name a file of life data, or a population with --class."))
        if self.mapping != Mapping():
            raise click.UsageError(_("--map and the other reading flags need a file."))
        from rexdb.studies.population import Population
        from rexdb.studies.population_source import PopulationSource

        population = Population(**self.given)
        return analyse(lambda session: PopulationSource(session, population, brief=brief))


def source_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags to a command, which receives them as one `source` argument."""

    @wraps(command)
    def with_source(file: Path | None, mapping: Mapping, **options: Any) -> Any:
        values = {name: options.pop(name) for name in (*_POPULATION_ONLY, "where", "modes", "unit")}
        given = {name: value for name, value in values.items() if value not in (None, ())}
        return command(source=SourceChoice(file, mapping, given), **options)

    decorated = file_options(with_source)
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated

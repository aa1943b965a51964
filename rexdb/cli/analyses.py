"""What the commands that analyse a source share, and the one that lists its lives."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rexdb.cli.context import json_option, print_json
from rexdb.cli.source_options import SourceChoice, once, source_options
from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.text import printable

if TYPE_CHECKING:
    from rexdb.studies.study import Study

by_option = click.option(
    "--by",
    metavar="ATTRIBUTE",
    help="Add a result for each value of an attribute, or each site, position, item, mode or part.",
    **once,
)
confidence_option = click.option(
    "--confidence", type=float, default=0.95, show_default=True, help="Of the bounds."
)
from_age_option = click.option(
    "--from-age", type=float, default=0.0, metavar="AGE", help="Use only what was seen after it."
)


def choice(*values: str) -> click.Choice[str]:
    return click.Choice(values, case_sensitive=False)


one_sided_option = click.option(
    "--one-sided",
    "side",
    type=choice("lower", "upper"),
    help="Give only this bound of each figure, at the whole confidence.",
)


@contextmanager
def as_wrong_call() -> Iterator[None]:
    """An option that no data could make right is a wrong call, not a refusal."""
    try:
        yield
    except Invalid as fault:
        raise click.BadParameter(
            str(fault), param_hint="--" + fault.field.replace("_", "-")
        ) from None


def show(study: "Study[Any]", as_json: bool) -> None:
    from rexdb.reports import analyses

    if as_json:
        print_json(analyses.as_json(study))
    else:
        from rexdb.reports.terminal import print_layout

        print_layout(analyses.lay_out(study))


@click.command()
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write to this file."
)
@json_option
@source_options
def lives(source: SourceChoice, output: Path | None, as_json: bool) -> None:
    """Write the lives of a population as CSV, with the records behind each."""
    from rexdb.exchange.whole_files import whole_text
    from rexdb.reports.lives import lives_json, write_lives

    if output and as_json:
        raise click.UsageError(_("-o writes CSV. For JSON, redirect the output instead."))
    opened = source.open()
    table, found = opened.table(), opened.lives()
    if as_json:
        print_json(lives_json(found, table))
        return
    if output:
        with whole_text(output, "utf-8-sig") as text:
            write_lives(table, text)
    else:
        write_lives(table, sys.stdout)
    for note in found.notes:
        click.echo(printable(note.text), err=True)

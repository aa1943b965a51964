"""For a command whose answer goes to the terminal, to JSON or into a report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rexdb.cli.analyses import as_wrong_call, choice
from rexdb.cli.context import json_option, print_json
from rexdb.i18n import LANGUAGES, _, speaking
from rexdb.text import printable

if TYPE_CHECKING:
    from rexdb.reports.documents import Document
    from rexdb.reports.layout import Layout


@dataclass(frozen=True)
class Delivery:
    as_json: bool
    output: Path | None

    def deliver(
        self,
        json: Callable[[], Any],
        layout: Callable[[], "Layout"],
        document: Callable[[], "Document"],
    ) -> None:
        if self.output:
            write_report(document(), self.output)
        elif self.as_json:
            print_json(json())
        else:
            from rexdb.reports.terminal import print_layout

            print_layout(layout())


def spare(output: Path | None, read: Path | None) -> None:
    if output and read and output.exists() and output.samefile(read):
        raise click.UsageError(_("The report would replace the file it reads. Give another name."))


def write_report(document: "Document", output: Path) -> None:
    from rexdb.exchange.whole_files import whole_file
    from rexdb.reports.documents import format_of, render

    content = render(document, format_of(output))
    with whole_file(output) as stream:
        stream.write(content)
    with speaking("en"):  # the terminal's language, whatever the report's
        click.echo(printable(_("The report is in %(path)s.", path=output)))


_output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a report to this .pdf, .xlsx or .html file.",
)
_language_option = click.option(
    "--language", type=choice(*LANGUAGES), default="en", show_default=True
)


def delivery_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags to a command, which receives them as `delivery` and runs in their language."""

    @wraps(command)
    def with_delivery(as_json: bool, output: Path | None, language: str, **options: Any) -> Any:
        if output and as_json:
            raise click.UsageError(_("-o writes a report. For JSON, redirect the output instead."))
        if output:
            from rexdb.reports.documents import format_of

            with as_wrong_call():
                format_of(output)
        with speaking(language):
            return command(delivery=Delivery(as_json, output), **options)

    return json_option(_output_option(_language_option(with_delivery)))

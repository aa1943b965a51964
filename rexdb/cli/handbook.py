"""`rexdb handbook`."""

from datetime import date
from pathlib import Path

import click

from rexdb.cli.context import analyse
from rexdb.cli.source_options import moment, once
from rexdb.i18n import LANGUAGES, language, speaking


@click.command()
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write: .pdf, .xlsx or .html.",
)
@click.option(
    "--language",
    "tongue",
    type=click.Choice(list(LANGUAGES), case_sensitive=False),
    help="The language of the handbook.",
)
@click.option("--class", "class_code", metavar="CLASS", help="Only this class.", **once)
@click.option("--site", "sites", multiple=True, metavar="A,B", help="Only time at these sites.")
@click.option("--from", "start", metavar="DATE", callback=moment, help="Watch from this date.")
@click.option("--until", metavar="DATE", callback=moment, help="Watch to the end of this day.")
@click.option(
    "--clock", default="calendar", metavar="calendar|METER", help="What exposure is measured by."
)
def handbook(
    output: Path,
    tongue: str | None,
    class_code: str | None,
    sites: tuple[str, ...],
    start: date | None,
    until: date | None,
    clock: str,
) -> None:
    """Write the fleet's failure rates by class, severity and mode."""
    from rexdb.exchange.whole_files import whole_file
    from rexdb.reports import documents
    from rexdb.reports.handbook import make_handbook
    from rexdb.studies.population import Population

    format = documents.format_of(output)
    population = Population(class_code or "", sites=sites, start=start, until=until, clock=clock)
    with speaking(tongue or language()):
        document = analyse(
            lambda session: make_handbook(session, population, with_lives=format == "xlsx")
        )
        with whole_file(output) as stream:
            stream.write(documents.render(document, format))

"""`rexdb export`."""

from pathlib import Path

import click

from rexdb.cli.context import json_option, open_database, print_json
from rexdb.cli.importing import KINDS
from rexdb.i18n import LANGUAGES, _, ngettext, speaking
from rexdb.text import printable


@click.command()
@click.argument("kind", type=click.Choice(KINDS, case_sensitive=False), metavar="KIND")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    type=click.Path(path_type=Path, readable=False),
    help="The file to write: .csv or .xlsx.",
)
@click.option("--blank", is_flag=True, help="Write a workbook to fill in, with no records.")
@click.option("--class", "class_name", metavar="CLASS", help="With --blank: only its codes.")
@click.option("--language", type=click.Choice(list(LANGUAGES)), help="With --blank. Default: en.")
@json_option
def export(
    kind: str,
    output: Path,
    blank: bool,
    class_name: str | None,
    language: str | None,
    as_json: bool,
) -> None:
    """Write records to a file that imports again.

    KIND is sites, positions, equipment, installations, events, readings or measurements; or, for
    tests, campaigns, test-units, test-results, test-measurements or halt-steps.
    """
    from rexdb.exchange.blanks import write_blank
    from rexdb.exchange.exporting import FORMATS, Export, Exported
    from rexdb.exchange.whole_files import whole_file

    file_format = output.suffix.lower().removeprefix(".")
    if blank and file_format != "xlsx":
        raise click.UsageError(_("A blank is a workbook. End the name after -o with .xlsx."))
    if file_format not in FORMATS:
        raise click.UsageError(_("End the name after -o with .csv or .xlsx."))
    if (class_name or language) and not blank:
        raise click.UsageError(_("--class and --language go with --blank."))
    with open_database().reading() as session, whole_file(output) as stream:
        if blank:
            with speaking(language or "en"):
                write_blank(session, kind, stream, class_name)
            counted = Exported()
        else:
            records = Export(session, kind)
            records.write(stream, file_format)
            counted = records.counted
    if counted.twins:
        warning = ngettext(
            "%(num)s event has no ref and repeats another in every value, so an import will take "
            "the two as one. Give it a ref, or mark it as a duplicate.",
            "%(num)s events have no ref and repeat others in every value, so an import will take "
            "each pair as one. Give them a ref, or mark them as duplicates.",
            counted.twins,
        )
        click.echo(warning, err=True)
    if as_json:
        print_json({"file": str(output), "rows": counted.rows, "twins": counted.twins})
    elif blank:
        click.echo(printable(_("Wrote a blank workbook to %(file)s.", file=output)))
    else:
        done = ngettext(
            "Wrote %(num)s row to %(file)s.",
            "Wrote %(num)s rows to %(file)s.",
            counted.rows,
            file=output,
        )
        click.echo(printable(done))

"""`rexdb import`."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rexdb.cli.context import json_option, open_database, print_json
from rexdb.cli.file_options import file_options
from rexdb.errors import Refusal
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.problems import one_line, quoted
from rexdb.i18n import _
from rexdb.text import key

if TYPE_CHECKING:
    from rexdb.exchange.importing import ImportOptions, ImportResult
    from rexdb.records.database import Database
    from rexdb.records.journal import Journal

KINDS = (
    *("sites", "positions", "equipment", "installations", "events", "readings", "measurements"),
    *("campaigns", "test-units", "test-results", "test-measurements", "halt-steps"),
)


@click.command("import")
@click.argument("kind", type=click.Choice(KINDS, case_sensitive=False), metavar="KIND")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@file_options
@click.option(
    "--mapping",
    "saved",
    metavar="NAME",
    help="Start from a saved mapping. Other flags overrule it.",
)
@click.option(
    "--save-mapping", "save_as", metavar="NAME", help="Once loaded, save how the file was read."
)
@click.option("--add-codes", is_flag=True, help="Add unknown codes to the catalogue.")
@click.option("--dry-run", is_flag=True, help="Check everything, and write nothing.")
@click.option("--update", is_flag=True, help="Let rows change the records that they match.")
@click.option("--skip-bad", is_flag=True, help="Load the good rows even if others are bad.")
@click.option(
    "--rejected",
    type=click.Path(path_type=Path, dir_okay=False, readable=False, writable=True),
    metavar="FILE",
    help="Write the bad rows and their reasons to a CSV file, to mend and import again.",
)
@json_option
def import_command(
    kind: str,
    file: Path,
    mapping: Mapping,
    saved: str | None,
    save_as: str | None,
    rejected: Path | None,
    as_json: bool,
    **flags: bool,
) -> None:
    """Load records from a CSV file or a workbook.

    KIND is sites, positions, equipment, installations, events, readings or measurements; or, for
    tests, campaigns, test-units, test-results, test-measurements or halt-steps. If any row is bad,
    nothing is written and all the bad rows are listed.
    """
    from rexdb.exchange.formats import load
    from rexdb.exchange.importing import ImportOptions
    from rexdb.reports import imports as report

    options = ImportOptions(**flags)  # type: ignore[arg-type]
    try:
        if rejected:
            _check_destination(rejected, file)
        database, data = open_database(), load(file)
        try:
            result = _run(database, kind, data, file.name, mapping, options, saved, save_as)
        except Refusal:
            if not saved:
                _suggest_mapping(database, kind, data)
            raise
    except Refusal as refusal:
        if as_json:
            print_json(report.refusal_json(refusal, dry_run=options.dry_run))
        raise
    if as_json:
        print_json(report.import_json(result))
    else:
        if result.problems:
            click.echo("\n".join(report.problem_lines(result)), err=True)
        click.echo("\n".join(report.summary_lines(result)))
    if rejected:
        _write_rejected(database, kind, data, result, rejected)
    if save_as is not None and (result.refused or result.dry_run):
        click.echo(_("The mapping was not saved, since nothing was written."), err=True)
    if result.refused:
        if not saved:
            _suggest_mapping(database, kind, data)
        raise Refusal(report.refusal_sentence(result))


def _run(
    database: "Database",
    kind: str,
    data: bytes,
    name: str,
    mapping: Mapping,
    options: "ImportOptions",
    saved: str | None,
    save_as: str | None,
) -> "ImportResult":
    from rexdb.cli.progress import progress_bar
    from rexdb.exchange.importing import import_file
    from rexdb.exchange.saved_mappings import Precedent, find_mapping, save_mapping
    from rexdb.records.roles import Actor

    if saved is not None:
        with database.reading() as session:
            mapping = Mapping.from_json(find_mapping(session, saved, kind).mapping).overlaid(
                mapping
            )

    def save(journal: "Journal", result: "ImportResult") -> None:
        assert result.layout is not None
        precedent = Precedent(result.layout.headings, result.layout.mapping, save_as)
        save_mapping(journal, kind, precedent, overwrite=key(saved or "") == key(save_as or ""))

    actor, last = Actor.system_account("import"), None if save_as is None else save
    with progress_bar() as watch:
        return import_file(
            database, actor, kind, data, mapping, options, name=name, watch=watch, last=last
        )


def _suggest_mapping(database: "Database", kind: str, data: bytes) -> None:
    """Never applied unasked: a script must do the same whatever colleagues have saved since."""
    from rexdb.exchange.saved_mappings import fitting, precedents
    from rexdb.records.catalogue import Catalogue

    with suppress(Refusal), database.reading() as session:
        if found := fitting(data, kind, precedents(session, kind), Catalogue(session)):
            advice = _(
                "A saved mapping has this file's headings. To use it, give --mapping %(name)s.",
                name=quoted(found.name or ""),
            )
            click.echo(advice, err=True)


def _check_destination(rejected: Path, source: Path) -> None:
    """Before the import: afterwards, the rows would be lost."""
    if rejected.exists() and source.exists() and rejected.samefile(source):
        raise Refusal(_("--rejected names the file being imported. Give another name."))
    if not (
        rejected.exists() or (rejected.parent.is_dir() and os.access(rejected.parent, os.W_OK))
    ):
        raise Refusal(
            _(
                "The file %(path)s cannot be written. Check its folder and your rights.",
                path=one_line(str(rejected)),
            )
        )
    if rejected.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise Refusal(_("Rejected rows are written as CSV. Give --rejected a name ending in .csv."))


def _write_rejected(
    database: "Database", kind: str, data: bytes, result: "ImportResult", path: Path
) -> None:
    """Even without any, so that last month's are not left to be taken for this month's."""
    from rexdb.exchange.rejected_rows import write_rejected
    from rexdb.exchange.whole_files import whole_text
    from rexdb.records.catalogue import Catalogue

    assert result.layout is not None
    with database.reading() as session:
        catalogue = Catalogue(session)
    with whole_text(path, "utf-8", "replace") as stream:
        write_rejected(data, kind, result.layout, result.problems, catalogue, stream)
    if result.problems:
        click.echo(_("The rejected rows are in %(path)s.", path=one_line(str(path))), err=True)

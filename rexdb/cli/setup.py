"""Commands that make a database and its catalogue."""

from pathlib import Path

import click

from rexdb.cli.context import database_location, json_option, open_database, print_json
from rexdb.i18n import _
from rexdb.text import printable


@click.command()
@click.option(
    "--timezone",
    metavar="ZONE",
    default="UTC",
    show_default=True,
    help="The default site's time zone, such as Europe/Paris.",
)
def init(timezone: str) -> None:
    """Make a database with the standard catalogue."""
    from rexdb.records.database import DEFAULT_SITE, Database
    from rexdb.records.instants import zone_name

    with Database.create(database_location(), timezone) as database:
        message = _(
            "Made %(name)s, with the site %(site)s in the time zone %(zone)s. Next: "
            "“rexdb import equipment FILE”, or “rexdb serve”.",
            name=database.name,
            site=DEFAULT_SITE,
            zone=zone_name(timezone),
        )
    click.echo(message)


@click.command()
def upgrade() -> None:
    """Migrate a database made by an older rexdb.

    A SQLite file is copied first. On PostgreSQL, run `rexdb backup` first.
    """
    from rexdb.records.database import Database

    migrated = Database.upgrade(database_location(), _tell_the_way_back)
    click.echo(_("The database was upgraded.") if migrated else _("The database is up to date."))


def _tell_the_way_back(copy: Path | None) -> None:
    if copy:
        message = _(
            "The database as it was is in %(path)s. Delete that copy once all is well.", path=copy
        )
    else:
        message = _(
            "A PostgreSQL database is not copied first. A migration that fails changes nothing, "
            "but to go back after one that succeeds you need a backup from before it: “rexdb "
            "backup FILE”, or pg_dump."
        )
    click.echo(printable(message))


@click.group()
def catalog() -> None:
    """Load or print the classes of equipment, as TOML."""


@catalog.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@json_option
def load(file: Path, as_json: bool) -> None:
    """Add the classes and codes in FILE. Known ones take its labels; none is removed."""
    from rexdb.records.catalogue_file import load_catalogue
    from rexdb.records.roles import Actor

    with open_database().writing(Actor.system_account(), f"catalog load {file.name}") as journal:
        counted = load_catalogue(journal, file.read_bytes())
    counts = {status: counted[status] for status in ("created", "updated", "unchanged")}
    if as_json:
        print_json(counts)
        return
    summary = _(
        "Catalogue entries: %(created)s created, %(updated)s updated, %(unchanged)s unchanged.",
        **counts,
    )
    click.echo(summary)


@catalog.command()
def dump() -> None:
    """Print the whole catalogue, in the form that `catalog load` reads."""
    from rexdb.records.catalogue import Catalogue
    from rexdb.records.catalogue_file import dump_catalogue

    with open_database().reading() as session:
        click.echo(dump_catalogue(Catalogue(session)), nl=False)

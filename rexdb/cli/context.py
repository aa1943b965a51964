"""What the commands share: the database and replica that were named, and JSON output."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from rexdb.text import printable

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from rexdb.records.database import Database

T = TypeVar("T")

_REPLICA, _SNAPSHOT = "rexdb.replica", "rexdb.snapshot"

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
replica_option = click.option(
    "--replica",
    metavar="URL",
    envvar="REXDB_REPLICA",
    expose_value=False,
    callback=lambda context, _option, url: context.meta.update({_REPLICA: url}),
    help="A PostgreSQL replica, which analyses read while it is current. Default: $REXDB_REPLICA.",
)


def database_location() -> str:
    location: str = click.get_current_context().find_root().params["db"]
    return location


def replica_location() -> str | None:
    location: str | None = click.get_current_context().meta.get(_REPLICA)
    return location


def open_database() -> "Database":
    """The database, which is closed when the command ends."""
    from rexdb.records.database import Database

    return click.get_current_context().with_resource(Database.open(database_location()))


def analyse(work: "Callable[[Session], T]") -> T:
    """Do work that only reads, in one snapshot, which any such work within it shares.

    It reads the replica if it can, and is begun again on the primary if the replica fails.
    """
    meta = click.get_current_context().meta
    if _SNAPSHOT in meta:
        return work(meta[_SNAPSHOT])

    def sharing(session: "Session") -> T:
        meta[_SNAPSHOT] = session
        try:
            return work(session)
        finally:
            del meta[_SNAPSHOT]

    with open_database().reading() as primary:
        if not (location := replica_location()):
            return sharing(primary)
        from rexdb.records.replica import Replica

        replica = Replica(location, lambda why: click.echo(printable(why), err=True))
        try:
            return replica.analyse(primary, sharing)
        finally:
            replica.close()


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False))

"""The command that predicts a system's reliability."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rexdb.cli.analyses import as_wrong_call, confidence_option
from rexdb.cli.context import analyse
from rexdb.cli.delivery import Delivery, delivery_options, spare
from rexdb.cli.source_options import once
from rexdb.errors import Refusal
from rexdb.i18n import _

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from rexdb.studies.systems import Definition, SystemResult

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("file", type=_FILE, required=False)
@click.option("--saved", metavar="NAME", help="A saved system, instead of a file.", **once)
@click.option("--compare", type=_FILE, help="Set this file's system beside the first.", **once)
@click.option(
    "--at",
    type=float,
    multiple=True,
    metavar="TIME",
    help="Give R(TIME); repeatable. Default: the file's mission.",
)
@click.option(
    "--b-life",
    "b_lives",
    type=float,
    multiple=True,
    default=(10, 50),
    metavar="PERCENT",
    help="Give the time by which this share fails; repeatable. Default: 10 and 50.",
)
@confidence_option
@click.option("--seed", type=int, default=0, show_default=True, help="Of the bounds' draws.")
@delivery_options
def system(
    file: Path | None, saved: str | None, compare: Path | None, delivery: Delivery, **options: Any
) -> None:
    """Predict a system's reliability from its blocks, in a TOML file."""
    from rexdb.reports import systems as reports
    from rexdb.studies.systems import SystemOptions
    from rexdb.studies.systems.saved_system import saved_definition

    if (file is None) == (saved is None):
        raise click.UsageError(_("Give a system's file, or --saved with a name."))
    with as_wrong_call():
        analysis = SystemOptions(**options)
    for path in (file, compare):
        spare(delivery.output, path)
    definitions = [_read(path) for path in (file, compare) if path]

    def on_records(session: "Session") -> "list[SystemResult]":
        kept = [] if saved is None else [saved_definition(session, saved)]
        return analysis.run_all([*kept, *definitions], session)

    needs_records = saved is not None or any(each.needs_records for each in definitions)
    first, *others = analyse(on_records) if needs_records else analysis.run_all(definitions, None)
    if others:
        delivery.deliver(
            lambda: reports.compare_json(first, others[0]),
            lambda: reports.compare(first, others[0]),
            lambda: reports.comparison_report(first, others[0]),
        )
    else:
        delivery.deliver(
            lambda: reports.as_json(first),
            lambda: reports.lay_out(first),
            lambda: reports.system_report(first),
        )


def _read(path: Path) -> "Definition":
    from rexdb.studies.systems.definition import MOST_BYTES, parse_definition

    with path.open("rb") as file:
        content = file.read(MOST_BYTES + 1)
    try:
        return parse_definition(content)
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None

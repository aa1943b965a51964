"""`rexdb test`: a subcommand for each method, built from its options."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rexdb.cli.analyses import as_wrong_call, choice
from rexdb.cli.context import analyse
from rexdb.cli.delivery import Delivery, delivery_options, spare
from rexdb.cli.file_options import file_options, pairs
from rexdb.exchange.mapping import Mapping
from rexdb.i18n import _, labelling
from rexdb.reports.testing import CODES, method_named

if TYPE_CHECKING:
    from rexdb.reports.testing.method import Data, Method
    from rexdb.studies.testing.data_file import DataFile
    from rexdb.studies.testing.options import Option

_TYPES: dict[type, Any] = {float: click.FLOAT, int: click.INT, str: click.STRING}


class _Methods(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(CODES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(method_named(cmd_name)) if cmd_name in CODES else None


@click.group(cls=_Methods)
def test() -> None:
    """Plan a reliability test, or judge its results."""


class _Listed(click.Option):
    """It may be repeated, and each value may be a list with commas."""

    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        words = [word.strip() for text in value or () for word in str(text).split(",")]
        return super().type_cast_value(ctx, words)


def _command(method: "Method") -> click.Command:
    from rexdb.reports.testing.report import method_report
    from rexdb.studies.testing.options import options_of

    options = list(options_of(method.options))
    flags = {option.flag: _flag(option) for option in options}
    flags |= {name: f"--{name}" for name in ("mode", "where", "class", "indicator")}

    def run(delivery: Delivery, **given: Any) -> None:
        chosen = {option.name: given.pop(option.name) for option in options}
        chosen = {name: value for name, value in chosen.items() if value not in (None, ())}
        spare(delivery.output, given.get("file"))
        with labelling(flags.get):
            asked, result, simulated = _answer(method, chosen, **given)
            delivery.deliver(
                lambda: method.as_json(result),
                lambda: method.lay_out(result),
                lambda: replace(method_report(method, asked, result), simulated=simulated),
            )

    callback = delivery_options(_with_data(run, method, method.data) if method.data else run)
    about = "\n\n".join([method.question, *([method.data.layout] if method.data else [])])
    command = click.command(method.code, help=about, short_help=method.question)(callback)
    command.params[:0] = [
        _parameter(option, option.required and not method.stored) for option in options
    ]
    return command


def _answer(
    method: "Method",
    chosen: dict[str, Any],
    class_code: str | None = None,
    indicator: str | None = None,
    **reading: Any,
) -> tuple[Any, Any, bool]:
    """The options, their result, and whether it rests on simulated records."""
    file = _data_file(**reading) if reading else None
    if method.stored and (class_code or indicator or not file):
        if file or not (class_code and indicator):
            raise click.UsageError(_("Give either a file, or --class with --indicator."))
        from rexdb.records.settings import is_simulated

        stored = method.stored
        return analyse(
            lambda session: (*stored(session, class_code, indicator, chosen), is_simulated(session))
        )
    with as_wrong_call():
        asked = method.ask(chosen)
    return asked, method.run(asked, file), False


def _flag(option: "Option") -> str:
    return "--" + option.flag.replace("_", "-")


def _parameter(option: "Option", required: bool) -> click.Option:
    names, about = [_flag(option), option.name], f"{option.label}. {option.help}".strip()
    if option.kind is bool:
        return click.Option(names, is_flag=True, help=about)
    if option.default not in (None, ()):  # shown only; the dataclass applies it
        shown = ",".join(map(str, option.default)) if option.several else option.default
        about += f" Default: {shown}."
    kind = choice(*option.choices) if option.choices else _TYPES[option.kind]
    if option.several:
        metavar = None if option.choices else "A,B"
        return _Listed(
            names, type=kind, multiple=True, required=required, metavar=metavar, help=about
        )
    return click.Option(names, type=kind, required=required, help=about)


def _with_data(command: Callable[..., None], method: "Method", data: "Data") -> Callable[..., None]:
    path = click.Path(exists=True, dir_okay=False, path_type=Path)
    decorators: list[Callable[..., Any]] = [
        file_options,
        click.option("--mode", "modes", multiple=True, metavar="A,B", help="Count only these."),
        click.option(
            "--where",
            multiple=True,
            metavar="COLUMN=A,B",
            callback=pairs,
            help="Keep the rows with these values.",
        ),
        click.argument("file", required=data.required and not method.stored, type=path),
    ]
    if method.stored:
        about = "Instead of a file: the stored measurements of this class."
        decorators += [
            click.option("--indicator", help="With --class. It gives the threshold and the path."),
            click.option("--class", "class_code", help=about),
        ]
    for decorate in decorators:
        command = decorate(command)
    return command


def _data_file(
    file: Path | None, mapping: Mapping, where: tuple[tuple[str, str], ...], modes: tuple[str, ...]
) -> "DataFile | None":
    from rexdb.studies.testing.data_file import DataFile

    if file:
        return DataFile(file, file.name, mapping, where, modes)
    if where or modes or mapping != Mapping():
        raise click.UsageError(_("--map and the other reading flags need a file."))
    return None

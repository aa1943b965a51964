"""The `rexdb` command. Its modules import the heavy libraries only once a command runs."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from rexdb import __version__
from rexdb.cli.context import replica_option
from rexdb.errors import Refusal
from rexdb.text import printable

_COMMANDS = {
    "demo": "serving:demo",
    "init": "setup:init",
    "upgrade": "setup:upgrade",
    "catalog": "setup:catalog",
    "import": "importing:import_command",
    "mapping": "mappings:mapping",
    "undo": "undoing:undo",
    "backup": "backups:backup",
    "restore": "backups:restore",
    "export": "exporting:export",
    "serve": "serving:serve",
    "check": "quality:check",
    "user": "users:user",
    "token": "tokens:token",
    "lives": "analyses:lives",
    "estimate": "estimate:estimate",
    "fit": "fit:fit",
    "compare": "groups:compare",
    "regress": "groups:regress",
    "rates": "fleet:rates",
    "trend": "fleet:trend",
    "forecast": "fleet:forecast",
    "replace": "fleet:replace",
    "system": "systems:system",
    "test": "testing:test",
    "campaign": "campaigns:campaign",
    "report": "reporting:report",
    "handbook": "handbook:handbook",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, name = _COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(import_module(f"rexdb.cli.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except Refusal as refusal:
            raise click.ClickException(printable(str(refusal))) from None
        except BrokenPipeError:
            raise  # click ends quietly, as `| head` expects
        except OSError as error:
            cause = ": ".join(str(part) for part in (error.filename, error.strerror) if part)
            raise click.ClickException(printable(cause or str(error))) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--db",
    metavar="PATH_OR_URL",
    envvar="REXDB_DB",
    default="rexdb.sqlite3",
    help="A SQLite file or a postgresql:// URL. Default: $REXDB_DB, else rexdb.sqlite3.",
)
@replica_option
@click.version_option(__version__, prog_name="rexdb")
def rexdb(db: str) -> None:
    """From equipment records to reliability curves. To look around first: rexdb demo"""


def main() -> None:
    # On small matrices, idle BLAS threads spin and slow a busy machine's fits many times over.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Left alone, the collector goes over the libraries as they load, and once more at the exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Output that goes to a file is UTF-8 everywhere; a console shows what it can.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    rexdb(prog_name="rexdb")

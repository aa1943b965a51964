"""Commands that serve the pages."""

import errno
import math
import re
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rexdb.cli.context import open_database, replica_location
from rexdb.errors import Refusal
from rexdb.i18n import _

if TYPE_CHECKING:
    from rexdb.records.database import Database
    from rexdb.web.proxy import Front

# During a long import, each person who saves holds a thread until it ends.
_THREADS = 40
_SHARE_FOR_READERS = 0.2

_host_option = click.option(
    "--host",
    metavar="ADDRESS",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on. 0.0.0.0 lets other machines in.",
)
_port_option = click.option(
    "--port",
    metavar="PORT",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 picks a free one.",
)


@click.command()
@_host_option
@_port_option
@click.option(
    "--proxy",
    metavar="ADDRESS",
    envvar="REXDB_PROXY",
    multiple=True,
    help="The address of a reverse proxy, whose X-Forwarded-For, -Proto and -Host are believed; "
    "repeatable. Default: $REXDB_PROXY.",
)
@click.option(
    "--prefix",
    metavar="PATH",
    envvar="REXDB_PREFIX",
    help="Serve under this path, such as /rexdb. Default: $REXDB_PREFIX.",
)
@click.option(
    "--url",
    metavar="URL",
    envvar="REXDB_URL",
    help="Where users open rexdb, for the one-time link. Default: $REXDB_URL.",
)
@click.option(
    "--threads",
    metavar="N",
    type=click.IntRange(2, 400),
    default=_THREADS,
    show_default=True,
    help="Requests served at once. A fifth of them are kept for those who read.",
)
@click.option("--quiet", is_flag=True, help="Print no line for each request.")
def serve(
    host: str, port: int, proxy: tuple[str, ...], prefix: str | None, url: str | None, **more: Any
) -> None:
    """Serve your database in the browser.

    While no administrator can sign in, it prints a one-time link that makes one.
    """
    with _until_stopped():
        from rexdb.records.accounts.entry import first_administrator_link
        from rexdb.web.proxy import Front

        front = Front.of(prefix, proxy)
        serving = _Serving(front, _public_url(url, front.prefix), replica_location(), **more)
        database = open_database()
        with _listen(host, port) as listener:
            invitation = _("Choose the administrator's name and password at this one-time link:")
            serving.run(database, listener, invitation, first_administrator_link(database))


@click.command()
@_host_option
@_port_option
@click.option(
    "--save",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Serve nothing, and write the fleet to this new database. It is the same on every day.",
)
def demo(host: str, port: int, save: Path | None) -> None:
    """Serve a simulated fleet, in a temporary database of its own."""
    from tempfile import TemporaryDirectory

    if save:
        _save_demo(save)
        return

    # The port comes first, so that a refusal does not wait for the simulation.
    with (
        _until_stopped(),
        _listen(host, port) as listener,
        TemporaryDirectory(prefix="rexdb-demo-") as folder,
    ):
        click.echo(_("Simulating a fleet…"), err=True)
        from rexdb.exchange.demo import load_demo
        from rexdb.records.accounts.entry import demo_link
        from rexdb.records.database import Database
        from rexdb.web.proxy import Front

        with Database.create(Path(folder) / "demo.sqlite3") as database:
            load_demo(database)
            invitation = _("Open the demo at this one-time link:")
            _Serving(Front()).run(database, listener, invitation, demo_link(database))


def _save_demo(path: Path) -> None:
    from datetime import date
    from tempfile import TemporaryDirectory

    from rexdb.exchange.demo import load_demo
    from rexdb.exchange.whole_files import whole_file
    from rexdb.records.database import Database

    if path.exists():
        raise Refusal(_("%(path)s exists, and was left as it is. Name a new file.", path=path))
    with whole_file(path, private=True, replace=False) as stream, TemporaryDirectory() as folder:
        click.echo(_("Simulating a fleet…"), err=True)
        draft = Path(folder) / "demo.sqlite3"
        with Database.create(draft) as database:
            load_demo(database, until=date(2025, 12, 31))
        stream.write(draft.read_bytes())
    click.echo(_("The simulated fleet is in %(path)s. Name it with --db or REXDB_DB.", path=path))


@contextmanager
def _until_stopped() -> Iterator[None]:
    """Ctrl-C and SIGTERM both unwind the block, so that it tidies up, and neither is an error."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = _(
                "Port %(port)s is in use. Name another with --port, or let --port 0 pick one.",
                port=port,
            )
        else:
            message = _(
                "Cannot listen on %(host)s, port %(port)s: %(cause)s. Check --host and --port.",
                host=host,
                port=port,
                cause=(error.strerror or str(error)).partition(" (while")[0],
            )
        raise Refusal(message) from None


@dataclass(frozen=True)
class _Serving:
    """`url` is where users open rexdb, if that is not where it listens."""

    front: "Front"
    url: str | None = None
    replica: str | None = None
    threads: int = _THREADS
    quiet: bool = True

    def run(
        self, database: "Database", listener: socket.socket, invitation: str, token: str | None
    ) -> None:
        from rexdb.records.accounts import links
        from rexdb.web import create_app, logs, server

        logs.write_to_streams(requests=not self.quiet)
        most_writers = self.threads - math.ceil(self.threads * _SHARE_FOR_READERS)
        app = create_app(
            database, replica=self.replica, front=self.front, most_writers=most_writers
        )
        if not (self.front.proxies or ip_address(listener.getsockname()[0]).is_loopback):
            warning = _("Over plain http, passwords cross the network unencrypted. See --proxy.")
            click.echo(warning, err=True)
        here = _origin(listener) + self.front.prefix

        def announce() -> None:
            if token:
                click.echo(f"{invitation} {self.url or here}{links.path(token)}")
            click.echo(_("rexdb is at %(url)s (Ctrl-C stops it)", url=f"{here}/"))

        server.run(app, listener, self.threads, self.front.prefix, announce)


def _public_url(url: str | None, prefix: str) -> str | None:
    if not url:
        return None
    found = re.fullmatch(r"https?://[^/\s]+(.*?)/*", url)
    if not found or found[1] != prefix:
        message = _(
            "--url must be the address that users open, with the same path as --prefix, such as "
            "https://plant.example.com%(prefix)s.",
            prefix=prefix,
        )
        raise Refusal(message)
    return url.rstrip("/")


def _origin(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    address = ip_address(host)
    if address.is_unspecified:  # not an address that a browser can open
        host = "127.0.0.1" if address.version == 4 else "::1"
    return f"http://{host}:{port}" if address.version == 4 else f"http://[{host}]:{port}"

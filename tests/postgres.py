"""Throwaway servers, run from the machine's own PostgreSQL and reached by a Unix socket only."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
import uuid
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path

import psycopg
from sqlalchemy import URL, make_url

_PROGRAMS = ("postgres", "initdb", "pg_basebackup")
_PORT = 5432  # only part of the socket's name
_PATIENCE_SECONDS = 120

# These give up only what survives a power cut, and speed on large tables.
_QUICK_SETTINGS = {
    "fsync": "off",
    "full_page_writes": "off",
    "autovacuum": "off",
    "jit": "off",
    "shared_buffers": "32MB",  # dropping a database looks through them all
    "max_wal_size": "128MB",
}


@cache
def find_programs():
    """The folder that holds the server's programs, or `None`."""
    for folder in _likely_folders():
        if all((folder / name).is_file() for name in _PROGRAMS):
            return folder
    return None


def _likely_folders():
    if os.name != "posix":
        return
    if on_path := shutil.which("postgres"):
        yield Path(on_path).resolve().parent
    if pg_config := shutil.which("pg_config"):
        answer = subprocess.run([pg_config, "--bindir"], capture_output=True, text=True)
        if answer.returncode == 0:
            yield Path(answer.stdout.strip())
    debian = Path("/usr/lib/postgresql").glob("[0-9]*/bin")
    yield from sorted(debian, key=lambda folder: float(folder.parent.name), reverse=True)


def _owner():
    """PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    import pwd

    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


@contextmanager
def _private_folder():
    # Not under pytest's folder: the server's own account must reach it, by a short socket path.
    with tempfile.TemporaryDirectory(prefix="pg") as folder:
        if owner := _owner():
            os.chown(folder, owner["user"], owner["group"])
        yield Path(folder)


class Postgres:
    """A server, and the databases on it. To stop one, make your own: `Postgres.running()`."""

    def __init__(self, folder, as_installed=False):
        self._folder = folder
        self._settings = {} if as_installed else _QUICK_SETTINGS
        self._data = folder / "data"
        self._process = None

    @classmethod
    def running(cls, as_installed=False):
        """A context in which a new, empty server runs; for a benchmark, with default settings."""
        options = ("--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale")
        return cls._made_by("initdb", *options, "--no-sync", as_installed=as_installed)

    def replica(self):
        """A context in which a read-only server follows this one by streaming replication."""
        source = (f"--host={self._folder}", f"--port={_PORT}", "--username=postgres")
        options = ("--write-recovery-conf", "--checkpoint=fast", "--no-sync")
        return self._made_by("pg_basebackup", *source, *options)

    @classmethod
    @contextmanager
    def _made_by(cls, program, *options, as_installed=False):
        with _private_folder() as folder:
            server = cls(folder, as_installed)
            if server._launch(program, *options).wait():
                raise server._failure(f"{program} failed")
            try:
                server.start()
                yield server
            finally:
                server.stop()

    def start(self):
        socket = {"listen_addresses": "", "port": _PORT, "unix_socket_directories": self._folder}
        settings = self._settings | socket
        self._process = self._launch("postgres", *(f"--{k}={v}" for k, v in settings.items()))
        self._wait_until(self._answers, "the server did not start")

    def stop(self):
        """Cuts every connection, as an administrator's fast shutdown does."""
        if self._process:
            self._process.send_signal(signal.SIGINT)
            self._process.wait(_PATIENCE_SECONDS)
            self._process = None

    def restart(self):
        self.stop()
        self.start()

    def catch_up_with(self, primary):
        """Waits until this replica shows all that the primary has committed."""
        question = (
            "SELECT pg_last_wal_replay_lsn() >= %s::pg_lsn",
            [primary.execute("SELECT pg_current_wal_flush_lsn()::text")],
        )
        self._wait_until(lambda: self.execute(*question), "the replica did not catch up")

    def url(self, like=None):
        """Where this server keeps the database of another URL, or else its own."""
        name = make_url(like).database if like else "postgres"
        query = {"host": str(self._folder), "port": str(_PORT)}
        return URL.create("postgresql", "postgres", database=name, query=query).render_as_string()

    def execute(self, statement, parameters=None):
        """Runs a statement as the superuser, and gives the first value of its answer, if any."""
        with psycopg.connect(self.url(), autocommit=True) as connection:
            cursor = connection.execute(statement, parameters)
            row = cursor.fetchone() if cursor.description else None
        return row[0] if row else None

    def make(self, template=None):
        name = f"test_{uuid.uuid4().hex}"
        source = make_url(template).database if template else "template0"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {source} {self._quickest_copy}")
        return self.url(f"postgresql:///{name}")

    @cached_property
    def _quickest_copy(self):
        has_choice = int(self.execute("SHOW server_version_num")) >= 150000
        return "STRATEGY FILE_COPY" if has_choice else ""

    def drop(self, url):
        self.execute(f"DROP DATABASE {make_url(url).database} WITH (FORCE)")

    def _launch(self, program, *options):
        command = [find_programs() / program, "-D", self._data, *options]
        with (self._folder / "log").open("ab") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            return subprocess.Popen(command, cwd=self._folder, **streams, **_owner())

    def _answers(self):
        try:
            return self.execute("SELECT true")
        except psycopg.OperationalError:
            return False

    def _wait_until(self, condition, complaint):
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise self._failure(complaint)
            time.sleep(0.02)

    def _failure(self, complaint):
        log = (self._folder / "log").read_text(errors="replace")
        return RuntimeError(f"PostgreSQL: {complaint}.\n{log[-3000:]}")

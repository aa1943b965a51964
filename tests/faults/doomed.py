"""Runs rexdb in processes that are sent SIGKILL at a chosen point of their work.

It reads one job a line, forks for each so that the libraries load only once, and answers with the
exit code. Just before it dies, a process writes down what its own transaction sees.
"""

import json
import os
import re
import signal
import sys
import traceback
from importlib import import_module
from pathlib import Path

from sqlalchemy import Engine, event
from sqlalchemy.orm import Session, configure_mappers

from rexdb import resources
from rexdb.cli import rexdb
from rexdb.records import rows
from rexdb.records.database import Database
from rexdb.web import create_app

_PRELOADED = (
    "alembic.command",
    "psycopg",
    "sqlalchemy.dialects.postgresql.psycopg",
    "rexdb.exchange.backup.restoring",
    "rexdb.exchange.importing",
    "rexdb.reports.imports",
)


class Trap:
    """`at` is COMMIT, COMMITTED, a statement's pattern, or a function whose second call is it."""

    def __init__(self, at, probe, witness):
        self.at, self.probe, self.witness = at, probe, Path(witness)
        self.driver = None

    def set(self):
        event.listen(Engine, "begin", self._began)
        if self.at == "COMMIT":
            event.listen(Engine, "commit", self._spring)
        elif self.at == "COMMITTED":
            event.listen(Session, "after_commit", self._spring)
        elif self.at.startswith("rexdb."):
            self._wrap(*self.at.split(":"))
        else:
            event.listen(Engine, "after_cursor_execute", self._executed)

    def _began(self, connection):
        self.driver = connection.connection.driver_connection
        if connection.dialect.name == "sqlite":
            # As with a large write, pages then reach the disk before the commit.
            self.driver.execute("PRAGMA cache_size = 5")

    def _executed(self, _connection, _cursor, statement, *_rest):
        if re.search(self.at, statement):
            self._spring()

    def _wrap(self, module, name):
        function, calls = getattr(import_module(module), name), []

        def wrapped(*arguments):
            if calls:
                self._spring()
            calls.append(name)
            return function(*arguments)

        setattr(import_module(module), name, wrapped)

    def _spring(self, *_arguments):
        seen = self.driver.execute(self.probe).fetchone()[0] if self.probe else None
        self.witness.write_text(json.dumps(seen))
        os.kill(os.getpid(), signal.SIGKILL)


def _work(job):
    trap = Trap(job["at"], job["probe"], job["witness"])
    rows._CHUNK = 100
    if migrations := job.get("migrations"):
        folder = resources.folder
        resources.folder = lambda name: Path(migrations) if name == "migrations" else folder(name)
    if "command" in job:
        trap.set()
        rexdb(["--db", job["location"], *job["command"]], standalone_mode=False)
        return
    client = create_app(Database.open(job["location"])).test_client()
    client.set_cookie(*job["cookie"])
    *confirmed, (url, values) = job["forms"]
    for earlier_url, earlier in confirmed:
        assert client.post(earlier_url, data=earlier).status_code == 303
    trap.set()
    client.post(url, data=values)


def main():
    package = Path(import_module("rexdb.web").__file__).parent
    views = [f"rexdb.web.{path.parent.name}.views" for path in package.glob("*/views.py")]
    for name in (*_PRELOADED, *views):
        import_module(name)
    configure_mappers()
    for line in sys.stdin:
        if child := os.fork():
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
            continue
        try:
            os.dup2(2, 1)
            _work(json.loads(line))
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)


if __name__ == "__main__":
    main()

"""For another WSGI server: `rexdb.wsgi:application`, set by the environment as the command is."""

import os

# As for the command: idle BLAS threads slow a busy machine's fits. It must precede numpy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from flask import Flask

from rexdb.records.database import Database
from rexdb.web import create_app, logs
from rexdb.web.proxy import Front


def _from_environment() -> Flask:
    logs.write_to_streams(requests=True)
    front = Front.of(os.environ.get("REXDB_PREFIX"), os.environ.get("REXDB_PROXY", "").split())
    # Closed again, since workers that are forked from this process must not share a connection.
    with Database.open(os.environ.get("REXDB_DB") or "rexdb.sqlite3") as database:
        return create_app(database, replica=os.environ.get("REXDB_REPLICA"), front=front)


application = _from_environment()

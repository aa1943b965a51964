"""What a database holds, seen without rexdb's models or its check of the revision."""

import resource
from contextlib import contextmanager

import pytest
from sqlalchemy import create_engine, inspect, text

from rexdb.records.engines import parse_location

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])
on_postgresql = pytest.mark.parametrize("backend", ["postgresql"])

# The six pumps' repair hours, times 60.
MINUTES = [270, 360, 1875, 480, 120, 1440]


@contextmanager
def connected(location):
    engine = create_engine(parse_location(location))
    try:
        with engine.begin() as connection:
            yield connection
    finally:
        engine.dispose()


def values(location, query):
    with connected(location) as connection:
        return connection.scalars(text(query)).all()


def minutes(location):
    return values(location, "SELECT repair_minutes FROM event ORDER BY id")


def everything(location):
    with connected(location) as connection:
        return {
            name: sorted(repr(dict(row)) for row in found.mappings())
            for name in inspect(connection).get_table_names()
            for found in [connection.execute(text(f'SELECT * FROM "{name}"'))]
        }


@contextmanager
def no_file_beyond(size):
    """The system itself refuses any write past this offset, as it does over a quota."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)

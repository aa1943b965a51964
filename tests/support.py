"""Short ways to put records into a test's database."""

import csv
from contextlib import contextmanager
from datetime import date, datetime

from sqlalchemy import event

from rexdb import resources
from rexdb.records.operations import FIELDS, Drafts, save_many
from rexdb.records.operations.fields import PLANT_KINDS
from rexdb.records.roles import Actor

TESTER = Actor("tester", "command")
EXAMPLES = resources.folder("seed") / "examples"
PLANT = EXAMPLES / "plant"

_PARSERS = {
    "number": float,
    "flag": lambda text: text == "yes",
    "moment": lambda text: (date if len(text) == 10 else datetime).fromisoformat(text),
}


def drafts(kind, text):
    """Drafts from plain CSV with ISO dates, numbered from line 2."""
    headings, *rows = csv.reader(line.strip() for line in text.strip().splitlines())
    parsers = {field.name: _PARSERS.get(field.type, str) for field in FIELDS[kind]}
    columns = {
        heading: [parsers.get(heading, str)(row[index]) if row[index] else None for row in rows]
        for index, heading in enumerate(headings)
    }
    return Drafts(columns, range(2, len(rows) + 2))


def attempt(database, kind, text, **options):
    """Save the rows that stand, and give the outcome."""
    with database.writing(TESTER) as journal:
        return save_many(journal, kind, drafts(kind, text), **options)


def save(database, kind, text, **options):
    """Save rows that must all stand."""
    outcome = attempt(database, kind, text, **options)
    assert outcome.problems == []
    return outcome


def load_plant(database):
    for kind in PLANT_KINDS:
        save(database, kind, (PLANT / f"{kind}.csv").read_text())


@contextmanager
def counting_queries(database):
    """Collects the statements sent to the database, less each transaction's check of its schema."""
    statements = []

    def collect(_connection, _cursor, statement, *_rest):
        if "alembic_version" not in statement:
            statements.append(statement)

    event.listen(database.engine, "before_cursor_execute", collect)
    try:
        yield statements
    finally:
        event.remove(database.engine, "before_cursor_execute", collect)

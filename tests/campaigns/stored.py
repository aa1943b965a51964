"""Short ways to store a campaign and to read its conclusion."""

from rexdb.records.catalogue import Catalogue
from rexdb.records.operations import save_one
from rexdb.records.queries.campaigns import campaign_named, read_bench
from rexdb.reports.campaigns.conclusion import as_json
from rexdb.studies.campaigns.conclusion import conclude
from tests.support import TESTER, save

# 1,400 hours on test and three failures.
LIVES = "unit,outcome,time A,failure,100 B,failure,200 C,failure,300 D,suspension,400"
LIVES += " E,suspension,400"
# A failure adds ln 4 = 1.386 and a pass takes off ln(0.95 / 0.8) = 0.172. The lines are at
# ln 18 = 2.890 and -ln 9.5 = -2.251.
WALD = {"desired": 0.95, "minimum": 0.8, "alpha": 0.05, "beta": 0.1}


def add(database, records, text):
    """`text` is CSV with a space between its lines."""
    headings, *rows = text.split()
    save(database, records, "\n".join([f"campaign,{headings}", *(f"T,{row}" for row in rows)]))


def store(database, kind, text="", settings=None, **definition):
    """A campaign named T."""
    values = {"campaign": "T", "class": "pump", "kind": kind, "time_unit": "hours"}
    with database.writing(TESTER) as journal:
        save_one(journal, "campaigns", values | {"settings": settings or {}} | definition)
    if text:
        records = {"degradation": "test-measurements", "halt": "halt-steps"}
        add(database, records.get(kind, "test-results"), text)


def conclusion_in(session, running=None):
    return conclude(read_bench(session, campaign_named(session, "T")), running)


def concluded(database, running=None):
    with database.reading() as session:
        return as_json(conclusion_in(session, running), Catalogue(session))


def codes(found):
    return {note["code"] for note in found["notes"]}

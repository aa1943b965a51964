"""Each way of reading a population gives the same lives."""

from datetime import UTC, datetime

import pandas as pd
import pytest
from sqlalchemy import literal, select

from rexdb.records.models import Event
from rexdb.studies.lives import history
from rexdb.studies.population import Population
from rexdb.studies.population_source import PopulationSource
from rexdb.studies.selection import Selection
from rexdb.studies.tables import read_table
from tests.support import save

NOW = datetime(2026, 1, 1, tzinfo=UTC)
CHOICES = [
    {},
    {"sites": ("South",)},
    {"where": (("position", "n-1,S-1"),)},
    {"where": (("equipment", "p1, P4"),), "repairs": "renew"},
    {"part": "seal"},
    {"severities": ("critical",), "clock": "hours"},
]


def lives(database, choices, **options):
    with database.reading() as session:
        return PopulationSource(session, Population("pump", **choices), NOW, **options).lives()


@pytest.mark.parametrize("choices", CHOICES, ids=str)
def test_shortcuts_change_nothing(plant, monkeypatch, choices):
    save(plant, "equipment", "equipment,class,in_service\nM,motor,2020-01-01\nSpare,pump,")
    save(plant, "events", "equipment,date,kind\nM,2020-05-01,failure")
    by_ids, brief = lives(plant, choices), lives(plant, choices, brief=True)
    monkeypatch.setattr(history, "_FEW_ITEMS", 0)
    in_one_pass = lives(plant, choices)
    monkeypatch.setattr(Selection, "ever_there", None)
    whole_class = lives(plant, choices)
    assert whole_class.rows["failed"].any()
    told = ["equipment", "entry", "time", "failed", "last_ok", "age_known", "event_id", "mode"]
    for other in (by_ids, brief, in_one_pass):
        pd.testing.assert_frame_equal(other.rows[told], whole_class.rows[told])
        assert (other.scope, other.notes) == (whole_class.scope, whole_class.notes)


def test_a_table_keeps_every_digit_and_letter(plant):
    values = {
        "third": 1 / 3,
        "sum": 0.1 + 0.2,
        "tiny": 1.2345678901234567e-30,
        "whole": -(2**40),
        "text": 'NULL, "é"\\\n😀',
    }
    columns = [literal(value).label(name) for name, value in values.items()]
    query = select(*columns, Event.renewed, Event.cost, Event.comment).where(Event.ref == "WO-3")
    with plant.reading() as session:
        (row,) = read_table(session, query).to_dict("records")
        stored = session.execute(query).one()
        assert read_table(session, query.where(Event.voided)).empty
    assert {name: row[name] for name in values} == values
    assert (row["renewed"], pd.isna(row["cost"])) == (stored.renewed, True)


def test_another_class_s_failure_shows_that_a_site_still_reports(database):
    items = "P,pump,2000-01-01\nM,motor,2000-01-01"
    save(database, "equipment", f"equipment,class,in_service\n{items}")
    pumps = "\n".join(f"P,2015-0{month}-01,failure" for month in range(1, 8))
    save(database, "events", f"equipment,date,kind\n{pumps}")

    def notes():
        return {note.code for note in lives(database, {}).notes}

    assert notes() == {"stale-records", "late-records"}
    save(database, "events", "equipment,date,kind\nM,2025-12-20,failure")
    assert "stale-records" not in notes()
    save(database, "events", "equipment,date,kind\nM,2001-01-01,failure")
    assert notes() == set()

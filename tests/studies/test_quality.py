import json
from datetime import UTC, date, datetime

import pytest

from rexdb.records.operations import save_one
from rexdb.records.operations.corrections import confirm, void
from rexdb.records.roles import Actor
from rexdb.studies.population import Population
from rexdb.studies.population_source import PopulationSource
from rexdb.studies.quality import run_checks
from tests.support import TESTER, save

NEW_YEAR = datetime(2022, 1, 1, tzinfo=UTC)


def found(database, now=NEW_YEAR):
    with database.reading() as session:
        findings = run_checks(session, now)
    return {f.code: [case.name for case in f.cases] for f in findings if f.count}


def test_sound_records_raise_nothing(plant):
    assert found(plant) == {}


def test_each_fault_of_an_item_is_found_and_goes_when_mended(plant):
    events = """equipment,date,kind,mode,reason,awaiting_repair
        P2,2021-06-01,removal,,failure,
        P5,2021-05-20,removal,,failure,
        P6,2021-10-01,failure,NOI,,
        P6,2021-10-02,failure,,,
        P4,2021-10-01,failure,NOI,,yes
        P4,2021-10-02,failure,VIB,,
        P4,2021-12-20,failure,VIB,,yes"""
    save(plant, "events", events)
    save(plant, "equipment", "equipment,class\nP7,pump")
    assert found(plant) == {
        "unreported-failure": ["P2"],
        "likely-duplicate": ["P6"],
        "open-report": ["P4"],
        "unknown-mode": ["P6"],
        "never-installed": ["P7"],
    }
    save(plant, "events", "equipment,date,kind,mode\nP2,2021-06-01,failure,BRD")
    with plant.writing(TESTER) as journal:
        for kind, record_id in (("events", 8), ("events", 9), ("equipment", 7)):
            void(journal, kind, record_id)
    assert found(plant) == {}


def test_a_failure_at_a_move_is_listed_once(plant):
    save(plant, "events", "equipment,date,kind\nP6,2021-10-01,failure\nP6,2021-10-01,removal")
    save(plant, "installations", "equipment,position,start\nP6,N-3,2021-10-01")
    assert found(plant) == {"unknown-mode": ["P6"]}


def test_a_meter_is_stale_after_three_of_its_gaps_or_a_year(plant):
    save(
        plant,
        "readings",
        "equipment,meter,date,value\nP6,starts,2021-08-01,1\nP6,starts,2021-09-01,2",
    )
    assert found(plant) == {"stale-meter": ["P6"]}
    assert found(plant, datetime(2021, 11, 15, tzinfo=UTC)) == {}
    assert found(plant, datetime(2022, 12, 5, tzinfo=UTC))["stale-meter"] == ["P1", "P6"]


def test_a_silence_of_five_mean_gaps_is_flagged_until_the_records_are_closed(plant):
    # Both sites report every 100 days: North until 27 October 2020, South until 15 May 2021.
    assert "silent-site" not in found(plant, datetime(2022, 3, 10, tzinfo=UTC))
    later = datetime(2022, 3, 12, tzinfo=UTC)
    assert found(plant, later)["silent-site"] == ["North"]
    save(plant, "sites", "site,records_until\nNorth,2021-12-31", update=True)
    assert "silent-site" not in found(plant, later)


def test_reports_that_start_decades_late_are_flagged_until_the_site_says_so(database):
    save(database, "equipment", "equipment,class,in_service\nP,pump,1970-01-01")
    failures = [f"P,2021-{month:02}-01,failure,BRD" for month in range(6, 13)]
    save(database, "events", "\n".join(["equipment,date,kind,mode", *failures]))
    assert found(database) == {"late-records": ["Main"]}
    save(database, "sites", "site,records_from\nMain,2021-05-01", update=True)
    assert found(database) == {}


@pytest.mark.parametrize(("year", "late"), [(2019, False), (2016, True)])
def test_a_first_batch_of_reports_is_late_only_after_five_years(database, year, late):
    pumps = [f"P{number}" for number in range(6)]
    items = (f"{pump},pump,{year}-01-01" for pump in pumps)
    save(database, "equipment", "\n".join(["equipment,class,in_service", *items]))
    failures = (f"{pump},2021-12-20,failure,BRD" for pump in pumps)
    save(database, "events", "\n".join(["equipment,date,kind,mode", *failures]))
    assert ("late-records" in found(database)) == late
    with database.reading() as session:
        lives = PopulationSource(session, Population("pump", until=date(2021, 12, 31))).lives()
    assert ("late-records" in {note.code for note in lives.notes}) == late


def test_the_command_lists_the_cases(plant, run):
    save(plant, "events", "equipment,date,kind,reason\nP2,2021-06-01,removal,failure")
    assert "P2 2021-06-01 N-2" in " ".join(run("check").stdout.split())
    findings = {
        each["code"]: each for each in json.loads(run("check", "--json").stdout)["findings"]
    }
    [case] = findings["unreported-failure"]["cases"]
    assert (case["equipment"], case["date"]) == ("P2", "2021-06-01T00:00:00+00:00")


def test_a_study_counts_unreviewed_reports_and_says_so(plant):
    def study():
        with plant.reading() as session:
            lives = PopulationSource(session, Population("pump")).lives()
        return lives.rows["failed"].sum(), [n.text for n in lives.notes if n.code == "unreviewed"]

    with plant.writing(Actor("shift", "form", "technician")) as journal:
        values = {"equipment": "P6", "date": date(2021, 3, 1), "kind": "failure"}
        report = save_one(journal, "events", values)
    assert study() == (6, ["This counts 1 report that nobody has reviewed yet."])
    with plant.writing(TESTER) as journal:
        confirm(journal, report)
    assert study() == (6, [])

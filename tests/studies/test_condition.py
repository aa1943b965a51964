"""Measurements on installed equipment, as paths. The ages are counted by hand."""

from datetime import UTC, datetime

import pytest

from rexdb.errors import Invalid
from rexdb.records.catalogue import Catalogue
from rexdb.records.operations import corrections
from rexdb.studies.condition import class_paths, item_conditions, options_for
from tests.support import TESTER, counting_queries, save

NOW = datetime(2021, 4, 11, tzinfo=UTC)
HEADINGS = "equipment,indicator,date,value\n"


@pytest.fixture
def exchangers(database):
    """E1 is away for 10 days in February. E2 gets a gasket on 15 January, tubes on 1 February."""
    save(database, "sites", "site,timezone\nUp,UTC")
    save(database, "positions", "position,site\nA,Up\nB,Up\nC,Up")
    items = "E1,heat-exchanger,yes\nE2,heat-exchanger,no\nE3,heat-exchanger,yes"
    save(database, "equipment", f"equipment,class,age_known\n{items}")
    stays = """equipment,position,start,end,reason
        E1,A,2021-01-01,2021-02-01,moved
        E1,A,2021-02-11,,
        E2,B,2021-01-01,,
        E3,C,2021-01-01,2021-03-01,retired"""
    save(database, "installations", stays)
    events = """equipment,date,kind,replaced
        E2,2021-01-15,maintenance,gasket
        E2,2021-02-01,maintenance,tubes"""
    save(database, "events", events)
    taken = {
        "E1": {"01-11": 9.9, "02-05": 9.69, "03-02": 9.5},
        "E2": {"01-11": 9, "01-21": 8, "02-01": 7, "02-11": 9.8, "02-21": 9.6, "03-03": 9.4},
        "E3": {"01-11": 9.5, "01-21": 9, "01-31": 8.5},
    }
    rows = [
        f"{item},wall-thickness,2021-{day},{value}"
        for item, values in taken.items()
        for day, value in values.items()
    ]
    save(database, "measurements", HEADINGS + "\n".join(rows))
    return database


def fleet(database, **given):
    with database.reading() as session:
        indicator = Catalogue(session).classes["heat-exchanger"].indicators["wall-thickness"]
        paths = class_paths(session, "heat-exchanger", "wall-thickness", now=NOW)
    return options_for(indicator, **given).run(paths)


def test_age_is_installed_time_since_the_part_was_new(exchangers):
    result = fleet(exchangers, threshold=5)
    units = {unit.name: unit for unit in result.units}
    assert {name: (unit.time.tolist(), unit.age) for name, unit in units.items()} == {
        "E2": ([10, 20, 30], 69),
        "E1": ([10, 31, 50], 90),
        "E2 #1": ([10, 20], None),
        "E3": ([10, 20, 30], None),
    }
    assert list(units)[:2] == ["E2", "E1"]
    left = [unit.remaining.value for unit in result.units]
    assert left == pytest.approx([250 - 69, 500 - 90, None, None])
    notes = {note.code: note.text for note in result.notes}
    assert "for: E2." in notes["at-renewal"]
    assert "for: E2." in notes["stale"]
    assert "for: E2 #1." in notes["unknown-age"]
    assert sorted(result.sample.data.time) == pytest.approx([100, 250, 500])


@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_indicator_gives_the_direction_and_the_clock_its_unit(exchangers):
    assert {unit.status for unit in fleet(exchangers, threshold=11).units} == {"past"}
    with pytest.raises(Invalid, match="no threshold"):
        fleet(exchangers)
    with pytest.raises(Invalid, match="count time in days"):
        fleet(exchangers, threshold=5, unit="hours")


@pytest.mark.parametrize("backend", ["sqlite"])
def test_voided_records_count_for_nothing(exchangers):
    with exchangers.writing(TESTER) as journal:
        corrections.void(journal, "events", 2)
        corrections.void(journal, "measurements", 1)
    readings = {unit.name: len(unit.time) for unit in fleet(exchangers, threshold=5).units}
    assert readings == {"E1": 2, "E2": 6, "E3": 3}


@pytest.mark.parametrize("backend", ["sqlite"])
def test_an_item_costs_four_queries_or_one_if_it_was_never_measured(exchangers):
    with exchangers.reading() as session:
        item_class = Catalogue(session).classes["heat-exchanger"]
        with counting_queries(exchangers) as measured:
            [condition] = item_conditions(session, item_class, 2, "hours", NOW)
        with counting_queries(exchangers) as unmeasured:
            assert item_conditions(session, item_class, 99) == []
    assert (len(measured), len(unmeasured)) == (4, 1)
    assert [row.time for row in condition.paths.rows] == [240, 480, 720]
    assert (condition.days_ago, condition.last.value) == (39, 9.4)

"""A campaign beside the field. Of 40 pumps, 10 fail on day 100 and the rest leave on day 400."""

import json

import pytest

from rexdb.errors import Refusal
from rexdb.reports.campaigns import field
from rexdb.studies.campaigns.field import FieldChoice, compare_with_field
from rexdb.studies.population import Population
from rexdb.studies.population_source import PopulationSource
from tests.campaigns.stored import LIVES, WALD, add, codes, conclusion_in, store
from tests.support import save

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture
def fleet(database):
    def each(records, headings, row, numbers=range(40)):
        save(database, records, "\n".join([headings, *(row.format(n) for n in numbers)]))

    save(database, "sites", "site,timezone\nNorth,UTC")
    each("positions", "position,site,duty", "N{0},North,1")
    each("equipment", "equipment,class", "P{0},pump")
    stay = "equipment,position,start,end,reason"
    each("installations", stay, "P{0},N{0},2020-01-01,2020-04-10,failure", range(10))
    each("installations", stay, "P{0},N{0},2020-01-01,2021-02-04,retired", range(10, 40))
    failure = "P{0},2020-04-10,failure,ELP,seal"
    each("events", "equipment,date,kind,mode,part", failure, range(10))
    return database


def store_life_test(database, mttf, time_unit="days"):
    rows = " ".join(f"U{number},failure,{mttf}" for number in range(200))
    store(database, "life", f"unit,outcome,time {rows}", time_unit=time_unit)


def compared(database, **choice):
    with database.reading() as session:
        return compare_with_field(session, conclusion_in(session), FieldChoice(**choice))


def test_results_never_enter_a_field_population_even_under_an_item_s_name(fleet):
    def lives():
        with fleet.reading() as session:
            return PopulationSource(session, Population("pump")).lives().rows

    before = lives()
    store(fleet, "life", LIVES)
    add(fleet, "test-results", "unit,outcome,time,mode P20,failure,5,ELP")
    assert (len(before), before["failed"].sum()) == (40, 10)
    assert lives().equals(before)


@pytest.mark.parametrize(
    ("mttf", "age", "predicted", "verdict"),
    [
        (20_000, 400, 0.9802, "worse"),  # exp(-400 / 20,000)
        (1400, 400, 0.7515, "consistent"),
        (200, 140, 0.4966, "better"),  # the test's median, 138.6, comes first
    ],
)
def test_the_verdict_follows_the_bounds(fleet, mttf, age, predicted, verdict):
    store_life_test(fleet, mttf)
    found = field.as_json(compared(fleet))["field"]
    assert (found["age"], found["verdict"]) == (age, verdict)
    assert found["predicted"]["value"] == pytest.approx(predicted, abs=1e-4)
    assert found["observed"]["value"] == pytest.approx(30 / 40)


def test_one_chart_holds_both_curves(fleet):
    store_life_test(fleet, 1400)
    layout = field.lay_out(compared(fleet, part="seal"))
    assert "At the age of 400 days, the test predicts a reliability of 75.1%" in layout.headline
    [chart] = layout.charts
    drawn = json.dumps(chart.spec())
    assert "Predicted by the test" in drawn
    assert "Field (Kaplan-Meier)" in drawn
    assert "0.7514" in drawn or "0.7515" in drawn


def test_days_on_test_become_hours_on_a_meter_and_a_whole_class_is_warned_of(fleet):
    store_life_test(fleet, 1400, "Jours")
    found = field.as_json(compared(fleet, clock="hours"))["field"]
    assert found["age"] == 400 * 24
    assert found["predicted"]["value"] == pytest.approx(0.7515, abs=1e-4)
    assert codes(found) >= {"converted", "every-failure"}
    found = field.as_json(compared(fleet, part="bearing"))["field"]
    assert found["observed"]["value"] == 1
    assert "every-failure" not in codes(found)


@pytest.mark.parametrize(
    ("kind", "rows", "definition", "words"),
    [
        ("life", LIVES, {"time_unit": "cycles"}, "“cycles”, which cannot be converted"),
        ("life", LIVES, {"time_unit": None}, "Give its unit of time"),
        ("life", LIVES, {}, "The field has no life"),
        ("sequential", "", {"settings": WALD}, "no reliability by age"),
        ("halt", "kind,outcome other,works", {}, "no reliability by age"),
    ],
)
def test_what_cannot_be_compared_says_why(database, kind, rows, definition, words):
    store(database, kind, rows, **definition)
    with pytest.raises(Refusal, match=words):
        compared(database)

"""Each kind's conclusion from its stored records, against figures worked by hand."""

from math import log, sqrt

import pytest

from rexdb.errors import Invalid
from rexdb.records.operations import corrections
from tests.campaigns.stored import LIVES, WALD, add, codes, concluded, store
from tests.support import TESTER

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def void(database, records, record_id):
    with database.writing(TESTER) as journal:
        corrections.void(journal, records, record_id)


def decisions(found):
    return [(each["order"], each["decision"]) for each in found["decisions"]]


def test_a_life_test_counts_the_records_that_stand(database):
    store(database, "life", LIVES, {"confidence": 0.9})
    # Tables of chi-squared: 15.507 at 95% on 8 degrees, 1.6354 at 5% on 6.
    expected = {"value": 1400 / 3, "lower": 2800 / 15.507, "upper": 2800 / 1.6354}
    assert concluded(database)["result"]["mttf"] == pytest.approx(expected, rel=1e-4)
    void(database, "test-units", 1)
    assert concluded(database)["result"]["mttf"]["value"] == pytest.approx(1300 / 2)
    void(database, "campaigns", 1)
    assert "voided" in concluded(database)["missing"]


def test_units_that_still_run_are_never_left_out(database):
    store(database, "life", LIVES, planned_units=9)
    with pytest.raises(Invalid, match="No unit of this campaign is waiting"):
        concluded(database, 500)
    add(database, "test-units", "unit F G")
    found = concluded(database)
    assert (found["result"], found["waiting"]) == (None, ["F", "G"])
    assert "2 units have no result yet (F, G)" in found["missing"]
    found = concluded(database, 500)
    assert found["result"]["mttf"]["value"] == pytest.approx(2400 / 3)
    assert codes(found) >= {"still-running", "fewer-than-planned"}


def test_a_static_test_counts_trials_and_names_the_untried(database):
    store(database, "static", "unit,outcome" + " A,pass" * 10, {"confidence": 0.9})
    add(database, "test-units", "unit,stress B,50")
    found = concluded(database)
    assert found["result"]["one_sided"]["lower"] == pytest.approx(0.1**0.1)
    assert codes(found) >= {"units-waiting", "stress-ignored"}


def test_a_sequential_test_decides_once_and_anew_after_a_voiding(database):
    store(database, "sequential", settings=WALD)
    assert concluded(database)["result"]["to_accept"] == 14  # 2.251 / 0.172 = 13.1
    rows = "A,failure, B,pass, C,suspension,5 D,failure, E,failure, F,pass,"
    add(database, "test-results", f"unit,outcome,time {rows}")
    found = concluded(database)
    assert decisions(found) == [(1, "continue"), (2, "continue"), (4, "continue"), (5, "reject")]
    assert found["result"]["log_ratio"] == pytest.approx(3 * log(4) + log(0.8 / 0.95))
    assert codes(found) == {"suspensions-left-out", "after-decision"}
    void(database, "test-results", 1)
    assert concluded(database)["result"]["decision"] == "continue"


def test_a_sequential_test_on_time_accepts_between_two_results(database):
    """With one failure, the line is at 200 (ln 9 + ln 2) = 578 hours."""
    rows = "unit,outcome,time A,failure,100 A,suspension,570"
    store(database, "sequential", rows, {"good_mttf": 200, "bad_mttf": 100})
    assert concluded(database)["result"]["to_accept"] == pytest.approx(200 * log(18) - 570)
    add(database, "test-results", "unit,outcome,time A,failure,600 A,failure,610")
    found = concluded(database)
    assert decisions(found) == [(1, "continue"), (2, "continue"), (3, "accept")]
    assert found["result"]["failures"] == 1
    add(database, "test-results", "unit,outcome,time A,failure,20")
    assert "Result 5 needs the time that all units together" in concluded(database)["missing"]


def test_an_accelerated_test_reads_each_unit_s_stress(database):
    """The medians are 200 at a stress of 20 and 50 at 40, so 800 at 10."""
    rows = "unit,stress,outcome,time A,20,failure,100 B,20,failure,400"
    store(database, "accelerated", rows, {"model": "power", "use": 10, "distribution": "lognormal"})
    found = concluded(database)
    assert found["result"] is None
    assert "level" in found["missing"]
    add(database, "test-results", "unit,stress,outcome,time C,40,failure,25 D,40,failure,100")
    lives = {each["percent"]: each["value"] for each in concluded(database)["result"]["b_lives"]}
    assert lives[50] == pytest.approx(800, rel=1e-5)


def test_a_sudden_death_test_takes_the_first_failure_of_each_set(database):
    rows = "unit,set,outcome,time A,R1,failure,35 B,r1,failure,30 C,R2,failure,40"
    store(database, "sudden-death", rows, {"set_size": 4, "shape": 2})
    add(database, "test-units", "unit,set D,R2")
    found = concluded(database)
    scale = sqrt(4 * (30**2 + 40**2) / 2)
    assert found["result"]["parameters"]["scale"]["value"] == pytest.approx(scale)
    assert "after-first-failure" in codes(found)
    add(database, "test-units", "unit,set E,R3")
    assert "1 unit has no result yet (E)" in concluded(database)["missing"]
    scale = sqrt(4 * (30**2 + 40**2 + 50**2) / 2)
    assert concluded(database, 50)["result"]["parameters"]["scale"]["value"] == pytest.approx(scale)


def test_a_growth_test_ends_at_the_last_time_noted(database):
    rows = "unit,outcome,time P,failure,10 P,suspension,50 P,failure,100 P,failure,100"
    store(database, "growth", f"{rows} P,suspension,1000")
    result, shape = concluded(database)["result"], 3 / (log(100) + 2 * log(10))
    assert result["shape"]["value"] == pytest.approx(shape)
    assert result["mtbf"]["value"] == pytest.approx(1000 / (3 * shape))


def test_a_degradation_test_gives_each_unit_s_remaining_life(database):
    rows = "unit,time,value A,0,0 B,0,1 A,20,2 B,10,3 A,10,1 B,20,5"
    store(database, "degradation", rows, {"threshold": 10})
    units = concluded(database)["result"]["units"]
    remaining = {name: unit["remaining"]["value"] for name, unit in units.items()}
    assert remaining == pytest.approx({"A": 80, "B": 25})


def test_a_halt_gives_the_limits_that_stand_and_no_reliability(database):
    steps = """kind,level,level_unit,outcome,weakness,corrective_action
        cold,-20,°C,works,, cold,-40,°C,operating-limit,Crystal,Regraded cold,-50,°C,works,,
        cold,-70,°C,operating-limit,, cold,-60,°C,operating-limit,Diaphragm,
        heat,130,°C,destruct-limit,, heat,200,°F,works,,"""
    store(database, "halt", steps)
    found = concluded(database)
    limits = [
        [each[name] and each[name]["level"] for name in ("works", "operating", "destruct")]
        for each in found["result"]["limits"]
    ]
    assert limits == [[-50, -60, None], [None, None, 130], [200, None, None]]
    assert [each["weakness"] for each in found["result"]["weaknesses"]] == ["Crystal", "Diaphragm"]
    assert set(found["result"]) == {"limits", "weaknesses", "notes"}
    assert codes(found) == {"no-reliability-figure"}


@pytest.mark.parametrize(
    ("kind", "settings", "words"),
    [
        ("life", {}, "No result is recorded yet"),
        ("life", {"units": 3}, "“units” is not a setting"),
        ("life", {"confidence": "high"}, "Confidence"),
        ("sequential", WALD | {"alpha": 1.5}, "Producer's risk"),
        ("degradation", {}, "Threshold"),
        ("degradation", {"threshold": 1}, "No measurement"),
        ("halt", {}, "No step"),
    ],
)
def test_without_a_conclusion_the_cause_is_named(database, kind, settings, words):
    store(database, kind, settings=settings)
    found = concluded(database)
    assert found["result"] is None
    assert words in found["missing"]

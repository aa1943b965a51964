from datetime import date, timedelta

import pytest
from sqlalchemy import select

from rexdb.errors import Conflict, Forbidden, Invalid, Refusal
from rexdb.records.models import (
    Campaign,
    CampaignMeasurement,
    CampaignResult,
    CampaignUnit,
    Measurement,
    Site,
)
from rexdb.records.operations import corrections, save_one, undo_campaigns, undo_plan, undo_rules
from rexdb.records.roles import Actor
from tests.exchange.awkward import contents
from tests.records.bench import FILES, load_bench
from tests.records.stored import column, refused, rows, sizes, submit, utc
from tests.records.test_undo import load, obstacles, records, undo, void
from tests.support import TESTER, attempt, save
from tests.web.accounts import make_account

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])

SEQ = {"campaign": "SEQ", "class": "pump", "kind": "sequential"}
PASS = {"campaign": "seq", "unit": "b", "outcome": "pass"}
VIBRATION = {"equipment": "P1", "indicator": "vibration", "date": date(2021, 5, 1), "value": 4.0}


@pytest.fixture
def bench(plant):
    load_bench(plant)
    return plant


def sequence(database):
    query = select(CampaignResult.order, CampaignUnit.label, CampaignResult.outcome)
    query = query.join(CampaignUnit).where(CampaignResult.campaign_id == 1, ~CampaignResult.voided)
    return rows(database, query.order_by(CampaignResult.order))


def correct(database, kind, record_id, values, actor=TESTER, version=None):
    with database.writing(actor) as journal:
        corrections.correct(journal, kind, record_id, version, values)


def test_files_load_in_order_once_and_touch_no_field_record(plant):
    before = contents(plant)
    load_bench(plant)
    loaded = contents(plant)
    assert all(loaded[table] == before[table] for table in ("equipment", "event", "installation"))
    arrived = [(1, "B", "pass"), (2, "A", "failure"), (3, "B", "pass"), (4, "B", "failure")]
    assert sequence(plant) == arrived
    assert column(plant, CampaignUnit.stress, CampaignUnit.campaign_id == 2) == [-40, 120, 0]
    assert column(plant, Campaign.settings)[:2] == [{"alpha": 0.05, "at": [1, 2.5], "é": None}, {}]
    for kind, text in FILES.items():
        assert set(save(plant, kind, text).counts) == {"unchanged"}
    assert contents(plant) == loaded

    longer = save(plant, "test-results", FILES["test-results"].rstrip() + "\nSEQ,B,,pass,,,")
    assert longer.counts == {"unchanged": 7, "created": 1}
    assert list(longer.notices.values()) == [4]
    submit(plant, "test-results", PASS)  # typed in, the same result again is a new trial
    assert sequence(plant) == [*arrived, (5, "B", "pass"), (6, "B", "pass")]


@on_sqlite
def test_each_bad_row_names_its_field_and_leaves_no_unit_behind(bench):
    save(bench, "campaigns", "campaign,class,kind\nSD,pump,sudden-death\nST,pump,static")
    before = sizes(bench)
    cases = {
        "campaigns": """campaign,class,kind,planned_units,planned_duration,settings,blame
            seq,pump,life,,,,kind
            X,boat,life,,,,class
            X,pump,soak,,,,kind
            X,pump,life,2.5,,,planned_units
            X,pump,life,1e300,,,planned_units
            X,pump,life,,0,,planned_duration
            X,pump,life,,,[1],settings
            X,pump,life,,,"{""a"": 1e999}",settings
            X,pump,life,,,"{""a"": ""\\udce9""}",settings""",
        "test-results": """campaign,unit,stress,outcome,time,last_ok,mode,order,blame
            NONE,N,,pass,,,,,campaign
            WEAR,N,,failure,5,,,,campaign
            OLD,N,,failure,5,,,,campaign
            ALT,N,,failure,5,,,,stress
            SD,N,,failure,5,,,,set
            ALT,N,80,failure,,,,,time
            ALT,N,80,failure,0,,,,time
            ALT,N,80,failure,inf,,,,time
            ALT,N,80,pass,5,,,,outcome
            ST,N,,suspension,5,,,,outcome
            ALT,N,80,failure,5,6,,,last_ok
            ALT,N,80,suspension,5,4,,,last_ok
            ALT,N,80,suspension,5,,Crack,,mode
            ALT,N,80,failure,5,,,1,order
            ALT,M2,121,failure,310.5,300,Winding burnt,,stress
            ALT,M2,120,failure,400,300,Winding burnt,,time
            SEQ,A,,pass,,,,2,outcome
            SEQ,N,,pass,,,,0,order""",
        "test-measurements": """campaign,unit,time,value,blame
            SEQ,N,1,1,campaign
            WEAR,N,-1,1,time
            WEAR,N,1,nan,value
            WEAR,W1,100,7,value""",
        "halt-steps": """campaign,kind,level,dwell,outcome,blame
            ALT,cold,1,,works,campaign
            HALT,heat,,,works,level
            HALT,heat,90,-1,works,dwell
            HALT,heat,90,,failure,outcome""",
        "measurements": f"""equipment,indicator,date,value,blame
            P9,vibration,2021-05-01,1,equipment
            P1,wall-thickness,2021-05-01,1,indicator
            P1,vibration,{date.today() + timedelta(days=2)},1,date
            P1,vibration,2021-03-01,9,value""",
    }
    for kind, text in cases.items():
        blamed = [line.rpartition(",")[2] for line in text.splitlines()[1:]]
        assert refused(attempt(bench, kind, text)) == dict(enumerate(blamed, 2))
    assert sizes(bench) == before


@on_sqlite
def test_a_file_cannot_give_one_unit_two_stresses_even_to_update(bench):
    text = "campaign,unit,stress,time,value\nWEAR,W1,50,1,1\nWEAR,W1,60,2,1\nWEAR,W1,,3,1"
    assert refused(attempt(bench, "test-measurements", text, update=True)) == {3: "stress"}
    assert column(bench, CampaignUnit.stress, CampaignUnit.label == "W1") == [50]


@on_sqlite
def test_closing_stops_results_and_results_fix_the_kind(bench):
    correct(bench, "campaigns", 1, SEQ | {"closed": True, "settings": {"beta": 0.1}})
    with pytest.raises(Invalid, match="SEQ is closed"):
        submit(bench, "test-results", PASS)
    with pytest.raises(Conflict):
        correct(bench, "campaigns", 1, SEQ, version=1)
    with pytest.raises(Invalid, match="kind cannot change"):
        correct(bench, "campaigns", 1, SEQ | {"kind": "static"})
    with pytest.raises(Invalid, match="taken"):
        correct(bench, "campaigns", 1, SEQ | {"campaign": "alt"})
    assert column(bench, Campaign.settings)[0] == {"beta": 0.1}

    new = {"campaign": "NEW", "class": "pump", "kind": "life"}
    number = submit(bench, "campaigns", new)
    submit(bench, "test-units", {"campaign": "NEW", "unit": "U"})
    with pytest.raises(Invalid, match="U has no stress"):
        correct(bench, "campaigns", number, new | {"kind": "accelerated"})
    correct(bench, "campaigns", number, new | {"kind": "static", "closed": True})
    late = attempt(bench, "test-results", "campaign,unit,outcome\nNEW,U,pass")
    assert refused(late) == {2: "campaign"}


@on_sqlite
def test_roles_and_sites(bench):
    [south] = column(bench, Site.id, Site.name == "South")
    account = make_account(bench, "technician")
    technician = Actor("tech", "form", "technician", account, frozenset([south]))

    def add(kind, values, actor=technician):
        with bench.writing(actor) as journal:
            return save_one(journal, kind, values)

    own = add("test-results", PASS | {"unit": "C"})
    correct(bench, "test-results", own, PASS | {"outcome": "failure"}, technician)
    assert sequence(bench)[-1] == (5, "B", "failure")
    correct(bench, "campaigns", 1, SEQ | {"closed": True})
    for forbidden in (
        lambda: add("campaigns", SEQ | {"campaign": "MINE"}),
        lambda: add("test-results", PASS, Actor("reader", "form", "viewer")),
        lambda: add("measurements", VIBRATION),  # P1 is in the North
        lambda: correct(bench, "test-results", 1, PASS | {"outcome": "failure"}, technician),
        lambda: correct(bench, "test-results", own, PASS, technician),
    ):
        with pytest.raises(Forbidden):
            forbidden()


def test_voiding_takes_what_is_held_and_restoring_checks_the_rules(bench):
    void(bench, "test-results", 1)
    void(bench, "campaigns", 1)
    assert sequence(bench) == []
    with pytest.raises(Refusal, match="SEQ is voided"):
        void(bench, "test-results", 3, corrections.restore)
    void(bench, "campaigns", 1, corrections.restore)
    assert set(save(bench, "test-results", FILES["test-results"]).counts) == {"unchanged"}
    assert [order for order, *_rest in sequence(bench)] == [2, 3, 4]

    void(bench, "test-results", 2)
    submit(bench, "test-results", {"campaign": "ALT", "unit": "M2", "outcome": "F", "time": 5.0})
    with pytest.raises(Refusal, match="has its result already"):
        void(bench, "test-results", 2, corrections.restore)

    [worn] = column(bench, CampaignUnit.id, CampaignUnit.label == "W1")
    void(bench, "test-units", worn)
    assert column(bench, CampaignMeasurement.voided) == [True, True]
    with pytest.raises(Refusal, match="Restore the unit first"):
        void(bench, "test-measurements", 1, corrections.restore)
    void(bench, "test-units", worn, corrections.restore)
    assert column(bench, CampaignMeasurement.voided) == [False, False]


def test_a_measurement_follows_its_item_and_keeps_its_instant_to_itself(bench):
    with pytest.raises(Invalid, match="very moment"):
        correct(bench, "measurements", 2, VIBRATION | {"date": date(2021, 3, 1)})
    correct(bench, "measurements", 2, VIBRATION)
    assert column(bench, Measurement.taken_at) == [utc("2021-03-01"), utc("2021-05-01")]
    void(bench, "measurements", 2)
    submit(bench, "measurements", VIBRATION | {"value": 5.0})
    with pytest.raises(Refusal, match="very moment"):
        void(bench, "measurements", 2, corrections.restore)
    void(bench, "equipment", 1)
    assert column(bench, Measurement.voided) == [True, True, True]
    void(bench, "equipment", 1, corrections.restore)
    assert column(bench, Measurement.voided) == [False, True, False]


@on_sqlite
def test_measurements_hold_an_item_in_its_class(plant):
    submit(plant, "equipment", {"equipment": "X", "class": "valve"})
    entry = load(plant, "equipment", "equipment,class\nX,motor", update=True)
    submit(plant, "measurements", VIBRATION | {"equipment": "X"})
    with pytest.raises(Invalid, match="class cannot change"):
        submit(plant, "equipment", {"equipment": "X", "class": "pump"}, update=True)
    assert obstacles(plant, entry) == {("measurement", 1): undo_rules.OTHER_INDICATOR}


def test_each_import_can_be_undone_unless_something_rests_on_it(plant):
    changes = [
        ("campaigns", 'campaign,class,kind,settings\nSEQ,pump,sequential,"{""beta"": 0.2}"'),
        ("test-results", "campaign,unit,stress,outcome,time,order\nALT,M1,60,failure,900,7"),
    ]
    states, entries = [], []
    for kind, text in [*FILES.items(), *changes]:
        states.append(records(plant))
        entries.append(load(plant, kind, text, update=True))
    assert obstacles(plant, entries[0])["campaign_result", 1] == undo_plan.REFERS
    late = "campaign,unit,outcome,time,order\nALT,007,failure,1,2"
    entries.append(load(plant, "test-results", late))
    assert obstacles(plant, entries[-2]) == {("campaign_result", 8): undo_campaigns.UNFIT}
    undo(plant, entries.pop())
    for entry in reversed(entries):
        undo(plant, entry)
        assert records(plant) == states.pop()

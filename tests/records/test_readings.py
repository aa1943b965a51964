"""A meter never runs backwards without a reset, and `hours` never gains more than has passed."""

from itertools import permutations

from sqlalchemy import select

from rexdb.records.models import Reading
from rexdb.records.operations import save_many
from tests.records.stored import column, refused, rows
from tests.support import TESTER, attempt, drafts, save

HEAD = "equipment,meter,date,value,reset\n"
SERIES = select(Reading.value).order_by(Reading.taken_at, Reading.reset)


def test_a_reading_must_fit_both_its_neighbours(pumps):
    save(pumps, "readings", HEAD + "A,km,2020-02-01,100,\nA,km,2020-06-01,500,")
    text = """A,km,2020-03-01,99,
        A,km,2020-03-01,501,
        A,km,2020-03-01,100,
        A,km,2020-07-01,499,
        A,starts,2020-07-01,3,
        B,km,2020-07-01,3,"""
    outcome = attempt(pumps, "readings", HEAD + text)
    assert refused(outcome) == {2: "value", 3: "value", 5: "value"}
    assert "From 100 on 2020-02-01 to 99 on 2020-03-01" in outcome.problems[0].message


def test_only_hours_are_bounded_by_the_time_passed(pumps):
    text = """A,hours,2020-01-01,5000,
        A,Heures de marche,2020-01-11,5240,
        A,hours,2020-01-12,5266,
        A,km,2020-01-01,0,
        A,km,2020-01-02,2000,"""
    outcome = attempt(pumps, "readings", HEAD + text)
    assert refused(outcome) == {4: "value"}
    assert "more hours than have passed" in outcome.problems[0].message


def test_bad_readings(pumps):
    text = """Z,km,2020-02-01,1,
        A,litres,2020-02-01,1,
        A,km,2999-02-01,1,
        A,km,2020-02-01,-1,
        A,km,2020-02-01,nan,
        A,km,2020-02-01,,
        Z,km,2020-02-01,0,yes
        A,,2020-02-01,0,yes"""
    fields = ["equipment", "meter", "date", "value", "value", "value", "equipment", "meter"]
    assert list(refused(attempt(pumps, "readings", HEAD + text)).values()) == fields


def test_a_replaced_meter_loads_in_every_order(database):
    history = ["01-01,600,", "02-01,900,", "02-01,0,yes", "03-01,200,", "04-01,50,yes"]
    orders = list(permutations(history))
    items = [f"E{number},pump" for number in range(len(orders))]
    save(database, "equipment", "\n".join(["equipment,class", *items]))
    for meter in ("hours", "cycles"):  # one that exists, and one that the file adds
        lines = [f"E{n},{meter},2020-{row}" for n, order in enumerate(orders) for row in order]
        text = HEAD + "\n".join(lines)
        assert save(database, "readings", text, add_codes=True).counts == {"created": 600}
        assert save(database, "readings", text).counts == {"unchanged": 600}


def test_a_reset_in_the_file_explains_a_fall_from_a_stored_reading(pumps):
    save(pumps, "readings", HEAD + "A,km,2020-02-01,900,")
    save(pumps, "readings", HEAD + "A,km,2020-04-01,20,\nA,km,2020-03-01,0,yes")
    assert rows(pumps, SERIES) == [(900,), (0,), (20,)]


def test_a_reset_that_is_refused_explains_no_fall(pumps):
    text = "A,km,2020-02-01,900,\nA,km,2020-04-01,20,\nA,km,2020-03-01,-1,yes"
    assert list(refused(attempt(pumps, "readings", HEAD + text))) == [3, 4]
    assert rows(pumps, SERIES) == [(900,)]


def test_a_reset_does_not_displace_an_earlier_row(pumps):
    text = "A,km,2020-04-01,20,\nA,km,2020-03-01,500,yes"
    assert refused(attempt(pumps, "readings", HEAD + text)) == {3: "value"}


def test_a_reading_is_corrected_on_request_and_within_its_neighbours(pumps):
    save(pumps, "readings", HEAD + "A,km,2020-02-01,100,\nA,km,2020-06-01,500,")
    change = HEAD + "A,km,2020-02-01,150,"
    assert "--update" in attempt(pumps, "readings", change).problems[0].message
    too_high = attempt(pumps, "readings", HEAD + "A,km,2020-02-01,600,", update=True)
    assert "backwards" in too_high.problems[0].message
    assert save(pumps, "readings", change, update=True).counts == {"updated": 1}
    assert column(pumps, Reading.value) == [150, 500]


def test_corrections_of_one_meter_stand_together_in_any_order(pumps):
    stored = ["A,hours,2020-02-01,100,", "A,hours,2020-02-11,200,", "A,hours,2020-02-21,300,"]
    # Each is too far from its old neighbours, and the last row fits only the new values.
    wanted = ["A,hours,2020-02-01,5100,", "A,hours,2020-02-11,5200,"]
    wanted += ["A,hours,2020-02-21,5300,", "A,hours,2020-02-15,5250,"]
    save(pumps, "readings", HEAD + "\n".join(stored))
    for order in permutations(wanted):
        with pumps.writing(TESTER) as journal:
            file = drafts("readings", HEAD + "\n".join(order))
            assert save_many(journal, "readings", file, update=True).problems == []
            journal.flush()
            assert journal.session.scalars(SERIES).all() == [5100, 5200, 5250, 5300]
            journal.discard()


def test_a_correction_cannot_lean_on_one_that_is_refused(pumps):
    save(pumps, "readings", HEAD + "A,km,2020-02-01,100,\nA,km,2020-03-01,200,")
    for second in ("400", "-1", ""):
        text = f"A,km,2020-02-01,500,\nA,km,2020-03-01,{second},"
        assert 2 in refused(attempt(pumps, "readings", HEAD + text, update=True))
        assert rows(pumps, SERIES)[0] == (100,)

"""A report shows the swap that came with it, and a technician can take back their own."""

import pytest

from rexdb.records.models import Event, Installation
from tests.web.records import stored

SWAP = {"mode": "BRD", "severity": "critical", "done": "swapped", "date": "2021-01-01T00:00"}
TOLD = "P6 was removed from S-3, and P3 installed in its place."
VOID = "/void/events/7"


def at_s3(database):
    """Each item that stood there, and whether it still does."""
    rows = stored(database, Installation)
    position = next(row["position_id"] for row in rows if row["equipment_id"] == 6)
    here = [row for row in rows if row["position_id"] == position and not row["voided"]]
    return {row["equipment_id"]: row["ended_at"] is None for row in here}


@pytest.fixture
def ann(plant, sign_in):
    technician = sign_in("technician", name="ann")
    technician.submit("/equipment/6/failure", **SWAP, spare="id:P3", restored="2021-12-02T00:00")
    assert at_s3(plant) == {6: False, 3: True}
    return technician


def test_a_swap_is_told_with_its_report_and_outlives_it_unless_asked(plant, ann, visitor):
    for url in ("/review", "/events/7", "/events/7/correct", VOID):
        assert TOLD in visitor.open(url).text, url
    assert "Correct the spare" in ann.open("/events/7").text
    assert TOLD in ann.submit(VOID).text
    assert at_s3(plant) == {6: False, 3: True}


def test_a_technician_undoes_their_swap_of_an_item_that_another_installed(plant, ann):
    page = ann.submit(VOID, undo_swap="y")
    assert "The swap was undone." in page.text
    assert TOLD not in page.text
    assert at_s3(plant) == {6: True}
    assert stored(plant, Event)[6]["voided"]


def test_nothing_is_voided_once_the_spare_has_failed_or_left(plant, ann):
    later = SWAP | {"date": "2022-02-01T00:00"}
    ann.submit("/equipment/3/failure", **later | {"done": "repaired"})
    assert "P3 failed on 2022-02-01" in ann.submit(VOID, undo_swap="y").text
    ann.submit("/equipment/3/failure", **later | {"date": "2022-03-01T00:00"}, spare="unlisted")
    assert "P3 has left S-3 since" in ann.submit(VOID, undo_swap="y").text
    assert at_s3(plant) == {6: False, 3: False}
    assert not stored(plant, Event)[6]["voided"]


def test_a_colleagues_swap_is_not_undone_with_ones_own_report(plant, sign_in):
    ann, bob = (sign_in("technician", name=name) for name in ("ann", "bob"))
    saved = ann.submit("/equipment/6/failure", **SWAP | {"done": "open"})
    offered = [link["href"] for link in saved.one(css="at-hand").all("a")]
    assert offered == ["/events/7", "/events/7/complete", "/events/7/correct"]
    assert "Record its repair" in bob.open("/equipment/6").one(css="at-hand").text
    bob.submit("/events/7/complete", done="swapped", spare="unlisted")
    assert not bob.open("/equipment/6").all(css="at-hand")
    assert "P6 was removed from S-3." in ann.open("/events/7").text
    assert "Someone else recorded this" in ann.submit(VOID, undo_swap="y").text
    assert at_s3(plant) == {6: False}

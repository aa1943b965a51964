"""The pages on condition. P6 has stood at South since 2020, and was never renewed."""

from io import BytesIO

import openpyxl
import pytest

from rexdb.records.catalogue_file import load_catalogue
from rexdb.records.models import Measurement
from tests.support import TESTER, save
from tests.web.records import stored

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

ITEM, FLEET = "/equipment/6/condition/1", "/condition/1"


@pytest.fixture
def measured(plant, set_clock):
    """The vibration doubles in 10 days, so it is 16 on 10 February: 15 days from today."""
    rows = [f"P6,vibration,2021-01-{day},{value}" for day, value in (("01", 1), (11, 2), (21, 4))]
    save(plant, "measurements", "\n".join(["equipment,indicator,date,value", *rows]))
    set_clock("2021-01-26T00:00+00:00")
    return plant


def set_threshold(database, threshold):
    with database.writing(TESTER) as journal:
        text = f"[class.pump.indicators.vibration]\nthreshold = {threshold}"
        load_catalogue(journal, text.encode())


def test_a_technician_records_corrects_and_voids_a_measurement(plant, sign_in):
    technician = sign_in("technician", ["South"])
    assert not technician.open("/equipment/6").all(id="condition")
    form = technician.open("/equipment/6/measurement")
    assert "in figures" in technician.submit(form, value="3,l").error("value")
    assert "future" in technician.submit(form, value="3", date="2999-01-01T00:00").error("date")
    for _tap in range(2):
        page = technician.submit(form, value="3,1")
    assert "3.1 mm/s" in page.one(id="condition").text
    assert "no threshold" in page.one(id="condition").text
    assert technician.submit("/measurements/1/correct", value="3.4").path == ITEM
    assert [row["value"] for row in stored(plant, Measurement)] == [3.4]
    assert "Restore" in technician.submit("/void/measurements/1").one(id="measurements").text
    assert not technician.open("/equipment/6").all(id="condition")
    assert sign_in("technician", ["North"], "other").open("/equipment/6/measurement").status == 403


def test_the_item_s_page_counts_the_remaining_life_from_today(measured, visitor):
    set_threshold(measured, 16)
    panel = visitor.open("/equipment/6").one(id="condition").text
    assert "P6 has 15 days (15 to 15) left." in panel
    assert "4 mm/s on 21 Jan 2021, 5 days ago" in panel
    set_threshold(measured, 0.5)
    assert "past the threshold" in visitor.open("/equipment/6").one(id="condition").text
    save(measured, "events", "equipment,date,kind,replaced\nP6,2021-01-25,maintenance,bearing")
    for url in ("/equipment/6", ITEM):
        assert "not been measured since it was renewed" in visitor.open(url).text


def test_a_threshold_can_be_tried_without_saving_it(measured, visitor):
    assert "Give a threshold" in visitor.open(FLEET).text
    assert "no threshold yet" in visitor.open(ITEM).text
    for url in (FLEET, ITEM):
        assert "P6 has 360 hours" in visitor.open(f"{url}?threshold=16&unit=hours").text
        assert "stays above 0" in visitor.open(f"{url}?threshold=-1").error("threshold")
        assert "in figures" in visitor.open(f"{url}?threshold=x").error("threshold")
        assert visitor.open(f"{url}?unit=furlongs&model=cubic").status == 422
    assert visitor.open("/equipment/6/condition/2").status == 404


def test_the_class_s_report_holds_the_readings(measured, client):
    url = f"{FLEET}/report?threshold=16&format="
    assert "P6 has 15 days" in client.get(url + "html").text
    book = openpyxl.load_workbook(BytesIO(client.get(url + "xlsx").data))
    rows = list(book["Measurements"].values)[-3:]
    assert rows == [("P6", 366, 1), ("P6", 376, 2), ("P6", 386, 4)]
    assert "has no threshold" in client.get(f"{FLEET}/report").text

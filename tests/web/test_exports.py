import io

import openpyxl
import pytest

from rexdb.exchange import workbook_writing

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def first_column(client, url):
    with client.get(url) as response:
        assert response.headers["Content-Disposition"].startswith("attachment")
        assert response.cache_control.no_store
        if response.mimetype == "text/csv":
            return [
                line.partition(",")[0] for line in response.data.decode("utf-8-sig").splitlines()
            ]
        assert response.content_length == len(response.data)
        return [
            cell.value for cell in openpyxl.load_workbook(io.BytesIO(response.data)).active["A"]
        ]


def test_the_page_offers_every_kind_in_both_formats_and_blank(plant, sign_in):
    viewer = sign_in("viewer")
    page = viewer.open("/export")
    assert "Installations 7" in page.one(id="installations").text
    counts = {"sites": 3, "positions": 6, "equipment": 6, "installations": 7, "events": 6}
    for kind, count in (counts | {"readings": 4}).items():
        workbook, text = (
            first_column(viewer.client, a["href"]) for a in page.one(id=kind).all("a")
        )
        assert workbook == text
        assert len(text) == 1 + count
    blanks = [first_column(viewer.client, a["href"]) for a in page.one(id="blanks").all("a")]
    assert blanks == [["Site"], ["Position"], *[["Equipment"]] * 5, *[["Campaign"]] * 5]


def test_a_blank_is_in_the_reader_s_language(visitor, client):
    visitor.open("/export?lang=fr")
    assert first_column(client, "/export/blank/events.xlsx?class=pump") == ["Équipement"]
    assert client.get("/export/blank/events.xlsx?class=cow").status_code == 400
    assert client.get("/export/blank/cows.xlsx").status_code == 404


def test_the_event_list_s_workbook_keeps_the_filters(plant, visitor, client, monkeypatch):
    monkeypatch.setattr(workbook_writing, "SHEET_ROWS", 3)
    links = [a["href"] for a in visitor.open("/events?mode=ELP").one(css="actions").all("a")]
    assert [first_column(client, link) for link in links] == [["ref", "WO-1", "WO-2"]] * 2
    assert "Export them as CSV" in visitor.open("/events.xlsx").text

"""The home page, and where it leads."""

from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.support import save
from tests.web.tour import load_marked_plant, marked

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def rows(element):
    return [
        [row.one("th").text, *(cell.text for cell in row.all("td"))]
        for row in element.one("tbody").all("tr")
    ]


def lead(page, words):
    (link,) = [each for each in page.all("a") if each.text == words]
    return dict(parse_qsl(urlsplit(link["href"]).query))


def test_a_warning_of_years_without_records_is_unfolded_and_names_no_field(database, visitor):
    save(database, "equipment", "equipment,class,in_service\nA,pump,2000-01-01")
    save(database, "events", "equipment,date,kind\nA,2001-01-01,failure")
    [fold] = [each for each in visitor.open("/").all("details") if "records merely" in each.text]
    assert fold.has("open")
    assert "records_until" not in fold.text


def test_an_empty_database_says_what_to_do_first(sign_in):
    assert "Import a file" in sign_in("engineer").open("/").one("main").text
    viewer = sign_in("viewer")
    assert "An engineer or an administrator can add" in viewer.open("/").one("main").text
    refused = viewer.open("/handbook")
    assert (refused.status, "no equipment yet" in refused.text) == (400, True)


def test_equipment_that_never_served_has_no_rate_and_no_chart(database, visitor):
    save(database, "equipment", "equipment,class\nA,pump")
    page = visitor.open("/")
    assert rows(page.one(id="classes")) == [["Pump", "1", "0", "0", "0", "–"]]
    assert "No failure has been recorded" in page.text
    assert page.all(css="chart") == []
    assert b"has been installed" in visitor.client.get("/handbook?format=html").data


def test_the_paretos_of_the_six_pumps(plant, visitor):
    costed = """ref,equipment,date,kind,cost
        WO-1,P1,2020-04-10,failure,100
        WO-3,P1,2020-10-27,failure,250
        WO-4,P3,2021-02-04,failure,50
        WO-6,P4,2021-08-23,maintenance,9000"""
    save(plant, "events", costed, update=True)
    page = visitor.open("/")
    modes, parts, costs = map(rows, page.one(id="paretos").all("section"))
    assert [row[1:] for row in modes] == [["2", "40%"], ["1", "60%"], ["1", "80%"], ["1", "100%"]]
    assert parts == [
        ["Pump · Seal", "2", "40%"],
        ["Pump · Bearing", "2", "80%"],
        ["Pump · Not given", "1", "100%"],
    ]
    # The planned overhaul's cost is no failure's.
    assert costs == [["Pump · Bearing", "300", "75%"], ["Pump · Seal", "100", "100%"]]
    assert "recorded cost: 3 of 5" in page.text
    assert lead(page, modes[0][0]) == {"question": "life", "class": "pump", "mode": "ELP"}
    assert "No item or position fails more" in page.one(id="bad-actors").text


def test_every_link_opens_its_study(database, visitor):
    items = [f"E{n},pump,2020-01-01,{'GF'[n > 1]},{'AB'[n % 2]}" for n in range(10)]
    save(database, "equipment", "\n".join(["equipment,class,in_service,fluid,orientation", *items]))
    failing = [0] * 9 + [1, 1, 4]
    events = [f"E{n},2021-{at + 1:02}-09,failure,ELP,seal,critical" for at, n in enumerate(failing)]
    save(database, "events", "\n".join(["equipment,date,kind,mode,part,severity", *events]))
    page = visitor.open("/")
    asked = {"question": "replace", "class": "pump", "part": "seal", "by": "fluid"}
    assert lead(page, "When should the seal be replaced?") == asked
    (actor,) = rows(page.one(id="bad-actors"))
    assert actor[1:3] == ["9", "1.2"]
    assert lead(page, actor[0])["where.equipment"] == "E0"
    for url in {link["href"] for link in page.one(css="home").all("a")}:
        assert visitor.open(url).status == 200, url


def test_the_handbook_is_a_download(plant, sign_in):
    client = sign_in("viewer").client
    answer = client.get("/handbook?format=pdf")
    assert answer.data.startswith(b"%PDF")
    assert "handbook.pdf" in answer.headers["Content-Disposition"]
    assert client.get("/handbook?format=doc").status_code == 400


def test_labels_stay_text_on_the_page_and_in_the_handbook(database, visitor):
    load_marked_plant(database)
    for url in ("/", "/handbook?format=html"):
        page = visitor.open(url)
        assert marked("class") in page.text
        assert page.all("x-broke") == []
    for link in visitor.open("/").one(css="home").all("a"):
        assert visitor.open(link["href"]).status == 200, link["href"]

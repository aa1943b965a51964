import pytest

from tests.support import save

PUMPS = "/study?class=pump&until=2021-12-31&age=days"


def figures(page):
    return [value.text for value in page.all("dl", css="figures")[0].all("dd")]


def test_the_page_shows_curves_tables_and_what_was_assumed(plant, visitor):
    page = visitor.open(PUMPS)
    assert figures(page) == ["6", "5", "6", "3,605"]
    assert [chart["aria-label"].split(" (")[0] for chart in page.all(css="chart")] == [
        "Survival curve",
        "Probability plot",
        "Histogram of lives",
        "Hazard by age",
    ]
    titles = [table["aria-label"] for table in page.all(css="table-responsive")]
    assert titles == ["Fits, best first", "Life table", "Kaplan-Meier", "Histogram and hazard"]
    assert "only a renewal sets the age back to zero" in page.one(css="basis").text


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("&where.fluid=F&where.fluid=D", ["2", "1", "2", "1,462"]),
        ("&site=South&part=bearing", ["4", "1", "4", "1,993"]),
        ("&mode=ELP&repairs=minimal", ["6", "2", "6", "3,605"]),
    ],
)
def test_every_choice_is_in_the_url_and_reaches_the_download(
    plant, visitor, client, query, expected
):
    page = visitor.open(PUMPS + query)
    assert figures(page) == expected
    link = page.one(css="basis").one("a")["href"]
    assert client.get(link).text.count(",failure,") == int(expected[1])


def test_groups_stand_side_by_side_under_their_labels(plant, visitor):
    groups = visitor.open(PUMPS + "&by=fluid").all("table")[0]
    rows = [[cell.text for cell in row.all("td")[:2]] for row in groups.all("tr")[1:]]
    assert rows == [["Demineralised water", "0"], ["River water", "1"], ["Sea water", "4"]]


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("rows", ["time,censored 5,1 8,0", "time,status 5,ok", "time 5 abc"])
def test_refused_data_name_their_cause_and_no_flag(database, visitor, rows, language):
    page = visitor.open(f"/study/data?lang={language}")
    said = visitor.submit(page, pasted=rows.replace(" ", "\n")).one("main").text
    assert any(cause in said for cause in ("censored", "ok", "abc") if cause in rows)
    assert "--" not in said


def test_nothing_to_study_gets_an_explanation(database, visitor):
    assert "No equipment matches" in visitor.open("/study").one(css="headline").text
    save(database, "equipment", "equipment,class,in_service\nV,valve,2021-01-01")
    for query in ("", "?by=site"):
        assert (
            "There is no failure to fit"
            in visitor.open("/study" + query).all(css="headline")[0].text
        )
    assert "Nothing has failed" in visitor.open("/study?shape=2").one(css="headline").text


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("&where.fluid=Z", "“Z” is not a known “Fluid”"),
        ("&where.fluids=G", "“fluids” is not a known attribute"),
        ("&from=2022-01-01", "ends before it starts"),
        ("&confidence=95", "between 0 and 1"),
        ("&by=colour", "“colour” is not a known attribute"),
    ],
)
def test_a_bad_choice_is_named_and_gives_no_figure(plant, visitor, query, says):
    page = visitor.open(PUMPS + query)
    assert says in page.one(css="problems").text
    assert page.all(css="figures") == []

"""What the pages do differently for a large fleet. The thresholds are lowered to make one."""

import re
from datetime import timedelta

import pytest

from rexdb.records import instants
from rexdb.records.models import Survey
from rexdb.records.queries import event_lists, finding, spares, surveys
from rexdb.records.queries.finding import Wanted
from rexdb.records.queries.positions import search_positions
from rexdb.web.home import counting, views
from rexdb.web.studies import views as study_views
from tests.support import TESTER, counting_queries, save

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture(autouse=True)
def _large(monkeypatch):
    monkeypatch.setattr(finding, "MOST_AT_A_GLANCE", 60)
    monkeypatch.setattr(event_lists, "MOST_COUNTED", 60)
    monkeypatch.setattr(spares, "MOST_LOOKED_THROUGH", 60)
    monkeypatch.setattr(surveys, "MOST_COUNTED_AT_EACH_VISIT", 60)


def grow(database, numbers=range(1, 121)):
    items = [f"X{n},pump,2020-01-01,T{n},North" for n in numbers]
    save(database, "equipment", "\n".join(["equipment,class,in_service,position,site", *items]))
    events = [f"W{n},X{n},2020-06-01,failure" for n in numbers]
    save(database, "events", "\n".join(["ref,equipment,date,kind", *events]))


def said(page):
    return page.one(css="page-head").one("p").text


def follow(visitor, page, words):
    (link,) = [each for each in page.all("a") if each.text == words]
    return visitor.open(link["href"])


def test_the_queries_do_not_grow_with_the_fleet(plant, visitor):
    urls = """/equipment /equipment?q=x /equipment?q=X1&all=1 /positions /positions?q=t /report
        /report?q=x /events /events?q=x /events?site=North /equipment/1 /equipment/1/failure
        /positions/1 /study?class=pump&site=North&question=rates"""

    def queries():
        counts = {}
        for url in urls.split():
            with counting_queries(plant) as statements:
                assert visitor.client.get(url).status_code == 200
            counts[url] = len(statements)
        return counts

    grow(plant, range(1, 4))
    queries()  # a first request also notes that the session is in use
    few = queries()
    grow(plant, range(4, 200))
    assert queries() == few


@pytest.mark.parametrize(
    ("url", "things"), [("/equipment?q=x", "items"), ("/events?q=w", "events")]
)
def test_a_count_that_stopped_says_so_and_every_page_is_reached(plant, visitor, url, things):
    grow(plant)
    url += "&since=2020-06-01&until=2020-06-01"  # without the six pumps' own events
    first = visitor.open(url)
    assert said(first) == f"At least 60 {things}"
    second = visitor.open(first.one("a", rel="next")["href"])
    assert "51 to 100 of at least 101" in second.text
    last = visitor.open(second.one("a", rel="next")["href"])
    assert (said(last), last.all("a", rel="next")) == (f"120 {things}", [])
    shown = [re.findall(r"X\d+", page.one("tbody").text) for page in (first, second, last)]
    assert sorted(name for names in shown for name in names) == sorted(
        f"X{n}" for n in range(1, 121)
    )
    counted = follow(visitor, first, "Find and count them all")
    assert said(counted) == said(visitor.open(counted.one("a", rel="next")["href"])) == said(last)


def test_a_search_stops_at_a_whole_name_and_offers_the_rest(plant, visitor):
    grow(plant)
    for path, thing in (("equipment", "item"), ("positions", "position"), ("events", "event")):
        for name in ("x11", "T11", *(["w11"] * (thing == "event"))):
            named = visitor.open(f"/{path}?q={name}")
            assert said(named) == f"At least 1 {thing}"
            assert re.findall(r"X\d+", named.one("tbody").text) == ["X11"]
            # 11, and 110 to 119
            assert said(follow(visitor, named, "Find and count them all")) == f"11 {thing}s"
    assert "No equipment matches" in visitor.open("/equipment?q=X11&class=motor").text


def test_positions_come_by_site_and_then_by_tag(database):
    sizes = {"A": 1, "B": 0, "C": 7, "D": 2, "E": 4}
    places = [(site, f"T{n}") for site, size in sizes.items() for n in range(size)]
    save(database, "sites", "\n".join(["site", *reversed(sizes)]))
    save(database, "positions", "\n".join(["site,position", *map(",".join, reversed(places))]))
    with database.reading() as session:
        pages = [search_positions(session, Wanted(), number, 3).rows for number in range(1, 6)]
        found = [(row.position.site.name, row.position.tag) for rows in pages for row in rows]
    assert found == places


def test_spares_are_of_the_same_model_or_have_stood_there(plant, visitor):
    items = "OLD,pump,B\nNOW,pump,A\nTWIN,pump,A\nOTHER,pump,B\nBUSY,pump,A"
    save(plant, "equipment", f"equipment,class,model\n{items}")
    stays = "OLD,Q,2020-01-01,2020-02-01,moved\nNOW,Q,2020-03-01,,\nBUSY,R,2020-03-01,,"
    save(plant, "installations", f"equipment,position,start,end,reason\n{stays}")

    def offered():
        text = visitor.client.get("/equipment/8/failure").text
        return [name for name in ("TWIN", "OLD", "OTHER", "BUSY") if name in text]

    assert offered() == ["TWIN", "OLD", "OTHER"]
    grow(plant)
    assert offered() == ["TWIN", "OLD"]


@on_sqlite
def test_a_large_class_is_studied_only_when_asked(plant, visitor, monkeypatch):
    monkeypatch.setattr(study_views, "_MOST_STUDIED_UNASKED", 5)
    assert "takes a while" in visitor.open("/study").one(css="headline").text
    asked = visitor.open("/study?class=pump")
    assert ("takes a while" in asked.text, "Weibull" in asked.text) == (False, True)


def failures(page):
    return int(page.one(id="classes").one("tbody").all("td")[2].text)


def fail_again(database):
    save(database, "events", "equipment,date,kind\nX1,2020-09-01,failure")


def asks_for_a_count(page):
    return any("recount" in script.attributes.get("src", "") for script in page.all("script"))


@pytest.fixture
def later(monkeypatch):
    start = instants.now()
    return lambda **by: monkeypatch.setattr(instants, "now", lambda: start + timedelta(**by))


def test_the_home_page_dates_its_last_count_and_says_what_it_lacks(plant, visitor):
    assert visitor.open("/").all(id="counted") == []
    grow(plant)
    counted, stored = visitor.open("/"), visitor.open("/")
    assert failures(stored) == 5 + 120
    assert stored.one("main").text == counted.one("main").text
    for name, kept in (("a", "href"), ("div", "data-spec")):
        drawn = ([e.attributes.get(kept) for e in page.all(name)] for page in (counted, stored))
        assert next(drawn) == next(drawn)
    assert "were counted on" in stored.text
    assert "not in them" not in stored.text

    fail_again(plant)
    stale = visitor.open("/")
    assert (failures(stale), "not in them" in stale.one(id="counted").text) == (125, True)
    fresh = visitor.submit(stale)
    assert (failures(fresh), "not in them" in fresh.text) == (126, False)
    assert "Pompe" in visitor.open("/?lang=fr").one(id="classes").text


@on_sqlite
def test_an_open_page_has_old_figures_counted_again_once(plant, visitor, later):
    grow(plant)
    visitor.open("/")
    later(minutes=11)
    assert not asks_for_a_count(visitor.open("/"))
    fail_again(plant)
    page = visitor.open("/")
    assert asks_for_a_count(page)

    def ask():
        return visitor.client.post("/", data=page.values | {"unasked": "yes"}).json["figures"]

    with views._COUNTING:
        assert ask() == "counting"
    with plant.writing(TESTER):  # as an import would
        assert ask() == "not stored"
        assert failures(visitor.submit(page)) == 126
    assert failures(visitor.open("/")) == 125
    assert ask() == "stored"
    fail_again(plant)
    assert ask() == "stored"
    renewed = visitor.open("/")
    assert (failures(renewed), asks_for_a_count(renewed)) == (126, False)


@on_sqlite
def test_another_release_counts_for_itself(plant, visitor, monkeypatch):
    grow(plant)
    visitor.open("/")
    fail_again(plant)
    monkeypatch.setattr(counting, "__version__", "99")
    assert failures(visitor.open("/")) == 126
    with plant.reading() as session:
        assert session.get(Survey, "en").release == "99"

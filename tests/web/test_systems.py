"""Figures are by hand. The six pumps had 2 degraded failures in 3,605 days to the end of 2021."""

import io
import json
import math
import tomllib
from urllib.parse import urlencode

import pytest

from rexdb.records.models import SavedSystem
from rexdb.records.operations.systems import add_system
from tests.support import TESTER, save

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])
TRIO = {
    "top": "vote",
    "blocks": {name: {"reliability": 0.9} for name in "abc"},
    "groups": {"vote": {"k": 2, "of": ["a", "b", "c"]}},
}


@pytest.fixture
def engineer(plant, sign_in):
    return sign_in("engineer", name="ada")


def keep(database, definition=TRIO, name="Station"):
    with database.writing(TESTER) as journal:
        add_system(journal, name, {"blocks": {}, "groups": {}} | definition)


def stored(database, number=1):
    with database.reading() as session:
        return session.get(SavedSystem, number).definition


def reliability(visitor, number=1, query=""):
    figures = visitor.client.get(f"/systems/{number}/result.json?{query}").json
    return figures["reliability"][0]["value"]


def sent(visitor, url, **typed):
    page = visitor.submit(url, **typed)
    assert page.status == 200, page.one("main").text
    return page


def link(page, words):
    return next(each["href"] for each in page.all("a") if each.text.startswith(words))


def test_two_of_three_of_a_population_takes_two_forms_and_follows_the_records(engineer, plant):
    page = sent(engineer, "/systems/new", name="Station", clock="days", mission="100")
    assert "no block" in page.one(id="lack").text
    typed = {"name": "Pump", "count": "3", "k": "2", "fitted": "exponential", "until": "2021-12-31"}
    page = sent(
        engineer, "/systems/1/block?kind=population&class=pump", **typed, severity=["degraded"]
    )
    assert "2 out of 3: Pump 1, Pump 2, Pump 3" in page.text
    for failures in (2, 3):
        one = math.exp(-100 * failures / 3605)
        assert reliability(engineer) == pytest.approx(3 * one**2 - 2 * one**3)
        save(
            plant,
            "events",
            f"equipment,date,kind,severity\nP6,2021-03-0{failures},failure,degraded",
        )
    study = engineer.open(link(engineer.open("/systems/1"), "Study its population"))
    assert (study.status, study.one(id="until")["value"]) == (200, "2021-12-31")
    for format, start in (("html", b"<!"), ("xlsx", b"PK")):
        assert engineer.client.get(f"/systems/1/report?format={format}").data.startswith(start)


@on_sqlite
def test_a_bridge_in_series_with_a_standby_pair_is_built_with_forms(engineer, plant):
    keep(plant, {"mission": 100})
    sent(engineer, "/systems/1/block?kind=fixed", name="v 2", reliability="0.9")
    assert reliability(engineer) == pytest.approx(0.9)
    page = sent(engineer, "/systems/1/block?kind=fixed", name="v", count="4", reliability="0,9")
    assert "Nothing joins these into one system yet: v 2, v 1, v 3" in page.one(id="lack").text
    typed = {}
    for row, ends in enumerate(["i1", "i2", "13", "24", "15", "25", "53", "54", "3o", "4o"], 1):
        start, end = ({"i": "in", "o": "out"}.get(each, f"v {each}") for each in ends)
        typed |= {f"start{row}": start, f"end{row}": end}
    sent(engineer, "/systems/1/group?kind=links", name="bridge", **typed)
    assert reliability(engineer) == pytest.approx(0.97848)  # 2p² + 2p³ - 5p⁴ + 2p⁵
    sent(engineer, "/systems/1/block?kind=rate", name="m", count="2", rate="1e-2")
    order = {"member0": "m 2", "member1": "m 1", "switch": "0.5"}
    page = sent(engineer, "/systems/1/group?kind=standby", name="pair", **order)
    assert "count for nothing" in page.one(**{"data-note": "unused"}).text
    sent(engineer, "/systems/1/group?kind=series", name="all", members=["bridge", "pair"])
    law = {"shape": "2", "scale": "1000", "used": "400", "within": "all"}
    sent(engineer, "/systems/1/block?kind=law&law=weibull", name="w", **law)
    expected = 0.97848 * 1.5 / math.e * math.exp(0.16 - 0.25)
    assert reliability(engineer) == pytest.approx(expected, rel=1e-4)

    sent(engineer, "/systems/1/block?of=v+5", name="cross/&?")
    sent(engineer, "/systems/1/group?of=all", name="plant")
    assert reliability(engineer) == pytest.approx(expected, rel=1e-4)
    sent(engineer, "/systems/1/remove?" + urlencode({"of": "cross/&?"}))
    assert reliability(engineer) == pytest.approx(expected / 0.97848 * (1 - 0.19**2), rel=1e-4)
    assert stored(plant)["groups"]["pair"] == {"standby": ["m 2", "m 1"], "switch": 0.5}


@on_sqlite
def test_a_form_saved_untouched_changes_nothing_and_a_filter_can_be_cleared(engineer, plant):
    population = {"class": "pump", "where": {"fluid": ["G"], "manufacturer": ["Nobody"]}}
    population |= {"mode": ["ELP"], "part": "seal", "from": "2020-01-01T06:00:00", "clock": "hours"}
    blocks = {
        "p": {"population": population, "age": 5, "duty": 0.5, "repair_hours": 8, "label": "Seal"},
        "s": {"study": "12", "distribution": "lognormal"},
        "n": {"study": 12},
        "t": {"position": "X", "site": "Far", "population": {"clock": "hours", "part": "seal"}},
        "l": {"distribution": "lognormal", "mu": -1, "sigma": 2, "clock": "starts"},
    }
    definition = {"top": "g", "blocks": blocks, "groups": {"g": {"k": 2, "of": [*"tsplnp"]}}}
    keep(plant, definition)
    for url in [*(f"block?of={name}" for name in blocks), "group?of=g", "settings"]:
        sent(engineer, f"/systems/1/{url}")
    assert stored(plant) == definition
    sent(engineer, "/systems/1/block?of=p", mode=[], duty="", **{"where.fluid": [], "start": ""})
    left = {
        "class": "pump",
        "where": {"manufacturer": ["Nobody"]},
        "part": "seal",
        "clock": "hours",
    }
    assert stored(plant)["blocks"]["p"]["population"] == left
    assert "duty" not in stored(plant)["blocks"]["p"]


@on_sqlite
def test_an_error_names_the_block_and_keeps_what_was_typed(engineer, plant):
    keep(plant)
    for url, typed, said in [
        ("block?kind=fixed", {"name": "d", "reliability": "90"}, "Block “d”: “reliability” must"),
        ("block?kind=fixed", {"name": "vote", "reliability": "1"}, "“vote” already names"),
        ("block?kind=fixed", {"name": "in", "reliability": "1"}, "the ends of a network"),
        ("block?kind=rate", {"name": "d", "rate": "1", "count": "2", "k": "3"}, "more than"),
        ("block?kind=law", {"name": "d", "shape": "-2", "scale": "1"}, "Block “d”: “shape”"),
        ("group?of=vote", {"k": "4"}, "Group “vote”: k is 4"),
        ("group?of=vote", {"k": "1.5"}, "Group “vote”: “k” must be a whole"),
        ("group?kind=links", {"name": "n", "start1": "in"}, "Group “n”: A link needs both"),
        ("group?kind=series", {"name": "n", "members": ["vote"], "within": "vote"}, "itself"),
    ]:
        page = engineer.submit(f"/systems/1/{url}", **typed)
        assert (page.status, said in page.one(css="problems").text) == (422, True), said
        assert {name: page.values[name] for name in typed} == typed
    assert stored(plant) == TRIO
    assert engineer.open("/systems/1?at=soon").status == 422


@on_sqlite
def test_two_editors_lose_nothing_and_the_history_names_each_block(engineer, plant, visitor):
    keep(plant)
    first, second, third = (engineer.open(f"/systems/1/block?of={n}&kind=fixed") for n in "abc")
    sent(visitor, "/systems/1/block?of=a", reliability="0.7", why="Maker's figure")
    sent(engineer, second, reliability="0.8")
    clash = engineer.submit(first, reliability="0.6")
    assert [cell.text for cell in clash.one(id="clashes").all("td")] == ["0.7", "0.6"]
    sent(visitor, "/systems/1/remove?of=c")
    gone = engineer.submit(third, reliability="0.5")
    assert "renamed or removed" in gone.one(css="problems").text
    sent(engineer, gone)
    assert [each["reliability"] for each in stored(plant)["blocks"].values()] == [0.7, 0.8, 0.5]
    history = engineer.open("/changes/saved_system/1")
    rows = [
        [cell.text for cell in row.all() if cell.tag in ("th", "td")] for row in history.all("tr")
    ]
    assert ["Block “a”", "Reliability: 0.9", "Reliability: 0.7"] in rows
    assert ["Group “vote”", "2 out of 3: a, b, c", "2 out of 2: a, b"] in rows
    assert "Maker's figure" in history.text


@on_sqlite
def test_anyone_may_try_a_change_and_an_engineer_may_keep_it(engineer, plant, sign_in):
    keep(plant)
    page = sign_in("viewer").open("/systems/1/what-if?of=a&change=spare&how=vote&try=1")
    assert "97.2" in page.text
    assert "99.63" in page.text  # 1 - 0.1⁴ - 4 × 0.9 × 0.1³
    assert "Keep this change" not in page.text
    assert stored(plant) == TRIO
    page = engineer.open("/systems/1/what-if?of=a&change=spare&how=parallel&try=1")
    report = engineer.client.get(link(page, "Report (PDF)") + "&format=html").text
    assert "Parallel: a, Spare for a" in report
    sent(engineer, link(page, "Save as a new system"), name="Better")
    assert reliability(engineer, 2) == pytest.approx(0.81 + 0.18 * 0.99)
    page = engineer.open("/systems/1/what-if?of=a&kind=fixed&reliability=0.5&try=1")
    keeping = engineer.open(link(page, "Keep this change"))
    sent(engineer, "/systems/1/block?of=b", reliability="1")
    warned = engineer.submit(keeping)
    assert "Someone else changed" in warned.one(css="problems").text
    sent(engineer, warned)
    assert reliability(engineer) == pytest.approx(1 - 0.5 * 0.1)


@on_sqlite
def test_a_cold_spare_for_a_position_is_a_new_item_of_its_population(engineer, plant):
    save(plant, "positions", "position\nZ-1")
    save(plant, "equipment", "equipment,class\nZ,pump")
    save(plant, "installations", "equipment,position,start\nZ,Z-1,2022-02-01")
    population = {"until": "2021-12-31", "unit": "days", "severity": ["degraded"]}
    block = {"position": "Z-1", "distribution": "exponential", "population": population}
    keep(plant, {"top": "z", "unit": "days", "mission": 3605 / 2, "blocks": {"z": block}})
    assert (
        engineer.open(link(engineer.open("/systems/1"), "See the position")).one("h1").text == "Z-1"
    )
    sent(engineer, "/systems/1/what-if/keep?of=z&change=spare&how=cold&switch=0.9&try=1")
    assert stored(plant)["blocks"]["Spare for z"]["population"] == population | {"class": "pump"}
    assert reliability(engineer) == pytest.approx(1.9 / math.e, rel=1e-4)


def test_a_file_is_loaded_downloaded_copied_voided_and_restored(engineer, plant):
    def load(text, **typed):
        return engineer.submit(
            "/systems/upload", file=(io.BytesIO(text.encode()), "s.toml"), **typed
        )

    assert "Block “a”" in load("blocks.a.rate = -1").error("file")
    text = 'name = "Été"\ntop = "all"\nblocks.a.population = { class = "pump", from = 2020-01-01 }'
    assert "No block or group is named “all”" in load(text).one(id="lack").text
    assert "Another system is named “Été”" in load(text, name="ÉTÉ").error("name")
    again = tomllib.loads(engineer.client.get("/systems/1/system.toml").text)
    assert again == json.loads(json.dumps(tomllib.loads(text), default=str)) | {"groups": {}}
    assert "Do not quote it" in sent(engineer, "/systems/1/void").text
    assert "Été" not in engineer.open("/systems").text
    assert engineer.open("/systems/1/edit").path == "/systems/1"
    sent(engineer, "/systems/1/copy", name="été")
    assert stored(plant, 2) == stored(plant)
    assert "Another system" in engineer.submit("/systems/1/restore").one(css="problems").text
    sent(engineer, "/systems/2/settings", name="Other")
    assert "Do not quote it" not in sent(engineer, "/systems/1/restore").text

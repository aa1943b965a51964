"""`rexdb test` as command, page, API call and report. The figures are worked by hand."""

import json
import re
from functools import reduce
from io import BytesIO
from math import log, sqrt
from operator import getitem
from random import Random

import openpyxl
import pytest

from rexdb.records.settings import mark_simulated
from rexdb.reports.testing import CODES
from tests.support import TESTER, save
from tests.web.visitor import Page

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

WEAR = "equipment,time,value\nA,0,0\nA,10,1\nA,20,2"
LEVELS = "time,volts\n100,10\n300,10\n25,20\n75,20"
ARRHENIUS = {"model": "arrhenius", "use": 45, "test": 105, "energy": 0.8}
MTTFS = {"good_mttf": 2000, "bad_mttf": 1000}
# The burn-in b solves sqrt(b + 100) - sqrt(b) = STEP.
STEP = -100 * log(0.95)

# The arguments; a figure's place in the JSON; its value; and how it is printed.
WORKED = {
    # 0.9^21 > 0.1 > 0.9^22
    "plan": (
        {"reliability": 0.9, "mission": 100, "confidence": 0.9, "failures": 0},
        *("units", 22, "22 units"),
    ),
    # The tables give 18.549 for chi-square at 0.9, with 12 degrees of freedom.
    "acceptance": ({"good_mttf": 3000, "bad_mttf": 1000}, "exposure", 18_549 / 2, "9,275"),
    "stress": ({"model": "power", "use": 2, "test": 7, "exponent": 2}, "factor", 3.5**2, "12.25"),
    "cycling": (
        {"test_rate": 120, "use_rate": 4, "shape": 2, "scale": 47},
        *("scale", 47 * 30, "1,410"),
    ),
    "burn-in": (
        {"shape": 0.5, "scale": 10_000, "mission": 100, "reliability": 0.95},
        *("duration", ((100 - STEP**2) / (2 * STEP)) ** 2, "51.6"),
    ),
    "growth-plan": (
        {"initial_mtbf": 25, "initial_time": 200, "growth_rate": 0.4, "target": 150},
        *("exposure", 200 * (150 * 0.6 / 25) ** 2.5, "4,918"),
    ),
    "life": (
        {"units": 20, "failures": [310, 940, 1620], "duration": 2000},
        *("mttf.value", (2870 + 17 * 2000) / 3, "12,290"),
    ),
    "static": (
        {"units": 10, "failures": 0, "confidence": 0.9},
        *("one_sided.lower", 0.1**0.1, "79.4%"),
    ),
    "sequential": (
        MTTFS | {"exposure": 8000, "failures": 4},
        *("log_ratio", 4 * log(2) - 8000 / 2000, "-1.227"),
    ),
    "sudden-death": (
        {"data": "time\n300\n400", "set_size": 4, "shape": 2},
        *("parameters.scale.value", sqrt(4 * (300**2 + 400**2) / 2), "707.1"),
    ),
    # The mean life is 200 at 10 volts and 50 at 20, so it goes as the inverse square.
    "accelerated": (
        {"data": LEVELS, "stress": "volts", "model": "power", "use": 4, "dist": "exponential"},
        *("mean.value", 200 * 2.5**2, "1,250"),
    ),
    # The MTBF is T / (n shape), and the shape n / sum(log(T / t)).
    "growth": (
        {"data": "time\n1\n10\n100", "duration": 1000},
        *("mtbf.value", 1000 * 6 * log(10) / 9, "1,535"),
    ),
    "degradation": ({"data": WEAR, "threshold": 14.3}, "units.A.remaining.value", 123, "123"),
    "features": (
        {"data": "value" + "\n1.3\n9.1\n-1.3\n-9.1" * 4},
        *("rms", sqrt((1.3**2 + 9.1**2) / 2), "RMS of 6.5"),
    ),
}


def typed(arguments, between="; "):
    return {
        {"data": "pasted"}.get(name, name): between.join(map(str, value))
        if isinstance(value, list)
        else str(value)
        for name, value in arguments.items()
    }


def words(arguments, folder):
    for name, value in typed(arguments, ",").items():
        if name == "pasted":
            (folder / "results.csv").write_text(value)
            yield "results.csv"
        else:
            yield f"--{name.replace('_', '-')}={value}"


def calculate(visitor, code, arguments, **more):
    page = visitor.open(f"/tests/{code}")
    return visitor.send(page, page.one(id="choices"), **typed(arguments), **more)


def take(visitor, page, label):
    [link] = [link for link in page.one(css="take-away").all("a") if label in link.text]
    response = visitor.client.get(link["href"])
    assert response.status_code == 200
    return response


def cells(response):
    book = openpyxl.load_workbook(BytesIO(response.data))
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]


@pytest.mark.parametrize("code", CODES)
def test_all_surfaces_give_the_worked_figure(code, command, visitor, connect, tmp_path):
    arguments, place, value, printed = WORKED[code]
    call = ["test", code, *words(arguments, tmp_path)]
    page = calculate(visitor, code, arguments)
    for answer in (
        json.loads(command(*call, "--json").stdout),
        take(visitor, page, "JSON").json,
        connect("viewer", read_only=True).post(f"/test/{code}", arguments, 200),
    ):
        assert reduce(getitem, place.split("."), answer) == pytest.approx(value, rel=1e-4)
    assert printed in " ".join(command(*call).stdout.split())
    assert printed in page.one("main").text
    assert page.all(css="chart")
    headline = page.one(css="headline").text
    assert headline.endswith(".")
    report = Page(take(visitor, page, "HTML")).one("body").text
    assert printed in report
    assert headline in report


def test_every_page_s_example_has_a_conclusion_and_a_chart(visitor):
    links = [
        link["href"]
        for family in visitor.open("/tests").all(css="methods")
        for link in family.all("a")
    ]
    assert links == [f"/tests/{code}" for code in CODES]
    for link in links:
        page = visitor.open(visitor.open(link).one(css="basis").one("a")["href"])
        assert page.one(css="headline").text.endswith("."), link
        assert page.all(css="chart"), link


def test_bad_input_gets_a_sentence_at_its_field(command, visitor, connect, tmp_path):
    api = connect("viewer")
    for code, wrong, field, said in [
        ("plan", {"reliability": 1.5}, "reliability", "between 0 and 1"),
        ("acceptance", {"alpha": 2}, "alpha", "between 0 and"),
        ("stress", ARRHENIUS | {"exponent": None, "use": -300}, "use", "absolute zero"),
        ("cycling", {"use_rate": 0}, "use_rate", "above 0"),
        ("burn-in", {"mission": -1}, "mission", "above 0"),
        ("growth-plan", {"growth_rate": 1}, "growth_rate", "between 0 and 1"),
        ("life", {"units": 2}, "failures", "units"),
        ("static", {"failures": 11}, "failures", "units"),
        ("sequential", {"beta": -1}, "beta", "between 0 and"),
        ("sudden-death", {"set_size": 0}, "set_size", "2"),
        ("accelerated", {"stress": "amps"}, "stress", "amps"),
        ("accelerated", {"data": LEVELS.replace(",20", ",10")}, "stress", "level"),
        ("growth", {"duration": 50}, "duration", "before its last"),
        ("degradation", {"threshold": -1, "model": "power"}, "threshold", "never reaches"),
        ("features", {"sample_rate": 0}, "sample_rate", "above 0"),
    ]:
        merged = WORKED[code][0] | wrong
        arguments = {name: value for name, value in merged.items() if value is not None}
        page = calculate(visitor, code, arguments)
        assert (page.status, page.all(css="headline")) == (422, []), code
        assert said in page.error(field), code
        assert not re.search("--|_", page.error(field)), code
        assert typed(arguments).items() <= page.values.items(), code
        refusal = api.post(f"/test/{code}", arguments, 422)
        assert (refusal["field"], said in refusal["message"]) == (field, True), code
        done = command("test", code, *words(arguments, tmp_path))
        assert done.exit_code, code
        assert said in done.stderr, code


def test_a_fault_of_the_rows_is_shown_at_the_rows(visitor):
    for code, rows, said in [
        ("degradation", WEAR + "\nA,30,lots", "lots"),
        ("degradation", WEAR + "\nTotal,30,3", "sums up"),
        ("degradation", "equipment,time,value", "no readings"),
        ("degradation", "equipment,time,depth,width\nA,1,2,3", "value"),
        ("growth", "time\n1\n-2", "line 3, column time: The number is negative"),
        ("growth", "", "paste some rows"),
    ]:
        error = calculate(visitor, code, WORKED[code][0] | {"data": rows}).error("pasted")
        assert said in error
        assert "--" not in error


def test_a_page_reads_rows_as_its_fields_say(visitor):
    rows = "Hours;State;lot\n100,5;broke;A\n199,5;OK;A\n7;broke;B\n307;;Total"
    reading = {"map": "time=Hours; status=State", "skip": "lot=Total", "where": "lot=A"}
    reading |= {"value": "status:broke=failure; status:OK=suspension", "decimal": "comma"}
    answer = take(visitor, calculate(visitor, "life", {"data": rows}, **reading), "JSON").json
    assert (answer["failures"], answer["exposure"]) == (1, 300)
    for field, text in [("value", "OK=suspension"), ("map", "time=a; Time=b"), ("set", "status")]:
        assert calculate(visitor, "life", {"data": rows}, **reading | {field: text}).error(field)


def test_users_text_stays_text(visitor):
    name, unit = "=1+1<script>'x'</script>", "<b>#h</b>"
    page = calculate(
        visitor, "degradation", {"data": WEAR.replace("A,", f"{name},"), "threshold": 9}, unit=unit
    )
    report = Page(take(visitor, page, "HTML"))
    for shown in (page.one("main"), report.one("body")):
        assert name in shown.text
        assert unit in shown.text
        assert not shown.all("b")
        assert "'x'" not in [script.text for script in shown.all("script")]
    found = [cell for cell in cells(take(visitor, page, "XLSX")) if cell.value == name]
    assert {cell.data_type for cell in found} == {"s"}
    assert take(visitor, page, "PDF").data.startswith(b"%PDF")


def test_enter_calculates_when_the_data_are_too_long_for_an_address(visitor):
    random = Random(1)
    samples = [round(random.gauss(0, 1), 8) for _ in range(4000)]
    upload = (BytesIO("\n".join(map(str, ["value", *samples])).encode()), "long.csv")
    page = calculate(visitor, "features", {}, file=upload)
    first, *taking = page.all("button", form="choices")
    assert not first.has("formaction")  # Enter presses the first
    answer = visitor.client.post(taking[-1]["formaction"], data=page.values).json
    assert answer["file"] == "long.csv"
    assert answer["rms"] == pytest.approx(sqrt(sum(each**2 for each in samples) / 4000))


def test_degradation_reads_stored_measurements(plant, run, api, set_clock, tmp_path):
    """The vibration doubles in 10 days, so it is 16 on 10 February: 15 days from today."""
    rows = [f"P6,vibration,2021-01-{day},{value}" for day, value in (("01", 1), (11, 2), (21, 4))]
    save(plant, "measurements", "\n".join(["equipment,indicator,date,value", *rows]))
    set_clock("2021-01-26T00:00+00:00")
    stored = {"class": "pump", "indicator": "vibration"}
    for more, left in [({}, 15), ({"unit": "hours"}, 360)]:
        arguments = stored | {"threshold": 16} | more
        answer = api.post("/test/degradation", arguments, 200)
        assert answer["model"] == "exponential"  # the indicator's own
        assert answer["units"]["P6"]["remaining"]["value"] == pytest.approx(left)
        done = run("test", "degradation", *words(arguments, tmp_path), "--json")
        assert json.loads(done.stdout) == answer
    with plant.writing(TESTER) as journal:
        mark_simulated(journal.session)
    run("test", "degradation", *words(arguments, tmp_path), "-o", "report.html")
    assert "Simulated data" in (tmp_path / "report.html").read_text("utf-8")
    for arguments, field, said in [
        (stored, "threshold", "--threshold"),
        (stored | {"indicator": "smell"}, "indicator", "smell"),
        (stored | {"class": "kettle"}, "class", "kettle"),
        (stored | {"threshold": 16, "unit": "cycles"}, "unit", "hours, days or years"),
        (stored | {"data": WEAR}, "class", "either a file"),
        ({"class": "pump"}, "indicator", "--indicator"),
        ({"threshold": 3}, "data", "either a file"),
        ({"data": WEAR}, "threshold", "--threshold"),
    ]:
        assert api.post("/test/degradation", arguments, 422)["field"] == field
        done = run("test", "degradation", *words(arguments, tmp_path))
        assert done.exit_code
        assert said in done.stderr


def test_the_openapi_document_describes_the_options(connect):
    document = connect("viewer").get("/openapi.json")

    def body(code):
        sent = document["paths"][f"/api/v1/test/{code}"]["post"]["requestBody"]
        schema = sent["content"]["application/json"]["schema"]
        return reduce(getitem, schema["$ref"].split("/")[1:], document)

    static, life = body("static"), body("life")["properties"]
    assert sorted(static["required"]) == ["failures", "units"]
    assert static["properties"]["failures"]["minimum"] == 0
    assert static["properties"]["confidence"]["default"] == 0.95
    assert life["failures"]["description"].startswith("Times of failure. ")
    assert life["bounds"]["description"].startswith("Kind of bounds. ")
    assert life["bounds"]["enum"] == ["exact", "equal-df"]
    assert "required" not in body("degradation")

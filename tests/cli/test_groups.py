import math
from pathlib import Path

import numpy as np
import pytest
import vl_convert

from rexdb.exchange.life_file import read_life_file
from rexdb.exchange.mapping import Mapping
from rexdb.reports.analyses import lay_out
from rexdb.studies.compare import CompareOptions
from rexdb.studies.file_source import FileSource
from rexdb.studies.regress import RegressOptions
from rexdb.studies.study import Study
from tests.cli.answers import notes, parsed
from tests.support import save

# Mean lives: a 60/3, b 200/2, and c has 300 without a failure.
LOTS = "time,lot 10,a 20,A 30,a 50,b 110+,b 40,b 300+,c"
EXPONENTIAL = ("--dist", "exponential")
UNIT_LIVES = -np.log1p(-(np.arange(60) + 0.5) / 60)


def lots(**lives):
    rows = (f"{age:.6f},{lot}" for lot, ages in lives.items() for age in ages)
    return " ".join(["time,lot", *rows])


def layout(text, options):
    file = read_life_file(text.replace(" ", "\n").encode(), Mapping())
    return lay_out(Study(options.run(FileSource(file, "lives.csv"))))


def test_a_comparison_by_hand(on_file):
    text = "entry,time,lot 0,2,a 0,4+,a 0,2, 2,3,"
    document = parsed(on_file(text, "compare", "--by", "LOT", "--json"))
    assert (document["chi2"], document["df"]) == (pytest.approx(25 / 17), 1)
    assert document["p_value"] == pytest.approx(math.erfc(math.sqrt(25 / 34)))
    group = document["groups"]["a"]
    assert (group["size"], group["observed"], group["exposure"]) == (2, 1, 6)
    assert document["groups"]["(none)"]["expected"] == pytest.approx(7 / 6)
    assert notes(document).keys() == {"small-expected", "missing-values"}


def test_a_group_that_meets_no_other_costs_its_degree_of_freedom(on_file):
    text = "entry,time,lot 0,2,a 0,4+,a 0,2,b 2,3,b 10,12,c 10,13,c"
    document = parsed(on_file(text, "compare", "--by", "lot", "--json"))
    assert (document["chi2"], document["df"]) == (pytest.approx(25 / 17), 1)
    assert "not-at-risk-together" in notes(document)


def test_intervals_are_refused_unless_the_user_accepts_the_approximation(on_file):
    text = "entry,time,last_ok,lot 0,2,,a 0,4+,,a 0,2,1,b 2,3,,b"
    refused = on_file(text, "compare", "--by", "lot")
    assert (refused.exit_code, "--as-found" in refused.stderr) == (1, True)
    document = parsed(on_file(text, "compare", "--by", "lot", "--as-found", "--json"))
    assert document["chi2"] == pytest.approx(25 / 17)
    assert "intervals-at-time" in notes(document)


def test_a_comparisons_headline_claims_only_what_the_test_supports():
    def headline(text):
        return layout(text, CompareOptions("lot")).headline

    clear = headline(lots(a=UNIT_LIVES * 3, b=UNIT_LIVES))
    assert clear.startswith("Life differs by lot (log-rank p < 0.0001). Failures for b: 60,")
    assert "do not show" in headline(lots(a=UNIT_LIVES, b=UNIT_LIVES * 1.1))
    assert "different ages" in headline(lots(a=UNIT_LIVES * 0.8, b=UNIT_LIVES**0.2))
    # One early failure gives a chi-square of 30, and happens once in 31 times.
    assert "may differ" in headline(lots(a=UNIT_LIVES[30:], b=[0.1]))


def test_curves_of_groups_that_enter_late_begin_together():
    text = "entry,time,lot 0,1,a 0,6,a 0,8,a 0,9+,a 5,7,b 5,9,b 5,10+,b"
    layers = layout(text, CompareOptions("lot")).charts[0].spec()["layer"]
    a, b = (layer["data"]["values"] for layer in layers if layer["mark"]["type"] == "line")
    assert (a[0]["x"], b[0]["x"]) == (5, 5)
    assert a[1]["y"] == pytest.approx(2 / 3)


def test_a_regression_by_hand(on_file):
    document = parsed(on_file(LOTS, "regress", "--on", "lot", *EXPONENTIAL, "--json"))
    effects = document["effects"]
    assert effects.keys() == {"lot=b", "lot=c"}
    assert effects["lot=b"]["value"] == pytest.approx(5)
    # The likelihood falls by 3 ln(1 + 300/(60 x ratio)), set to -ln 0.05.
    assert effects["lot=c"]["lower"] == pytest.approx(5 / (20 ** (1 / 3) - 1))
    assert (effects["lot=c"]["value"], effects["lot=c"]["upper"]) == (None, None)
    test = document["attributes"]["lot"]
    chi2 = 2 * (5 * math.log(560 / 5) - 3 * math.log(20) - 2 * math.log(100))
    assert (test["reference"], test["chi2"], test["df"]) == ("A", pytest.approx(chi2), 2)
    assert notes(document).keys() == {"level-without-failures", "few-failures"}
    shown = " ".join(on_file(LOTS, "regress", "--on", "lot", *EXPONENTIAL).stdout.split())
    assert "lot c 0 – (at least 2.92)" in shown


def test_a_reference_without_failures_gives_upper_bounds(on_file):
    options = ("--on", "lot", "--reference", "Lot=C", *EXPONENTIAL, "--json")
    document = parsed(on_file(LOTS, "regress", *options))
    effect = document["effects"]["lot=A"]
    assert (effect["value"], effect["upper"]) == (None, pytest.approx((20 ** (1 / 3) - 1) / 5))
    assert "reference-without-failures" in notes(document)


def test_one_side_a_confidence_and_a_later_start(on_file):
    options = (
        "--one-sided",
        "lower",
        "--confidence",
        "0.9",
        "--bounds",
        "wald",
        "--from-age",
        "15",
    )
    document = parsed(on_file(LOTS, "regress", "--on", "lot", *EXPONENTIAL, *options, "--json"))
    effect = document["effects"]["lot=b"]  # 155/2 against 20/2, and an error of 1
    assert (effect["lower"], effect["upper"]) == (pytest.approx(7.75 / math.exp(1.281552)), None)
    assert {"one-sided", "from-age"} <= notes(document).keys()


def test_numbers_are_a_number_unless_given_a_reference(on_file):
    text = "time;size 10;1,5 30;1,5 70;3,5 90;3,5 500;"
    options = ("regress", "--on", "size", *EXPONENTIAL, "--json")
    document = parsed(on_file(text, *options))
    assert document["effects"]["size"]["value"] == pytest.approx(2)
    assert document["failures"] == 4
    assert "1 row is set aside" in notes(document)["missing-values"]
    coded = parsed(on_file(text, *options, "--reference", "size=3,5"))
    assert coded["effects"]["size=1,5"]["value"] == pytest.approx(1 / 4)


def test_a_doubtful_reading_of_a_column_is_told(on_file):
    options = ("regress", "--on", "x", *EXPONENTIAL, "--json")
    assert "read-as-number" in notes(parsed(on_file("time,x 1,1 2,2 4,3", *options)))
    assert "big" in notes(parsed(on_file("time,x 1,1 2,2 4,big", *options)))["read-as-codes"]
    thousands = "time;x 1;1,000 4;3,000"
    assert "--decimal" in on_file(thousands, *options).stderr
    document = parsed(on_file(thousands, *options, "--decimal", "comma"))
    assert document["effects"]["x"]["value"] == pytest.approx(2)


def test_a_regressions_headline_claims_only_what_it_supports():
    def headline(text, law="weibull"):
        return layout(text, RegressOptions(("lot",), distribution=law, bounds="wald")).headline

    # 0.5 x exp(±1.96 x sqrt(2/60)).
    assert headline(lots(a=UNIT_LIVES * 2, b=UNIT_LIVES), "exponential") == (
        "lot: against a, b multiplies life by 0.5 (0.35 to 0.715)."
    )
    assert headline(lots(a=UNIT_LIVES, b=UNIT_LIVES * 1.1)).startswith("The data do not show")
    assert "no one ratio" in headline(lots(a=UNIT_LIVES, b=3 * UNIT_LIVES**0.3))


@pytest.mark.parametrize("options", [CompareOptions("lot"), RegressOptions(("lot", "x"))])
def test_charts_render_with_a_code_as_text(options):
    text = "time,lot,x 5,<b>'a,1 8,<b>'a,3 12+,<b>'a,2 7,z,5 9,z,1 20,z,2 30+,none,4"
    (chart,) = layout(text, options).charts
    svg = vl_convert.vegalite_to_svg(chart.spec() | {"width": 500})
    assert "&lt;b&gt;'a" in svg
    assert "NaN" not in svg


@pytest.mark.parametrize(
    ("text", "call", "status", "words"),
    [
        (LOTS, "compare", 2, "--by"),
        (LOTS, "compare --by colour", 1, "Known: lot"),
        (LOTS, "compare --by lot --where lot=b", 1, "in one group (lot: b)"),
        (LOTS, "compare --by lot --from-age 60", 1, "no failure"),
        (LOTS, "compare --by lot --from-age 600", 1, "No life is left"),
        ("time,mode 1,A 2,B 3+,", "compare --by mode", 1, "not separate groups"),
        ("time,cause 1,A 2,B 3+,", "regress --on cause", 1, "not separate groups"),
        (LOTS, "regress", 2, "--on"),
        (LOTS, "regress --on lot --dist normal", 2, "these laws only"),
        (LOTS, "regress --on lot --confidence 95", 2, "between 0 and 1"),
        (LOTS, "regress --on lot --reference lot=q", 1, "Known: A, b, c"),
        (LOTS, "regress --on lot --reference lot=a --reference lot=b", 1, "two references"),
        (LOTS, "regress --on lot --reference lot=a --from-age 35", 1, "No life used has"),
        ("time,x,y 1,a,p 2,b,q", "regress --on x --reference y=p", 1, "not among"),
        ("time,x,y 1,a,p 2,b,q 3,a,p", "regress --on x --on y", 1, "x, y: These vary together"),
        ("time,x 1,7 2,7 3,", "regress --on x", 1, "1 row is set aside"),
        ("time,x 1, 2,", "regress --on x", 1, "2 rows are set aside"),
        ("time,x 1,0 2,0 3+,1", "regress --on x", 1, "x: The effect has no finite"),
        ("time,x 1,a 2,b", "regress --on x", 1, "no spread"),
        (lots(**{f"n{n}": [n + 1] for n in range(102)}), "regress --on lot", 1, "limit is 100"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_its_cause(on_file, text, call, status, words):
    result = on_file(text, *call.split())
    assert result.exit_code == status
    assert words in result.stderr


def test_an_item_that_moves_counts_at_each_site_for_its_time_there(plant, run):
    pumps = ("--class", "pump", "--until", "2021-12-31", "--unit", "days", "--json")
    for by in ("site", "position"):
        apart = parsed(run("estimate", *pumps, "--by", by))["groups"]
        compared = parsed(run("compare", *pumps, "--by", by, "--as-found"))["groups"]
        assert len(compared) > 1
        for code, group in compared.items():
            for key in ("failures", "suspensions", "exposure"):
                assert group[key] == apart[code][key]


@pytest.mark.parametrize("way", ["mode", "part", "severity"])
def test_ways_of_failing_are_not_groups(plant, run, way):
    for command in (("compare", "--by"), ("regress", "--on")):
        result = run(*command, way, "--class", "pump")
        assert (result.exit_code, "not separate groups" in result.stderr) == (1, True)


def test_a_ratio_wider_than_the_ages_watched_is_not_quoted():
    # Hazards of 0.5 and 0.1 over the root of age: a ratio of 25, seen only from 50 to 100.
    rows = ["entry,time,lot"]
    for lot, factor in (("a", 1.0), ("b", 0.2)):
        ages = (50**0.5 + np.tile(UNIT_LIVES, 20) / factor) ** 2
        rows += [f"50,{age:.4f},{lot}" if age < 100 else f"50,100+,{lot}" for age in ages]
    shown = layout(" ".join(rows), RegressOptions(("lot",)))
    assert shown.headline == "lot matters, but by how much is not clear."
    assert [note.warning for note in shown.notes if note.code == "extrapolated"] == [True, False]


def test_a_sheets_number_by_the_unit_or_as_codes(database, run):
    Path("class.toml").write_text(
        '[class.pipe]\nlabel = { en = "Pipe" }\n'
        '[class.pipe.attributes.bore]\nlabel = { en = "Bore" }\nkind = "number"\nunit = "mm"\n'
    )
    assert run("catalog", "load", "class.toml").exit_code == 0
    items = "A,pipe,100,2020-01-01\nB,pipe,300,2020-01-01\nC,pipe,,2020-01-01"
    Path("items.csv").write_text(f"equipment,class,bore,in_service\n{items}")
    assert run("import", "equipment", "items.csv").exit_code == 0
    failures = [f"{item},2020-0{month}-01,failure" for month, item in enumerate("AAAABC", 2)]
    save(database, "events", "\n".join(["equipment,date,kind", *failures]))
    call = ("regress", "--class", "pipe", "--until", "2020-12-31", "--on", "Bore", *EXPONENTIAL)
    document = parsed(run(*call, "--json"))
    assert document["effects"]["bore"]["value"] == pytest.approx(4 ** (1 / 200))
    assert "no value for Bore (failures: 1)" in notes(document)["missing-values"]
    assert "Bore +100 mm 5 2 (" in " ".join(run(*call).stdout.split())
    effect = parsed(run(*call, "--reference", "bore=100", "--json"))["effects"]["bore=300"]
    assert (effect["value"], effect["label"]) == (pytest.approx(4), "300 mm")

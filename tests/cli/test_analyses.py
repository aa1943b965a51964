import csv
import io
import math
from pathlib import Path

import pytest

from rexdb import stats
from rexdb.cli.estimate import CURVES
from rexdb.cli.fit import LAWS
from tests.cli.answers import parsed
from tests.support import EXAMPLES, save

PUMPS = ("--class", "pump", "--until", "2021-12-31", "--unit", "days")
CENSORED = EXAMPLES / "multiply-censored.csv"


def codes(document):
    return {note["code"] for note in document["notes"]}


def test_every_law_is_offered():
    assert LAWS == stats.DISTRIBUTIONS


def test_a_file_needs_no_database_and_makes_none(command):
    document = parsed(command("estimate", CENSORED, "--method", "product-limit", "--json"))
    assert [row["reliability"] for row in document["rows"][:2]] == pytest.approx([10 / 11, 80 / 99])
    assert list(Path().iterdir()) == []


def test_the_terminal_shows_a_table(command):
    shown = " ".join(command("estimate", CENSORED).stdout.split())
    assert "Half have failed by the age of 5,230." in shown
    assert "560 8 1 0.7875 (0.3809 to 0.9426)" in shown  # 9/10 x 7/8


def test_a_rate_is_failures_over_exposure_in_each_group(plant, run):
    options = ("--until", "2020-12-31", "--dist", "exponential", "--by", "site", "--json")
    document = parsed(run("fit", "--class", "pump", "--unit", "days", *options))
    north, south = document["groups"]["North"], document["groups"]["South"]
    # P1 and P2 all of 2020, and P3 for 150 days.
    assert north["fits"][0]["parameters"]["rate"]["value"] == pytest.approx(3 / (2 * 366 + 150))
    assert (south["fits"], south["refused"][0]["code"]) == ([], "no-failure")
    assert south["exposure"] == 2 * 366 + 166
    assert (document["repairs"], document["unit"]) == ("recorded", "days")


def test_figures_come_in_the_order_asked(on_file):
    asked = ("--at", "300", "--at", "100", "--b-life", "50", "--b-life", "1")
    document = parsed(on_file("time 50 150 200+", "fit", "--dist", "exponential", *asked, "--json"))
    [fit] = document["fits"]
    assert fit["mean"]["value"] == pytest.approx(200)
    assert [r["value"] for r in fit["reliability"]] == pytest.approx(
        [math.exp(-1.5), math.exp(-0.5)]
    )
    assert [b["value"] for b in fit["b_lives"]] == pytest.approx(
        [200 * math.log(2), -200 * math.log(0.99)]
    )
    assert [r["extrapolated"] for r in fit["reliability"]] == [True, False]


@pytest.mark.parametrize("options", [(), ("--by", "fluid"), ("--by", "mode"), ("--mode", "ELP")])
def test_exported_lives_give_the_same_answer(plant, run, options):
    Path("lives.csv").write_text(run("lives", *PUMPS).stdout, encoding="utf-8")
    asked = ("--dist", "weibull", "--json", *options)
    direct, exported = parsed(run("fit", *PUMPS, *asked)), parsed(run("fit", "lives.csv", *asked))
    assert codes(direct) == codes(exported)
    assert set(direct.get("groups", ())) == set(exported.get("groups", ()))
    likelihood = direct["fits"][0]["log_likelihood"]
    assert exported["fits"][0]["log_likelihood"] == pytest.approx(likelihood)


def test_a_formula_in_an_id_stays_text_in_the_lives(database, run):
    save(database, "equipment", "equipment,class,in_service\n=2+2,pump,2021-12-22")
    [row] = csv.DictReader(io.StringIO(run("lives", *PUMPS).stdout))
    assert (row["equipment"], row["time"]) == ("'=2+2", "10")


def test_markup_and_escapes_stay_text_in_the_terminal(on_file):
    shown = on_file("time,lot 5,[bold]a\x1b[2J 7,b 9,b", "estimate", "--by", "lot").stdout
    assert "[bold]a" in shown
    assert "\x1b" not in shown


def test_what_is_set_aside_is_said(on_file):
    text = "equipment,entry,time,status,age_known A,0,5,F, A,5,5,F, A,5,8,F, B,0,9,F,no C,0,9,S,"
    document = parsed(on_file(text, "estimate", "--json"))
    assert (document["failures"], document["suspensions"], document["exposure"]) == (2, 1, 17)
    assert codes(document) == {"zero-length", "unknown-age", "repeat-failures", "few-failures"}


def test_a_failure_after_a_renewal_is_no_repeat(on_file):
    document = parsed(on_file("equipment,time,status A,8,F A,5,F B,9,S", "estimate", "--json"))
    assert codes(document) == {"few-failures"}


def test_ages_since_new_are_not_calmly_taken_for_lives(on_file):
    document = parsed(on_file("equipment,time,status A,5,F A,8,F A,9,S B,9,S", "fit", "--json"))
    assert "repeat-failures" in codes(document)


def test_an_early_failure_among_few_is_flagged_and_can_be_passed(on_file):
    text = "entry,time,status,count 0,1,F,1 0,30,S,1 10,20,F,10 10,30,S,90"
    sunk = parsed(on_file(text, "estimate", "--json"))
    assert codes(sunk) == {"extrapolated", "small-risk-set"}
    later = parsed(on_file(text, "estimate", "--from-age", "10", "--json"))
    assert [row["reliability"] for row in later["rows"]] == pytest.approx([91 / 101])


def test_where_picks_rows_and_mode_turns_others_into_suspensions(on_file):
    text = "time,status,mode,size 1,F,wear,10 2,F,shock,20 3,F,WEAR,30 4,S,,40"

    def counts(*options):
        document = parsed(on_file(text, "estimate", "--json", *options))
        return document["failures"], document["suspensions"]

    assert counts("--where", "size=20..") == (2, 1)
    assert counts("--where", "SIZE=10,40") == (1, 1)
    assert counts("--mode", "wear") == (2, 2)


def test_no_failure_gets_an_explanation(plant, run):
    quiet = (*PUMPS, "--where", "fluid=D")
    assert "No failure was seen in 731 days" in run("estimate", *quiet).stdout
    refused = run("fit", *quiet)
    assert (refused.exit_code, "--shape" in refused.stderr) == (1, True)
    [fit] = parsed(run("fit", *quiet, "--shape", "1", "--json"))["fits"]
    lower = pytest.approx(731 / -math.log(0.05))
    assert fit["parameters"]["scale"] == {"value": None, "lower": lower, "upper": None}


@pytest.mark.parametrize("method", CURVES)
def test_an_empty_population_gets_an_explanation(run, method):
    assert (
        "No equipment matches"
        in run("estimate", *PUMPS, "--method", method, "--by", "fluid").stdout
    )
    assert parsed(run("estimate", *PUMPS, "--method", method, "--json"))["rows"] == []
    assert "No equipment matches" in run("fit", *PUMPS).stderr


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (("fit",), "--class"),
        (("fit", CENSORED, "--class", "pump"), "cannot go with a file"),
        (("fit", "--class", "pump", "--map", "time=x"), "need a file"),
        (("fit", "--class", "pump", "--until", "31/12/2021"), "2021-12-31"),
        (("fit", "--class", "pump", "--part", "seal", "--part", "shaft"), "once"),
        (("fit", CENSORED, "--confidence", "95"), "0.95"),
        (("fit", CENSORED, "--confidence", "nan"), "0.95"),
        (("fit", CENSORED, "--b-life", "100"), "--b-life"),
        (("fit", CENSORED, "--at", "-1"), "--at"),
        (("fit", CENSORED, "--dist", "normal", "--shape", "2"), "Weibull"),
        (("estimate", CENSORED, "--edges", "0,5"), "life-table"),
        (("estimate", CENSORED, "--method", "life-table", "--edges", "5,0"), "greater"),
    ],
)
def test_a_wrong_call_exits_2(command, arguments, says):
    result = command(*arguments)
    assert result.exit_code == 2
    assert says in result.stderr

"""Systems of typed blocks, from the file to the answer. The figures are worked by hand."""

import json
import re
from math import exp, gamma, log
from pathlib import Path

import openpyxl
import pytest

from rexdb.errors import Refusal
from rexdb.reports.systems import as_json, compare, compare_json, lay_out
from rexdb.reports.systems.wording import chance
from rexdb.studies.systems import SystemOptions, parse_definition

ROOT = Path(__file__).parents[2]
STATION = ROOT / "seed/examples/systems/station.toml"


def system(*blocks, group='series = ["a", "b"]', head=""):
    lines = [f"blocks.{name} = {{ {block} }}" for name, block in zip("abc", blocks, strict=False)]
    return "\n".join([head, 'top = "all"', *lines, f"groups.all = {{ {group} }}"])


def result(text, *at):
    return SystemOptions(at).run(parse_definition(text))


def answer(text, *at):
    return as_json(result(text, *at))


def codes(found):
    return {note["code"] for note in found["notes"]}


def test_the_station_by_hand_and_with_no_database(command, tmp_path):
    found = json.loads(command("system", STATION, "--json").stdout)
    old, new = exp((4 / 9) ** 2 - (6 / 9) ** 2), exp(-((2 / 9) ** 2))
    pumps = new**2 + 2 * old * new * (1 - new)
    power = exp(-0.4) + 0.98 * 2 * (exp(-0.2) - exp(-0.4))
    assert found["reliability"][0]["value"] == pytest.approx(pumps * power * exp(-0.02), 1e-5)
    assert found["importance"]["mains"]["improvement"] == pytest.approx(
        pumps * (1 - power) * exp(-0.02), 1e-3
    )
    assert found["improve_first"] == ["mains"]
    assert (found["cut_sets"][0], found["cut_sets_total"]) == (["valve"], 5)
    assert found["availability"]["is_lower_bound"]
    assert not list(tmp_path.iterdir())


def test_the_manual_shows_the_example_and_its_answer(command):
    manual = (ROOT / "docs/systems.md").read_text()
    assert STATION.read_text() in manual
    shown = re.search(r"\$ rexdb system \S+station.toml\n(.*?)```", manual, re.S)[1]
    assert " ".join(shown.split()) in " ".join(command("system", STATION).stdout.split())
    for text in re.findall(r"```toml\n(.*?)```", manual, re.S):
        assert parse_definition(text).structure().unused == ()


@pytest.mark.parametrize(
    ("head", "a", "b", "hazard"),
    [
        ('unit = "days"', 'rate = 0.001, unit = "hours"', "rate = 0.01", 0.024 + 0.01),
        ('unit = "years"', 'rate = 1e-4, unit = "days"', "rate = 0.01", 0.036525 + 0.01),
        ('unit = "days"', 'rate = 0.001, clock = "hours", duty = 0.25', "rate = 0.01", 0.016),
        ('clock = "hours"', 'rate = 0.24, unit = "days", duty = 0.5', "rate = 0.01", 0.03),
        ("", 'rate = 0.24, unit = "days"', 'rate = 0.1, clock = "hours", duty = 0.5', 0.06),
        ("", 'rate = 0.1, clock = "Cycles"', 'rate = 0.2, clock = "cycles"', 0.3),
    ],
)
def test_clocks_convert(head, a, b, hazard):
    assert answer(system(a, b, head=head), 1)["reliability"][0]["value"] == pytest.approx(
        exp(-hazard)
    )


@pytest.mark.parametrize(
    ("head", "a", "b", "says"),
    [
        ("", 'clock = "hours"', 'unit = "days"', "running hours: a. Give each a duty"),
        ("", 'clock = "starts"', 'unit = "days"', "“a” counts in starts and “b”"),
        ("", 'unit = "days"', "age = 0", "blocks b name no clock"),
        ("", 'clock = "hours"', "age = 0", "blocks b name no clock"),
        ('unit = "days"', 'clock = "starts", duty = 1', "age = 0", "a. Nothing converts"),
        ('clock = "hours"', 'unit = "days", duty = 0', "age = 0", "a duty above 0"),
    ],
)
def test_clocks_never_mix_silently(head, a, b, says):
    with pytest.raises(Refusal, match=says):
        answer(system(f"rate = 1, {a}", f"rate = 1, {b}", head=head))


def test_availability_converts_to_hours():
    a = 'distribution = "weibull", shape = 2, scale = 10, repair_hours = 12'
    b = 'rate = 0.01, clock = "hours", duty = 0.5, repair_hours = 50'
    found = answer(system(a, b, head='unit = "days"'))
    mean = 240 * gamma(1.5)
    assert found["availability"]["value"] == pytest.approx(mean / (mean + 12) * 200 / 250)
    lacking = answer(system(a, "rate = 1"))
    assert lacking["availability"] is None
    assert any(note["text"].endswith("(repair_hours): b.") for note in lacking["notes"])


def test_a_time_is_chosen_and_stated():
    found = answer(system("rate = 1e-4", "rate = 2e-4"))  # B10 is 351
    assert found["reliability"][0]["time"] == 200
    assert found["b_lives"][0]["value"] == pytest.approx(-log(0.9) / 3e-4)
    assert found["hazard"][0]["value"] == pytest.approx(3e-4)
    assert "time-chosen" in codes(found)


@pytest.mark.parametrize(
    ("blocks", "group", "code"),
    [
        (["rate = 1"] * 3, 'series = ["a", "b"]', "unused"),
        (["rate = 1"] * 2, 'k = 2, of = ["a", "a", "b"]', "counted-twice"),
        (["rate = 1"] * 2, 'links = [["in", "a"], ["a", "out"], ["a", "b"]]', "dead-end"),
        (["rate = 1", "reliability = 0.5"], 'series = ["a", "b"]', "fixed-blocks"),
        (["rate = 1", "reliability = 0.5"], 'parallel = ["a", "b"]', "no-mttf"),
        (["rate = 1", 'rate = 1, unit = "hours"'], 'series = ["a", "b"]', "clock-assumed"),
        (['rate = 1, unit = "days", duty = 0.5'], 'series = ["a"]', "duty-ignored"),
    ],
)
def test_notes(blocks, group, code):
    assert code in codes(answer(system(*blocks, group=group)))
    assert code not in codes(answer(system("rate = 1", "rate = 1")))


@pytest.mark.parametrize(
    ("share", "words"),
    [(0.504, "50.4%"), (0.99999, "99.999%"), (0.9999962, "99.99962%"), (1, "> 99.99999999%")],
)
def test_no_chance_is_shown_as_certain(share, words):
    assert chance(share) == words


def test_equal_blocks_tie_for_first():
    layout = lay_out(result(system("reliability = 0.9", "reliability = 0.9")))
    assert "81%. Improve one of a, b first" in layout.headline
    assert layout.headline.endswith("90%.")


def test_a_comparison_is_at_one_time_and_on_one_clock():
    one = result(system("rate = 1e-3", group='series = ["a"]'))
    two = result(system("rate = 1e-3", "rate = 1e-3", group='parallel = ["a", "b"]'))
    assert one.times != two.times
    found = compare_json(one, two)
    assert found["after"]["reliability"][0]["time"] == 100
    assert found["gain"][0]["value"] == pytest.approx(exp(-0.1) * (1 - exp(-0.1)))
    assert "raises the reliability from 90.5% to 99.09%" in compare(one, two).headline
    with pytest.raises(Refusal, match="same clock"):
        compare(one, result(system("rate = 1", "rate = 1", head='unit = "days"')))


def test_a_report_compares_two_files(command, tmp_path):
    spare = tmp_path / "spare.toml"
    spare.write_text(STATION.read_text().replace("k = 2", "k = 1").replace("Check valve", "=1+1"))
    assert command("system", STATION, "--compare", spare, "-o", "r.xlsx").exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1 (valve)"} == {"s"}


@pytest.mark.parametrize(
    "words", [[], [STATION, "--saved", "x"], [STATION, "--at", "nan"], [STATION, "--seed", "-1"]]
)
def test_a_wrong_call(command, words):
    assert command("system", *words).exit_code == 2


def test_a_standby_of_nearly_certain_lives_is_refused():
    sharp = 'distribution = "normal", mean = 1000, sd = 0.5'
    with pytest.raises(Refusal, match="too nearly certain"):
        answer(system(sharp, sharp, "rate = 1", group='standby = ["a", "b", "c"]'), 2001)


def test_a_nearly_certain_spare_behind_a_random_life_gets_a_warning():
    sharp = 'distribution = "normal", mean = 1000, sd = 0.5'
    found = answer(system("rate = 1e-4", sharp, group='standby = ["a", "b"]'), 3000)
    assert "inexact" in codes(found)
    assert found["reliability"][0]["value"] == pytest.approx(exp(-0.2), abs=1e-3)


def test_cut_sets_that_are_too_much_work_leave_the_rest(monkeypatch):
    monkeypatch.setattr("rexdb.stats.systems.cut_sets._STEPS", 1)
    found = answer(system("reliability = 0.9", "reliability = 0.8"))
    assert ("no-cut-sets" in codes(found), found["cut_sets"]) == (True, None)
    assert found["reliability"][0]["value"] == pytest.approx(0.72)


def test_availability_with_a_cold_spare_is_a_floor():
    # Each is down one hour in ten.
    block = "rate = 0.01, repair_hours = 11.1111111"
    shown = dict(lay_out(result(system(block, block, group='standby = ["a", "b"]'), 10)).figures)
    assert shown["Availability"] == "at least 99%"

"""Blocks that follow the six pumps of seed/examples/plant. The figures are worked by hand."""

import json
from datetime import UTC, date, datetime
from math import exp
from pathlib import Path

import pytest
from scipy.stats import gamma

from rexdb.errors import Refusal
from rexdb.records import instants
from rexdb.records.models import SavedStudy
from rexdb.records.operations import save_one
from rexdb.records.operations.systems import add_system
from rexdb.reports.systems import as_json, compare_json
from rexdb.studies.systems import SystemOptions, read_definition
from rexdb.studies.systems.saved_study import READ_BY
from rexdb.web.studies.questions import QUESTIONS
from tests.cli.answers import notes
from tests.support import TESTER, save

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

# Four failures in 2,143 days, whose repairs took 49.75 hours.
SEA = {"class": "pump", "where": {"fluid": "G"}, "until": "2021-12-31"}
HOURS = 2143 * 24
STEADY = {"distribution": "exponential", "population": SEA}
INTAKE = Path(__file__).parents[2] / "seed/examples/systems/intake.toml"


def series(**blocks):
    groups = {"all": {"series": list(blocks)}}
    return {"top": "all", "unit": "hours", "mission": 1000, "blocks": blocks, "groups": groups}


def result(plant, mapping, **options):
    with plant.reading() as session:
        return SystemOptions(**options).run(read_definition(mapping), session)


def answer(plant, **blocks):
    return as_json(result(plant, series(**blocks)))


def keep_study(plant, name, arguments, voided=False):
    with plant.writing(TESTER) as journal:
        values = {"name": name, "remark": None, "arguments": arguments, "voided": voided}
        journal.create(SavedStudy, values)


def test_a_population_fits_as_the_command_does(plant, run):
    words = ["--class", "pump", "--where", "fluid=G", "--until", "2021-12-31", "--at", "1000"]
    printed = json.loads(run("fit", *words, "--dist", "weibull", "--json").stdout)
    fit, found = printed["fits"][0], answer(plant, a={"population": SEA})
    assert found["blocks"]["a"]["parameters"] == fit["parameters"]
    assert found["reliability"][0]["value"] == pytest.approx(fit["reliability"][0]["value"])
    assert notes(found)["few-failures"].startswith("a: With only 4 failures")


def test_the_same_lives_share_one_draw_however_they_are_reached(plant):
    keep_study(plant, "Sea", "class=pump&where.fluid=G&until=2021-12-31&dist=exponential")
    one = answer(plant, a=STEADY)["reliability"][0]
    assert one["value"] == pytest.approx(exp(-4000 / HOURS))
    assert one["lower"] == pytest.approx(exp(-1000 * gamma.ppf(0.975, 4) / HOURS), 0.01)
    found = answer(plant, z=STEADY | {"position": "N-1"}, s={"study": "sea"}, a=STEADY)
    for end in ("value", "lower", "upper"):
        assert found["reliability"][0][end] == pytest.approx(one[end] ** 3)
    assert "today's records" in notes(found)["study-rerun"]


def test_bounds_depend_on_the_seed_and_not_on_the_order(plant):
    other = STEADY | {"population": SEA | {"site": "North"}}
    first, second = answer(plant, a=STEADY, b=other), answer(plant, z=other, y=STEADY)
    assert first["reliability"][0] == pytest.approx(second["reliability"][0])
    assert "overlapping-fits" in notes(first)
    reseeded = result(plant, series(a=STEADY, b=other), seed=1).prediction.reliability[0]
    assert reseeded.lower != first["reliability"][0]["lower"]


def test_a_what_if_pairs_its_draws(plant):
    before = result(plant, series(a=STEADY, b={"reliability": 0.99}))
    found = compare_json(before, result(plant, series(a=STEADY)))
    was, now = (found[side]["reliability"][0] for side in ("before", "after"))
    assert was["upper"] > now["lower"]
    assert found["gain"][0]["lower"] == pytest.approx(0.01 * now["lower"])
    typed = result(plant, series(a={"rate": 5 / HOURS}))
    assert "cannot tell" in compare_json(typed, before)["headline"]


@pytest.mark.parametrize(
    ("position", "choices", "since", "per_day", "duty"),
    [
        ("N-1", {}, (2020, 10, 27), 24, None),  # overhauled
        ("N-1", {"repairs": "minimal", "unit": "days"}, (2020, 1, 1), 1, None),
        ("N-2", {}, (2019, 1, 1), 24, None),  # from before the records
        ("N-2", {"part": "seal"}, (2020, 7, 19), 24, None),
        ("N-2", {"clock": "hours"}, (2019, 1, 1), 12, 0.5),
    ],
)
def test_a_position_has_its_item_s_age_today(plant, position, choices, since, per_day, duty):
    block = STEADY | {"position": position, "population": SEA | choices}
    with instants.standing_still():
        found = answer(plant, a=block)["blocks"]["a"]
        days = (instants.now() - datetime(*since, tzinfo=UTC)).total_seconds() / 86_400
    assert (found["age"], found["duty"]) == (pytest.approx(days * per_day), duty)


def test_an_old_item_is_conditioned_on_its_age_and_marked(plant):
    found = answer(plant, a={"position": "n-2", "site": "north", "population": SEA})
    block = found["blocks"]["a"]
    shape, scale = (block["parameters"][name]["value"] for name in ("shape", "scale"))
    gained = ((block["age"] + 1000) / scale) ** shape - (block["age"] / scale) ** shape
    assert found["reliability"][0]["value"] == pytest.approx(exp(-gained))
    assert found["reliability"][0]["extrapolated"]
    assert block["source"]["equipment"] == "P2"
    assert "hardly cover" in found["headline"]


def test_an_age_is_in_its_population_s_unit(plant):
    days = {"population": SEA | {"unit": "days"}, "age": 100}
    found = answer(plant, a={"population": SEA, "age": 2400}, b=days)["blocks"]
    assert found["a"]["reliability"] == pytest.approx(found["b"]["reliability"])


def test_an_age_that_names_no_unit_is_in_the_system_s(plant):
    hours = answer(plant, a={"population": SEA, "age": 2400})["reliability"][0]["value"]
    in_days = series(a={"population": SEA, "age": 100}) | {"unit": "days", "mission": 1000 / 24}
    assert result(plant, in_days).prediction.reliability[0].value == pytest.approx(hours)


def test_a_study_keeps_its_fitting_choices_and_its_unit(plant):
    keep_study(plant, "Known", "class=pump&where.fluid=G&until=2021-12-31&shape=1,0")
    found = answer(plant, a={"study": 1, "age": 2})
    scale = found["blocks"]["a"]["parameters"]["scale"]["value"]
    assert scale == pytest.approx(2143 / 4 / 365.25)
    assert notes(found)["age-clock"].endswith("2 years.")


def test_a_study_follows_only_the_choices_that_its_question_read(plant):
    keep_study(plant, "Rates", "class=pump&question=rates&shape=x&repairs=renew&until=2021-12-31")
    block = answer(plant, a={"study": 1})["blocks"]["a"]
    assert (block["source"]["repairs"], block["source"]["failures"]) == ("renew", 5)
    for code, question in QUESTIONS.items():
        read = {"dist" if name == "law" else name for name in question.folded}
        assert READ_BY[code] == read & READ_BY["life"]


def test_an_unknown_age_matters_unless_the_rate_is_constant(plant):
    save(plant, "equipment", "equipment,class,age_known\nP9,pump,no")
    save(plant, "installations", "equipment,position,start\nP9,N-3,2022-06-01")
    with pytest.raises(Refusal, match="Block “a”: The records do not tell the age of P9"):
        answer(plant, a={"position": "N-3"})
    found = answer(plant, a=STEADY | {"position": "N-3"})
    assert {"unknown-age", "outside-population"} <= set(notes(found))


def test_availability_follows_the_recorded_failures_whatever_the_law(plant):
    found = answer(plant, a={"population": SEA | {"unit": "years"}})["availability"]
    assert found["value"] == pytest.approx(HOURS / (HOURS + 49.75))
    assert found["lower"] < found["value"] < found["upper"]
    typed = answer(plant, a=STEADY | {"repair_hours": 100})["unavailability"]
    assert typed["value"] == pytest.approx(400 / (HOURS + 400))
    most = 100 * gamma.ppf(0.975, 5)
    assert typed["upper"] == pytest.approx(most / (HOURS + most), 0.1)


def test_what_the_records_cannot_give_is_refused_by_name(plant):
    keep_study(plant, "Old", "class=pump", voided=True)
    for block, says in [
        ({"position": "N-3"}, "is empty"),
        ({"position": "N-1", "site": "South"}, "no position"),
        ({"position": "N-1", "population": {"class": "motor"}}, "of the class"),
        ({"population": {"class": "pomp"}}, "pomp"),
        (STEADY | {"population": SEA | {"where": {"fluid": "D"}}}, "fitted. It holds no failure"),
        ({"population": {"class": "motor"}}, "cannot be fitted"),
        ({"study": 7}, "No saved study"),
        ({"study": 1}, "voided"),
    ]:
        with pytest.raises(Refusal, match=f"^Block “a”: .*{says}"):
            answer(plant, a=block)


def test_a_saved_system_and_the_example(plant, run):
    with plant.writing(TESTER) as journal:
        add_system(journal, "Intake", series(a=STEADY))
    found = json.loads(run("system", "--saved", "intake", "--json").stdout)
    assert found["reliability"][0]["value"] == pytest.approx(exp(-4000 / HOURS))
    assert "No saved system" in run("system", "--saved", "x").output
    found = json.loads(run("system", INTAKE, "--json").stdout)
    # Five failures in 3,605 days, of which one is known only to a month.
    assert found["unreliability"][0]["value"] == pytest.approx((1 - exp(-90 * 5 / 3605)) ** 2, 0.01)


def spared(count):
    spares = {f"s{n}": STEADY for n in range(count)}
    system = series(a={"reliability": 0.9}, **spares)
    system["groups"] = {"cold": {"standby": list(spares)}, "all": {"series": ["a", "cold"]}}
    return system | {"mission": 10}


def test_a_spare_that_is_all_but_never_needed_changes_nothing(plant):
    found = compare_json(result(plant, spared(2)), result(plant, spared(3)))
    assert found["headline"].startswith("The change leaves the reliability at 90%.")


def test_a_confidence_beyond_the_draws_is_flagged(plant):
    # 2,000 draws leave one beyond each bound at 99.9%, and 50 at 95%.
    assert "few-draws" in notes(as_json(result(plant, series(a=STEADY), confidence=0.999)))
    assert "few-draws" not in notes(answer(plant, a=STEADY))


def test_a_position_in_standby_says_at_what_duty_it_would_run(plant):
    spare = {
        "position": "S-2",
        "distribution": "exponential",
        "population": SEA | {"clock": "hours"},
    }
    system = series(a={"rate": 1e-4}, b=spare) | {"groups": {"all": {"standby": ["a", "b"]}}}
    assert "duty (1%)" in notes(as_json(result(plant, system)))["standby-duty"]


def test_a_position_at_a_site_whose_records_have_stopped(plant):
    block = {"position": "S-2", **STEADY}
    assert "records-closed" not in notes(answer(plant, a=block))
    with plant.writing(TESTER) as journal:
        save_one(
            journal, "sites", {"site": "South", "records_until": date(2022, 6, 30)}, update=True
        )
    assert "2022-07-01" in notes(answer(plant, a=block))["records-closed"]

"""POST /system."""

import json
from pathlib import Path

import pytest

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

INTAKE = Path(__file__).parents[3] / "seed/examples/systems/intake.toml"
ONE = {"top": "a", "blocks": {"a": {"reliability": 0.9}}}


def test_a_viewer_gets_the_command_s_json(connect, plant, run):
    api = connect("viewer", read_only=True)
    answer = api.post("/system", {"data": INTAKE.read_text(), "at": 30, "seed": 2}, 200)
    printed = json.loads(run("system", INTAKE, "--at", "30", "--seed", "2", "--json").stdout)
    assert list(answer) == list(printed)
    assert answer["reliability"][0] == pytest.approx(printed["reliability"][0])
    better = {"top": "a", "blocks": {"a": {"reliability": 0.95}}}
    gain = api.post("/system", {"data": ONE, "compare": better}, 200)["gain"]
    assert gain[0]["value"] == pytest.approx(0.05)


def test_a_fault_blames_its_argument(api):
    many = {f"b{n}": {"population": {"class": "pump", "part": f"p{n}"}} for n in range(21)}
    large = {"top": "all", "blocks": many, "groups": {"all": {"series": list(many)}}}
    for body, field, says in [
        ({}, "data", "Send a system"),
        ({"saved": "x"}, "saved", "No saved system"),
        ({"data": ONE, "compare": "top ="}, "compare", "TOML"),
        ({"data": ONE, "at": list(range(51))}, "at", "at most 50"),
        ({"data": {"top": "a", "blocks": {"a": {"position": "X"}}}}, "data", "Block “a”"),
        ({"data": large}, "data", "20 different fits"),
    ]:
        answer = api.post("/system", body, 422)
        assert answer["field"] == field
        assert says in answer["message"]

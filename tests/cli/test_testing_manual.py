"""docs/testing.md: each example is run, and prints what the page quotes."""

import json
import re
from pathlib import Path

import pytest

from rexdb.reports.testing import CODES, method_named
from rexdb.studies.testing.options import options_of
from tests.support import EXAMPLES

MANUAL = (Path(__file__).parents[2] / "docs" / "testing.md").read_text("utf-8")
_INTRODUCTION, SHARED, *SECTIONS = MANUAL.split("\n## ")


@pytest.mark.parametrize("code", CODES)
def test_the_manual_s_section_is_true(code, command, monkeypatch):
    monkeypatch.chdir(EXAMPLES / "testing")
    [section] = [each for each in SECTIONS if f"$ rexdb test {code} " in each]
    [(call, quoted)] = re.findall(r"```console\n\$ rexdb (.*?)\n(.+?)```", section, re.S)
    assert " ".join(quoted.split()) in " ".join(command(*call.split()).stdout.split())
    [keys] = re.findall(r"\nJSON: (.*?)(?:\n\n|\Z)", section, re.S)
    answer = json.loads(command(*call.split(), "--json").stdout)
    assert set(re.findall(r"`(\w+)`", keys)) <= answer.keys()
    assert [note["code"] for note in answer["notes"] if f"`{note['code']}`" not in section] == []
    if code == "sequential":  # which refers to it
        section += next(each for each in SECTIONS if each.startswith("Acceptance"))
    flags = {option.flag.replace("_", "-") for option in options_of(method_named(code).options)}
    assert flags <= set(re.findall(r"--([a-z-]+)", section + SHARED))

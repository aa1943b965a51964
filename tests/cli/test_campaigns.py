import json

import pytest

from tests.campaigns.stored import LIVES, add, store
from tests.reading_reports import text_of


def test_campaigns_are_listed_and_concluded(plant, run, tmp_path):
    assert "No campaign is recorded yet" in run("campaign", "list").output
    store(plant, "life", LIVES)
    add(plant, "test-units", "unit F")
    [listed] = json.loads(run("campaign", "list", "--json").stdout)
    assert (listed["campaign"], listed["units"], listed["entries"]) == ("T", 6, 5)
    assert "Life test" in run("campaign", "list").output
    assert "1 unit has no result yet" in run("campaign", "show", "t").output
    asked = ("campaign", "show", "1", "--running", "400", "--clock", "calendar", "--part", "seal")
    found = json.loads(run(*asked, "--json").stdout)
    assert found["result"]["mttf"]["value"] == pytest.approx(1800 / 3)
    assert found["field"]["age"] == 420  # 600 ln 2, to two digits
    assert "Beside the field" in run(*asked).output
    run(*asked, "--output", "t.html")
    assert "Units on test" in (tmp_path / "t.html").read_text("utf-8")


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_report_is_written_and_a_wrong_request_is_named(database, run, tmp_path):
    store(database, "life", LIVES, objective="#panic() *bold* [red]x[/red]")
    assert "[red]x[/red]" in run("campaign", "show", "T").output
    assert run("campaign", "show", "T", "--output", "t.pdf").exit_code == 0
    text = text_of((tmp_path / "t.pdf").read_bytes(), "pdf")
    assert "#panic() *bold*" in text
    assert "466.7" in text
    assert "Units on test" not in text  # it would only repeat the results
    for words, *asked in (
        ("There is no campaign “X”", "X"),
        ("Add --clock", "T", "--part", "seal"),
        ("--running", "T", "--running", "-1"),
        ("furlongs", "T", "--clock", "furlongs"),
    ):
        done = run("campaign", "show", *asked)
        assert done.exit_code != 0
        assert words in done.output

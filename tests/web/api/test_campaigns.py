import pytest

from tests.campaigns.stored import LIVES, WALD, store
from tests.records.bench import load_bench


def test_a_campaign_is_made_filled_filtered_and_corrected(api, plant):
    load_bench(plant)
    sent = {"campaign": "Lot 7", "class": "pump", "kind": "static", "settings": {"at": [1.5]}}
    made = api.post("/campaigns", sent)
    assert made["settings"] == {"at": [1.5]}
    assert api.post("/campaigns", sent | {"kind": "life"}, 409)["record"] == made
    assert api.post("/campaigns", sent | {"settings": "{}"}, 422)["field"] == "settings"

    trial = {"campaign": "lot 7", "unit": "B", "outcome": "pass"}
    assert [api.post("/test-results", trial)["order"] for _again in range(2)] == [1, 2]
    second = api.post("/test-results", trial | {"order": 2}, 200)
    clash = api.post("/test-results", trial | {"stress": 5}, 409)
    assert (clash["field"], clash["record"]["stress"]) == ("stress", None)
    api.patch(f"/test-results/{second['id']}", {"version": 1, "outcome": "failure"})
    assert api.column("/test-results", "outcome", campaign="Lot 7") == ["pass", "failure"]
    assert api.column("/test-results", "order", campaign="SEQ", unit="b") == [1, 3, 4]
    assert api.column("/test-units", "campaign", unit="B") == ["SEQ", "Lot 7"]
    assert api.get("/halt-steps", 422, campaign="Lot 8")["field"] == "campaign"

    assert api.column("/campaigns", "campaign", state="closed") == ["OLD"]
    assert api.column("/campaigns", "campaign", kind="halt", **{"class": "valve"}) == ["HALT"]
    api.post(f"/campaigns/{made['id']}/void", status=200)
    assert api.get("/test-results", state="voided")["total"] == 2
    found = api.column("/measurements", "value", indicator="vibration", since="2021-04-01")
    assert found == [3.125]


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_conclusion_follows_what_a_program_sends(api, plant):
    store(plant, "life", LIVES)
    api.post("/test-units", {"campaign": "T", "unit": "F"})
    found = api.get("/campaigns/1/conclusion")
    assert (found["result"], found["waiting"]) == (None, ["F"])
    found = api.get("/campaigns/1/conclusion", running="400")
    assert found["result"]["mttf"]["value"] == pytest.approx(1800 / 3)
    for wrong in ("soon", "nan", "-1"):
        assert api.get("/campaigns/1/conclusion", 422, running=wrong)["field"] == "running"
    api.get("/campaigns/2/conclusion", 404)

    api.post(
        "/campaigns", {"campaign": "S", "class": "pump", "kind": "sequential", "settings": WALD}
    )
    for _again in range(3):
        api.post("/test-results", {"campaign": "S", "unit": "A", "outcome": "failure"})
    after = [each["decision"] for each in api.get("/campaigns/2/conclusion")["decisions"]]
    assert after == ["continue", "continue", "reject"]

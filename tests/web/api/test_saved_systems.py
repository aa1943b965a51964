import pytest

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])
PAIR = {
    "top": "both",
    "blocks": {"a": {"rate": 0.01}, "b": {"rate": 0.01}},
    "groups": {"both": {"parallel": ["a", "b"]}},
}


def test_a_system_is_created_predicted_corrected_and_voided(api):
    body = {"name": "Pair", "definition": PAIR}
    assert api.post("/systems", body) == api.post("/systems", body, 200) == api.get("/systems/1")
    assert api.post("/systems", body | {"definition": {}}, 409)["record"]["definition"] == PAIR
    refused = api.post("/systems", {"name": "x", "definition": {"blocks": {"a": {"rate": 0}}}}, 422)
    assert "Block “a”" in refused["errors"]["definition"][0]
    figures = api.get("/systems/1/prediction", at=100)
    assert figures["reliability"][0]["value"] == pytest.approx(0.600424, abs=1e-6)  # 2/e - 1/e²

    unfinished = {"version": 1, "definition": PAIR | {"top": "all"}}
    assert api.patch("/systems/1", unfinished)["version"] == 2
    api.patch("/systems/1", unfinished, 409)
    assert "“all”" in api.get("/systems/1/prediction", 422)["message"]
    changed = {"label": "The whole system", "before": "both", "after": "all"}
    assert api.column("/systems/1/history", "differences")[1] == [changed]

    api.post("/systems/1/void", status=200)
    assert api.column("/systems", "name") == []
    assert api.get("/systems", state="voided", name="PAIR")["total"] == 1
    api.patch("/systems/1", {"version": 3, "name": "Two"}, 409)
    assert api.post("/systems/1/restore", status=200)["voided"] is False

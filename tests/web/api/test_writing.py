from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from rexdb.records.models import ChangeSet
from rexdb.records.operations import FIELDS
from tests.records.bench import load_bench
from tests.web.api.program import Program

FAILURE = {"ref": "WO-9", "equipment": "P1", "date": "2022-03-01T08:30", "kind": "failure"}
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


def logged(database):
    with database.reading() as session:
        found = select(ChangeSet.actor, ChangeSet.summary).where(ChangeSet.via == "api")
        return [tuple(row) for row in session.execute(found.order_by(ChangeSet.id))]


def holds(record, **values):
    return {name: record[name] for name in values} == values


def test_each_kind_is_created_once_in_its_site_s_time_and_logged(api, plant):
    item = {"equipment": "007", "class": "Pompe", "attributes": {"fluid": "g", "type": 2}}
    stay = {"equipment": "007", "position": "E-1", "start": "2022-01-01"}
    event = {"position": "E-1", "date": "2022-07-01T08:30", "kind": "panne", "replaced": ["seal"]}
    reading = {"equipment": "007", "meter": "hours", "date": "2022-07-01T08:30-04:00", "value": 7}
    cases = [
        ("sites", {"site": "East", "timezone": "europe/paris"}, {"timezone": "Europe/Paris"}),
        ("positions", {"position": "E-1", "site": "east", "duty": 1}, {"site": "East"}),
        ("equipment", item, {"class": "pump", "attributes": {"type": "02", "fluid": "G"}}),
        ("installations", stay, {"start": "2021-12-31T23:00:00Z", "end": None}),
        ("events", event, {"equipment": "007", "date": "2022-07-01T06:30:00Z", "mode": "UNK"}),
        ("readings", reading, {"date": "2022-07-01T12:30:00Z", "value": 7}),
    ]
    for kind, sent, expected in cases:
        made = api.post(f"/{kind}", sent)
        assert holds(made, version=1, **expected)
        assert api.get(f"/{kind}/{made['id']}") == made == api.post(f"/{kind}", sent, 200)
    assert logged(plant) == [("cmms", f"add {kind.removesuffix('s')}") for kind, *_rest in cases]


def test_what_was_read_can_be_sent_back_and_changes_nothing(api, plant):
    load_bench(plant)
    for kind, fields in FIELDS.items():
        names = {"attributes", *(field.name for field in fields)}
        for record in api.get(f"/{kind}")["items"]:
            sent = {name: value for name, value in record.items() if name in names}
            assert api.post(f"/{kind}", sent, 200) == record
            path = f"/{kind}/{record['id']}"
            assert api.patch(path, sent | {"version": 1}) == record
            assert api.patch(path, {"version": 1}) == record
    assert logged(plant) == []


def test_a_known_ref_is_taken_once(api):
    sent = FAILURE | {"mode": "VIB", "cost": 10}
    response = api.client.post("/api/v1/events", json=sent)
    made = response.json
    assert (response.status_code, response.location) == (201, "/api/v1/events/7")
    assert api.post("/events", sent | {"ref": " wo-9", "mode": "vib"}, 200) == made
    for field, other in {
        "mode": "ELP",
        "cost": 11,
        "date": "2022-03-02",
        "equipment": "P2",
    }.items():
        clash = api.post("/events", sent | {field: other}, 409)
        assert (clash["field"], clash["record"]) == (field, made)
    api.post("/events/7/void", status=200)
    assert api.post("/events", sent, 409)["record"]["voided"]
    assert api.column("/events?ref=WO-9&status=voided", "id") == [7]


def test_retries_that_race_make_one_event_and_corrections_one_change(api, app):
    def statuses(method, path, body):
        def send(number):
            client = Program(app, api.secret).client
            return client.open(f"/api/v1{path}", method=method, json=body(number)).status_code

        with ThreadPoolExecutor(4) as pool:
            return sorted(pool.map(send, range(4)))

    assert statuses("POST", "/events", lambda _n: FAILURE) == [200, 200, 200, 201]
    assert statuses("PATCH", "/events/7", lambda n: {"version": 1, "cost": n}) == [200] + [409] * 3


def test_a_stale_version_is_a_409_that_loses_nothing(api):
    before = api.get("/events/1")
    theirs = api.patch("/events/1", {"version": 1, "cost": 50, "comment": None, "replaced": []})
    assert theirs == before | {"version": 2, "cost": 50, "comment": None, "replaced": []}
    clash = api.patch("/events/1", {"version": 1, "cost": 70}, 409)
    assert (clash["field"], clash["record"]) == ("version", theirs)
    assert api.post("/events/1/void", {"version": 1}, 409)["field"] == "version"
    assert api.patch("/events/1", {"cost": 70}, 422)["field"] == "version"
    assert api.get("/events/1") == theirs


@on_sqlite
def test_a_correction_changes_only_what_it_names(api):
    api.post("/positions", {"position": "S-2", "site": "North"})  # a namesake must not attract it
    sheet = {"type": "02", "orientation": "B", "fluid": "F", "flow_control": "F"}
    for path, sent, expected in [
        ("/sites/2", {"site": "Nord"}, None),
        ("/positions/2", {"duty": None}, None),
        ("/equipment/1", {"attributes": {"fluid": "F", "drive": None}}, {"attributes": sheet}),
        ("/equipment/2", {"equipment": "P20"}, None),
        ("/installations/6", {"start": "2019-06-01"}, {"start": "2019-06-01T00:00:00Z"}),
        ("/events/2", {"date": "2020-07-20T10:00:00Z"}, None),
        ("/readings/1", {"value": 3900}, None),
    ]:
        before = api.get(path)
        assert api.patch(path, {"version": 1, **sent}) == before | (expected or sent) | {
            "version": 2
        }
    assert api.patch("/equipment/6", {"version": 1, "position": "S-9"})["position"] == "S-9"
    assert (
        api.patch("/equipment/5", {"version": 1, "in_service": None}, 422)["field"] == "in_service"
    )


@on_sqlite
def test_a_removal_ends_the_installation_once(api):
    removal = FAILURE | {"kind": "removal", "reason": "preventive"}
    stay = api.post("/events", removal)
    assert holds(stay, id=1, end="2022-03-01T08:30:00Z", reason="preventive", removal_ref="WO-9")
    assert api.post("/events", removal, 200) == stay
    clash = api.post("/events", removal | {"reason": "moved"}, 409)
    assert (clash["field"], clash["record"]) == ("reason", stay)


def test_voiding_and_restoring(api, plant):
    assert api.post("/equipment/1/void", {"why": "Never existed"}, 200)["voided"]
    assert api.column("/events?status=voided", "ref") == ["WO-1", "WO-3"]
    assert api.get("/readings")["total"] == 0
    assert "Restore it first" in api.patch("/equipment/1", {"version": 2}, 409)["message"]
    assert not api.post("/equipment/1/restore", status=200)["voided"]
    assert api.get("/readings")["total"] == 4
    assert "would then not be installed" in api.post("/installations/1/void", None, 422)["message"]
    api.post("/events/99/void", status=404)
    assert logged(plant) == [("cmms", "void equipment"), ("cmms", "restore equipment")]


@on_sqlite
def test_a_technician_s_token_keeps_to_their_sites_their_records_and_the_review(api, connect):
    north = connect("technician", ["North"])
    north.post("/events", FAILURE | {"equipment": "P5"}, 403)
    north.patch("/events/1", {"version": 1, "cost": 1}, 403)
    assert holds(north.post("/events", FAILURE | {"awaiting_repair": True}), id=7, reviewed=False)
    assert north.patch("/events/7", {"version": 1, "mode": "VIB"})["mode"] == "VIB"
    done = connect("technician").post("/events/7/complete", {"replaced": ["seal"]}, 200)
    assert holds(done, awaiting_repair=False, replaced=["seal"])
    north.post("/events/7/complete", {"cost": 1}, 409)
    assert api.post("/events", FAILURE | {"ref": "WO-10"})["reviewed"]


def test_a_refusal_names_the_field_and_writes_nothing(api, plant):
    item = {"equipment": "P9", "class": "pump"}
    wrong_events = [
        *({"colour": "red"}, {"id": 9}, {"voided": True}, {"mode": "XX"}, {"equipment": "P99"}),
        *({"equipment": 1}, {"kind": None}, {"kind": " "}, {"renewed": "no"}, {"reason": "moved"}),
        *({"cost": value} for value in (-1, "12", True, 10**400, float("nan"), float("inf"), [])),
        *({"date": text} for text in ("01/02/2022", "2022-02-30", "2999-01-01", "2019-01-01", 5)),
        *({"last_ok": text} for text in ("0001-01-01T00:00+23:59", "9999-12-31T23:59-23:59")),
        *({"comment": text} for text in ("a\0b", "\ud800", "x" * 10_001)),
        *({"ref": "x" * 201}, {"replaced": ["wing"]}, {"replaced": [["seal"]]}),
        {"mode": "VIB", "kind": "removal"},
    ]
    cases = [
        *(("/events", FAILURE | wrong, next(iter(wrong))) for wrong in wrong_events),
        ("/equipment", {"equipment": "P9"}, "class"),
        ("/equipment", item | {"fluid": "G"}, "fluid"),
        ("/equipment", item | {"attributes": {"fluid": "?"}}, "attributes.fluid"),
        ("/equipment", item | {"attributes": {"fluid": True}}, "attributes.fluid"),
        ("/equipment", item | {"attributes": {"colour": None}}, "attributes.colour"),
        ("/equipment", item | {"attributes": {"class": "motor"}}, "attributes.class"),
        ("/equipment", item | {"attributes": {"fluid": "G", "FLUID": "F"}}, "attributes.FLUID"),
        ("/equipment", item | {"position": "N-3"}, "in_service"),
        ("/equipment", item | {"position": "N-1", "in_service": "2022-01-01"}, "position"),
        (
            "/readings",
            {"equipment": "P2", "meter": "hours", "date": "2022-01-01", "value": 1e300},
            "value",
        ),
        ("/positions", {"position": "Z", "duty": 50}, "duty"),
        ("/sites", {"site": "Z", "timezone": "../x"}, "timezone"),
    ]
    for path, sent, field in cases:
        assert list(api.post(path, sent, 422)["errors"]) == [field], sent
    assert list(api.post("/readings", {}, 422)["errors"]) == ["equipment", "meter", "date", "value"]
    clash = api.post("/equipment", item | {"equipment": "P1", "attributes": {"fluid": "F"}}, 409)
    assert clash["field"] == "attributes.fluid"
    assert logged(plant) == []


@on_sqlite
def test_a_body_that_is_not_one_json_object_is_refused_in_json(api):
    def sent(body, status, content_type="application/json"):
        return api.call("POST", "/events", status, data=body, content_type=content_type)

    for body in ("{", b"\xff\xfe\xfd", "[" * 100_000, '{"cost":' * 100_000):
        sent(body, 400)
    for body in ("[]", "null", "3", '{"\\ud800": 1}', '{"cost":' + "[" * 500 + "]" * 500 + "}"):
        sent(body, 422)
    assert sent('{"cost": 1, "cost": 2}', 422)["field"] == "cost"
    assert "cost" in sent('{"cost": ' + "9" * 5000 + "}", 422)["errors"]
    sent("{}", 415, "text/plain")
    sent(" " * (10 * 2**20 + 1), 413)
    api.call("DELETE", "/events/1", 405)
    assert set(api.client.delete("/api/v1/events/1").allow) >= {"GET", "PATCH"}


@on_sqlite
def test_a_crash_and_a_broken_database_are_json_too(api, app, plant):
    with plant.engine.begin() as connection:
        connection.exec_driver_sql("ALTER TABLE reading RENAME TO lost")
    app.testing = False
    api.get("/readings", 500)
    api.post("/readings/1/void", status=503)

"""No request gets a server error, or an answer that the OpenAPI document does not describe.

For a longer search: REXDB_FUZZ_EXAMPLES=100 pytest tests/web/api/test_fuzzing.py
"""

import os
from urllib.parse import quote

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from rexdb.records.models import Photo
from rexdb.records.operations.systems import add_system
from tests.records.bench import load_bench
from tests.support import TESTER
from tests.web.api.program import as_body
from tests.web.api.test_testing import WORKED

EXAMPLES = int(os.environ.get("REXDB_FUZZ_EXAMPLES", 4))
THOROUGH = EXAMPLES >= 50
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]

PUMPS = {"class": "pump", "until": "2022-01-01"}
# Random names name nothing, so most of the code is reached only by spoiling a request that works.
WORKING = {
    "/sites": {"site": "East", "timezone": "Pacific/Kiritimati"},
    "/positions": {"position": "N-9", "site": "North"},
    "/equipment": {"equipment": "M1", "class": "motor", "in_service": "2020-01-01"},
    "/installations": {"equipment": "P3", "position": "N-3", "start": "2022-01-01"},
    "/events": {"equipment": "P1", "date": "2022-01-01", "kind": "failure"},
    "/readings": {"equipment": "P2", "meter": "hours", "date": "2022-01-01", "value": 1},
    "/lives": PUMPS,
    "/estimate": PUMPS,
    "/fit": PUMPS | {"dist": "weibull", "bounds": "wald"},
    "/compare": PUMPS | {"by": "site"},
    "/system": {"data": {"top": "a", "blocks": {"a": {"rate": 0.001}}}},
    "/regress": PUMPS | {"on": "site", "bounds": "wald"},
} | {f"/test/{code}": arguments for code, (arguments, *_figure) in WORKED.items()}
TEXTS = ["a\0", "\ud800", " ", "%_\\[(^-]", "ß\u0301\U0001f527" * 66]
DATES = ["0001-01-01T00:00+23:59", "9999-12-31", "1700-01-01T00:00+23:59"]
NUMBERS = [float("nan"), 10**400, 2**63, 1.7e308, 5e-324, -0.0]


@pytest.fixture
def document(api, plant):
    load_bench(plant)
    with plant.writing(TESTER) as journal:
        image = {"media_type": "image/png", "content": b"x", "thumbnail": b"x", "digest": "d"}
        journal.create(Photo, {"event_id": 1, **image})
        add_system(journal, "Pump", {"top": "a", "blocks": {"a": {"rate": 1}}, "groups": {}})
    return api.get("/openapi.json")


def working_body(api, path):
    if path.endswith("{id}"):
        return {"version": api.get(path.format(id=1))["version"]}
    return WORKING.get(path, {})


@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_document_is_valid_and_points_at_no_other_server(api, document):
    schemathesis.openapi.from_dict(document).validate()
    assert "://" not in str(document)
    for path, body in WORKING.items():
        assert api.client.post(f"/api/v1{path}", json=body).status_code in (200, 201), path


def test_schemathesis_finds_no_fault(api, app, document):
    schema = schemathesis.openapi.from_dict(document)
    schema.app = app
    statuses = set()

    def explore(operation):
        path = operation.path.removeprefix("/api/v1")
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode])

        @settings(max_examples=EXAMPLES, database=None, phases=[Phase.generate])
        @given(cases, st.randoms(use_true_random=True))
        def send(case, chance):
            if chance.random() < 0.7:
                case.path_parameters = dict.fromkeys(case.path_parameters or (), 1)
                if isinstance(case.body, dict):
                    kept = chance.sample(list(case.body.items()), min(len(case.body), 2))
                    case.body = working_body(api, path) | dict(kept)
            response = case.call(headers={"Authorization": f"Bearer {api.secret}"})
            case.validate_response(response, checks=CHECKS)
            statuses.add(response.status_code)

        send()

    for result in schema.get_all_operations():
        explore(result.ok())
    assert statuses >= {200, 201, 404, 422}


def hostile(schema):
    """Values of the right JSON type, so that they get past the first check."""
    types = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    if "enum" in str(schema):
        return []
    if "object" in types:
        names = ("fluid", "power", "time", "a\0")
        return [{name: value} for name in names for value in ("\ud800", "nan", "1e999", 1e308)]
    if "'date'" in str(schema):
        return DATES
    return TEXTS * ("string" in types) + NUMBERS * bool({"number", "integer"} & set(types))


def test_hostile_values_in_every_field(api, document):
    def send(method, url, **options):
        response = api.client.open(url, method=method, **options)
        assert response.status_code < 500, (url, options, response.text)
        api.check_shape(response)
        return 1

    sent, tried = 0, set()
    for url, operations in document["paths"].items():
        path, address = url.removeprefix("/api/v1"), url.format(id=1)
        for argument in operations.get("get", {}).get("parameters", ()):
            for value in hostile(argument["schema"]):
                text = quote(str(value), errors="surrogatepass")
                sent += send("GET", f"{address}?{argument['name']}={text}")
        for method in sorted(operations.keys() & {"post", "patch"}):
            body = operations[method]["requestBody"]["content"]["application/json"]["schema"]
            fields = document["components"]["schemas"][body["$ref"].rpartition("/")[2]]
            for name, field in fields["properties"].items():
                # The analyses share their source, and every change its version and reason.
                shared = operations[method]["tags"] == ["study"] and field.get("type") != "number"
                once = (name, shared or name in ("version", "why") or operations[method]["tags"][0])
                if once in tried and not THOROUGH:
                    continue
                tried.add(once)
                for value in hostile(field):
                    spoilt = working_body(api, path) | {name: value}
                    sent += send(method.upper(), address, **as_body(spoilt))
    assert sent > 500

"""The examples of docs/api.md, run by a shell against a real server."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from threading import Thread

import pytest
from werkzeug.serving import make_server

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

MANUAL = (Path(__file__).parents[3] / "docs" / "api.md").read_text("utf-8")
STATUS_ONLY = "curl() { command curl -s --noproxy '*' -o /dev/null -w '%{http_code} ' \"$@\"; }\n"


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_each_example_gets_the_status_beside_it(api, app):
    script = "".join(re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL))
    server = make_server("127.0.0.1", 0, app)
    Thread(target=server.serve_forever).start()
    variables = {
        "API": f"http://127.0.0.1:{server.port}/api/v1",
        "AUTH": f"Authorization: Bearer {api.secret}",
        "JSON": "Content-Type: application/json",
    }
    try:
        statuses = subprocess.check_output(
            ["sh", "-c", STATUS_ONLY + script], env=os.environ | variables, text=True, timeout=120
        )
    finally:
        server.shutdown()
        server.server_close()
    assert statuses.split() == re.findall(r"# (\d{3})$", script, re.MULTILINE) != []
    event = api.get("/events/7")
    assert (event["equipment"], event["cost"], event["voided"]) == ("P7", 850, True)


def test_every_filter_is_listed(api):
    paths = api.get("/openapi.json")["paths"]
    lines = re.findall(r"^\| (`[a-z`, -]+`) \| (`.*) \|$", MANUAL, re.MULTILINE)
    rows = [(name, cell) for names, cell in lines for name in re.findall(r"[a-z-]+", names)]
    assert len(rows) == 15
    for name, cell in rows:
        taken = {argument["name"] for argument in paths[f"/api/v1/{name}"]["get"]["parameters"]}
        listed = set(re.findall(r"`(\w+)`", re.sub(r"\(.*?\)", "", cell)))
        assert listed == taken - {"limit", "after"}

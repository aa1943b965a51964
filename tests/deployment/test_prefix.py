"""Under a prefix, nothing that rexdb hands out leads outside it.

The walk through every page is in tests/web/test_markup.py, since finding the pages takes long.
"""

import pytest

from rexdb.web import create_app
from rexdb.web.proxy import Front
from tests.deployment.inspector import PREFIX
from tests.web.accounts import PASSWORD, give_password, make_account
from tests.web.test_labels import scanned
from tests.web.visitor import Page

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

PROXY = "192.0.2.1"


@pytest.fixture
def app(database, compiled_templates):
    app = create_app(database, front=Front.of(PREFIX, [PROXY]))
    app.testing = True
    app.jinja_env.bytecode_cache = compiled_templates
    return app


def test_labels_and_the_api_name_the_prefix(plant, client):
    sheet = Page(client.get(f"{PREFIX}/labels?position=1"))
    address = sheet.one("input", name="address")["value"]
    pdf = client.get(f"{PREFIX}/labels.pdf", query_string={"position": 1, "address": address})
    assert scanned(pdf.data) == [[f"http://localhost{PREFIX}/p/1"]]
    assert client.get(f"{PREFIX}/api/v1/openapi.json").json["servers"] == [{"url": PREFIX}]


def test_signing_in_leads_to_no_other_application_of_the_host(database, stranger):
    give_password(database, make_account(database, "viewer", name="ann"))
    stranger.submit(f"{PREFIX}/sign-in", name="ann", password=PASSWORD)

    def onward(target):
        return stranger.client.get(f"{PREFIX}/sign-in", query_string={"next": target}).location

    assert onward(f"{PREFIX}/events?page=2") == f"{PREFIX}/events?page=2"
    for target in ("/wiki", f"{PREFIX}-2/", f"{PREFIX}/../wiki", f"{PREFIX}/%2e%2E/wiki"):
        assert onward(target) == f"{PREFIX}/"


def test_a_proxy_may_take_the_prefix_off(stranger):
    wanted = f"{PREFIX}/sign-in?next={PREFIX}/events"
    assert stranger.client.get("/events").location == wanted
    assert stranger.client.get(f"{PREFIX}/events").location == wanted
    assert stranger.open(PREFIX).path == f"{PREFIX}/sign-in"


@pytest.mark.parametrize(("peer", "believed"), [(PROXY, True), ("192.0.2.2", False), ("", False)])
def test_only_the_named_proxy_is_believed(client, peer, believed, caplog):
    headers = {
        "X-Forwarded-For": "198.51.100.1, 203.0.113.7",  # the first is the client's own claim
        "X-Forwarded-Proto": "https",
        "X-Forwarded-Host": "plant.example.com",
        "X-Forwarded-Prefix": "/elsewhere",
    }
    with caplog.at_level("INFO", "rexdb.requests"):
        page = Page(client.get("/labels", headers=headers, environ_base={"REMOTE_ADDR": peer}))
    origin = "https://plant.example.com" if believed else "http://localhost"
    assert page.one("input", name="address")["value"] == origin + PREFIX
    assert caplog.messages[-1].split()[0] == ("203.0.113.7" if believed else peer or "-")


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--prefix", "https://plant.example.com/rexdb"], "--prefix takes a path"),
        (["--prefix", "/a/../b"], "--prefix takes a path"),
        (["--prefix", "/a;b"], "--prefix takes a path"),
        (["--proxy", "nginx"], "--proxy takes the proxy's IP address"),
        (["--prefix", "rexdb/", "--url", "https://plant.example.com"], "example.com/rexdb."),
    ],
)
def test_a_wrong_address_is_refused(run, arguments, advice):
    result = run("serve", "--port", "0", *arguments)
    assert result.exit_code == 1
    assert advice in result.stderr

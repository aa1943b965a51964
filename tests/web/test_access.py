"""Every route and method, with every role and with none. A new route must be listed here."""

import pytest
from sqlalchemy import func, select

from rexdb.records.models import ChangeSet
from rexdb.records.roles import ROLES
from rexdb.web.api.analyses import ANALYSES
from rexdb.web.navigation import NAVIGATION
from tests.web.accounts import make_account, make_token

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

_ENDPOINTS = {
    "nobody": """
        accounts.sign_in accounts.follow_link health.healthz
        static bootstrap.static home.static imports.static studies.static studies.chart_library
        testing.static campaigns.static systems.static
    """,
    "viewer": """
        accounts.profile accounts.change_password accounts.sign_out
        campaigns.index campaigns.show campaigns.field campaigns.report campaigns.document
        changes.index changes.of_record changes.show
        condition.index condition.fleet condition.item condition.report
        home.index home.recount home.handbook equipment.index equipment.show
        events.index events.show events.export
        exports.index exports.download exports.blank
        reports.study reports.item
        labels.sheet labels.pdf
        photos.show photos.thumbnail
        positions.index positions.show
        quality.index quality.cases
        saved.index saved.show saved.anew saved.lives saved.document saved.report
        scan.equipment scan.position
        studies.study studies.lives studies.document studies.size studies.data
        systems.what_if systems.what_if_report
        systems.index systems.show systems.report systems.document systems.file
        testing.index testing.method testing.document testing.report
        tokens.index tokens.revoke
    """,
    "technician": """
        campaigns.enter campaigns.correct campaigns.stop
        capture.report_failure capture.report_work capture.complete
        corrections.event corrections.installation corrections.reading
        corrections.measurement corrections.void corrections.restore
        condition.add
        installations.install installations.remove installations.move
        photos.add
        readings.add readings.round
        scan.start
    """,
    "engineer": """
        campaigns.add campaigns.edit campaigns.close campaigns.reopen
        equipment.add equipment.edit
        imports.index imports.columns imports.source imports.values imports.check imports.preview
        imports.load imports.result imports.rejected imports.discard imports.delete_mapping
        review.queue review.confirm review.duplicate
        saved.save saved.void saved.restore
        systems.add systems.upload systems.copy systems.edit systems.settings systems.block
        systems.group systems.remove systems.keep systems.void systems.restore
        undo.confirm
    """,
    "administrator": """
        setup.index setup.sites setup.add_site setup.edit_site
        setup.positions setup.add_position setup.edit_position
        setup.classes setup.edit_class setup.class_list setup.shared_list setup.edit_code
        setup.sheet setup.edit_attribute setup.attribute_codes setup.edit_indicator
        users.index users.add users.edit users.reset users.disable users.enable
    """,
}
LEAST_ROLE = {name: role for role, names in _ENDPOINTS.items() for name in names.split()}
_RECORDS = "sites positions equipment installations events readings"
_ADDED_BY_TECHNICIANS = "measurements test-units test-results test-measurements halt-steps"
_API = [
    ("viewer", "list read history", f"campaigns systems {_ADDED_BY_TECHNICIANS}"),
    ("technician", "create correct void restore", _ADDED_BY_TECHNICIANS),
    ("engineer", "create correct void restore", "campaigns systems"),
    ("viewer", "list read history", f"{_RECORDS} photos"),
    ("viewer", "list", "changes steps"),
    ("viewer", "read", "changes catalog image conclusion prediction"),
    (
        "viewer",
        "run",
        " ".join(command.replace(" ", "_").replace("-", "_") for command in ANALYSES),
    ),
    ("technician", "create correct void restore", "installations events readings"),
    ("technician", "void restore", "photos"),
    ("technician", "complete", "events"),
    ("engineer", "create correct void restore", "equipment"),
    ("engineer", "create correct", "positions"),
    ("administrator", "create correct", "sites"),
]
LEAST_ROLE |= {"api.openapi": "viewer"} | {
    f"api.{verb}_{noun}": role
    for role, verbs, nouns in _API
    for verb in verbs.split()
    for noun in nouns.split()
}
RANKS = ["nobody", *ROLES.codes]
METHODS = ["GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE"]


def urls(app, api=False):
    """Each rule with a URL. Its ids name no record, so only the role can cause a 403."""
    adapter = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        if rule.endpoint.startswith("api.") != api:
            continue
        values = {}
        for name in rule.arguments - set(rule.defaults or ()):
            listed = getattr(rule._converters[name], "items", None)
            values[name] = min(listed) if listed else "999"
        yield rule, adapter.build(rule.endpoint, values)


def outcome(client, method, url, token):
    data = None if method in ("GET", "HEAD", "OPTIONS") else {"csrf_token": token}
    with client.open(url, method=method, data=data) as response:
        assert response.status_code < 500, (method, url)
        if (response.location or "").startswith("/sign-in"):
            return "to sign-in"
        return "forbidden" if response.status_code in (401, 403) else "let in"


def change_sets(database):
    with database.reading() as session:
        return session.scalar(select(func.count(ChangeSet.id)))


def test_every_route_is_listed(app):
    assert set(app.view_functions) == set(LEAST_ROLE)


@pytest.mark.parametrize("role", RANKS)
def test_each_role_gets_in_where_the_table_says_and_nowhere_else(
    app, database, stranger, sign_in, role
):
    visitor = stranger if role == "nobody" else sign_in(role)
    token, before = visitor.open("/account").values["csrf_token"], change_sets(database)
    refusal = "to sign-in" if role == "nobody" else "forbidden"
    found, expected = {}, {}
    for rule, url in urls(app):
        allowed = RANKS.index(role) >= RANKS.index(LEAST_ROLE[rule.endpoint])
        for method in rule.methods:
            if (rule.endpoint, method, allowed) != ("accounts.sign_out", "POST", True):
                found[method, url] = outcome(visitor.client, method, url, token)
                expected[method, url] = "let in" if allowed else refusal
    assert found == expected
    assert change_sets(database) == before
    assert outcome(visitor.client, "POST", "/sign-out", token) == "to sign-in"


@pytest.mark.parametrize("read_only", [False, True])
@pytest.mark.parametrize("role", ROLES.codes)
def test_each_role_s_token_gets_in_where_the_table_says_and_opens_no_page(
    app, database, role, read_only
):
    secret = make_token(database, make_account(database, role), read_only=read_only)
    client, before = app.test_client(), change_sets(database)
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {secret}"
    rank = RANKS.index("viewer" if read_only else role)
    found, expected = {}, {}
    for rule, url in urls(app, api=True):
        allowed = rank >= RANKS.index(LEAST_ROLE[rule.endpoint])
        for method in rule.methods - {"OPTIONS"}:  # which a path's first rule answers for all
            found[method, url] = outcome(client, method, url, "")
            expected[method, url] = "let in" if allowed else "forbidden"
    for rule, url in urls(app):
        if LEAST_ROLE[rule.endpoint] != "nobody":
            for method in rule.methods:
                found[method, url] = outcome(client, method, url, "")
                expected[method, url] = "to sign-in"
    assert found == expected
    assert change_sets(database) == before


@pytest.mark.parametrize("signed_in", [False, True])
def test_the_api_needs_a_token_but_a_session_may_read_its_description(
    app, stranger, visitor, signed_in
):
    sender = visitor if signed_in else stranger
    csrf = {"X-CSRFToken": sender.open("/account").values["csrf_token"]}
    for rule, url in urls(app, api=True):
        for method in rule.methods:
            status = 200 if signed_in and rule.endpoint == "api.openapi" else 401
            for headers in ({}, csrf):
                response = sender.client.open(url, method=method, headers=headers)
                assert response.status_code == status, (method, url)
            wrong = sender.client.open(url, method=method, headers={"Authorization": "Bearer x"})
            assert (wrong.status_code, wrong.mimetype) == (401, "application/json")


def test_a_stranger_learns_nothing_from_unknown_urls_and_wrong_methods(app, stranger):
    wrong = [(m, url) for rule, url in urls(app) for m in METHODS if m not in rule.methods]
    unknown = [(m, url) for m in METHODS for url in ("/nowhere", "/equipment/", "//x", "/%00")]
    for method, url in wrong + unknown:
        assert outcome(stranger.client, method, url, "") == "to sign-in", (method, url)


def test_programs_get_a_401_before_any_other_check(stranger):
    for method in METHODS:
        for url in ("/api/v1", "/api/v1/", "/api/v1/equipment"):
            response = stranger.client.open(url, method=method)
            assert (response.status_code, response.mimetype) == (401, "application/json")
        fetched = stranger.client.open("/", method=method, headers={"X-Requested-With": "fetch"})
        assert (fetched.status_code, fetched.location) == (401, None)


def test_every_write_needs_its_token(app, client):
    for rule, url in urls(app):
        for method in rule.methods - {"GET", "HEAD", "OPTIONS"}:
            assert client.open(url, method=method).status_code == 400, url


def test_a_view_that_names_no_right_is_refused_to_all(app, client):
    app.get("/forgotten")(lambda: "open")
    assert client.get("/forgotten").status_code == 403


def test_the_header_offers_each_role_what_it_can_open(backend):
    for entry in NAVIGATION:
        assert ROLES.codes[entry.right] == LEAST_ROLE[entry.endpoint]

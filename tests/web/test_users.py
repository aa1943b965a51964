"""Managing accounts in the browser, and the links that open them."""

from urllib.parse import urlsplit

import pytest
from sqlalchemy import select

from rexdb.records.accounts import entry, links
from rexdb.records.models import Account, Base, Change, ChangeSet, Link
from tests.support import counting_queries, save
from tests.web.accounts import (
    PASSWORD,
    age,
    give_password,
    make_account,
    session_cookie,
    signed_in_as,
)
from tests.web.visitor import Visitor

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])

CHOSEN = {"password": PASSWORD, "again": PASSWORD}


def link_on(page):
    return urlsplit(page.one("code").text).path


def dump(database, tables):
    with database.reading() as session:
        return repr([session.execute(select(table)).all() for table in tables])


def test_the_first_link_makes_one_administrator(app, database, stranger):
    replaced = links.path(entry.first_administrator_link(database))
    link = links.path(entry.first_administrator_link(database))
    other = Visitor(app.test_client())
    assert other.open(replaced).status == 410
    also_open = other.open(link)
    refused = stranger.submit(link, name="boss", password="short", again="short")
    assert "at least 10" in refused.error("password")
    assert "empty" in stranger.submit(link, name=" ", **CHOSEN).error("name")
    stranger.submit(link, name="boss", **CHOSEN)
    assert stranger.open("/users").one("tbody").text == "boss Administrator All sites"
    assert other.submit(also_open, name="second", **CHOSEN).status == 410
    assert entry.first_administrator_link(database) is None


@sqlite_only
def test_the_first_link_expires_and_dies_once_there_is_an_administrator(database, stranger):
    link = links.path(entry.first_administrator_link(database))
    age(database, Link.expires_at, days=1)
    assert stranger.open(link).status == 410
    link = links.path(entry.first_administrator_link(database))
    give_password(database, make_account(database, "administrator"))
    assert stranger.open(link).status == 410
    assert stranger.open("/sign-in/%00é").status == 410


@sqlite_only
def test_the_demos_link_signs_in_the_first_who_really_opens_it(app, database, stranger):
    link, preview = links.path(entry.demo_link(database)), Visitor(app.test_client())
    preview.client.head(link)
    preview.client.get(link, headers={"Sec-Purpose": "prefetch;prerender"})
    assert [stranger.open(link).status, stranger.open(link).status] == [200, 200]
    assert preview.open(link).status == 410
    assert [signed_in_as(stranger), signed_in_as(preview)] == ["demo", None]


def test_a_new_user_chooses_a_password_and_no_secret_is_stored_or_logged(
    database, visitor, stranger
):
    save(database, "sites", "site\nNorth")
    typed = {"name": "<b>tech", "full_name": "<b>Night shift", "sites": ["2"]}
    link = link_on(visitor.submit("/users/new", **typed))
    assert "No password yet" in visitor.open("/users").text
    assert "already an account" in visitor.submit("/users/new", name="<B>TECH").error("name")
    assert link.rpartition("/")[2] not in dump(database, Base.metadata.sorted_tables)
    assert stranger.open(link).all("b") == []
    stranger.submit(link, **CHOSEN)
    assert signed_in_as(stranger) == "<b>Night shift"
    assert stranger.open("/account").one("dl").text.endswith("RoleTechnician SitesNorth")
    assert visitor.open("/users").all("b") == []
    assert PASSWORD not in dump(database, Base.metadata.sorted_tables)
    log = dump(database, [Account.__table__, ChangeSet.__table__, Change.__table__])
    assert ("password_set_at" in log, "scrypt" in log) == (True, False)


def test_a_reset_ends_the_password_the_sessions_and_earlier_links(
    database, visitor, stranger, sign_in
):
    give_password(database, make_account(database, "technician", name="tech"))
    phone = sign_in("technician", name="tech")
    first = link_on(visitor.submit(f"/users/{phone.account_id}/reset"))
    second = link_on(visitor.submit(f"/users/{phone.account_id}/reset"))
    assert signed_in_as(phone) is None
    assert phone.submit("/sign-in", name="tech", password=PASSWORD).status == 422
    assert phone.open(first).status == 410
    phone.submit(second, **CHOSEN)
    assert (signed_in_as(phone), stranger.open(second).status) == ("tech", 410)


def test_disabling_ends_sessions_and_links_for_good(visitor, stranger, sign_in):
    phone = sign_in("technician")
    url = f"/users/{phone.account_id}"
    visitor.submit(f"{url}/disable")
    assert signed_in_as(phone) is None
    assert "Enable it first" in visitor.submit(f"{url}/reset").text
    visitor.submit(f"{url}/enable")
    assert signed_in_as(phone) is None
    link = link_on(visitor.submit(f"{url}/reset"))
    visitor.submit(f"{url}/disable")
    assert stranger.open(link).status == 410


def test_a_new_role_holds_at_once_and_is_logged(database, visitor, sign_in):
    colleague = sign_in("administrator")
    visitor.submit(f"/users/{colleague.account_id}", role="viewer")
    page = colleague.open("/users")
    assert (page.status, "It needs the role Administrator" in page.text) == (403, True)
    with database.reading() as session:
        change = session.scalars(select(Change)).one()
        assert (change.before, change.after) == ({"role": "administrator"}, {"role": "viewer"})
        assert change.change_set.actor == "admin"


@sqlite_only
def test_the_second_of_two_editors_sees_the_first_ones_change(database, visitor, sign_in):
    url = f"/users/{make_account(database, 'viewer')}"
    stale = visitor.open(url)
    sign_in("administrator").submit(url, role="engineer")
    page = visitor.submit(stale, full_name="Day shift")
    assert page.status == 422
    assert (page.values["role"], page.values["full_name"]) == ("engineer", "Day shift")


@sqlite_only
def test_the_last_administrator_stays(database, visitor):
    url = f"/users/{visitor.account_id}"
    successor = make_account(database, "administrator")  # who cannot sign in yet
    for page in [
        visitor.submit(url, role="engineer"),
        visitor.submit(url, sites=["1"]),
        visitor.submit(f"{url}/disable"),
    ]:
        assert (page.status, "is the last administrator" in page.text) == (422, True)
    assert "your own password" in visitor.submit(f"{url}/reset").text
    give_password(database, successor)
    assert "RoleEngineer" in visitor.submit(url, role="engineer").one("dl").text


@sqlite_only
def test_an_administrator_of_one_site_cannot_lift_the_limit(visitor, sign_in):
    limited = sign_in("administrator", sites=["Main"])
    assert limited.open("/users").one("main").all("a") == []
    token = limited.open("/account").values["csrf_token"]
    for url in ["/users/new", f"/users/{limited.account_id}", f"/users/{visitor.account_id}/reset"]:
        data = {"csrf_token": token, "name": "free", "role": "administrator"}
        assert limited.client.post(url, data=data).status_code == 403


def test_bad_input_is_refused_by_field(visitor):
    for field, value in [
        ("name", "a\0b"),
        ("name", "x" * 201),
        ("full_name", "a\x1bb"),
        ("role", "root"),
        ("sites", [str(10**30)]),
    ]:
        page = visitor.submit("/users/new", **{"name": "new", field: value})
        assert (page.status, len(page.one(role="alert").all("li"))) == (422, 1), field
    assert visitor.open("/users/99").status == 404


@sqlite_only
def test_the_list_takes_a_fixed_number_of_queries(database, visitor):
    with counting_queries(database) as few:
        visitor.open("/users")
    for _number in range(5):
        make_account(database, "viewer", sites=["Main"])
    with counting_queries(database) as many:
        assert len(visitor.open("/users").one("tbody").all("tr")) == 6
    assert len(many) == len(few)


@pytest.mark.parametrize(("host", "warned"), [("localhost", True), ("rexdb.example", False)])
def test_a_link_that_no_phone_can_open_says_so(app, database, host, warned):
    client, base = app.test_client(), f"http://{host}"
    account_id = make_account(database, "administrator", name="admin")
    client.set_cookie(*session_cookie(app, database, account_id), domain=host)
    typed = Visitor(client).open("/users/new", base_url=base).values | {"name": "ann"}
    page = client.post("/users/new", data=typed, base_url=base).text
    assert f"{base}/sign-in/" in page
    assert ("works on this computer only" in page) == warned

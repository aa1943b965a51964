"""Passwords, sessions and cookies."""

import io
from datetime import UTC, datetime, timedelta

import pytest

from rexdb.records.accounts import passwords, throttle
from rexdb.records.accounts.operations import set_disabled
from rexdb.records.models import SignIn, SignInAttempt
from tests.support import TESTER
from tests.web.accounts import PASSWORD, age, give_password, make_account, signed_in_as
from tests.web.visitor import Page, Visitor

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])

COOKIE = "rexdb_session"
NEW_ITEM = "/equipment/new?class=pump"


@pytest.fixture
def account(database):
    account_id = make_account(database, "engineer", name="Ingé")
    give_password(database, account_id)
    return account_id


def enter(visitor, url="/sign-in", **typed):
    return visitor.submit(url, **{"name": "Ingé", "password": PASSWORD} | typed)


def thief_of(app, visitor):
    client = app.test_client()
    client.set_cookie(COOKIE, visitor.client.get_cookie(COOKIE).value)
    return Visitor(client)


def test_signing_in_leads_back_to_the_page_asked_for(account, stranger):
    page = enter(stranger, NEW_ITEM, name=" INGÉ ")
    assert (page.url, page.one("body")["data-user"]) == (NEW_ITEM, str(account))


def test_unknown_disabled_and_mistaken_users_get_one_answer_after_one_hash(
    database, account, stranger, monkeypatch
):
    disabled = make_account(database, "viewer", name="gone")
    give_password(database, disabled)
    make_account(database, "viewer", name="invited")
    with database.writing(TESTER) as journal:
        set_disabled(journal, disabled, True)
    methods, check = [], passwords.check_password_hash

    def noting(stored, password):
        methods.append(stored.partition("$")[0])
        return check(stored, password)

    monkeypatch.setattr(passwords, "check_password_hash", noting)
    tries = [{"password": "wrong\0"}, *({"name": n} for n in ("who", "a\0", "gone", "invited"))]
    pages = [enter(stranger, **typed) for typed in tries]
    [(status, text)] = {(page.status, page.one("main").text) for page in pages}
    assert (status, "The name or the password is wrong." in text) == (422, True)
    assert methods == ["scrypt:32768:8:1"] * len(tries)
    assert signed_in_as(stranger) is None


@sqlite_only
def test_guessing_is_throttled_until_time_has_passed(database, account, stranger):
    for _attempt in range(throttle.NAME_TRIES):
        assert enter(stranger, password="wrong").status == 422
    page = enter(stranger)
    assert (page.status, "Try again in 15 minutes" in page.text) == (429, True)
    age(database, SignInAttempt.made_at, minutes=15)
    enter(stranger)
    assert signed_in_as(stranger) == "Ingé"


@sqlite_only
def test_next_never_leads_to_another_host(client):
    def destination(target):
        return client.get("/sign-in", query_string={"next": target}).location

    for target in [
        "//x.invalid",
        "///x.invalid",
        "/\\x.invalid",
        "\\\\x.invalid",
        "/\t/x.invalid",
        "/\n/x.invalid",
        "/a\n",
        " //x.invalid",
        "/\0",
        "https://x.invalid",
        "https:x.invalid",
        "javascript:alert(1)",
        "x.invalid",
        "/／x.invalid",
    ]:
        assert destination(target) == "/", target
    assert destination("/equipment?q=a%20b&page=2") == "/equipment?q=a%20b&page=2"


@sqlite_only
def test_a_cookie_planted_before_signing_in_gains_nothing(app, account, stranger):
    before = stranger.open("/sign-in")
    planter = thief_of(app, stranger)
    enter(stranger)
    assert signed_in_as(planter) is None
    page = stranger.submit("/account", csrf_token=before.values["csrf_token"], language="fr")
    assert (page.path, page.one("html")["lang"]) == ("/account", "en")
    assert "This form had expired" in page.one(role="status").text


def test_signing_out_ends_a_stolen_cookie_but_not_another_device(app, sign_in):
    phone, desk = sign_in("viewer", name="both"), sign_in("viewer", name="both")
    thief = thief_of(app, phone)
    assert signed_in_as(thief) == "both"
    assert phone.client.get("/sign-out").status_code == 405
    page = phone.open("/account")
    assert phone.send(page, page.one("form", id="sign-out")).path == "/sign-in"
    assert [signed_in_as(one) for one in (phone, thief, desk)] == [None, None, "both"]


def test_changing_the_password_needs_the_old_one_and_ends_other_sessions(app, account, sign_in):
    phone, desk = sign_in("engineer", name="Ingé"), sign_in("engineer", name="Ingé")
    thief, url = thief_of(app, phone), "/account/password"
    new = {"password": "un été très chaud", "again": "un été très chaud"}
    assert "not your current" in phone.submit(url, current="", **new).error("current")
    assert "differ" in phone.submit(url, current=PASSWORD, **new | {"again": "x"}).error("again")
    assert phone.submit(url, current=PASSWORD, **new).path == "/account"
    assert [signed_in_as(one) for one in (phone, thief, desk)] == ["Ingé", None, None]
    assert enter(desk).status == 422
    enter(desk, password="un e\u0301te\u0301 tre\u0300s chaud")
    assert signed_in_as(desk) == "Ingé"


@sqlite_only
def test_a_phone_stays_signed_in_for_weeks_and_a_shared_terminal_for_a_shift(
    app, database, account
):
    phone, terminal = Visitor(app.test_client()), Visitor(app.test_client())
    enter(phone)
    enter(terminal, remember=[])
    assert phone.client.get_cookie(COOKIE).expires > datetime.now(UTC) + timedelta(weeks=8)
    assert terminal.client.get_cookie(COOKIE).expires is None
    age(database, SignIn.expires_at, hours=13)
    assert [signed_in_as(phone), signed_in_as(terminal)] == ["Ingé", None]
    age(database, SignIn.expires_at, days=60)
    assert signed_in_as(phone) is None


@sqlite_only
def test_cookies_are_secure_over_https_only(app):
    for scheme in ("http", "https"):
        client = app.test_client()
        client.get("/sign-in?lang=fr", base_url=f"{scheme}://localhost")
        for cookie in map(client.get_cookie, (COOKIE, "rexdb_language")):
            assert (cookie.http_only, cookie.same_site) == (True, "Lax")
            assert cookie.secure == (scheme == "https")


@sqlite_only
def test_pages_are_not_cached_and_static_files_are(client):
    assert client.get("/account").cache_control.no_store
    with client.get("/static/rexdb.css") as response:
        assert not response.cache_control.no_store


@sqlite_only
def test_a_form_sent_after_the_session_ended_leads_through_sign_in_back_to_it(
    database, account, sign_in
):
    engineer = sign_in("engineer", name="Ingé")
    form = engineer.open(NEW_ITEM)
    age(database, SignIn.expires_at, days=60)
    page = engineer.submit(form, equipment="P1")
    assert (page.path, "nothing was saved" in page.text) == ("/sign-in", True)
    assert enter(engineer, page).url == NEW_ITEM
    assert engineer.submit(form, equipment="P1").url == NEW_ITEM  # its token is now stale
    stale = engineer.client.post(NEW_ITEM, data=form.values, headers={"X-Requested-With": "fetch"})
    assert stale.status_code == 401


@sqlite_only
def test_a_button_without_a_page_leads_back_to_its_page_on_this_host_only(stranger):
    for referrer, expected in [
        ("http://localhost/account", "/sign-in?next=/account"),
        ("http://x.invalid/account", "/sign-in"),
        ("http://localhost//x.invalid", "/sign-in"),
        ("http://[", "/sign-in"),
    ]:
        assert stranger.client.post("/sign-out", headers={"Referer": referrer}).location == expected


@sqlite_only
def test_signing_in_without_cookies_says_so(app, account):
    page = enter(Visitor(app.test_client(use_cookies=False)))
    assert (page.status, "Cookies must be on" in page.text) == (400, True)


@sqlite_only
def test_only_those_signed_in_may_send_much(visitor, stranger):
    def send(sender, url):
        page = sender.open(url)
        body = "".join(
            f'--b\r\nContent-Disposition: form-data; name="{name}"{extra}\r\n\r\n{value}\r\n'
            for name, extra, value in [
                ("csrf_token", "", page.values["csrf_token"]),
                ("photos", '; filename="a.jpg"', "x" * 30_000_000),
            ]
        )
        stream, kind = io.BytesIO(f"{body}--b--\r\n".encode()), "multipart/form-data; boundary=b"
        return Page(sender.client.post(url, input_stream=stream, content_type=kind)).status

    assert (send(stranger, "/sign-in"), send(visitor, NEW_ITEM)) == (413, 422)


def test_the_language_follows_the_user_from_device_to_device(sign_in):
    def language(visitor, url="/account", **headers):
        return visitor.open(url, headers=headers).one("html")["lang"]

    phone, desk = sign_in("viewer", name="both"), sign_in("viewer", name="both")
    assert language(phone, "/account?lang=fr", **{"Sec-Fetch-Site": "cross-site"}) == "fr"
    assert language(phone) == "en"
    assert language(phone, "/account?lang=fr") == "fr"
    assert language(desk, **{"Accept-Language": "en"}) == "fr"
    assert language(sign_in("viewer")) == "en"
    desk.submit("/account", language="browser")
    assert [language(phone), language(phone, **{"Accept-Language": "fr"})] == ["en", "fr"]


def test_with_no_account_the_sign_in_page_points_to_the_first_link(database, stranger):
    assert "rexdb serve" in stranger.open("/sign-in").text
    make_account(database, "viewer", name="ann")
    assert "rexdb serve" not in stranger.open("/sign-in").text

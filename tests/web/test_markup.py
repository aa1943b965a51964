"""What users type stays text, whether it was stored or is only shown back to them."""

from urllib.parse import urlencode, urljoin

import pytest

from tests.deployment.inspector import Inspector
from tests.web.tour import MARKUP, load_marked_plant, page_endpoints, walk
from tests.web.visitor import Page

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def assert_only_text(page):
    # Page itself fails on an end tag that closes what it should not.
    broken = [one for one in page.all() if "x-broke" in (one.tag, *one.attributes)]
    assert broken == [], page.url
    assert "<x-broke>1337" not in page.raw_text, page.url


@pytest.fixture
def inspector(app):
    return Inspector(app)


@pytest.fixture
def pages(app, database, client, stranger, inspector):
    return walk(app, client, stranger, load_marked_plant(database))


def test_markup_stays_text_on_every_page_and_in_every_form(app, pages, client, stranger, inspector):
    # One test, since finding the pages takes long.
    check_stored_markup_is_shown_as_typed(app, pages)
    check_markup_in_any_field_comes_back_as_text(pages, client, stranger)
    stranger.open("/sign-in?lang=fr")  # which sets a cookie of its own
    inspector.check_all_kept_within_the_prefix()


def check_stored_markup_is_shown_as_typed(app, pages):
    assert {endpoint for endpoint, _page in pages.values()} == page_endpoints(app)
    showing = set()
    for endpoint, page in pages.values():
        assert_only_text(page)
        if MARKUP in page.raw_text:
            showing.add(endpoint)
    assert showing >= {
        *("capture.report_failure", "changes.of_record", "equipment.show", "events.show"),
        *("positions.show", "quality.index", "review.queue", "studies.study", "users.index"),
    }


def check_markup_in_any_field_comes_back_as_text(pages, client, stranger):
    sent = set()
    for endpoint, page in pages.values():
        signed_out = endpoint in ("accounts.sign_in", "accounts.follow_link")
        sender = stranger.client if signed_out else client
        for form in page.one("main").all("form"):
            values = page.values_of(form)
            names = {one["name"] for one in form.all() if one.has("name")} - {"csrf_token"}
            url = urljoin(page.url, form.attributes.get("action", ""))
            for name in sorted(names):
                if (endpoint, name) in sent:
                    continue
                sent.add((endpoint, name))
                typed = values | {name: MARKUP}
                if form.attributes.get("method") == "post":
                    response = sender.post(url, data=typed, follow_redirects=True)
                else:
                    address = f"{url.partition('?')[0]}?{urlencode(typed, doseq=True)}"
                    response = sender.get(address, follow_redirects=True)
                assert response.status_code < 500, (url, name)
                if response.mimetype == "text/html":
                    assert_only_text(Page(response))
    assert len(sent) > 200


def test_the_check_sees_markup_that_is_not_escaped(app, client):
    app.jinja_env.autoescape = False
    app.jinja_env.bytecode_cache = None
    with pytest.raises(AssertionError):
        assert_only_text(Page(client.get("/equipment", query_string={"q": MARKUP})))

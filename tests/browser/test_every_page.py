"""Every kind of page: accessible, within the screen, and with no complaint from the browser."""

import pytest
from axe_playwright_python.base import AXE_SCRIPT

from tests.web.accounts import make_account, session_cookie
from tests.web.tour import load_marked_plant, page_endpoints, walk
from tests.web.visitor import Visitor

pytestmark = pytest.mark.browser

_OPEN_FOLDS = "document.querySelectorAll('main details').forEach((fold) => fold.open = true)"
# Only what is judged leaves the page: the whole result takes long to carry over.
_VIOLATIONS = """axe.run({resultTypes: ["violations"]}).then((result) =>
  result.violations.map(({id, impact, nodes}) => ({id, impact, html: nodes[0].html})))"""
_OVERFLOW = "document.documentElement.scrollWidth - innerWidth"
_HOME_TABLE_SCROLLS = """[...document.querySelectorAll(".home .table-responsive")]
  .some((frame) => frame.scrollWidth > frame.clientWidth)"""


@pytest.fixture
def urls(app, database):
    """For each endpoint, the page that has the most on it."""
    link, client = load_marked_plant(database), app.test_client()
    client.set_cookie(
        *session_cookie(app, database, make_account(database, "administrator", name="admin"))
    )
    pages = walk(app, client, Visitor(app.test_client()), link)
    by_size = sorted(pages.items(), key=lambda found: len(found[1][1].raw_text))
    chosen = {endpoint: url for url, (endpoint, _page) in by_size}
    assert set(chosen) == page_endpoints(app)
    return chosen


def test_no_page_has_a_serious_violation_or_scrolls_sideways(urls, open_page):
    # One test, since finding the pages takes long.
    screens = [(390, "fr"), (1440, "en")]
    faults = {screen: faults_of(urls, open_page, *screen) for screen in screens}
    assert faults == {screen: [] for screen in screens}


def faults_of(urls, open_page, width, language):
    inside, outside = (
        open_page(role, name="admin", width=width) for role in ("administrator", None)
    )
    for page in (inside, outside):
        page.add_init_script(AXE_SCRIPT)
        page.goto(f"/account?lang={language}" if page is inside else f"/sign-in?lang={language}")
    faults = []
    for endpoint, url in urls.items():
        page = outside if url.startswith("/sign-in") else inside
        assert page.goto(url).status == 200, url
        assert page.locator("html").get_attribute("lang") == language
        page.evaluate(_OPEN_FOLDS)
        for chart in page.locator("[data-spec]").all():
            chart.scroll_into_view_if_needed()
            chart.locator("svg").first.wait_for()
        faults += [
            (endpoint, violation["id"], violation["html"])
            for violation in page.evaluate(_VIOLATIONS)
            if violation["impact"] in ("serious", "critical")
        ]
        if page.evaluate(_OVERFLOW) > 0:
            faults.append((endpoint, "wider than the screen"))
        if page.evaluate(_HOME_TABLE_SCROLLS):
            faults.append((endpoint, "a table scrolls sideways"))
        assert page.locator("x-broke, [x-broke]").count() == 0
    return faults

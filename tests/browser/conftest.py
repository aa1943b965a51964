"""A real server and a real browser. Any complaint of the browser's fails the test."""

import os
import shutil
import threading

import pytest
from playwright.sync_api import sync_playwright
from waitress import create_server, wasyncore

from rexdb.web import create_app
from tests.web.accounts import make_account, session_cookie

# The headless shell is the same engine without the windows, which each new context would open.
_CHROMIUM_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
)

# Blocking by a Playwright route would turn off the browser's cache, which users have.
_NO_OTHER_HOST = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"

_REPORT_VIOLATIONS = """
document.addEventListener("securitypolicyviolation", (event) =>
  console.error(`CSP violation: ${event.violatedDirective} ${event.blockedURI}`));
"""


@pytest.fixture
def backend():
    """The test client covers both databases; a browser cannot tell them apart."""
    return "sqlite"


# Playwright keeps an event loop running in this thread, which other tests should not inherit.
@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, _CHROMIUM_NAMES)), None)
    if executable is None:
        reason = "Chromium is not on PATH, so the pages were not tested in a browser."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=[_NO_OTHER_HOST])
        yield browser
        browser.close()


@pytest.fixture
def app(database, compiled_templates):
    app = create_app(database)
    app.jinja_env.bytecode_cache = compiled_templates
    return app


@pytest.fixture
def server(app):
    """The URL at which waitress serves the test's database."""
    channels = {}
    server = create_server(app, map=channels, host="127.0.0.1", port=0)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    yield f"http://127.0.0.1:{server.effective_port}"
    server.task_dispatcher.shutdown()
    # The loop owns its sockets, and ends when it has closed the last.
    server.trigger.pull_trigger(lambda: wasyncore.close_all(channels))
    thread.join(10)


@pytest.fixture
def complaints():
    """What the browser objected to. A test that provokes a complaint removes it from here."""
    return []


@pytest.fixture
def open_page(browser, app, database, server, complaints):
    """Gives a page in a browser of its own, signed in with a role, or with `None` not at all."""
    contexts = []

    def watch(request):
        if not request.url.startswith((f"{server}/", f"blob:{server}/", "data:")):
            complaints.append(f"request to another origin: {request.url}")

    def note(message):
        # Chromium logs the status of a form that comes back with its errors.
        if message.type == "error" and "status of 422" not in message.text:
            complaints.append(message.text)

    def opened(role, sites=(), name=None, width=390):
        context = browser.new_context(
            base_url=server, viewport={"width": width, "height": 844}, locale="en-GB"
        )
        contexts.append(context)
        context.set_default_timeout(15_000)
        context.add_init_script(_REPORT_VIOLATIONS)
        context.on("request", watch)
        if role:
            cookie, value = session_cookie(app, database, make_account(database, role, sites, name))
            context.add_cookies([{"name": cookie, "value": value, "url": server}])
        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: complaints.append(str(error)))
        return page

    yield opened
    for context in contexts:
        context.close()
    assert complaints == []


@pytest.fixture
def page(open_page):
    """An administrator's phone-sized page, whose relative URLs lead to the server."""
    return open_page("administrator", name="admin")

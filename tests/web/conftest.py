"""The application on the test's database, and a visitor to it."""

from datetime import datetime

import pytest

from rexdb.records import instants
from rexdb.web import create_app
from tests.web.accounts import make_account, session_cookie
from tests.web.visitor import Visitor


@pytest.fixture
def app(database, compiled_templates):
    """As in production, CSRF included, except that a crash fails the test."""
    app = create_app(database)
    app.testing = True
    app.jinja_env.bytecode_cache = compiled_templates
    return app


@pytest.fixture
def sign_in(app, database):
    """Gives a visitor with this role, who may write for the sites named, or for all."""

    def signed_in(role, sites=(), name=None):
        account_id = make_account(database, role, sites, name)
        client = app.test_client()
        client.set_cookie(*session_cookie(app, database, account_id))
        return Visitor(client, account_id)

    return signed_in


@pytest.fixture
def visitor(sign_in):
    return sign_in("administrator", name="admin")


@pytest.fixture
def client(visitor):
    return visitor.client


@pytest.fixture
def stranger(app):
    """A visitor who has not signed in."""
    return Visitor(app.test_client())


@pytest.fixture
def set_clock(monkeypatch):
    """Stops the clock at an ISO instant."""

    def stop_at(instant):
        monkeypatch.setattr(instants, "now", lambda: datetime.fromisoformat(instant))

    return stop_at

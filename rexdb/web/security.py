"""Cookies, CSRF protection, and the headers that confine what a page may do."""

from flask import Flask, Response, current_app, request
from flask.sessions import SecureCookieSessionInterface
from flask_wtf import CSRFProtect

from rexdb.records import settings
from rexdb.records.accounts.bearers import Bearer
from rexdb.records.accounts.sessions import LONG_STAY
from rexdb.records.database import Database
from rexdb.web.access import is_static
from rexdb.web.context import signed_in
from rexdb.web.destinations import cookie_path

CONTENT_SECURITY_POLICY = {
    "default-src": "'self'",
    "img-src": "'self' data:",  # Bootstrap draws its arrows and ticks with data: images
    "object-src": "'none'",
    "base-uri": "'none'",
    "form-action": "'self'",
    "frame-ancestors": "'none'",
}

_HEADERS = {
    "Content-Security-Policy": "; ".join(map(" ".join, CONTENT_SECURITY_POLICY.items())),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}

_LARGEST_REQUEST_BYTES = 1024 * 1024


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        # Many plants serve plain http, over which a browser would drop a Secure cookie.
        return request.is_secure

    def get_cookie_path(self, app: Flask) -> str:
        return cookie_path()


def install(app: Flask, database: Database) -> None:
    with database.reading() as session:
        app.secret_key = settings.secret_key(session)
        simulated = settings.is_simulated(session)
    app.session_interface = _Cookies()
    app.config.update(
        # Cookies ignore the port, so a demo would overwrite that of a real server beside it.
        SESSION_COOKIE_NAME="rexdb_demo" if simulated else "rexdb_session",
        SESSION_COOKIE_HTTPONLY=True,
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=LONG_STAY,
        # Else a slow answer could put an old cookie back over a new one.
        SESSION_REFRESH_EACH_REQUEST=False,
        MAX_CONTENT_LENGTH=_LARGEST_REQUEST_BYTES,  # `access` raises it for those who report
        # A report that was begun before a repair must still save after it.
        WTF_CSRF_TIME_LIMIT=None,
        WTF_CSRF_CHECK_DEFAULT=False,  # `_refuse_forgery` does it
    )
    CSRFProtect(app)
    app.before_request(_refuse_forgery)
    app.after_request(_add_headers)


def _refuse_forgery() -> None:
    """Only a valid API token spares a write the check, since no browser sends one by itself."""
    if request.endpoint and not isinstance(signed_in(), Bearer):
        current_app.extensions["csrf"].protect()


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if "Cache-Control" not in response.headers:
        # The next person at a shared terminal must not find these pages behind “Back”.
        response.cache_control.no_store = True
    elif not is_static():
        response.cache_control.public = False
        response.cache_control.private = True
    return response

"""The language of a request: the user's own, else what the browser asks for.

`?lang=` chooses one. The account remembers it or, on the sign-in page, a cookie.
"""

from datetime import timedelta
from typing import cast
from urllib.parse import urlencode

from babel.support import LazyProxy
from flask import Flask, Response, g, request

from rexdb import i18n
from rexdb.records.accounts.operations import choose_language
from rexdb.web.access import is_api
from rexdb.web.context import signed_in, writing
from rexdb.web.destinations import cookie_path

_PARAMETER = "lang"
_COOKIE = "rexdb_language"
_DEFAULT = "en"


def install(app: Flask) -> None:
    jinja = app.jinja_env
    jinja.add_extension("jinja2.ext.i18n")
    jinja.policies["ext.i18n.trimmed"] = True
    jinja.install_gettext_callables(  # type: ignore[attr-defined]
        i18n.translate, i18n.translate_plural, newstyle=True
    )
    jinja.globals.update(language=i18n.language, languages=i18n.LANGUAGES, in_language=_in_language)
    app.before_request(_choose)
    app.after_request(_remember)
    app.teardown_request(lambda _error: i18n.set_language(_DEFAULT))


def lazy_gettext(message: str) -> str:
    """A label that is defined once, and translated each time that it is shown."""
    return cast(str, LazyProxy(i18n.translate, message, enable_cache=False))


def store_choice(code: str | None) -> None:
    """For the account, and for the rest of this request. `None` follows the browser."""
    with writing("choose a language") as journal:
        choose_language(journal, code)
    i18n.set_language(_first_known([code, *_accepted()]))
    g.language_stored = True


def _choose() -> None:
    i18n.set_language(wanted())
    user, code = signed_in(), request.args.get(_PARAMETER, "")
    # A link on another site may show a page in a language, but not change the account.
    asked = request.method == "GET" and request.headers.get("Sec-Fetch-Site") != "cross-site"
    asked = asked and not is_api()
    if user and asked and code in i18n.LANGUAGES and code != user.language:
        store_choice(code)


def wanted() -> str:
    user = signed_in()
    stored = user.language if user else None
    return _first_known(
        [request.args.get(_PARAMETER), stored, request.cookies.get(_COOKIE), *_accepted()]
    )


def _accepted() -> list[str]:
    # "fr-CA, en;q=0.5" prefers French, though only English matches it exactly.
    return [tag[:2].lower() for tag, quality in request.accept_languages if quality]


def _first_known(codes: list[str | None]) -> str:
    return next((code for code in codes if code and code in i18n.LANGUAGES), _DEFAULT)


def _remember(response: Response) -> Response:
    if (code := request.args.get(_PARAMETER, "")) in i18n.LANGUAGES and not signed_in():
        response.set_cookie(
            _COOKIE,
            code,
            timedelta(days=365),
            path=cookie_path(),
            secure=request.is_secure,
            httponly=True,
            samesite="Lax",
        )
    elif g.get("language_stored") and _COOKIE in request.cookies:
        response.delete_cookie(_COOKIE, path=cookie_path())
    if response.mimetype == "text/html":
        response.vary.update(["Accept-Language", "Cookie"])
    return response


def _in_language(code: str) -> str:
    """This page in another language. A bare query cannot lead to another host."""
    kept = [pair for pair in request.args.items(multi=True) if pair[0] != _PARAMETER]
    return "?" + urlencode([*kept, (_PARAMETER, code)])

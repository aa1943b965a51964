"""Where to go after signing in: a page of rexdb, and never another host or application."""

import re
from urllib.parse import quote, unquote, urlsplit

from flask import request

# Browsers read // and /\ as the start of a host, and skip tabs and line ends while they do.
_LOCAL = re.compile(r"/(?!/)[!-\[\]-~]*")
_LONGEST = 4000


def local(target: str | None) -> str | None:
    """The target, if it is a path on this server, within rexdb's prefix."""
    if not (target and len(target) <= _LONGEST and _LOCAL.fullmatch(target)):
        return None
    segments = unquote(urlsplit(target).path).split("/")
    return target if target.startswith(home()) and ".." not in segments else None


def home() -> str:
    return f"{request.script_root}/"


def cookie_path() -> str:
    """Other applications on the same host are sent none of rexdb's cookies."""
    return request.script_root or "/"


def way_back() -> str | None:
    """The page that was asked for or, for a button that has no page, the page that held it."""
    methods = request.url_rule.methods if request.url_rule else None
    if request.method in ("GET", "HEAD") or "GET" in (methods or ()):
        path, query = quote(request.script_root + request.path), request.query_string
    else:
        try:
            referrer = urlsplit(request.referrer or "")
        except ValueError:
            return None
        if referrer.netloc != request.host:
            return None
        path, query = referrer.path, referrer.query.encode(errors="replace")
    target = f"{path}?{quote(query, safe='%&=+,:/')}" if query else path
    return None if target == home() else local(target)

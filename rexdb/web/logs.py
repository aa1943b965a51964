"""The server's log: a line for each request, and errors with their tracebacks, less any secret."""

import logging
import re
import sys
import time
import traceback
from urllib.parse import quote

from flask import Flask, Response, g, request

from rexdb.web.context import signed_in

_REQUESTS = logging.getLogger("rexdb.requests")

# A token has 40 hexadecimal digits. One that lost its end in a mail is still most of a token.
_TOKEN = re.compile(r"(?<=/sign-in/)\S+|[0-9a-f]{32,}", re.IGNORECASE)
# SQLAlchemy quotes a failed statement's values, among which may be the hash of a password.
_PARAMETERS = re.compile(r"^\[parameters: .*$", re.MULTILINE)
_LONGEST_PATH = 300


def install(app: Flask) -> None:
    """Before anything that may answer a request early."""
    app.logger.addFilter(_without_secrets)
    app.before_request(_start_clock)
    app.after_request(_log_request)


def write_to_streams(*, requests: bool) -> None:
    """Requests go to standard output, so that standard error holds only what went wrong."""
    errors = logging.StreamHandler(sys.stderr)
    errors.setFormatter(_InUtc("%(asctime)s %(levelname)s %(message)s"))
    errors.addFilter(_without_secrets)  # waitress names the path too
    logging.basicConfig(handlers=[errors], level=logging.WARNING)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no news
    if requests and not _REQUESTS.handlers:
        lines = logging.StreamHandler(sys.stdout)
        lines.setFormatter(_InUtc("%(asctime)s %(message)s"))
        _REQUESTS.addHandler(lines)
        _REQUESTS.setLevel(logging.INFO)
        _REQUESTS.propagate = False


class _InUtc(logging.Formatter):
    def formatTime(self, record: logging.LogRecord, datefmt: str | None = None) -> str:  # noqa: N802
        return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))


def _start_clock() -> None:
    g.started = time.perf_counter()


def _log_request(response: Response) -> Response:
    """The query is left out: it may hold a link to come back to, or a user's own data."""
    user = signed_in()
    path = _TOKEN.sub("[hidden]", quote(request.script_root + request.path, errors="replace"))
    _REQUESTS.info(
        "%s %s %s %s %d %.0fms%s",
        _word(request.remote_addr),
        _word(user and user.actor.name),
        _word(request.method),
        path[:_LONGEST_PATH],
        response.status_code,
        1000 * (time.perf_counter() - g.get("started", time.perf_counter())),
        " replica" if g.get("read_replica") else "",
    )
    return response


def _word(text: object) -> str:
    """With no space or line end, by which it could pass for another field or another line."""
    return quote(str(text or "-"), safe=":@", errors="replace")


def _without_secrets(record: logging.LogRecord) -> bool:
    record.msg, record.args = _TOKEN.sub("[hidden]", record.getMessage()), None
    if record.exc_info and record.exc_info[1]:
        told = "".join(traceback.format_exception(record.exc_info[1])).rstrip()
        record.exc_text = _TOKEN.sub("[hidden]", _PARAMETERS.sub("[parameters hidden]", told))
    return True

"""What a reverse proxy changes about a request: who sent it, how, and under which path."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Self
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from rexdb.errors import Refusal
from rexdb.i18n import _

# Nothing that would have to be escaped in a URL or a cookie's path, and no . or .. segment.
_PREFIX = re.compile(r"(/[A-Za-z0-9_~-][A-Za-z0-9_.~-]*)*")


@dataclass(frozen=True)
class Front:
    """The path under which users find rexdb, and the proxies whose word is taken."""

    prefix: str = ""
    proxies: frozenset[IPv4Address | IPv6Address] = frozenset()

    @classmethod
    def of(cls, prefix: str | None, proxies: Iterable[str]) -> Self:
        """From what an administrator typed."""
        path = f"/{(prefix or '').strip('/')}".rstrip("/")
        if not _PREFIX.fullmatch(path):
            raise Refusal(_("--prefix takes a path of plain letters and digits, such as /rexdb."))
        try:
            return cls(path, frozenset(map(ip_address, proxies)))
        except ValueError:
            raise Refusal(_("--proxy takes the proxy's IP address, such as 127.0.0.1.")) from None

    def wrap(self, application: WSGIApplication) -> WSGIApplication:
        forwarded = ProxyFix(application, x_for=1, x_proto=1, x_host=1)

        def fronted(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
            if self.prefix:
                self._mount(environ)
            is_trusted = self._trusts(environ.get("REMOTE_ADDR", ""))
            return (forwarded if is_trusted else application)(environ, start)

        return fronted

    def _mount(self, environ: WSGIEnvironment) -> None:
        """A proxy may pass the prefix on or take it off. Links carry it either way."""
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{self.prefix}/"):
            path = path.removeprefix(self.prefix)
        environ.update(SCRIPT_NAME=self.prefix, PATH_INFO=path)

    def _trusts(self, peer: str) -> bool:
        try:
            return ip_address(peer) in self.proxies
        except ValueError:  # a Unix socket
            return False

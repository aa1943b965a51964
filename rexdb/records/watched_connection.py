"""A PostgreSQL connection that gives up on a server that hangs.

No time limit suits both a page and an import, and a frozen server's host still answers keepalives.
So a connection that has heard nothing for a while knocks with a second one, and waits on for as
long as that gets any answer, even a refusal.

psycopg has no hook for this, so it wraps `wait`, whose steps are internal and may change.
"""

import time
from collections.abc import Generator
from typing import Any, Self

import psycopg
from psycopg.errors import ConnectionTimeout

QUIET_SECONDS = 10.0


class WatchedConnection(psycopg.Connection[Any]):
    _address: tuple[tuple[Any, ...], dict[str, Any]] | None = None

    @classmethod
    def to(cls, *arguments: Any, **parameters: Any) -> Self:
        connection = cls.connect(*arguments, **parameters)
        connection._address = arguments, parameters
        return connection

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._watching(gen), *arguments, **options)

    def _watching(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """The driver wakes its steps several times a second, with 0 if the socket is not ready."""
        try:
            wanted, heard = next(steps), time.monotonic()
            while True:
                if ready := (yield wanted):
                    heard = time.monotonic()
                elif time.monotonic() - heard > QUIET_SECONDS:
                    self._knock()
                    heard = time.monotonic()
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value

    def _knock(self) -> None:
        if self._address is None:
            return
        arguments, parameters = self._address
        # Of several hosts, only the one in use matters.
        info = self.info
        here: dict[str, Any] = {"host": info.host, "hostaddr": info.hostaddr, "port": info.port}
        try:
            psycopg.connect(*arguments, **parameters | here).close()
        except ConnectionTimeout:
            self.pgconn.finish()
            raise psycopg.OperationalError("the server stopped answering") from None
        except psycopg.OperationalError:
            pass

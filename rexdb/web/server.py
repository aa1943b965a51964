"""waitress, set for a plant's traffic, and stopped without cutting anyone off.

waitress 3 drops the answers under way when it stops, and has no call to wait for them. So its loop
is turned from here, through attributes that it does not document. `tests/deployment` guards them.
"""

import signal
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from rexdb.web.access import LARGEST_REPORT_BYTES
from rexdb.web.imports.room import make_room_for_uploads

GRACE_SECONDS = 30
# A browser keeps six open. At waitress's own limit, 100, the seventeenth would be left waiting.
_CONNECTIONS = 500


def run(
    app: Flask, listener: socket.socket, threads: int, prefix: str, ready: Callable[[], None]
) -> None:
    """Until SIGTERM or Ctrl-C, and then until the requests under way are answered."""
    channels: dict[int, Any] = {}
    server: Any = create_server(
        app,
        map=channels,
        sockets=[listener],
        threads=threads,
        connection_limit=_CONNECTIONS,
        # waitress stores a body before anyone is asked to sign in. The margin is for the pages'
        # own refusal, which explains itself.
        max_request_body_size=2 * LARGEST_REPORT_BYTES,
        clear_untrusted_proxy_headers=False,  # `proxy.Front` decides whom to believe
    )
    make_room_for_uploads(server, prefix)
    signals: list[int] = []

    def hear(number: int, _frame: object) -> None:
        if signals:
            raise KeyboardInterrupt  # the second stops the waiting
        signals.append(number)
        server.pull_trigger()

    previous = {number: signal.signal(number, hear) for number in (signal.SIGTERM, signal.SIGINT)}
    try:
        ready()
        with suppress(KeyboardInterrupt):
            while not signals:
                _turn(channels, 1)
            _drain(server, channels)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        server.task_dispatcher.shutdown(timeout=1)
        wasyncore.close_all(channels)


def _drain(server: Any, channels: dict[int, Any]) -> None:
    wasyncore.dispatcher.close(server)  # the port alone, so that a proxy turns to another server
    deadline = time.monotonic() + GRACE_SECONDS
    while server.active_channels and time.monotonic() < deadline:
        _turn(channels, 0.1)
        for channel in list(server.active_channels.values()):
            if not (channel.request or channel.requests or channel.total_outbufs_len):
                channel.will_close = True


def _turn(channels: dict[int, Any], seconds: float) -> None:
    wasyncore.loop(seconds, use_poll=True, map=channels, count=1)

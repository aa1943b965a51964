"""Whoever waits for the write lock holds a thread. Some must stay free for those who read."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition

from rexdb.errors import Unavailable
from rexdb.i18n import _

# A save that is older than this is held up. Until then its repeat is a double tap, and follows it.
_USUAL_SAVE_SECONDS = 10


class Queued(Unavailable):
    """Nothing is broken: the same request will be taken once those ahead of it are done."""


class Writers:
    """The places of one server. A form has one, however often it is sent."""

    def __init__(self, most: int | None) -> None:
        self._most, self._taken = most, 0
        self._since: dict[str, float] = {}
        self._changed = Condition()

    @contextmanager
    def place(self, submission: str | None) -> Iterator[None]:
        self._enter(submission)
        try:
            yield
        finally:
            with self._changed:
                self._taken -= 1
                if submission:
                    del self._since[submission]
                self._changed.notify_all()

    def _enter(self, submission: str | None) -> None:
        with self._changed:
            while submission in self._since:
                self._follow(self._since[submission])
            if self._is_full():
                raise Queued(
                    _(
                        "Many people are waiting to save, probably behind a large import. Nothing "
                        "was saved. Send this again in a minute."
                    )
                )
            self._taken += 1
            if submission:
                self._since[submission] = time.monotonic()

    def _follow(self, first_sent: float) -> None:
        patience = first_sent + _USUAL_SAVE_SECONDS - time.monotonic()
        if patience <= 0 or self._is_full():
            raise Queued(
                _(
                    "You sent this already, and it is waiting its turn, probably behind a large "
                    "import. Send it again in a minute to see whether it went through."
                )
            )
        self._taken += 1
        try:
            self._changed.wait(patience)
        finally:
            self._taken -= 1

    def _is_full(self) -> bool:
        return bool(self._most and self._taken >= self._most)

"""How far an import has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Table
from sqlalchemy.orm import Session

from rexdb.exchange.grid import Block
from rexdb.records.rows import watching_writes

Stage = Literal["reading", "waiting", "checking", "writing"]


@dataclass(frozen=True)
class Progress:
    stage: Stage
    done: int = 0
    total: int | None = None  # a workbook does not tell its length beforehand


Watcher = Callable[[Progress], None]


def unwatched(_progress: Progress) -> None:
    return None


def counting_lines(blocks: Iterator[Block], data: bytes, watch: Watcher) -> Iterator[Block]:
    is_text = b"\0\0" not in data[:1024]
    total = data.count(b"\n") + (not data.endswith(b"\n")) if is_text else 0
    for block in blocks:
        if block.lines:
            done = block.lines[-1]
            watch(Progress("reading", done, total if done <= total else None))
        yield block


@contextmanager
def counting_writes(session: Session, table: Table, total: int, watch: Watcher) -> Iterator[None]:
    """Report the rows that reach one table."""
    done = 0

    def count(written: Table, rows: int) -> None:
        nonlocal done
        if written is table:
            done = min(done + rows, total)
            watch(Progress("writing", done, total))

    watch(Progress("writing", 0, total))
    with watching_writes(session, count):
        yield

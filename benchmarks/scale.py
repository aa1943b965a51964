"""Time rexdb on a large fleet and on a tenth of it, and print one table of ratios and targets.

A wrong answer fails the run; a missed target is printed.
"""

import argparse
import os
import platform
import sqlite3
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

from benchmarks.scale_measures import MEMORY_TARGET_MB, Fleet, Row, WrongAnswer, run_process
from benchmarks.table import print_table

SIZES = {"tenth": (10_000, 100_000), "full": (100_000, 1_000_000)}
BACKENDS = {"sqlite": "SQLite", "postgresql": "PostgreSQL"}
# Each is a module benchmarks.scale_NAME, with `measure(fleet: Fleet) -> Iterator[Row]`. The
# import comes first as it fills the database, and the crowd last as it adds to it.
JOBS = ("import", "fit", "pages", "crowd")
GROWTH_TARGET = 12
HEADS = ("Job", "Database", "Fleet", "rexdb", "Against", "Ratio", "Target", "Result")

Measured = dict[tuple[str, str], dict[str, Row]]  # by job and backend, then by size


def measure(sizes: list[str], backends: list[str], jobs: list[str], measured: Measured) -> None:
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="scale")))
        makers = {backend: _maker(backend, scratch, stack) for backend in backends}
        for size in sizes:
            items, events = SIZES[size]
            counts = f"--items={items}", f"--events={events}"
            run_process(sys.executable, "-m", "benchmarks.plant_fleet", scratch / size, *counts)
            for backend, make in makers.items():
                fleet = Fleet(size, backend, items, events, scratch / size, make(), make)
                for job in jobs:
                    print(f"{size}, {backend}: {job}", file=sys.stderr, flush=True)
                    for row in import_module(f"benchmarks.scale_{job}").measure(fleet):
                        measured.setdefault((row.job, backend), {})[size] = row


def _maker(backend: str, scratch: Path, stack: ExitStack) -> Callable[[], str]:
    """What gives the location of a new, empty database."""
    if backend == "sqlite":
        print(f"SQLite {sqlite3.sqlite_version}")
        return lambda: str(scratch / f"{uuid.uuid4().hex}.sqlite3")
    postgres = import_module("tests.postgres")
    if not postgres.find_programs():
        sys.exit("PostgreSQL is not installed. Install it, or choose --database sqlite.")
    server = stack.enter_context(postgres.Postgres.running(as_installed=True))
    print(f"PostgreSQL {server.execute('SHOW server_version')}")
    return lambda: str(server.make())


def lines(measured: Measured) -> Iterator[list[str]]:
    jobs = list(dict.fromkeys(job for job, _ in measured))
    for (job, backend), rows in sorted(measured.items(), key=lambda each: jobs.index(each[0][0])):
        for size, row in rows.items():
            yield [job, BACKENDS[backend], size, *_judged(row)]
        if len(rows) == len(SIZES):
            yield from ([job, BACKENDS[backend], *cells] for cells in _growth(**rows))


def _judged(row: Row) -> list[str]:
    own, against, ratio = _time(row.own.seconds), row.against, ""
    targets = {}
    if row.other:
        times = row.own.seconds / row.other.seconds
        against, ratio = f"{row.against}, {_time(row.other.seconds)}", f"{times:.2f}"
        if row.target:
            targets[f"{row.target:g}x"] = times <= row.target
    if row.own.megabytes:
        own += f", {row.own.megabytes:,.0f} MB"
        targets[f"{MEMORY_TARGET_MB / 1000:g} GB"] = row.own.megabytes < MEMORY_TARGET_MB
    verdict = _verdict(all(targets.values())) if targets else ""
    return [own, against, ratio, ", ".join(targets), "; ".join(filter(None, (verdict, row.remark)))]


def _growth(tenth: Row, full: Row) -> Iterator[list[str]]:
    """Of the jobs that are whole processes, which are those whose memory is known."""
    if tenth.own.megabytes and full.own.megabytes:
        time = full.own.seconds / tenth.own.seconds
        memory = full.own.megabytes / tenth.own.megabytes
        ratios, met = f"time {time:.1f}, memory {memory:.1f}", max(time, memory) <= GROWTH_TARGET
        yield ["full", "", "the tenth", ratios, f"{GROWTH_TARGET}x", _verdict(met)]


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def _time(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.0f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", action="append", choices=SIZES, help="default: both")
    parser.add_argument("--database", action="append", choices=BACKENDS, help="default: both")
    parser.add_argument("--job", action="append", choices=JOBS, help="the import always runs")
    chosen = parser.parse_args()
    jobs = [job for job in JOBS if job in ("import", *(chosen.job or JOBS))]
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    measured: Measured = {}
    try:
        measure(chosen.size or list(SIZES), chosen.database or list(BACKENDS), jobs, measured)
    except WrongAnswer as wrong:
        sys.exit(f"Wrong answer: {wrong}")
    finally:
        print_table("Times are by the clock.", HEADS, lines(measured))


if __name__ == "__main__":
    main()

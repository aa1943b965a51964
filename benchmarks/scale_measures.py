"""What the jobs of `benchmarks.scale` are given, what they give back, and how they are timed."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

REXDB = (sys.executable, "-m", "rexdb")
MEMORY_TARGET_MB = 2000


class WrongAnswer(Exception):
    """Fails the run, where a missed target is only printed."""


@dataclass(frozen=True)
class Fleet:
    """One size of the generated fleet, on one database."""

    size: str
    backend: str
    items: int
    events: int
    files: Path
    location: str  # empty until the import job has filled it
    new_location: Callable[[], str]  # one more empty database of the same backend


@dataclass(frozen=True)
class Usage:
    seconds: float  # by the clock, so that a PostgreSQL server's work counts
    megabytes: float | None = None
    output: str = ""


@dataclass(frozen=True)
class Row:
    """A line of the table: `own` may take `target` times as long as `other`, named by `against`."""

    job: str
    own: Usage
    against: str = ""
    other: Usage | None = None
    target: float | None = None
    remark: str = ""


def expect(holds: bool, complaint: str) -> None:
    if not holds:
        raise WrongAnswer(complaint)


def run_process(*command: str | Path) -> Usage:
    """The time and the peak memory of a whole process, which must succeed."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        reading, writing = os.pipe()
        watched = [sys.executable, "-S", "-c", _WATCHER, str(writing), *command]
        code = subprocess.call(watched, stdout=output, stderr=errors, pass_fds=[writing])
        os.close(writing)
        with os.fdopen(reading) as pipe:
            figures = pipe.read().split()
        output.seek(0)
        errors.seek(0)
        expect(code == 0, f"{' '.join(map(str, command))} ended with {code}:\n{errors.read()}")
        unit = 1 if sys.platform == "darwin" else 1024
        return Usage(float(figures[0]), int(figures[1]) * unit / 1e6, output.read())


def timed(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


# A child's peak memory starts from its parent's, so a small process stands between the two.
_WATCHER = """
import os, resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[2:])
seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
os.write(int(sys.argv[1]), f"{seconds} {usage.ru_maxrss}".encode())
sys.exit(code)
"""

"""Twenty people report to a real server, while a second copy of the events is imported into the
fleet and another person asks for one study after another."""

import json
import statistics
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from itertools import count
from pathlib import Path

from benchmarks.scale_measures import REXDB, Fleet, Row, Usage, expect, run_process
from rexdb.records.database import Database
from tests.deployment import crowd
from tests.deployment.servers import started
from tests.web.visitor import Visitor

_PAUSE_SECONDS = 5  # between two reports of one person, and between two studies
_PUMPS = 800  # the first items of every fleet
_FIRST_DAY = date(2025, 2, 1)  # after the fleet's own events, so that none looks like a duplicate


def measure(fleet: Fleet) -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory(prefix="crowd") as scratch,
        Database.open(fleet.location) as database,
        started(Path(scratch) / "server", REXDB_DB=fleet.location) as server,
        ThreadPoolExecutor(crowd.REPORTERS + 1) as pool,
    ):
        file, over = Path(scratch) / "more.csv", threading.Event()
        file.write_bytes((fleet.files / "events.csv").read_bytes().replace(b"\nWO-", b"\nWP-"))
        reader, *people = crowd.gather(database, server, crowd.REPORTERS + 1)
        studying = pool.submit(_study, reader, over)
        reporting = [pool.submit(_report, each, at, over) for at, each in enumerate(people)]
        try:
            loaded = run_process(*REXDB, "--db", fleet.location, "import", "events", file, "--json")
        finally:
            over.set()
        answers = [answer for each in reporting for answer in each.result()]
        studies, stored = studying.result(), crowd.stored_reports(database)
        print(server.errors, end="", file=sys.stderr)

    expect(json.loads(loaded.output)["created"] == fleet.events, "the import lost events")
    refused = Counter(answer.status for answer in answers if not answer.confirmed)
    expect(not refused, f"of {len(answers)} reports some were refused, by status: {dict(refused)}")
    expect(stored == Counter({each.comment for each in answers}), "a report is lost or doubled")
    waits = [answer.seconds for answer in answers]
    remark = (
        f"{len(answers)} reports, each stored once; median {statistics.median(waits):.1f} s; "
        f"{studies} studies"
    )
    job = f"longest wait of {crowd.REPORTERS} reporters"
    yield Row(job, Usage(max(waits)), "the import beside them", loaded, remark=remark)


def _report(person: Visitor, place: int, over: threading.Event) -> list[crowd.Answer]:
    answers = []
    over.wait(_PAUSE_SECONDS * place / crowd.REPORTERS)
    for number in count(place, crowd.REPORTERS):
        lap, pump = divmod(number, _PUMPS)
        form = crowd.filled_form(person, pump + 1, _FIRST_DAY + timedelta(days=10 * lap))
        answers.append(crowd.send(person, *form))
        if over.wait(_PAUSE_SECONDS):
            break
    return answers


def _study(reader: Visitor, over: threading.Event) -> int:
    studies = 0
    while not studies or not over.wait(_PAUSE_SECONDS):
        page = reader.open("/study?class=pump")
        expect(page.status == 200 and bool(page.all(css="headline")), "a study failed")
        studies += 1
    return studies

"""A process that is killed leaves all of its work or none, and nothing to clean up."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.faults.looking import MINUTES, everything, minutes, on_sqlite, values
from tests.records.stored import stays
from tests.support import save

EVENTS = "SELECT count(*) FROM event"


@pytest.fixture(scope="module")
def driver():
    command = [sys.executable, "-P", Path(__file__).with_name("doomed.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        yield process


@pytest.fixture
def kill(driver, tmp_path_factory):
    """Gives what the process's own transaction saw as it died."""

    def killed(location, at, probe=None, **job):
        witness = tmp_path_factory.mktemp("witness") / "seen"
        job |= {"location": location, "at": at, "probe": probe, "witness": witness}
        print(json.dumps(job, default=str), file=driver.stdin, flush=True)
        assert int(driver.stdout.readline()) == -signal.SIGKILL
        return json.loads(witness.read_text())

    return killed


def test_an_import(plant, location, kill, run, tmp_path):
    lines = (f"K-{n},P6,2021-03-01 00:{n // 60:02}:{n % 60:02},inspection" for n in range(300))
    (file := tmp_path / "many.csv").write_text("\n".join(["ref,equipment,date,kind", *lines]))
    plant.close()  # so that the next to open the file is the one to recover it
    before, command = everything(location), ["import", "events", file]
    for at, written in [("rexdb.records.rows:insert_lines", 100), ("COMMIT", 300)]:
        assert kill(location, at, EVENTS, command=command) == 6 + written
        if plant.path:
            assert Path(f"{location}-wal").stat().st_size > 0
        assert everything(location) == before
    kill(location, "COMMITTED", command=command)
    assert values(location, EVENTS) == [306]
    assert run(*command).exit_code == 0
    assert values(location, EVENTS) == [306]


@pytest.mark.parametrize("at", ["UPDATE installation", "COMMIT", "COMMITTED"])
def test_a_swap_and_the_report_confirmed_before_it(plant, location, kill, app, visitor, at):
    save(plant, "equipment", "equipment,class\nP7,pump")
    report = {"mode": "BRD", "severity": "critical", "date": "2021-12-01T00:00"}
    first, second = visitor.open("/equipment/1/failure"), visitor.open("/equipment/6/failure")
    swap = report | {"done": "swapped", "spare": "id:P7", "comment": "swap"}
    forms = [
        (first.path, first.values | report | {"done": "repaired", "comment": "confirmed"}),
        (second.path, second.values | swap),
    ]
    name = app.config["SESSION_COOKIE_NAME"]
    cookie = name, visitor.client.get_cookie(name).value
    plant.close()
    empty = "SELECT count(*) FROM installation WHERE ended_at IS NULL"
    seen = kill(location, at, None if at == "COMMITTED" else empty, forms=forms, cookie=cookie)
    # Five pumps stand. In the middle of the swap, one is out and its spare not yet in.
    assert seen == {"UPDATE installation": 4, "COMMIT": 5, "COMMITTED": None}[at]

    def state():
        comments = values(location, "SELECT comment FROM event WHERE id > 6 ORDER BY id")
        return comments, stays(plant, "P6")[0][3], [stay[0] for stay in stays(plant, "P7")]

    done = (["confirmed", "swap"], "failure", ["S-3"])
    assert state() == (done if at == "COMMITTED" else (["confirmed"], None, []))
    assert visitor.submit(second, **swap).path == "/equipment/6"
    assert state() == done


def test_a_migration(plant, location, kill, later, run, tmp_path):
    plant.close()
    before = everything(location)
    later.install()
    job = {"command": ["upgrade"], "migrations": later.migrations}
    if plant.path:
        tables = "SELECT count(*) FROM sqlite_master WHERE name = 'event'"
        assert kill(location, "DROP TABLE event", tables, **job) == 0
        assert everything(location) == before
    for at in ("UPDATE event SET", "COMMIT"):
        assert kill(location, at, "SELECT max(repair_minutes) FROM event", **job) == 1875
        assert everything(location) == before
    assert run("upgrade").exit_code == 0
    assert minutes(location) == MINUTES
    copies = list(tmp_path.glob("*.before-*"))
    assert [everything(copy) for copy in copies] == [before] * (4 if plant.path else 0)


def test_a_restore(plant, location, empty_location, kill, run, command, tmp_path):
    file = tmp_path / "b.zip"
    assert run("backup", file).exit_code == 0
    for at in (r"(INSERT INTO|ANALYZE) event\b", "COMMIT"):
        assert kill(empty_location, at, EVENTS, command=["restore", file]) == 6
        assert everything(empty_location) == {}
    # Nor is a database that `init` made lost, though the restore begins by dropping its tables.
    assert command("--db", empty_location, "init").exit_code == 0
    fresh = everything(empty_location)
    assert kill(empty_location, "COMMIT", EVENTS, command=["restore", file]) == 6
    assert everything(empty_location) == fresh
    assert command("--db", empty_location, "restore", file).exit_code == 0
    assert everything(empty_location) == everything(location)


def test_init(empty_location, kill, command):
    assert kill(empty_location, "COMMIT", "SELECT name FROM site", command=["init"]) == "Main"
    assert "rexdb init" in command("--db", empty_location, "catalog", "dump").stderr
    assert command("--db", empty_location, "init").exit_code == 0


@on_sqlite
def test_a_file_whose_maker_died_after_the_commit_still_gets_its_log(empty_location, kill, command):
    kill(empty_location, "COMMITTED", command=["init"])
    assert values(empty_location, "PRAGMA journal_mode") == ["delete"]
    assert command("--db", empty_location, "catalog", "dump").exit_code == 0
    assert values(empty_location, "PRAGMA journal_mode") == ["wal"]


@on_sqlite
def test_a_backup(plant, location, kill, run, tmp_path):
    file = tmp_path / "b.zip"
    assert run("backup", file).exit_code == 0
    older, command = file.read_bytes(), ["backup", file, "--overwrite"]
    kill(location, "rexdb.exchange.backup.saving:_write_table", command=command)
    [draft] = tmp_path.glob(".*")
    assert file.read_bytes() == older
    assert run(*command).exit_code == 0
    assert draft.exists()  # for all that is known, another process is writing it
    os.utime(draft, (time.time() - 7200,) * 2)
    assert run(*command).exit_code == 0
    assert list(tmp_path.glob(".*")) == []

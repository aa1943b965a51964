"""With a real second migration: upgrading, and meeting what a later rexdb has made."""

import shutil
import stat
from pathlib import Path

import click
import pytest
from sqlalchemy import inspect

from rexdb.cli import rexdb
from rexdb.errors import Unavailable
from rexdb.records.database import Database
from tests.faults.looking import (
    MINUTES,
    connected,
    everything,
    minutes,
    no_file_beyond,
    on_postgresql,
    on_sqlite,
    values,
)
from tests.support import EXAMPLES, PLANT, save
from tests.web.accounts import make_token


def rules_of(location, table):
    with connected(location) as connection:
        inspector = inspect(connection)
        indexes = {
            index["name"]: (index["unique"], [*map(str, index.get("dialect_options", {}).values())])
            for index in inspector.get_indexes(table)
        }
        keys = {key["name"]: key["referred_table"] for key in inspector.get_foreign_keys(table)}
        return indexes, keys, {check["name"] for check in inspector.get_check_constraints(table)}


def test_a_rebuilt_table_keeps_its_rows_its_rules_and_what_refers_to_it(
    plant, location, later, run
):
    before = everything(location)
    rules = [rules_of(location, table) for table in ("event", "replaced_part")]
    later.install()
    assert "rexdb upgrade" in run("catalog", "dump").stderr
    result = run("upgrade")
    assert result.exit_code == 0, result.output
    assert ("before-9000" if plant.path else "rexdb backup FILE") in result.stdout
    assert minutes(location) == MINUTES
    after = everything(location)
    changed = {name for name in after if after[name] != before.get(name)}
    assert changed == {"alembic_version", "event", "note"}
    assert [rules_of(location, table) for table in ("event", "replaced_part")] == rules
    assert run("upgrade").stdout == "The database is up to date.\n"


@on_sqlite
def test_the_copy_holds_what_was_in_the_log_and_replaces_no_other(
    plant, location, later, run, tmp_path
):
    bare = shutil.copy(location, tmp_path / "bare.sqlite3")
    assert values(bare, "SELECT count(*) FROM event") == [0]  # the six are in the log alone
    before = everything(location)
    (earlier := tmp_path / "test.before-9000.sqlite3").write_text("precious")
    Path(location).chmod(0o640)
    later.install()
    copy = tmp_path / "test.before-9000-2.sqlite3"
    assert str(copy) in run("upgrade").stdout
    assert (earlier.read_text(), everything(copy)) == ("precious", before)
    assert stat.S_IMODE(copy.stat().st_mode) == 0o640
    later.remove()
    Database.open(copy).close()


@on_sqlite
def test_without_room_for_the_copy_nothing_is_migrated(plant, location, later, run, tmp_path):
    before, files = everything(location), set(tmp_path.iterdir())
    later.install()
    with no_file_beyond(100_000):
        result = run("upgrade")
    assert (result.exit_code, "room for a second copy" in result.stderr) == (1, True)
    assert (everything(location), set(tmp_path.iterdir())) == (before, files)


def test_a_migration_that_fails_halfway_changes_nothing(
    plant, location, empty_location, later, run, command
):
    before = everything(location)
    assert run("backup", "b.zip").exit_code == 0
    for ending in (
        'raise KeyError("a mistake")',
        'op.execute("UPDATE nowhere SET n = 1")',
        'op.execute("DELETE FROM event")',  # replaced parts refer to them
    ):
        later.install(ending)
        result = run("upgrade")
        assert (result.exit_code, "could not be migrated" in result.stderr) == (1, True)
        assert everything(location) == before
    restoring = "--db", empty_location, "restore", "b.zip"
    assert "could not be migrated" in command(*restoring).stderr
    assert everything(empty_location) == {}
    later.install()
    assert command(*restoring).exit_code == 0
    assert minutes(empty_location) == MINUTES


@on_postgresql
def test_a_migration_never_empties_a_table_under_a_reader(plant, later, run, impatient):
    with plant.reading():
        later.install()
        assert "busy" in run("upgrade").stderr
    assert run("upgrade").exit_code == 0


PUMPS = "--class", "pump"
CALLS = {
    "init": [],
    "upgrade": [],
    "catalog": ["dump"],
    "import": ["events", PLANT / "events.csv"],
    "mapping": ["list"],
    "undo": [],
    "backup": ["new.zip"],
    "restore": ["old.zip"],
    "export": ["events", "-o", "events.csv"],
    "serve": ["--port", "0"],
    "check": [],
    "user": ["list"],
    "token": ["list"],
    "compare": [*PUMPS, "--by", "site"],
    "regress": [*PUMPS, "--on", "site"],
    "forecast": [*PUMPS, "--horizon", "100"],
    "replace": [*PUMPS, "--planned-cost", "1", "--failure-cost", "5"],
    "system": [EXAMPLES / "systems" / "intake.toml"],
    "campaign": ["list"],
    "report": [*PUMPS, "-o", "report.html"],
    "handbook": ["-o", "handbook.html"],
    **dict.fromkeys(["lives", "estimate", "fit", "rates", "trend"], PUMPS),
}


@on_sqlite
def test_every_command_leaves_a_newer_database_and_a_newer_backup_untouched(
    plant, location, later, run, command
):
    assert {*CALLS, "demo", "test"} == set(rexdb.list_commands(click.Context(rexdb)))
    plant.close()
    assert run("backup", "old.zip").exit_code == 0
    later.install()
    assert run("upgrade").exit_code == run("backup", "newer.zip").exit_code == 0
    later.remove()
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for name, arguments in CALLS.items():
        result = run(name, *arguments)
        assert (result.exit_code, "left as it is" in result.stderr) == (1, True), result.output
    for options in ([], ["--dry-run"]):
        assert "newer rexdb" in command("restore", "newer.zip", *options).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_running_server_leaves_alone_a_database_upgraded_under_it(
    plant, location, later, visitor
):
    form = visitor.open("/equipment/1/inspection")
    bearer = {"Authorization": f"Bearer {make_token(plant, visitor.account_id)}"}
    later.install()
    Database.upgrade(location)
    later.remove()
    before = everything(location)
    page = visitor.submit(form, comment="Runs warm")
    assert (page.status, "newer rexdb" in page.text) == (503, True)
    assert page.values["comment"] == "Runs warm"
    assert visitor.open("/").status == visitor.client.get("/healthz").status_code == 503
    answer = visitor.client.post("/api/v1/sites", json={"site": "East"}, headers=bearer)
    assert (answer.status_code, "newer rexdb" in answer.json["message"]) == (503, True)
    with pytest.raises(Unavailable, match="newer rexdb"):  # as for an import that was under way
        save(plant, "sites", "site\nEast")
    assert everything(location) == before

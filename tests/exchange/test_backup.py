import hashlib
import json
import random
import shutil
import sqlite3
import stat
from contextlib import closing
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import pytest
from sqlalchemy import inspect, text

from rexdb import resources
from rexdb.errors import Refusal
from rexdb.exchange.backup import restoring, saving
from rexdb.exchange.backup.restoring import restore_backup
from rexdb.exchange.backup.saving import write_backup
from rexdb.exchange.backup.tables import TRANSIENT
from rexdb.records import schema
from rexdb.records.accounts import api_tokens, sessions
from rexdb.records.database import Database
from rexdb.records.models import Base, Event, Photo
from rexdb.records.operations import corrections, saved_studies, systems
from tests.exchange.awkward import contents, load_awkward_plant
from tests.records.stored import column, sizes, submit
from tests.support import TESTER, save
from tests.web.accounts import give_password, make_account

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])

# A new table belongs here, or in TRANSIENT if a restored database is better off without its rows.
KEPT = """
    account account_site api_secret api_token attribute change change_set code equipment
    equipment_class event installation password photo position reading replaced_part saved_mapping
    setting sheet_value site withdrawn saved_study frozen_study indicator measurement
    campaign campaign_unit campaign_result campaign_measurement halt_step saved_system
"""


@pytest.fixture
def full(database, run):
    """Rows in every table that is kept, and a session."""
    load_awkward_plant(database)
    account = make_account(database, "engineer", ["North"])
    give_password(database, account)
    report = {"equipment": "P6", "kind": "failure"}
    early, late = (submit(database, "events", report | {"date": date(2021, 1, n)}) for n in (1, 2))
    with database.writing(TESTER) as journal:
        corrections.mark_duplicate(journal, early, late)
        image = {"content": bytes(range(256)) * 9, "thumbnail": b"\\N", "media_type": "image/png"}
        journal.create(Photo, {"event_id": late, "digest": "\\N\t\\.\u2028", **image})
        api_tokens.make(journal, account, "script", days=30)
        frozen = {"format": 1, "release": "1", "summaries": {"fr": ["é"]}, "lives": b"\0\xff"}
        saved_studies.save_study(journal, "Seals", None, "class=pump", frozen | {"results": b"\n"})
        systems.add_system(journal, "Été", {"blocks": {"é": {"rate": 1e-4}}, "groups": {}})
        sessions.start(journal.session, account)
    Path("more.csv").write_text("equipment,class\nQ1,pump\n")
    imported = run("import", "equipment", "more.csv", "--save-mapping", "monthly")
    assert imported.exit_code == 0, imported.output
    assert run("undo", str(json.loads(run("undo", "--json").stdout)[0]["import"])).exit_code == 0
    return database


@pytest.fixture(params=["to-sqlite", "to-postgresql"])
def target(request, tmp_path):
    if request.param == "to-sqlite":
        yield str(tmp_path / "target.sqlite3")
        return
    postgres = request.getfixturevalue("postgres")
    yield (url := postgres.make())
    postgres.drop(url)


@pytest.fixture
def archive(plant, tmp_path):
    write_backup(plant, tmp_path / "b.zip")
    return tmp_path / "b.zip"


def rewritten(archive, change, *, resealed=False):
    """A copy in which `change` has had its way with the manifest and the members."""
    with ZipFile(archive) as file:
        members = {name: file.read(name) for name in file.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    for table in manifest["tables"] if resealed else ():
        data = members[f"tables/{table['name']}.jsonl"]
        table.update(sha256=hashlib.sha256(data).hexdigest(), rows=data.count(b"\n"))
    with ZipFile(copy := archive.with_name("copy.zip"), "w") as file:
        for name, data in (members | {"manifest.json": json.dumps(manifest)}).items():
            file.writestr(name, data)
    return copy


def replacing(table, old, new):
    def change(_manifest, members):
        assert old in members[f"tables/{table}.jsonl"]
        members[f"tables/{table}.jsonl"] = members[f"tables/{table}.jsonl"].replace(old, new, 1)

    return change


def has_nothing(location):
    if "://" not in location:
        return not list(Path(location).parent.glob(Path(location).name + "*"))
    with Database(location) as database:
        return inspect(database.engine).get_table_names() == []


@on_sqlite
def test_every_table_is_kept_or_known_to_be_transient(database, tmp_path):
    kept = {member.name for member in write_backup(database, tmp_path / "b.zip").tables}
    assert kept == set(KEPT.split())
    assert kept | TRANSIENT == set(Base.metadata.tables)
    referred = {key.column.table.name for n in kept for key in Base.metadata.tables[n].foreign_keys}
    assert referred <= kept


def test_everything_comes_back_and_work_goes_on(full, run, command, target, monkeypatch):
    monkeypatch.setattr(restoring, "_BYTES_AT_ONCE", 200)
    assert all(sizes(full)[name] for name in [*KEPT.split(), "sign_in"])
    assert run("backup", "b.zip").exit_code == 0
    assert stat.S_IMODE(Path("b.zip").stat().st_mode) == 0o600
    restored = command("--db", target, "restore", "b.zip", "--json")
    assert json.loads(restored.stdout)["rows"]["photo"] == 1
    with Database.open(target) as copy:
        assert contents(copy, TRANSIENT) == contents(full, TRANSIENT)
        assert not any(sizes(copy)[name] for name in TRANSIENT)
        study = "lives", "--class", "fan", "--until", "2023-12-31"
        assert command("--db", target, *study).stdout == run(*study).stdout
        save(copy, "equipment", "equipment,class,in_service\nQ1,pump,2020-01-01")
        added = save(copy, "events", "equipment,date,kind\nQ1,2021-01-01,failure")
        assert added.last_id == max(column(full, Event.id)) + 1
        assert make_account(copy, "viewer") == 2
        if copy.path:
            with copy.reading() as session:
                assert session.scalar(text("PRAGMA journal_mode")) == "wal"


def test_a_backup_is_one_snapshot_and_holds_up_no_writer(plant, tmp_path, monkeypatch):
    before, write_table = contents(plant), saving._write_table

    def after_another_s_write(connection, table, file):
        save(plant, "equipment", f"equipment,class,in_service\n{table.name},pump,2020-01-01")
        return write_table(connection, table, file)

    monkeypatch.setattr(saving, "_write_table", after_another_s_write)
    write_backup(plant, tmp_path / "b.zip")
    restore_backup(tmp_path / "b.zip", tmp_path / "copy.sqlite3")
    with Database.open(tmp_path / "copy.sqlite3") as copy:
        assert contents(copy) == before != contents(plant)


@on_sqlite
def test_no_file_is_overwritten_unasked(plant, run, location, monkeypatch):
    Path("b.zip").write_text("precious")
    assert "--overwrite" in run("backup", "b.zip").stderr
    assert Path("b.zip").read_text() == "precious"
    assert "the database itself" in run("backup", location, "--overwrite").stderr
    assert run("backup", "b.zip", "--overwrite").exit_code == 0
    assert "is whole" in run("restore", "b.zip", "--dry-run").stdout

    write_table = saving._write_table

    def while_another_takes_the_name(*arguments):
        Path("c.zip").write_text("theirs")
        return write_table(*arguments)

    monkeypatch.setattr(saving, "_write_table", while_another_takes_the_name)
    assert run("backup", "c.zip").exit_code == 1
    assert (Path("c.zip").read_text(), list(Path().glob(".*"))) == ("theirs", [])


@on_sqlite
def test_a_fresh_database_is_replaced_and_any_other_is_left_alone(plant, archive, target):
    Database.create(target, "Asia/Tokyo").close()
    restore_backup(archive, target)
    with Database.open(target) as copy:
        assert contents(copy) == contents(plant)
        with pytest.raises(Refusal, match="holds records"):
            restore_backup(archive, target)
        assert contents(copy) == contents(plant)


@on_sqlite
@pytest.mark.parametrize("work", ["account", "site", "table", "newer", "text"])
def test_what_counts_as_holding_records(archive, sqlite_template, tmp_path, work):
    path = Path(shutil.copy(sqlite_template, tmp_path / "used.sqlite3"))
    with Database.open(path) as used:
        if work == "account":
            make_account(used, "viewer")
        if work == "site":
            save(used, "sites", "site,timezone\nMain,Europe/Paris", update=True)
    statements = {
        "table": "CREATE TABLE t (a)",
        "newer": "UPDATE alembic_version SET version_num=9",
    }
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statements.get(work, ""))
    if work == "text":
        path.write_text("not a database " * 100)
    before = path.read_bytes()
    with pytest.raises(Refusal, match=r"left as it is|Nothing was changed"):
        restore_backup(archive, path)
    assert path.read_bytes() == before


@on_sqlite
def test_a_cut_or_altered_archive_is_refused_or_gives_the_same_records(plant, archive, tmp_path):
    whole, chance, copy = archive.read_bytes(), random.Random(5), tmp_path / "copy.sqlite3"
    spoilt = [whole[: len(whole) * tenths // 10] for tenths in range(10)] + [whole[:-1]]
    for at in chance.sample(range(len(whole)), 40):
        spoilt.append(whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :])
    refused = []
    for data in spoilt:
        archive.write_bytes(data)
        try:
            restore_backup(archive, copy)
        except Refusal as refusal:
            refused.append(str(refusal))
            assert has_nothing(str(copy))
        else:  # a bit of a member's date, say
            with Database.open(copy) as restored:
                assert contents(restored) == contents(plant)
            copy.unlink()
    assert len(refused) > 30
    assert all("damaged, incomplete, or not a rexdb backup" in message for message in refused)


@on_sqlite
def test_the_manifest_is_checked(archive, command):
    for change, words in [
        (replacing("event", b"31.25", b"31.26"), "wrong checksum for event"),
        (lambda manifest, members: members.pop("tables/reading.jsonl"), "reading.jsonl"),
        (lambda manifest, members: manifest["tables"].pop(), "does not fit the schema"),
        (lambda manifest, members: manifest.update(kind="other"), "not a rexdb backup"),
        (lambda manifest, members: manifest.update(revision="9999", rexdb="9.0"), "newer rexdb (9"),
        (lambda manifest, members: manifest.update(format=2, more=1), "newer rexdb"),
    ]:
        result = command("restore", rewritten(archive, change))
        assert (result.exit_code, words in result.stderr) == (1, True), result.output
        assert has_nothing("rexdb.sqlite3")
    assert "cannot be read" in command("restore", "absent.zip").stderr


@on_sqlite
def test_a_fault_among_the_last_rows_leaves_the_target_as_it_was(archive, target):
    orphan = rewritten(archive, replacing("replaced_part", b"[2,", b"[99,"), resealed=True)
    with pytest.raises(Refusal, match="Nothing was restored"):
        restore_backup(orphan, target)
    assert has_nothing(target)
    with Database.create(target) as fresh:
        before = contents(fresh)
        with pytest.raises(Refusal, match="Nothing was restored"):
            restore_backup(orphan, target)
        assert contents(fresh) == before


LATER_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9000", "{}"


def upgrade():
    op.execute("ALTER TABLE event RENAME COLUMN repair_hours TO repair_minutes")
    op.execute("UPDATE event SET repair_minutes = 60 * repair_minutes")
    op.create_table("note", sa.Column("id", sa.Integer, primary_key=True), sa.Column("n", sa.Text))
    op.execute("INSERT INTO note (n) VALUES ('first')")
"""


@pytest.fixture
def newer_rexdb(plant, tmp_path, monkeypatch):
    """From here on, the program has one more migration than the plant's database."""
    migrations = shutil.copytree(resources.folder("migrations"), tmp_path / "migrations")
    source = LATER_MIGRATION.format(schema.revisions()[-1])
    (migrations / "versions" / "9000_later.py").write_text(source)
    monkeypatch.setattr(resources, "folder", lambda name: tmp_path / name)
    schema.revisions.cache_clear()
    yield
    schema.revisions.cache_clear()


@on_sqlite
def test_an_older_database_is_saved_as_it_is_and_migrated_once_loaded(
    newer_rexdb, run, command, target
):
    assert json.loads(run("backup", "b.zip", "--json").stdout)["revision"] != "9000"
    assert command("--db", target, "restore", "b.zip").exit_code == 0
    with Database.open(target) as copy, copy.reading() as session:
        minutes = session.scalars(text("SELECT repair_minutes FROM event ORDER BY id")).all()
    assert minutes == [270, 360, 1875, 480, 120, 1440]


@on_sqlite
def test_a_table_that_a_later_version_adds_is_kept_with_its_counter(
    newer_rexdb, location, tmp_path, target, monkeypatch
):
    Database.upgrade(location)
    monkeypatch.setattr(Base.metadata, "tables", {**Base.metadata.tables, "note": None})
    with Database.open(location) as upgraded:
        with upgraded.writing(TESTER) as journal:
            journal.session.execute(text("INSERT INTO note VALUES (7, 'seventh')"))
        write_backup(upgraded, tmp_path / "b.zip")
    restore_backup(tmp_path / "b.zip", target)
    with Database.open(target) as copy, copy.writing(TESTER) as journal:
        journal.session.execute(text("INSERT INTO note (n) VALUES ('next')"))
        notes = journal.session.execute(text("SELECT * FROM note ORDER BY id")).all()
    assert notes == [(1, "first"), (7, "seventh"), (8, "next")]

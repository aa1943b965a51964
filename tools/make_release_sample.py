"""Write tests/releases/REVISION/: a database and a backup that every later rexdb must open.

    python tools/make_release_sample.py

Run it until the schema's revision is released, and never after.
"""

import gzip
import hashlib
import io
import json
import re
import sqlite3
from contextlib import closing, redirect_stdout
from datetime import UTC, date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from flask.testing import FlaskClient
from PIL import Image

from rexdb import __version__, resources
from rexdb.cli import rexdb
from rexdb.exchange.backup.saving import write_backup
from rexdb.records import instants, schema
from rexdb.records.accounts import api_tokens, links, throttle
from rexdb.records.accounts.operations import add_account, set_password
from rexdb.records.accounts.passwords import hash_new
from rexdb.records.database import Database
from rexdb.records.operations import corrections, save_one
from rexdb.records.operations.fields import PLANT_KINDS
from rexdb.records.operations.photos import add_photos, read_picture
from rexdb.records.roles import Actor
from rexdb.web import create_app

RELEASES = Path(__file__).resolve().parent.parent / "tests" / "releases"
EXAMPLES = resources.folder("seed") / "examples"
NOW = datetime(2022, 1, 10, 8, tzinfo=UTC)
ACCOUNT, PASSWORD = "engineer", "a sample is no secret"
STUDY = "question=rates&class=pump&age=days&until=2021-12-31"

CATALOGUE = """
[class.fan]
label = { en = "Fan", fr = "Ventilateur" }
attributes.diameter = { kind = "number", unit = "mm" }
attributes.note = { kind = "text" }
"""
# Beside the six pumps of the examples, whose figures they leave alone.
FILES = {
    "sites": "site,timezone\nÉvry,Europe/Paris",
    "equipment": "equipment,class,site,in_service,diameter,note\n"
    "007,fan,Évry,2021-03-01,450.5,=Ω “spare”",
    "measurements": "equipment,indicator,date,value\nP1,vibration,2021-03-01,2.5",
    "campaigns": "campaign,class,kind,time_unit\n"
    "Endurance,pump,life,hours\nWear,pump,degradation,cycles\nLimits,valve,halt,min",
    "test-results": "campaign,unit,outcome,time\n"
    "Endurance,1,failure,100\nEndurance,2,failure,300\nEndurance,3,suspension,400",
    "test-measurements": "campaign,unit,time,value\nWear,1,0,0\nWear,1,100,0.25",
    "halt-steps": "campaign,kind,level,level_unit,outcome\nLimits,cold,-60,°C,operating-limit",
}


def make(folder: Path) -> None:
    with TemporaryDirectory() as work, patch.object(instants, "now", lambda: NOW):
        path = Path(work) / "sample.sqlite3"
        with Database.create(path) as database:
            _load_files(path)
            facts = _work_on_records(database)
            _use_the_pages(database)
            folder.mkdir(parents=True, exist_ok=True)
            write_backup(database, folder / "backup.zip", overwrite=True)
        # Packed, it is a tenth of the size, and no test can upgrade it where it lies.
        (folder / "database.sqlite3.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
        tables = _tables(path)
    (folder / "backup.zip").chmod(0o644)
    facts |= {"rexdb": __version__, "account": ACCOUNT, "password": PASSWORD}
    (folder / "facts.json").write_text(json.dumps(facts, indent=1) + "\n", "utf-8")
    lines = (json.dumps([name, row], ensure_ascii=False) for name in tables for row in tables[name])
    (folder / "rows.jsonl").write_text("".join(f"{line}\n" for line in lines), "utf-8")
    if empty := [name for name, rows in tables.items() if not rows]:
        raise SystemExit(f"Give these tables a row in {Path(__file__).name}: {', '.join(empty)}")


def _load_files(path: Path) -> None:
    def run(*words: object) -> str:
        with redirect_stdout(io.StringIO()) as output:
            if rexdb(["--db", str(path), *map(str, words)], standalone_mode=False):
                raise SystemExit(output.getvalue())
        return output.getvalue()

    def file(name: str, text: str) -> Path:
        path.with_name(name).write_text(text, "utf-8")
        return path.with_name(name)

    for kind in PLANT_KINDS:
        run("import", kind, EXAMPLES / "plant" / f"{kind}.csv")
    run("catalog", "load", file("fan.toml", CATALOGUE))
    for kind, text in FILES.items():
        run("import", kind, file(f"{kind}.csv", text))
    mistaken = file("mistaken.csv", "equipment,class\nP99,pump")
    run("import", "equipment", mistaken, "--save-mapping", "monthly")
    run("undo", json.loads(run("undo", "--json"))[0]["import"])


def _work_on_records(database: Database) -> dict[str, Any]:
    Image.linear_gradient("L").resize((32, 24)).save(photo := io.BytesIO(), "PNG")
    with database.writing(Actor.system_account(), "add the accounts") as journal:
        engineer = add_account(journal, ACCOUNT, "engineer")
        technician = add_account(journal, "technician", "technician", sites=["North"])
        set_password(journal, engineer, hash_new(PASSWORD, ACCOUNT))
        token = api_tokens.make(journal, engineer, "script")
        links.issue(journal.session, links.PASSWORD, technician)
        throttle.count(journal.session, "technician", "127.0.0.1")
    actor = Actor(ACCOUNT, "form", "engineer", engineer)
    with database.writing(actor, "report a failure") as journal:
        report = {"equipment": "007", "kind": "failure", "comment": 'Courroie "usée"\n; \\N 😀'}
        first, second = (
            save_one(journal, "events", report | {"date": date(2021, 6, day), "cost": 0.1 + 0.2})
            for day in (1, 2)
        )
        add_photos(journal, first, [read_picture("belt.png", photo.getvalue())])
    with database.writing(actor, "mark a duplicate") as journal:
        journal.reason = "Reported by both shifts"
        corrections.mark_duplicate(journal, second, first)
    return {"token": token, "photo": hashlib.sha256(photo.getvalue()).hexdigest()}


def _use_the_pages(database: Database) -> None:
    client = create_app(database).test_client()
    _submit(client, "/sign-in", name=ACCOUNT, password=PASSWORD)
    _submit(client, f"/saved/new?{STUDY}", name="Pumps to 2021")
    system = io.BytesIO((EXAMPLES / "systems" / "intake.toml").read_bytes())
    _submit(client, "/systems/upload", file=(system, "intake.toml"))
    waiting = io.BytesIO(b"equipment,class\nP7,pump\n")
    _submit(client, "/imports", kind="equipment", file=(waiting, "unfinished.csv"))
    # Only a large fleet's figures are stored.
    with patch("rexdb.web.home.counting.is_large", return_value=True):
        client.get("/")


def _submit(client: FlaskClient, url: str, **typed: Any) -> None:
    token = re.findall(r'name="csrf_token"[^>]* value="([^"]+)"', client.get(url).text)[0]
    answer = client.post(url, data=typed | {"csrf_token": token})
    if answer.status_code not in (302, 303):
        raise SystemExit(f"{url} answered {answer.status}")


def _tables(path: Path) -> dict[str, list[dict[str, Any]]]:
    """Read without rexdb. Empty values are left out, and bytes are given by their SHA-256."""

    def plain(value: Any, kind: str) -> Any:
        if isinstance(value, bytes):
            return hashlib.sha256(value).hexdigest()
        return json.loads(value) if kind == "JSON" else value

    tables = {}
    with closing(sqlite3.connect(path)) as connection:
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        for name in sorted({name for (name,) in names} - {"alembic_version"}):
            columns = connection.execute(f'PRAGMA table_info("{name}")').fetchall()
            tables[name] = [
                {
                    column: plain(value, kind)
                    for (_number, column, kind, *_rest), value in zip(columns, row, strict=True)
                    if value is not None
                }
                for row in connection.execute(f'SELECT * FROM "{name}"')
            ]
    return tables


if __name__ == "__main__":
    make(RELEASES / schema.revisions()[-1])
    print(f"Wrote {RELEASES / schema.revisions()[-1]}")

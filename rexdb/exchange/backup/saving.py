"""Writes a backup from one snapshot, so that others can go on writing meanwhile."""

import hashlib
import json
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from sqlalchemy import JSON, Connection, LargeBinary, Table, Text, cast, select

from rexdb import __version__
from rexdb.errors import Refusal
from rexdb.exchange.backup.archive import FORMAT, KIND, MANIFEST, Manifest, Member, member_path
from rexdb.exchange.backup.tables import is_kept, packer, stored_tables
from rexdb.exchange.problems import one_line
from rexdb.exchange.whole_files import whole_file
from rexdb.i18n import _
from rexdb.records import instants, schema
from rexdb.records.database import Database
from rexdb.records.models import Base

_encode = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False).encode
_ABANDONED_AFTER_SECONDS = 3600


def write_backup(database: Database, path: Path, *, overwrite: bool = False) -> Manifest:
    _check_path(database, path, overwrite)
    _remove_abandoned_drafts(path.resolve().parent)
    with (
        database.reading() as session,
        whole_file(path, private=True, replace=overwrite) as stream,
        ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=3) as file,
    ):
        connection, made_at = session.connection(), instants.now().isoformat()
        revision = schema.stored_revision(connection) or ""
        tables = list(filter(is_kept, stored_tables(connection)))
        if revision == schema.revisions()[-1]:  # a table that someone added is not ours to restore
            tables = [table for table in tables if table.name in Base.metadata.tables]
        members = [_write_table(connection, table, file) for table in tables]
        manifest = Manifest(KIND, FORMAT, __version__, revision, made_at, members)
        file.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
    return manifest


def _check_path(database: Database, path: Path, overwrite: bool) -> None:
    shown = one_line(str(path))
    own = [Path(f"{database.path}{end}") for end in ("", "-wal", "-shm")] if database.path else []
    if path.resolve() in own:
        raise Refusal(_("%(path)s is the database itself. Name another file.", path=shown))
    if path.exists() and not overwrite:
        message = _(
            "%(path)s exists already, and was left as it is. Name another file, or add "
            "--overwrite.",
            path=shown,
        )
        raise Refusal(message)


def _remove_abandoned_drafts(folder: Path) -> None:
    """What killed runs left would fill the disk unseen. A draft in use is written to all along."""
    for draft in folder.glob(".rexdb-*.part"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                draft.unlink()


def _write_table(connection: Connection, table: Table, file: ZipFile) -> Member:
    columns = list(table.c)
    pack, digest, count = packer(columns), hashlib.sha256(), 0
    values = [cast(each, Text) if isinstance(each.type, JSON) else each for each in columns]
    query = select(*values).order_by(*table.primary_key)
    with (
        connection.execute(query.execution_options(yield_per=_rows_at_once(table))) as result,
        file.open(member_path(table.name), "w", force_zip64=True) as stream,
    ):
        for rows in result.partitions():
            lines = "".join([_encode(pack(row)) + "\n" for row in rows]).encode()
            stream.write(lines)
            digest.update(lines)
            count += len(rows)
    return Member(table.name, [column.name for column in columns], count, digest.hexdigest())


def _rows_at_once(table: Table) -> int:
    if any(isinstance(column.type, LargeBinary) for column in table.c):
        return 1
    # JSON is mostly short, but may be a withdrawn photo.
    return 20 if any(isinstance(column.type, JSON) for column in table.c) else 2000

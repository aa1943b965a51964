"""Making, opening and upgrading a database, and the transactions on it."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Self

from sqlalchemy import Connection, Engine, inspect
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from rexdb import resources
from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records import faults, instants, schema, settings
from rexdb.records.catalogue_file import load_catalogue
from rexdb.records.engines import make_engine, parse_location
from rexdb.records.journal import Journal
from rexdb.records.models import Site
from rexdb.records.roles import Actor
from rexdb.records.safety_copy import copy_before
from rexdb.text import key

DEFAULT_SITE = "Main"

Location = str | os.PathLike[str]


class Database:
    """Use `create`, `open` or `upgrade`; then `reading` and `writing`; then `close`."""

    def __init__(self, location: Location) -> None:
        self.url = parse_location(location)
        is_file = self.url.get_backend_name() == "sqlite"
        self.path = Path(self.url.database or "") if is_file else None
        self.name = str(self.path or self.url.set(drivername="postgresql", query={}))
        self.engine = make_engine(self.url)
        self._writer = self.engine.execution_options(write=True)
        self._hurried_writer = self._writer.execution_options(wait=False)
        self._even_older = False
        self._file: os.stat_result | None = None

    @classmethod
    def create(cls, location: Location, timezone: str = "UTC") -> Self:
        """Make the schema, the standard catalogue and the default site, or nothing."""
        timezone = instants.zone_name(timezone)
        with cls._trying(location) as database:
            with database._rebuilding() as session:
                if inspect(session.connection()).get_table_names():
                    message = _(
                        "%(name)s is already in use, and was left as it is. Name a new database "
                        "with --db.",
                        name=database.name,
                    )
                    raise Refusal(message)
                schema.migrate(session.connection())
                _furnish(Journal(session, Actor.system_account(), "init"), timezone)
            database._take_up_file()
        return database

    @classmethod
    def open(cls, location: Location, *, even_older: bool = False) -> Self:
        with cls._trying(location) as database:
            database._even_older = even_older
            database._accept(database._revision())
            database._take_up_file()
        return database

    @classmethod
    def upgrade(
        cls, location: Location, before: Callable[[Path | None], None] | None = None
    ) -> bool:
        """Migrate to this version's schema, and tell whether there was anything to do.

        A SQLite file is copied first. Ahead of the migration, `before` is given the copy, if any.
        """
        latest = schema.revisions()[-1]
        with cls._trying(location) as database, database:
            database._even_older = True
            database._accept(found := database._revision())
            if found == latest:
                return False
            with database._rebuilding() as session:
                connection = session.connection()
                schema.keep_readers_out(connection)
                # Another upgrade may have had the lock first.
                database._accept(now := schema.stored_revision(connection))
                if now == latest:
                    return False
                copy = copy_before(latest, database.path) if database.path else None
                if before:
                    before(copy)
                schema.migrate_records(connection)
        return True

    @classmethod
    @contextmanager
    def building(cls, location: Location) -> Iterator[tuple[Self, Connection]]:
        """One transaction in which to make tables and fill them. If it fails, no file is left.

        On SQLite, foreign keys are for the caller to check, with `schema.broken_reference`.
        """
        with cls._trying(location) as database, database:
            new_file = database.path if database.path and not database.path.exists() else None
            if new_file:
                new_file.touch(exist_ok=False)
            try:
                with database._rebuilding() as session:
                    yield database, session.connection()
            except BaseException:
                if new_file and not new_file.stat().st_size:
                    new_file.unlink()
                raise
            database._take_up_file()

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """A session that sees one consistent snapshot."""
        with self._session(self.engine, "reading") as session:
            self._check(session)
            yield session

    @contextmanager
    def writing(self, actor: Actor, summary: str = "", *, wait: bool = True) -> Iterator[Journal]:
        """A journal whose writes are committed together at the end, unless it is discarded.

        Without `wait`, another writer at work makes it `Unavailable` at once.
        """
        engine = self._writer if wait else self._hurried_writer
        with self._session(engine, "writing") as session:
            self._check(session)
            journal = Journal(session, actor, summary)
            yield journal
            if not journal.discarded:
                journal.flush()
                self._commit(session)

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    @classmethod
    @contextmanager
    def _trying(cls, location: Location) -> Iterator[Self]:
        database = cls(location)
        try:
            with database._explaining_faults("reading"):
                yield database
        except BaseException:
            database.close()
            raise

    @contextmanager
    def _explaining_faults(self, stage: faults.Stage) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if refusal := faults.explain(error, self.name, stage):
                raise refusal from error
            raise

    @contextmanager
    def _session(self, engine: Engine, stage: faults.Stage) -> Iterator[Session]:
        session = Session(engine)
        try:
            with self._explaining_faults(stage):
                yield session
        finally:
            with suppress(DBAPIError):  # a server that has gone has nothing to roll back
                session.close()

    @contextmanager
    def _rebuilding(self) -> Iterator[Session]:
        try:
            with self._session(self._writer.execution_options(rebuild=True), "writing") as session:
                yield session
                self._commit(session)
        finally:
            self.engine.dispose()  # its connection checks no foreign keys

    def _commit(self, session: Session) -> None:
        session.flush()
        with self._explaining_faults("committing"):
            session.commit()

    def _check(self, session: Session) -> None:
        """A server runs for months, and the database may be changed under it."""
        # SQLite would go on writing to a file that has no name, and confirm what is then lost.
        if self.path and self._file and not _is_still(self.path, self._file):
            raise faults.Fault(self.name, faults.MOVED)
        self._accept(schema.held_revision(session.connection()))

    def _accept(self, revision: str | None) -> None:
        if revision not in schema.revisions():
            raise faults.Fault(self.name, faults.NEWER)
        if revision != schema.revisions()[-1] and not self._even_older:
            raise faults.Fault(self.name, faults.OLDER)

    def _revision(self) -> str:
        revision = None
        if self.path is None or self.path.exists():  # connecting would make the file
            with self.engine.connect() as connection:
                revision = schema.stored_revision(connection)
        if revision is None:
            message = _(
                "There is no rexdb database at %(name)s. Make one with “rexdb init”, or name "
                "yours with --db.",
                name=self.name,
            )
            raise Refusal(message)
        return revision

    def _take_up_file(self) -> None:
        if self.path is None:
            return
        self._file = self.path.stat()
        # The file remembers this, but it cannot be set within the transaction that makes the
        # tables. So it is set at each opening, in case a crash came between the two.
        with closing(self.engine.raw_connection()) as connection, suppress(sqlite3.Error):
            connection.cursor().execute("PRAGMA journal_mode = WAL").fetchall()


def _is_still(path: Path, file: os.stat_result) -> bool:
    try:
        return os.path.samestat(path.stat(), file)
    except OSError:
        return False


def _furnish(journal: Journal, timezone: str) -> None:
    site = {"name": DEFAULT_SITE, "key": key(DEFAULT_SITE), "timezone": timezone}
    journal.create(Site, site | {"is_default": True})
    for file in sorted((resources.folder("seed") / "catalogue").glob("*.toml")):
        load_catalogue(journal, file.read_bytes())
    settings.make_secret_key(journal.session)
    journal.flush()

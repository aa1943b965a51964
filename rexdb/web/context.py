"""What a request works with: one read session, the catalogue, the actor, and a way to write."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass

from flask import Flask, abort, current_app, g
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from rexdb.errors import Unavailable
from rexdb.records import settings
from rexdb.records.accounts.sessions import User
from rexdb.records.catalogue import Catalogue
from rexdb.records.database import Database
from rexdb.records.journal import Journal
from rexdb.records.roles import Actor
from rexdb.web.writers import Writers


@dataclass
class _Served:
    database: Database
    simulated: bool
    writers: Writers


def install(app: Flask, database: Database, most_writers: int | None = None) -> None:
    writers = Writers(most_writers)
    with database.reading() as session:
        app.extensions["rexdb"] = _Served(database, settings.is_simulated(session), writers)
    app.jinja_env.globals["is_simulated"] = _is_simulated
    app.teardown_appcontext(_close_session)


def read_session() -> Session:
    """One snapshot for the whole request. It does not see what the request itself writes."""
    if "session" not in g:
        g.resources = ExitStack()
        g.session = g.resources.enter_context(_served().database.reading())
    session: Session = g.session
    return session


@contextmanager
def reading_from(session: Session) -> Iterator[None]:
    """Within this, `read_session` and `catalogue` give another snapshot."""
    own, g.session = read_session(), session
    g.pop("catalogue", None)
    try:
        yield
    finally:
        g.session = own
        g.pop("catalogue", None)


def catalogue() -> Catalogue:
    if "catalogue" not in g:
        g.catalogue = Catalogue(read_session())
    found: Catalogue = g.catalogue
    return found


def current_actor() -> Actor:
    """Who is signed in, with their role and sites as they stand now."""
    user = signed_in()
    if user is None:
        abort(401)
    return user.actor


def signed_in() -> User | None:
    user: User | None = g.get("user")
    return user


def served_database() -> Database:
    """For what happens before anyone is signed in. Everything else uses `writing`."""
    return _served().database


@contextmanager
def writing(summary: str, submission: str | None = None) -> Iterator[Journal]:
    """A transaction in the visitor's name, committed unless its block raises.

    What a `submission` names is stored once, however often it is sent.
    """
    database = _served().database
    with place_among_writers(submission), database.writing(current_actor(), summary) as journal:
        if submission:
            journal.only_once(submission)
        yield journal


def place_among_writers(submission: str | None = None) -> AbstractContextManager[None]:
    return _served().writers.place(submission)


def _served() -> _Served:
    served: _Served = current_app.extensions["rexdb"]
    return served


def _is_simulated() -> bool:
    served = _served()
    # The page that reports a broken database needs the banner too: it gets the last answer.
    with suppress(SQLAlchemyError, Unavailable):
        served.simulated = settings.is_simulated(read_session())
    return served.simulated


def _close_session(_error: BaseException | None) -> None:
    if "resources" in g:
        g.resources.close()

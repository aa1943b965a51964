"""A read replica for analyses. It may spare the primary some work, and can never change a figure.

Every write to the records ends the change log with a new change set. So a replica whose log ends
as the primary's does holds the very same records, and any other is passed over.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from sqlalchemy import event, select
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from rexdb.errors import Refusal
from rexdb.i18n import N_, _, language, speaking
from rexdb.records import schema, settings
from rexdb.records.engines import make_engine, parse_location
from rexdb.records.faults import first_line
from rexdb.records.models import ChangeSet

T = TypeVar("T")
State = Literal["ok", "behind", "unavailable", "interrupted", "other database", "other schema"]

_REASONS = {
    "behind": N_("its latest change is not the primary's"),
    "unavailable": N_("it cannot be reached"),
    "interrupted": N_("it gave up a query"),
    "other database": N_("it is no copy of this database"),
    "other schema": N_("its schema is not that of this rexdb"),
}
# A machine that has vanished must not hold a study up. The URL may say otherwise.
_IMPATIENT = {"connect_timeout": "2", "tcp_user_timeout": "5000", "keepalives_idle": "5"}
_REST_SECONDS = 10  # after a failure to connect, so that not every study waits to find it out


@dataclass(frozen=True)
class Standing:
    """Whether the replica can stand in for the primary, and what PostgreSQL said if it failed."""

    state: State
    detail: str = ""


class Replica:
    """Connects only when it is needed, so a replica that is down stops nothing from starting."""

    def __init__(self, location: str, tell: Callable[[str], None]) -> None:
        """`tell` hears why the replica is passed over, once each time that the reason changes."""
        if not location.startswith(("postgresql://", "postgresql+", "postgres://")):
            raise Refusal(_("The replica must be a URL such as postgresql://user@host/name."))
        url = parse_location(location)
        self.name = str(url.set(drivername="postgresql", query={}))
        self.engine = make_engine(url.set(query=_IMPATIENT | dict(url.query)))
        event.listen(self.engine, "handle_error", _note_failure)
        self._tell, self._language = tell, language()  # not that of whoever runs a study
        self._latest = Standing("ok")
        self._rests_until = 0.0

    def standing(self, primary: Session) -> Standing:
        session = Session(self.engine)
        try:
            return self._compare(session, primary)
        finally:
            _close(session)

    def analyse(self, primary: Session, work: Callable[[Session], T]) -> T:
        """Do the work in one snapshot: the replica's if it can be, else the primary's.

        If the replica fails midway, the work is begun again. It must therefore only read.
        """
        session = Session(self.engine)
        failures: list[BaseException] = []
        try:
            if self._compare(session, primary).state == "ok":
                # The work may catch a failure, and pass it off as a study without an answer.
                session.connection().execution_options(failures=failures)
                try:
                    result = work(session)
                except Exception:
                    if not failures:
                        raise
                if not failures:
                    return result
                self._note(Standing("interrupted", first_line(failures[0])))
        finally:
            _close(session)
        return work(primary)

    def close(self) -> None:
        self.engine.dispose()

    def _compare(self, session: Session, primary: Session) -> Standing:
        if time.monotonic() < self._rests_until:
            return self._latest
        # The primary comes first: what it had committed by now must be on the replica.
        wanted = settings.secret_key(primary), _end_of_log(primary)
        try:
            session.connection()
        except (SQLAlchemyError, Refusal) as error:
            self._rests_until = time.monotonic() + _REST_SECONDS
            return self._note(Standing("unavailable", first_line(error)))
        try:
            return self._note(Standing(_state(session, *wanted)))
        except (SQLAlchemyError, Refusal) as error:
            return self._note(Standing("interrupted", first_line(error)))

    def _note(self, standing: Standing) -> Standing:
        before, self._latest = self._latest, standing
        if standing.state not in ("ok", before.state):
            with speaking(self._language):
                message = _(
                    "The replica %(name)s was passed over, as %(reason)s. The primary is read.",
                    name=self.name,
                    reason=_(_REASONS[standing.state]),
                )
            self._tell(f"{message} ({standing.detail})" if standing.detail else message)
        return standing


def _state(session: Session, secret_key: str, end_of_log: Any) -> State:
    revision = schema.stored_revision(session.connection())
    if revision is None:
        return "other database"
    if revision != schema.revisions()[-1]:
        return "other schema"
    if settings.secret_key(session) != secret_key:
        return "other database"
    return "ok" if _end_of_log(session) == end_of_log else "behind"


def _end_of_log(session: Session) -> Any:
    # More than its number, which a copy that has gone its own way would have given out too.
    columns = ChangeSet.id, ChangeSet.made_at, ChangeSet.actor, ChangeSet.summary
    latest = select(*columns, ChangeSet.submission).order_by(ChangeSet.id.desc()).limit(1)
    return session.execute(latest).first()


def _note_failure(context: ExceptionContext) -> None:
    if context.connection is not None:
        failures = context.connection.get_execution_options().get("failures", [])
        failures.append(context.original_exception)


def _close(session: Session) -> None:
    with suppress(SQLAlchemyError):  # all was read, even if the replica has gone since
        session.close()

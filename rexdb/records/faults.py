"""What the databases' own errors mean, in plain words."""

import sqlite3
from typing import Literal

from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from rexdb.errors import Refusal, Unavailable
from rexdb.i18n import N_, _

Stage = Literal["reading", "writing", "committing"]

NEWER = N_(
    "The database was made by a newer rexdb, or by another program, and was left as it is. "
    "Install the newer rexdb, and start it again."
)
OLDER = N_("The database was made by an older rexdb. Run: rexdb upgrade")
MOVED = N_(
    "The database's file was moved, deleted or replaced while rexdb was running. Put it back, or "
    "start rexdb again."
)
_FULL = N_("The database's disk is full. Free some space on it, then try again.")
_DISK = N_(
    "The database's disk could not be read or written. It may be full, over its quota or failing."
)
_BUSY = N_(
    "The database is busy: a long import, or another program, keeps it locked. Try again in a "
    "few minutes."
)
_READ_ONLY = N_(
    "The database can be read but not written. rexdb needs the right to write to its folder, its "
    "file, and the -wal and -shm files beside it."
)
_CLOSED = N_(
    "The database's file cannot be used. Check that its folder exists, and that rexdb may read "
    "and write there."
)
_DAMAGED = N_(
    "The database is damaged, or is not a database at all. Check its name, or restore a backup."
)
_AWAY = N_(
    "The database server cannot be reached, or turned rexdb away. It may be restarting: try "
    "again in a minute."
)
_STANDBY = N_("The database server takes no changes. It is a replica, or was set to read-only.")
_NO_RIGHT = N_("rexdb's account on the database server lacks a right that it needs.")
_OVERLOADED = N_("The database has no memory or connection to spare. Try again in a minute.")
_OTHER = N_("The database cannot be used. If this lasts, tell whoever runs rexdb.")

_SQLITE = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_IOERR: _DISK,
    sqlite3.SQLITE_BUSY: _BUSY,
    sqlite3.SQLITE_LOCKED: _BUSY,
    sqlite3.SQLITE_PROTOCOL: _BUSY,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: _CLOSED,
    sqlite3.SQLITE_PERM: _CLOSED,
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}
# By SQLSTATE, or else by its class.
_POSTGRESQL = {
    "53100": _FULL,
    "53": _OVERLOADED,
    "58": _DISK,
    "55P03": _BUSY,
    "57014": _BUSY,
    "40": _BUSY,
    "25006": _STANDBY,
    "25P03": _AWAY,
    "42501": _NO_RIGHT,
    "XX001": _DAMAGED,
    "XX002": _DAMAGED,
    "08": _AWAY,
    "57": _AWAY,
}


class Fault(Unavailable):
    """It is put into words when shown: a request's language depends on the database too."""

    def __init__(
        self, name: str, reason: str, stage: Stage = "reading", cause: str | None = None
    ) -> None:
        super().__init__(reason)
        self.name, self.reason, self.stage, self.cause = name, reason, stage, cause
        self.uncertain = stage == "committing"

    @property
    def plain(self) -> str:
        # A read that fails may follow a write that stood, so it says nothing of changes.
        outcomes = {
            "reading": "",
            "writing": _("Nothing was changed."),
            "committing": _("It is not known whether the change was saved."),
        }
        return f"{_(self.reason)} {outcomes[self.stage]}".strip()

    def __str__(self) -> str:
        return f"{self.plain}\n({': '.join(filter(None, [self.name, self.cause]))})"


def explain(error: BaseException, name: str, stage: Stage) -> Refusal | None:
    """What to tell the user of this error, unless it is a mistake of rexdb's own."""
    original = _original(error)
    if reason := outage_of(error):
        if stage == "committing" and _is_rolled_back(original):
            stage = "writing"
        return Fault(name, reason, stage, first_line(error))
    if type(original).__module__.partition(".")[0] not in ("sqlite3", "psycopg"):
        return None
    if _is_a(original, "DataError"):
        cause = first_line(error)
        return Refusal(_("The database cannot take one of these values (%(cause)s).", cause=cause))
    if _is_a(original, "IntegrityError") or _is_a(original, "ProgrammingError"):
        return None
    return Fault(name, _OTHER, stage, first_line(error))


def outage_of(error: BaseException) -> str | None:
    """The reason, if the disk, a lock or the server is to blame rather than the statement."""
    original = _original(error)
    if isinstance(original, PoolTimeout):
        return _OVERLOADED
    if isinstance(original, sqlite3.Error):
        return _SQLITE.get(getattr(original, "sqlite_errorcode", 0) & 0xFF)
    if state := getattr(original, "sqlstate", None):
        return _POSTGRESQL.get(state) or _POSTGRESQL.get(state[:2])
    return _AWAY if _is_a(original, "OperationalError") else None  # the server said nothing


def first_line(error: BaseException) -> str:
    return str(_original(error)).strip().partition("\n")[0]


def _is_rolled_back(original: BaseException) -> bool:
    """Whether a commit that failed so is known not to stand. After a failed sync, it may."""
    return getattr(original, "sqlite_errorname", "").startswith(
        ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_BUSY", "SQLITE_READONLY")
    )


def _original(error: BaseException) -> BaseException:
    return (error.orig or error) if isinstance(error, DBAPIError) else error


def _is_a(error: BaseException, name: str) -> bool:
    """Both drivers name their classes alike, and one of them may not be installed."""
    return any(kind.__name__ == name for kind in type(error).__mro__)

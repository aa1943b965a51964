"""The copy of a SQLite file that is made before it is migrated."""

import os
import shutil
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path

from rexdb.errors import Refusal
from rexdb.i18n import _


def copy_before(revision: str, path: Path) -> Path:
    """Call it under the write lock: nothing is then saved after it, and no other copy is begun."""
    marks = ("" if number == 1 else f"-{number}" for number in count(1))
    names = (path.with_stem(f"{path.stem}.before-{revision}{mark}") for mark in marks)
    copy = next(name for name in names if not os.path.lexists(name))
    draft = path.with_name(f".{path.name}.copying")
    try:
        try:
            draft.unlink(missing_ok=True)  # from a run that was killed
            draft.touch(0o600)
            _fill(draft, path)
            shutil.copymode(path, draft)
            draft.rename(copy)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, sqlite3.Error) as error:
        message = _(
            "The database could not be copied to %(path)s (%(reason)s), so it was not upgraded. "
            "Check the folder's rights, and that it has room for a second copy.",
            path=copy,
            reason=getattr(error, "strerror", None) or error,
        )
        raise Refusal(message) from None
    return copy


def _fill(draft: Path, path: Path) -> None:
    # Through SQLite, since the latest changes are in the write-ahead log and not in the file.
    with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(draft)) as target:
        target.execute("PRAGMA journal_mode = OFF")  # a draft that fails is thrown away
        source.backup(target)
    with draft.open("rb+") as file:
        os.fsync(file.fileno())

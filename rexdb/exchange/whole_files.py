"""Files that appear whole or not at all."""

import errno
import io
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from rexdb.errors import Refusal
from rexdb.exchange.problems import one_line
from rexdb.i18n import _


@contextmanager
def whole_file(path: Path, *, private: bool = False, replace: bool = True) -> Iterator[BinaryIO]:
    """A stream to a draft beside `path`, which takes that name once it is safe on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".rexdb-{secrets.token_hex(8)}.part"
    mode = 0o600 if private else 0o666
    try:
        if target.exists() and not target.is_file():
            raise OSError(errno.EINVAL, _("it is not an ordinary file"))
        stream = open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
        try:
            with stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if not replace:
                _claim(draft, target)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        message = _(
            "The file %(path)s cannot be written (%(reason)s). Check its folder, its rights and "
            "the free space.",
            path=one_line(str(path)),
            reason=error.strerror or error,
        )
        raise Refusal(message) from None


@contextmanager
def whole_text(path: Path, encoding: str, errors: str = "strict") -> Iterator[TextIO]:
    """A pipe or a device, such as /dev/stdout, cannot be replaced, and is written to as it is."""
    is_device = path.exists() and not path.is_file()
    with path.open("wb") if is_device else whole_file(path) as stream:
        text = io.TextIOWrapper(stream, encoding, errors, newline="")
        yield text
        text.detach()


def _claim(draft: Path, target: Path) -> None:
    """Take a name that must still be free, even if someone else wants it at this very moment."""
    try:
        os.link(draft, target)
    except FileExistsError:
        raise
    except OSError:  # memory sticks and some network drives have no links
        target.touch(exist_ok=False)

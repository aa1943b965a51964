"""Checks of a text or a name. They stand apart so that they need not load the database layer."""

import re

from rexdb import limits
from rexdb.errors import Invalid
from rexdb.i18n import _, field_name

# Half of a surrogate pair comes from JSON, or from a command line in another encoding.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def is_storable(text: str) -> bool:
    return not _UNSTORABLE.search(text)


def check_text(text: str, field: str, longest: int = limits.TEXT_CHARACTERS) -> None:
    if len(text) > longest:
        message = _(
            "This text has %(length)s characters, and the limit is %(limit)s.",
            length=len(text),
            limit=longest,
        )
        raise Invalid(field, message)
    if "\0" in text:
        raise Invalid(field, _("This text holds a NUL character, which cannot be stored."))
    if not (text.isascii() or is_storable(text)):
        raise Invalid(field, _("This text holds a broken character. Check its encoding."))


def check_name(text: str, field: str) -> None:
    check_text(text, field, limits.NAME_CHARACTERS)
    if not text.strip():
        raise missing(field)


def missing(field: str) -> Invalid:
    return Invalid(field, _("This is empty, and %(field)s is required.", field=field_name(field)))

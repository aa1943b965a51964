"""The errors that users are meant to read."""


class Refusal(Exception):
    """Something that rexdb will not do. The message names the cause and the way out."""


class Invalid(Refusal):
    """A refusal that one field is to blame for, so that a form or a file can point at it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class Forbidden(Invalid):
    """The acting user lacks the role, or the site."""


class AlreadyRecorded(Invalid):
    """A record with this id or ref exists, and is not as given. `record` is its table and id."""

    def __init__(self, field: str, message: str, record: tuple[str, int]) -> None:
        super().__init__(field, message)
        self.record = record


class Conflict(Refusal):
    """Someone else changed the record after it was read."""


class AlreadySaved(Refusal):
    """The very same submission was committed before: a double tap, or a retry."""


class Unavailable(Refusal):
    """The database cannot be used for now, through no fault of the request.

    `uncertain` says that a commit got no answer, so that the change may have been saved.
    """

    uncertain = False

    @property
    def plain(self) -> str:
        """For a visitor: without the database's address or the driver's words."""
        return str(self)

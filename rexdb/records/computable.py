"""Apart from the other checks, so that a study of a file need not load the database layer."""

from rexdb import limits
from rexdb.errors import Invalid
from rexdb.i18n import _


def check_computable(number: float, field: str) -> None:
    if number and not limits.SMALLEST_AGE <= number <= limits.LARGEST_AGE:
        raise Invalid(
            field, _("The number is too large or too near zero to compute with. Check it.")
        )

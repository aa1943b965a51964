"""The methods of `rexdb test`. A new one is a module that defines `METHOD`, and a word here."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rexdb.reports.testing.method import Method

PLANNING = ("plan", "acceptance", "stress", "cycling", "burn-in", "growth-plan")
JUDGING = (
    "life",
    "static",
    "sequential",
    "sudden-death",
    "accelerated",
    "growth",
    "degradation",
    "features",
)
CODES = PLANNING + JUDGING


def method_named(code: str) -> "Method":
    """Only the module asked for is loaded, so that a command starts quickly."""
    method: Method = import_module(f"{__name__}.{code.replace('-', '_')}").METHOD
    return method

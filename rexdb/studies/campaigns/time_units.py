"""What a campaign's times are counted in, which is typed in free words."""

from rexdb.records.models import Campaign
from rexdb.records.terms import Term, Terms
from rexdb.studies.notes import Unit
from rexdb.studies.testing.options import unit_named

_CALENDAR = Terms(
    [
        Term("hours", aliases=("hour", "h", "hr", "hrs", "heure", "heures")),
        Term("days", aliases=("day", "d", "j", "jour", "jours")),
        Term("years", aliases=("year", "yr", "an", "ans", "année", "années")),
    ]
)


def unit_code(campaign: Campaign) -> str | None:
    """`hours`, `days` or `years`, however they were spelt; else the words as typed."""
    known = _CALENDAR.find(campaign.time_unit or "")
    return known.code if known else campaign.time_unit


def unit_of(campaign: Campaign) -> Unit:
    return unit_named(unit_code(campaign))

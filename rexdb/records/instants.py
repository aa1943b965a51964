"""From the dates that people type, in a site's zone, to instants in UTC and back."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from rexdb.errors import Invalid
from rexdb.i18n import _, language

# A bare date, a local time (naive), or an instant (aware).
Moment = date | datetime

# Outside these lie only typing slips and the "no date" markers of other systems.
_FIRST_YEAR, _LAST_YEAR = 1700, 3000


_stopped_at: ContextVar[datetime | None] = ContextVar("stopped_at", default=None)


def now() -> datetime:
    return _stopped_at.get() or datetime.now(UTC).replace(microsecond=0)


@contextmanager
def standing_still() -> Iterator[None]:
    """Within this, and for this thread alone, `now` is one instant."""
    token = _stopped_at.set(now())
    try:
        yield
    finally:
        _stopped_at.reset(token)


@cache
def _zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones() - {"localtime"}}


def zone_name(typed: str) -> str:
    """The zone's proper name, whatever the letter case."""
    if name := _zone_names().get(typed.strip().casefold()):
        return name
    message = _(
        "“%(typed)s” is not a time zone. Use a name such as Europe/Paris, America/New_York or UTC.",
        typed=typed,
    )
    raise Invalid("timezone", message)


def resolve(moment: Moment, zone: ZoneInfo, field: str, *, whole_day: bool = False) -> datetime:
    """The instant meant, to the second. With `whole_day` a bare date means the end of that day.

    A local hour that occurs twice is the first, and one that is skipped moves forward: both are
    what `zoneinfo` does with `fold=0`.
    """
    if not _FIRST_YEAR <= moment.year < _LAST_YEAR:
        message = _("The year %(year)s cannot be right. Check the date.", year=moment.year)
        raise Invalid(field, message)
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment + timedelta(days=whole_day), time(), zone)
    elif moment.tzinfo is None:
        moment = datetime.combine(moment, moment.time(), zone)  # far quicker than `replace`
    instant = moment.astimezone(UTC)
    return instant.replace(microsecond=0) if instant.microsecond else instant


def local(instant: datetime, zone: ZoneInfo) -> datetime:
    """What the site's clocks showed."""
    return instant.astimezone(zone).replace(tzinfo=None)


def show(instant: datetime, zone: ZoneInfo) -> str:
    """An instant for a message, without the parts that are zero."""
    clock = local(instant, zone)
    if clock.time() == time():
        return show_day(clock.date())
    hour = clock.time().isoformat("seconds" if clock.second else "minutes")
    return show_day(clock.date()) + (", " if language() == "fr" else " ") + hour


def show_day(day: date) -> str:
    """English has ISO order, as files and commands do. French is only read on pages."""
    if language() != "fr":
        return day.isoformat()
    from babel.dates import format_date  # slow to import, and no command needs it

    return format_date(day, "d MMM y", locale="fr")

"""An item's history as its page shows it: readings folded, and corrections on offer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from rexdb.records.models import Event, Reading, Record
from rexdb.records.operations.permissions import may_correct
from rexdb.records.queries.history import Entry, recorded_by
from rexdb.records.queries.precedents import open_reports
from rexdb.records.roles import Right
from rexdb.web.context import current_actor, read_session

# `may_correct` queries for each record, so it is asked of a technician's latest few only.
_MOST_ASKED = 5


def correctable(entries: Sequence[Entry]) -> set[Record]:
    """The records beside which to offer the user a correction."""
    session, actor = read_session(), current_actor()
    if actor.may(Right.CURATE) or not actor.may(Right.REPORT):
        return {entry.record for entry in entries if actor.may(Right.CURATE, entry.site_id)}
    own = recorded_by(session, actor.account_id, entries)[:_MOST_ASKED]
    return {entry.record for entry in own if may_correct(session, actor, entry.record)}


def at_hand(item_id: int, offered: set[Record], event_id: int | None) -> list[Event]:
    """What a phone should show first: the report just saved, and those that await a repair."""
    own = (record for record in offered if isinstance(record, Event))
    saved = [event for event in own if event.id == event_id and not event.reviewed]
    return saved + [event for event in open_reports(read_session(), item_id) if event not in saved]


def runs(entries: Iterable[Entry]) -> Iterator[list[Entry]]:
    """Each entry alone, except that readings in a row come together."""
    for routine, run in groupby(entries, _is_routine):
        if routine:
            yield list(run)
        else:
            yield from ([entry] for entry in run)


def _is_routine(entry: Entry) -> bool:
    return isinstance(entry.record, Reading) and not entry.record.reset

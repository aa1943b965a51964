"""A large fleet takes seconds to count. Its figures are stored, and shown with their date."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from rexdb import __version__
from rexdb.errors import Unavailable
from rexdb.i18n import language
from rexdb.records import instants
from rexdb.records.models import Survey
from rexdb.records.queries.surveys import is_large, latest_change_set
from rexdb.reports.fleet_page import FleetPage
from rexdb.studies.fleet import survey_fleet
from rexdb.web.context import current_actor, read_session, served_database

# A plant's records change every few minutes, and its time in service grows even if they do not.
_DUE_IF_CHANGED, _DUE_ANYWAY = timedelta(minutes=10), timedelta(hours=12)


@dataclass(frozen=True)
class Counted:
    """`page` is `None` without equipment, and `at` is `None` if the figures are not stored."""

    page: FleetPage | None
    at: datetime | None = None
    changed_since: bool = False

    @property
    def is_due(self) -> bool:
        patience = _DUE_IF_CHANGED if self.changed_since else _DUE_ANYWAY
        return self.at is not None and instants.now() - self.at > patience


def last_count() -> Counted | None:
    session = read_session()
    survey = session.get(Survey, language()) if is_large(session) else None
    if survey is None or survey.release != __version__:
        return None
    changed = survey.change_set_id != latest_change_set(session)
    return Counted(FleetPage.unpacked(survey.content), survey.counted_at, changed)


def count() -> Counted:
    session, now = read_session(), instants.now()
    fleet = survey_fleet(session)
    page = FleetPage.of(fleet) if fleet.classes else None
    if not is_large(session):
        return Counted(page)
    seen = {"counted_at": now, "change_set_id": latest_change_set(session)}
    try:
        # An import may hold the lock for minutes, and these figures are not worth a wait.
        with served_database().writing(current_actor(), wait=False) as journal:
            if page:
                own = {"language": language(), "release": __version__, "content": page.packed()}
                journal.session.merge(Survey(**own, **seen))
            elif former := journal.session.get(Survey, language()):
                journal.session.delete(former)
    except Unavailable:
        return Counted(page)
    return Counted(page, now)

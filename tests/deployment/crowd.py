"""Signed-in people who use a real server all at once. The large fleet's benchmark uses it too."""

import time
from collections import Counter
from dataclasses import dataclass

from sqlalchemy import select

from rexdb.records.models import Event
from rexdb.web import create_app
from tests.deployment.servers import Balancer
from tests.web.accounts import make_account, session_cookie

REPORTERS = 20
_MARK = "From the crowd:"


@dataclass(frozen=True)
class Answer:
    comment: str
    status: int
    seconds: float

    @property
    def confirmed(self):
        return self.status == 303  # on to the item's page


def gather(database, server, count=REPORTERS):
    """Technicians, each with an account and a session of their own."""
    app = create_app(database)
    people = [Balancer(server).visitor() for _ in range(count)]
    for person in people:
        person.account_id = make_account(database, "technician")
        person.client.set_cookie(*session_cookie(app, database, person.account_id))
    return people


def filled_form(person, item_id, day):
    """The address and the values of a failure report, whose comment is like no other."""
    page = person.open(f"/equipment/{item_id}/failure")
    assert page.status == 200, f"the form came with the status {page.status}"
    typed = {"mode": "VIB", "severity": "critical", "done": "repaired", "date": f"{day}T08:00"}
    return page.url, page.values | typed | {"comment": f"{_MARK} item {item_id} on {day}"}


def send(person, url, values):
    start = time.perf_counter()
    status = person.client.post(url, data=values).status_code
    return Answer(values["comment"], status, time.perf_counter() - start)


def stored_reports(database):
    """How many times each report is there, by its comment."""
    with database.reading() as session:
        return Counter(
            session.scalars(select(Event.comment).where(Event.comment.startswith(_MARK)))
        )

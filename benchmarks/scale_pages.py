"""Pages on the large fleet, beside the same pages on the demo, in the same kind of database."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Self
from urllib.parse import urlencode

from flask.testing import FlaskClient
from sqlalchemy import func, select

from benchmarks.plant_fleet import STUDY_SITE
from benchmarks.scale_measures import Fleet, Row, Usage, expect, timed
from rexdb.exchange.demo import load_demo
from rexdb.records.database import Database
from rexdb.records.models import Equipment, EquipmentClass, Event, Installation
from rexdb.records.operations import save_one
from rexdb.records.roles import Actor
from rexdb.web import create_app
from tests.web.accounts import make_account, session_cookie

_TARGET = 2
_TURNS, _SLOW_TURNS = 7, 3
_demos: dict[str, str] = {}  # by backend


@dataclass(frozen=True)
class _Plant:
    database: Database
    client: FlaskClient
    item_id: int
    item: str

    @classmethod
    def of(cls, database: Database) -> Self:
        """With an engineer signed in, and a pump in service that has failed."""
        app = create_app(database)
        client = app.test_client()
        client.set_cookie(*session_cookie(app, database, make_account(database, "engineer")))
        in_service = select(Installation.equipment_id).where(Installation.ended_at.is_(None))
        failed = select(Event.id).where(Event.equipment_id == Equipment.id, Event.kind == "failure")
        pumps = select(Equipment.id, Equipment.identifier).join(EquipmentClass)
        pumps = pumps.where(EquipmentClass.code == "pump", Equipment.id.in_(in_service))
        with database.reading() as session:
            middle = session.scalar(select(func.max(Equipment.id))) // 2
            later = pumps.where(Equipment.id >= middle, failed.exists()).order_by(Equipment.id)
            return cls(database, client, *session.execute(later.limit(1)).one())

    def view(self, url: str, showing: str) -> float:
        answers = []
        seconds = timed(lambda: answers.append(self.client.get(url)))
        shown = answers[0].status_code == 200 and showing in answers[0].text
        expect(shown, f"{url} answers {answers[0].status}, or lacks “{showing}”")
        return seconds

    def write(self) -> None:
        with self.database.writing(Actor.system_account()) as journal:
            seen = {"equipment": self.item, "kind": "inspection", "date": journal.now}
            save_one(journal, "events", seen)

    def pages(self) -> dict[str, tuple[str, str]]:
        """Each with a text that it must show."""
        item = self.item
        return {
            "search by id": (f"/report?{urlencode({'q': item})}", item),
            "search by part of an id": (f"/report?{urlencode({'q': item[:-1]})}", item),
            "equipment list": ("/equipment", "<tbody>"),
            "position list": ("/positions", "<tbody>"),
            "event list": ("/events", "<tbody>"),
            "event search": (f"/events?{urlencode({'q': item})}", item),
            "item page": (f"/equipment/{self.item_id}", item),
            "failure form": (f"/equipment/{self.item_id}/failure", item),
        }


def measure(fleet: Fleet) -> Iterator[Row]:
    with Database.open(fleet.location) as large, Database.open(_demo(fleet)) as small:
        for database in (large, small):
            _settle(database)
        own, demo = _Plant.of(large), _Plant.of(small)

        def row(job: str, ours: tuple[str, str], its: tuple[str, str], turns: int) -> Row:
            """By turns, each view after a write. The first turn only warms up."""
            times: list[list[float]] = [[], []]
            for _turn in range(turns + 1):
                for plant, page, taken in zip((own, demo), (ours, its), times, strict=True):
                    plant.write()
                    taken.append(plant.view(*page))
            large, small = (Usage(statistics.median(taken[1:])) for taken in times)
            return Row(job, large, "the demo", small, _TARGET)

        for job, page in own.pages().items():
            yield row(
                job, page, demo.pages()[job], _SLOW_TURNS if job == "event search" else _TURNS
            )
        study = "/study?class=pump"
        at_site = f"{study}&site={STUDY_SITE}", "These wear out"
        yield row("study of 5,000 lives", at_site, (study, "Weibull"), _SLOW_TURNS)

        home = "/", "The fleet by class"
        counting = Usage(own.view(*home))
        stored = row("home page, last count", ("/", "not in them"), home, _SLOW_TURNS)
        yield stored
        yield Row("home page, counting", counting, "the demo", stored.other, _TARGET)


def _demo(fleet: Fleet) -> str:
    if fleet.backend not in _demos:
        _demos[fleet.backend] = fleet.new_location()
        with Database.create(_demos[fleet.backend]) as database:
            load_demo(database, until=date(2025, 12, 31))
    return _demos[fleet.backend]


def _settle(database: Database) -> None:
    """What PostgreSQL does by itself within minutes of a load."""
    if database.path is None:
        connection = database.engine.raw_connection()
        connection.detach()
        connection.dbapi_connection.autocommit = True
        connection.cursor().execute("VACUUM ANALYZE")
        connection.close()

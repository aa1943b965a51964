"""A simulated fleet whose true laws are known. Its parameters stand in seed/demo.toml."""

from datetime import date

from sqlalchemy import select

from rexdb.errors import Refusal
from rexdb.exchange.demo.campaigns import load_campaigns
from rexdb.exchange.demo.condition import add_measurements
from rexdb.exchange.demo.fleet import simulate_fleet
from rexdb.exchange.demo.paperwork import Paperwork
from rexdb.exchange.demo.parameters import read_parameters
from rexdb.exchange.demo.period import Period
from rexdb.exchange.demo.station import add_station
from rexdb.exchange.demo.stay import World
from rexdb.i18n import _
from rexdb.records import settings
from rexdb.records.database import Database
from rexdb.records.journal import Journal
from rexdb.records.models import Campaign, Equipment, Position, SavedSystem, Site
from rexdb.records.operations import save_many
from rexdb.records.roles import Actor
from rexdb.records.rows import fetch_all
from rexdb.text import key

__all__ = ["load_demo"]


def load_demo(database: Database, *, seed: int | None = None, until: date | None = None) -> None:
    """Fill a new database, and mark it as simulated.

    The seed defaults to that of seed/demo.toml. The history runs to this moment, or through the
    day `until`.
    """
    parameters = read_parameters()
    period = Period(parameters, until)
    paperwork = Paperwork(parameters, period)
    with database.writing(Actor.system_account(), "demo") as journal:
        _check_unused(database, journal)
        world = World(parameters, period, paperwork, parameters.seed if seed is None else seed)
        simulate_fleet(world)
        _rename_default_site(journal, parameters.sites[0].name)
        for kind, drafts in paperwork.drafts().items():
            if problems := save_many(journal, kind, drafts, update=kind == "sites").problems:
                message = _(
                    "The simulated fleet does not fit this database, and nothing was written. "
                    "%(cause)s",
                    cause=problems[0].message,
                )
                raise Refusal(message)
        add_measurements(journal, world)
        load_campaigns(journal, world.seed)
        add_station(journal)
        settings.mark_simulated(journal.session)


def _check_unused(database: Database, journal: Journal) -> None:
    others = [select(Equipment.id), select(Position.id), select(Site.id).where(~Site.is_default)]
    if any(
        journal.session.scalar(query.limit(1))
        for query in (*others, select(Campaign.id), select(SavedSystem.id))
    ):
        message = _(
            "%(name)s holds records, and simulated ones must not be mixed with them. Use a new "
            "database.",
            name=database.name,
        )
        raise Refusal(message)


def _rename_default_site(journal: Journal, name: str) -> None:
    """Otherwise an empty site would stand in every list, and take each new position."""
    (site,) = fetch_all(journal.session, Site)
    journal.change(Site, site, {"name": name, "key": key(name)})

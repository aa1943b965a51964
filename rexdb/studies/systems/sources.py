"""From a block of the file to its law, its age and its clock."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from zoneinfo import ZoneInfo

from sqlalchemy.orm import Session

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.catalogue import Catalogue
from rexdb.studies.fit import FitOptions
from rexdb.studies.notes import Note
from rexdb.studies.population import CALENDAR, Population
from rexdb.studies.source import Scope
from rexdb.studies.systems import positions
from rexdb.studies.systems.blocks import Block
from rexdb.studies.systems.clocks import Clock
from rexdb.studies.systems.entries import in_block
from rexdb.studies.systems.fits import Fits, SharedFit
from rexdb.studies.systems.saved_study import asked_by


@dataclass(frozen=True)
class BlockSource:
    """`age` is on `clock`, which is None for numbers in the system's own time."""

    block: Block
    clock: Clock | None
    age: float
    duty: float | None
    shared: SharedFit | None = None
    scope: Scope | None = None
    origin: dict[str, str] = field(default_factory=dict)  # study, or position, site and equipment
    notes: tuple[Note, ...] = ()


class Sources:
    def __init__(self, session: Session | None, confidence: float, seed: int) -> None:
        self._session = session
        self._fits = Fits(session, confidence, seed) if session else None

    def of(self, name: str, block: Block) -> BlockSource:
        try:
            return self._of(block)
        except Refusal as refusal:
            raise Invalid(f"blocks.{name}", in_block(name, refusal)) from None

    def clock(self, clock: str | None, unit: str | None) -> Clock | None:
        """With the records at hand, a meter is known by its label too."""
        if clock not in (None, CALENDAR) and self._session:
            meter = self._catalogue.shared["meter"].find(clock or "")
            clock = meter.code if meter else clock
        return Clock.named(clock, unit) if clock or unit else None

    @cached_property
    def _catalogue(self) -> Catalogue:
        assert self._session
        return Catalogue(self._session)

    def _of(self, block: Block) -> BlockSource:
        if not block.needs_records:
            return BlockSource(block, self.clock(block.clock, block.unit), block.age, block.duty)
        if self._fits is None:
            raise Refusal(_("It needs the records, and no database is open."))
        options = FitOptions((block.distribution or "weibull",))
        if block.position:
            return self._position(self._fits, block, block.position, options)
        if block.study:
            asked = asked_by(self._fits.session, block.study, block.distribution)
            text = _(
                "The choices of the saved study “%(study)s” are applied to today's records, with "
                "all its groups together. The figures kept on its day may differ.",
                study=asked.name,
            )
            found = _fitted(self._fits, block, asked.population, asked.options)
            note = Note("study-rerun", text, warning=False)
            return replace(found, origin={"study": asked.name}, notes=(note,))
        assert block.population
        return _fitted(self._fits, block, block.population, options)

    def _position(self, fits: Fits, block: Block, tag: str, options: FitOptions) -> BlockSource:
        held = positions.installed_at(fits.session, tag, block.site)
        item, position, site = held.item, held.position, held.position.site
        population = positions.population_of(self._catalogue, item, block.population)
        found = _fitted(fits, block, population, options)
        age = positions.present_age(fits.source(positions.whole_class(population)), item.id)
        notes = []
        if age is None:
            text = _("The records do not tell the age of %(item)s.", item=item.identifier)
            if block.distribution != "exponential":
                advice = _("Use a population with a typed age, or the exponential law.")
                raise Refusal(f"{text} {advice}")
            harmless = _("At a constant rate, age does not matter.")
            notes.append(Note("unknown-age", f"{text} {harmless}", warning=False))
        if item.id not in fits.source(population).history.items["id"].to_numpy():
            text = _(
                "The item there, %(item)s, does not match the population's filters.",
                item=item.identifier,
            )
            notes.append(Note("outside-population", text))
        if site.records_until and site.records_until < fits.now:
            text = _(
                "The site's records stop before %(date)s. The age runs on to today, as if the item "
                "had been neither renewed nor moved since.",
                date=instants.show(site.records_until, ZoneInfo(site.timezone)),
            )
            notes.append(Note("records-closed", text))
        return replace(
            found,
            age=age or 0.0,
            duty=position.duty if block.duty is None else block.duty,
            origin={"position": position.tag, "site": site.name, "equipment": item.identifier},
            notes=tuple(notes),
        )


def _fitted(fits: Fits, block: Block, population: Population, options: FitOptions) -> BlockSource:
    shared, scope = fits.fit(population, options), fits.source(population).scope
    return BlockSource(block, fits.clock(population), block.age, block.duty, shared, scope)

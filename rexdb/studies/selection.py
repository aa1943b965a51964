"""A population checked against the catalogue and the records, and ready to query."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, Select, and_, or_, select, true
from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.figures import with_decimal_mark
from rexdb.i18n import N_, _
from rexdb.records import instants
from rexdb.records.catalogue import AttributeTerm, Catalogue, ClassTerm
from rexdb.records.models import Equipment, Installation, Position, SheetValue, Site
from rexdb.records.terms import Term, Terms
from rexdb.records.vocabulary import SEVERITIES
from rexdb.studies.filters import by_name, pick, ranges, terms_of
from rexdb.studies.population import CALENDAR, SECONDS_IN, Population
from rexdb.text import key

# What every item has besides its sheet.
OWN_ATTRIBUTES = {"manufacturer": N_("Manufacturer"), "model": N_("Model")}
PLACES = {"equipment": N_("Equipment"), "site": N_("Site"), "position": N_("Position")}
_MOST_LOOKED_UP = 1000


@dataclass(frozen=True)
class FailureFilter:
    """Which failures count. An empty list lets all through."""

    modes: tuple[Term, ...] = ()
    severities: tuple[Term, ...] = ()
    part: Term | None = None


@dataclass(frozen=True)
class Window:
    """The watched dates at one site, where the study's window meets the site's records."""

    start: datetime | None
    end: datetime


@dataclass
class Selection:
    population: Population
    catalogue: Catalogue
    item_class: ClassTerm
    meter: Term | None
    failures: FailureFilter
    sites: dict[int, Site]
    now: datetime
    windows: dict[int, Window] = field(default_factory=dict)  # of the sites chosen, by id
    position_keys: set[str] | None = None
    conditions: list[ColumnElement[bool]] = field(default_factory=list)
    chosen: list[tuple[str, list[str]]] = field(default_factory=list)  # each filter, in words

    @property
    def item_ids(self) -> Select[Any]:
        return select(Equipment.id).where(*self.conditions)

    @property
    def ever_there(self) -> ColumnElement[bool] | None:
        """That an item has stood at one of the places chosen, unless all are."""
        places: list[ColumnElement[bool]] = []
        if len(self.windows) < len(self.sites):
            places.append(Position.site_id.in_(self.windows))
        if self.position_keys is not None:
            places.append(Position.key.in_(self.position_keys))
        if not places:
            return None
        stays = select(Installation.equipment_id).join(Position)
        return Equipment.id.in_(stays.where(~Installation.voided, *places))


def resolve(session: Session, population: Population, now: datetime) -> Selection:
    catalogue = Catalogue(session)
    item_class = catalogue.classes.require(population.class_code, "class")
    failures = FailureFilter(
        tuple(pick(item_class.modes, population.modes, "mode")),
        tuple(pick(SEVERITIES, population.severities, "severity")),
        item_class.parts.require(population.part, "part") if population.part else None,
    )
    sites = {site.id: site for site in session.scalars(select(Site).order_by(Site.key))}
    meter = _meter(catalogue, population)
    selection = Selection(population, catalogue, item_class, meter, failures, sites, now)
    selection.conditions = [Equipment.class_id == item_class.id, ~Equipment.voided]

    where = by_name(population.where)
    _choose_sites(selection, [*population.sites, *where.pop("site", [])])
    for name, typed in where.items():
        _narrow(session, selection, attribute_named(item_class, name), typed)
    return selection


def attribute_named(item_class: ClassTerm, name: str, others: Sequence[str] = ()) -> Term:
    """An attribute of the sheet, or one that every item has, or one of the `others`."""
    built_in = OWN_ATTRIBUTES | PLACES
    known: Terms[Term] = Terms(
        Term(code, _(built_in.get(code, code))) for code in [*built_in, *others]
    )
    for attribute in item_class.attributes:
        known.add(attribute)
    return known.require(name, "attribute")


def _meter(catalogue: Catalogue, population: Population) -> Term | None:
    if population.unit not in (None, *SECONDS_IN):
        raise Invalid("unit", _("The unit must be hours, days or years."))
    clocks = Terms([Term(CALENDAR), *catalogue.shared["meter"]])
    clock = clocks.require(population.clock, "clock")
    return None if clock.code == CALENDAR else clock


def _choose_sites(selection: Selection, typed: list[str]) -> None:
    names = Terms(Term(site.name, id=site.id) for site in selection.sites.values())
    chosen = pick(names, typed, "site")
    if chosen:
        selection.chosen.append((_("Site"), [term.code for term in chosen]))
    for term in chosen or names:
        selection.windows[term.id] = _window(selection, selection.sites[term.id])


def _window(selection: Selection, site: Site) -> Window:
    population, zone = selection.population, ZoneInfo(site.timezone)
    start = until = None
    if population.start:
        start = instants.resolve(population.start, zone, "from")
    if population.until:
        until = instants.resolve(population.until, zone, "until", whole_day=True)
    if start and until and start >= until:
        raise Invalid("until", _("The window ends before it starts. Check its two dates."))
    return Window(
        max(filter(None, [start, site.records_from]), default=None),
        min(filter(None, [until, site.records_until, selection.now])),
    )


def _narrow(session: Session, selection: Selection, attribute: Term, typed: list[str]) -> None:
    name, in_class = attribute.code, Equipment.class_id == selection.item_class.id
    condition: ColumnElement[bool]
    if isinstance(attribute, AttributeTerm):
        test, words = _sheet_test(session, attribute, typed)
        answers = select(SheetValue.equipment_id).where(SheetValue.attribute_id == attribute.id)
        condition = Equipment.id.in_(answers.where(test))
    elif name == "position":
        words = _names(session, select(Position.tag), Position.key, typed, name)
        selection.position_keys = set(map(key, words))
        condition = true()
    elif name == "equipment":
        identifiers = select(Equipment.identifier).where(in_class)
        words = _names(session, identifiers, Equipment.key, typed, name)
        condition = Equipment.key.in_(set(map(key, words)))
    else:
        column = getattr(Equipment, name)
        spellings, words = _spellings(session, select(column).where(in_class), typed, name)
        condition = column.in_(spellings)
    selection.conditions.append(condition)
    selection.chosen.append((attribute.label, words))


def _sheet_test(
    session: Session, attribute: AttributeTerm, typed: list[str]
) -> tuple[ColumnElement[bool], list[str]]:
    if attribute.kind == "code":
        codes = pick(attribute.codes, typed, attribute.code)
        return SheetValue.code_id.in_([code.id for code in codes]), [code.label for code in codes]
    if attribute.kind == "number":
        number = SheetValue.number
        tests = [and_(number >= low, number <= high) for low, high in ranges(typed, attribute.code)]
        words = [f"{with_decimal_mark(text)} {attribute.unit or ''}".strip() for text in typed]
        return or_(*tests), words
    answers = select(SheetValue.words).where(SheetValue.attribute_id == attribute.id)
    spellings, words = _spellings(session, answers, typed, attribute.code)
    return SheetValue.words.in_(spellings), words


def _names(
    session: Session, names: Select[Any], known_by: Any, typed: list[str], field: str
) -> list[str]:
    """The ids or tags chosen. All are read only if one was not typed as it is known."""
    parts = [[key(part) for part in text.split(",") if part.strip()] for text in typed]
    wanted = {*map(key, typed), *chain(*parts)}
    if len(wanted) <= _MOST_LOOKED_UP and not any("\0" in text for text in typed):
        named = names.where(known_by.in_(wanted))
        found = set(map(key, session.scalars(named)))
        exact = (
            key(text) in found or (own and found.issuperset(own))
            for text, own in zip(typed, parts, strict=True)
        )
        if all(exact):
            names = named
    return _spellings(session, names, typed, field)[1]


def _spellings(
    session: Session, texts: Select[Any], typed: list[str], name: str
) -> tuple[list[str], list[str]]:
    """Every stored spelling of the free texts chosen, and one of each to show."""
    stored = [text for text in session.scalars(texts.distinct()) if text]
    chosen = [term.code for term in pick(terms_of(stored), typed, name)]
    keys = set(map(key, chosen))
    return [text for text in stored if key(text) in keys], chosen

"""The population and the law that a saved study asks for."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any
from urllib.parse import parse_qsl

from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.errors import Refusal
from rexdb.exchange.numbers import parse_number
from rexdb.exchange.problems import BadValue
from rexdb.i18n import _
from rexdb.records.catalogue import Catalogue
from rexdb.records.models import SavedStudy
from rexdb.studies.fit import FitOptions
from rexdb.studies.notes import some_of
from rexdb.studies.population import CALENDAR, SECONDS_IN, Population
from rexdb.text import key

_BETWEEN_NUMBERS = re.compile(r";|,\s")
_OF_A_LAW = {"dist", "shape", "bounds", "from_age", "repairs"}
# An address may still hold another question's choices, which its study never read.
READ_BY = {
    "life": _OF_A_LAW | {"method", "unbiased"},
    "compare": {"from_age", "repairs"},
    "attributes": _OF_A_LAW - {"shape"},
    "rates": {"repairs"},
    "trend": set(),
    "forecast": _OF_A_LAW,
    "replace": _OF_A_LAW,
}


@dataclass(frozen=True)
class Asked:
    name: str
    population: Population
    options: FitOptions


def asked_by(session: Session, study: int | str, distribution: str | None) -> Asked:
    """The law is the block's, else the only one that the study names, else Weibull."""
    saved = _find(session, study)
    given = defaultdict(list)
    arguments = parse_qsl(saved.arguments)
    question = next((value for name, value in arguments if name == "question"), "life")
    for name, value in arguments:
        if name not in READ_BY["life"] - READ_BY[question]:
            given[name].append(value)
    one: dict[str, Any] = {name: values[0] for name, values in given.items()}
    laws = set(given["dist"])
    law = distribution or (laws.pop() if len(laws) == 1 and "all" not in laws else "weibull")
    is_weibull, age = law == "weibull", one.get("age", "years")
    options = FitOptions(
        (law,),
        method=one.get("method", "mle"),
        bounds=one.get("bounds"),
        shape=float(_plain(one["shape"])) if is_weibull and "shape" in one else None,
        from_age=float(_plain(one.get("from_age", "0"))),
        unbiased=is_weibull and one.get("unbiased", "no") not in ("false", "no", "0"),
    )
    population = Population(
        one["class"],
        _filters(session, given),
        tuple(given["site"]),
        tuple(given["mode"]),
        tuple(given["severity"]),
        one.get("part"),
        _day(one.get("from")),
        _day(one.get("until")),
        one.get("repairs", "recorded"),
        CALENDAR if age in SECONDS_IN else age.removeprefix("meter."),
        age if age in SECONDS_IN else None,
    )
    return Asked(saved.name, population, options)


def _find(session: Session, study: int | str) -> SavedStudy:
    studies = session.scalars(select(SavedStudy).order_by(SavedStudy.id)).all()
    named = [each for each in studies if isinstance(study, str) and key(each.name) == key(study)]
    found = named or [each for each in studies if str(each.id) == str(study)]
    if not found:
        raise Refusal(_("No saved study has the name or number “%(study)s”.", study=study))
    standing = [each for each in found if not each.voided]
    if not standing:
        raise Refusal(_("The saved study “%(study)s” is voided.", study=found[0].name))
    if len(standing) > 1:
        text = _(
            "Several saved studies are named “%(study)s”. Give its number: %(numbers)s.",
            study=study,
            numbers=some_of(str(each.id) for each in standing),
        )
        raise Refusal(text)
    return standing[0]


def _filters(session: Session, given: dict[str, list[str]]) -> tuple[tuple[str, str], ...]:
    attributes = Catalogue(session).classes.require(given["class"][0], "class").attributes
    pairs = []
    for argument, values in given.items():
        if (name := argument.removeprefix("where.")) == argument:
            continue
        attribute = attributes.find(name)
        if attribute and attribute.kind == "number":
            parts = [part for value in values for part in _BETWEEN_NUMBERS.split(value)]
            pairs += [(name, "..".join(map(_plain, part.split("..")))) for part in parts]
        else:
            pairs += [(name, value) for value in values]
    return tuple(pairs)


def _plain(typed: str) -> str:
    """Saving rewrote the numbers that two languages read differently, so either mark will do."""
    for mark in (".", ","):
        with suppress(BadValue):
            return repr(parse_number(typed.strip(), mark)).removesuffix(".0")
    return typed.strip()


def _day(typed: str | None) -> date | None:
    return date(*map(int, typed.split("-"))) if typed else None

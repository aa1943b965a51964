"""The catalogue as it stands, read in three queries."""

from collections import namedtuple
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from sqlalchemy import Table, select
from sqlalchemy.orm import Session

from rexdb.records.models import Attribute, Code, EquipmentClass, Indicator
from rexdb.records.models.catalogue import SHARED_LISTS, Labelled
from rexdb.records.terms import Term, Terms
from rexdb.text import key


@dataclass(frozen=True, eq=False)
class AttributeTerm(Term):
    kind: str = "code"
    unit: str | None = None
    codes: Terms[Term] = field(default_factory=Terms)


@dataclass(frozen=True, eq=False)
class IndicatorTerm(Term):
    unit: str | None = None
    threshold: float | None = None
    falls: bool = False
    path: str = "linear"
    part: Term | None = None

    @property
    def with_unit(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True, eq=False)
class ClassTerm(Term):
    attributes: Terms[AttributeTerm] = field(default_factory=Terms)
    modes: Terms[Term] = field(default_factory=Terms)
    parts: Terms[Term] = field(default_factory=Terms)
    indicators: Terms[IndicatorTerm] = field(default_factory=Terms)


class Catalogue:
    def __init__(self, session: Session) -> None:
        self.classes: Terms[ClassTerm] = Terms()
        self.shared: dict[str, Terms[Term]] = {name: Terms() for name in SHARED_LISTS}
        self.class_by_id: dict[int, ClassTerm] = {}
        self.attribute_by_id: dict[int, AttributeTerm] = {}
        self.code_by_id: dict[int, Term] = {}
        self.indicator_by_id: dict[int, IndicatorTerm] = {}

        classes, indicators = _read_classes(session)
        for row in classes:
            self.class_by_id[row.id] = ClassTerm(**_labels(row))
            self.classes.add(self.class_by_id[row.id])
        for row in _read(session, Attribute):
            attribute = AttributeTerm(**_labels(row), kind=row.kind, unit=row.unit)
            self.attribute_by_id[row.id] = attribute
            self.class_by_id[row.class_id].attributes.add(attribute)
        for row in _read(session, Code):
            self.code_by_id[row.id] = _code_term(row)
            self.codes(row.kind, row.class_id or row.attribute_id).add(self.code_by_id[row.id])
        for row in indicators:
            own = {
                "unit": row.unit,
                "threshold": row.threshold,
                "path": row.path,
                "falls": row.falls,
            }
            indicator = IndicatorTerm(**_labels(row), **own, part=self.code_by_id.get(row.part_id))
            self.indicator_by_id[row.id] = indicator
            self.class_by_id[row.class_id].indicators.add(indicator)

    def codes(self, kind: str, owner_id: int | None = None) -> Terms[Term]:
        """A code list by its kind and, unless it is shared, the id of its class or attribute."""
        if kind in self.shared:
            return self.shared[kind]
        assert owner_id is not None
        if kind == "value":
            return self.attribute_by_id[owner_id].codes
        owner = self.class_by_id[owner_id]
        return owner.modes if kind == "mode" else owner.parts

    def of_all_classes(self, kind: str) -> Terms[Term]:
        """Every mode, or every part. Where classes share a code, the first one's stands for all."""
        by_code = {
            key(term.code): term
            for item_class in reversed(list(self.classes))
            for term in self.codes(kind, item_class.id)
        }
        return Terms(by_code.values())


def _read(session: Session, model: type[Labelled]) -> list[Any]:
    query, plain_row = _reader(model.__table__)
    return list(map(plain_row, session.execute(query).all()))


def _read_classes(session: Session) -> tuple[list[Any], list[Any]]:
    """With their indicators, which are too few to be worth a query on every page."""
    classes, indicators = EquipmentClass.__table__, Indicator.__table__
    query = select(classes, indicators).outerjoin(indicators, indicators.c.class_id == classes.c.id)
    rows = session.execute(query.order_by(classes.c.id, indicators.c.id)).all()
    width = len(classes.columns)
    own = dict.fromkeys(_reader(classes)[1](row[:width]) for row in rows)
    joined = (_reader(indicators)[1](row[width:]) for row in rows)
    return list(own), [indicator for indicator in joined if indicator.id is not None]


@cache
def _reader(table: Table) -> tuple[Any, Callable[[Any], Any]]:
    # A named tuple gives its fields several times faster than SQLAlchemy's row.
    plain: Any = namedtuple("plain", table.columns.keys())  # type: ignore[misc]
    return select(table).order_by(table.c.id), plain._make


@lru_cache(maxsize=4096)
def _code_term(row: Any) -> Term:
    """Known by all that its row holds, so a changed code is never given stale."""
    return Term(**_labels(row), on_demand=row.on_demand)


def _labels(row: Any) -> dict[str, Any]:
    return {name: getattr(row, name) for name in ("id", "code", "label_en", "label_fr", "retired")}

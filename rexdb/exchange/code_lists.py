"""The list that each cell of a file must be found in, which may depend on its row's class."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from rexdb.exchange.columns import Column, Mask
from rexdb.exchange.new_equipment import NewEquipment, class_ids
from rexdb.records.campaign_terms import LISTS_OF_RECORD
from rexdb.records.catalogue import Catalogue, ClassTerm
from rexdb.records.models import Campaign, Equipment, Installation, Position, Site
from rexdb.records.operations import FIELDS
from rexdb.records.operations.register import keys_of
from rexdb.records.rows import chunks
from rexdb.records.terms import Term, Terms
from rexdb.records.vocabulary import REASONS, ROW_KINDS, SEVERITIES
from rexdb.text import key

Classes = frozenset[ClassTerm]

_VOCABULARIES = {"kind": ROW_KINDS, "severity": SEVERITIES, "reason": REASONS}


@dataclass(frozen=True)
class Verdict:
    unknown: Mask
    codes: list[Term]  # to choose from
    can_grow: bool


def common_list(session: Session, catalogue: Catalogue, kind: str, name: str) -> Terms[Term] | None:
    """The list of a field whose codes are the same in every row."""
    if name not in {field.name for field in FIELDS[kind]}:
        return None
    if name == "class":
        return Terms(catalogue.classes)
    if name == "site" and kind != "sites":
        return Terms(map(Term, session.scalars(select(Site.name).order_by(Site.key))))
    if name == "campaign" and kind != "campaigns":
        standing = select(Campaign.identifier).where(~Campaign.voided).order_by(Campaign.key)
        return Terms(map(Term, session.scalars(standing)))
    return LISTS_OF_RECORD.get(kind, _VOCABULARIES).get(name, catalogue.shared.get(name))


@dataclass
class CodeLists:
    session: Session
    catalogue: Catalogue
    kind: str
    texts: dict[str, Column]
    new: NewEquipment | None

    def judge(self, name: str) -> Verdict | None:
        """None for a field that takes any text."""
        cells = self.texts[name]
        if (terms := common_list(self.session, self.catalogue, self.kind, name)) is not None:
            required = any(field.required for field in FIELDS[self.kind] if field.name == name)

            def is_unknown(text: str) -> bool:
                if not text:
                    return required
                if name in ("site", "campaign"):  # like an id, found by its very name only
                    return text not in terms
                return terms.find(text) is None

            return Verdict(cells.where(is_unknown), terms.active, name in self.catalogue.shared)
        name = "part" if name == "replaced" and self.kind == "events" else name
        if not any(self._list(name, term) is not None for term in self.catalogue.classes):
            return None
        present = frozenset().union(*self.classes.distinct)
        lists = [self._list(name, term) for term in self.catalogue.classes if term in present]
        codes = {key(term.code): term for terms in lists if terms for term in terms.active}
        unknown = cells.pair(self.classes, lambda text, of: self.is_unknown(name, text, of))
        return Verdict(
            unknown.array(bool), list(codes.values()), can_grow=self.kind != "measurements"
        )

    def is_unknown(self, name: str, text: str, classes: Classes) -> bool:
        """Nothing can be said of a row whose class is not known: it is refused for that."""
        lists = [terms for term in classes if (terms := self._list(name, term)) is not None]
        return bool(text and lists) and not any(terms.find(text) for terms in lists)

    def is_unknown_item(self, identifier: str) -> bool:
        return bool(identifier) and key(identifier) not in self._class_ids

    @cached_property
    def classes(self) -> Column:
        """Of each row's item. A row that gives only a position has those that ever stood there."""
        catalogue, texts = self.catalogue, self.texts
        if self.kind == "equipment":
            return texts["class"].map(lambda text: _set_of(catalogue.classes.find(text)))
        nothing = Column([""], np.zeros(len(next(iter(texts.values())).codes), dtype=np.int64))
        tags = texts.get("position", nothing)
        at_position = self._classes_by_position(tags)
        new = catalogue.classes.find(self.new.item_class) if self.new else None

        def classes_of(identifier: str, tag: str) -> Classes:
            if not identifier:
                return frozenset(at_position.get(key(tag), ()))
            return _set_of(catalogue.class_by_id.get(self._class_ids.get(key(identifier), 0), new))

        by_item = texts.get("equipment", nothing).pair(tags, classes_of)
        # Few sets among many items: without this, each pair of item and code would be judged.
        numbers = {each: number for number, each in enumerate(dict.fromkeys(by_item.distinct))}
        return Column(list(numbers), by_item.map(numbers.__getitem__).array(np.int64))

    @cached_property
    def _class_ids(self) -> dict[str, int]:
        items = self.texts.get("equipment")
        return class_ids(self.session, items.distinct if items else ())

    def _classes_by_position(self, tags: Column) -> dict[str, set[ClassTerm]]:
        query = (
            select(Position.key, Equipment.class_id)
            .join(Installation, Installation.position_id == Position.id)
            .join(Equipment, Equipment.id == Installation.equipment_id)
            .where(~Installation.voided)
        )
        found = defaultdict(set)
        for chunk in chunks(list(keys_of(tags.distinct))):
            for tag, class_id in self.session.execute(query.where(Position.key.in_(chunk))):
                found[tag].add(self.catalogue.class_by_id[class_id])
        return found

    def _list(self, name: str, item_class: ClassTerm) -> Terms[Term] | None:
        if self.kind == "events":
            return {"mode": item_class.modes, "part": item_class.parts}.get(name)
        if self.kind == "measurements" and name == "indicator":
            return Terms(item_class.indicators)
        attribute = item_class.attributes.find(name) if self.kind == "equipment" else None
        return attribute.codes if attribute and attribute.kind == "code" else None


def _set_of(item_class: ClassTerm | None) -> Classes:
    return frozenset([item_class] if item_class else [])

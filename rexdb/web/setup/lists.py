"""The catalogue's lists behind one interface, so that one page and one form serve them all."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, Self

from flask import url_for

from rexdb.records.catalogue import AttributeTerm, ClassTerm
from rexdb.records.models import Attribute, Code, EquipmentClass, Indicator
from rexdb.records.operations.catalogue import CatalogueEditor
from rexdb.records.queries.paging import Page, Paging
from rexdb.records.queries.usage import attribute_usage, class_usage, code_usage, indicator_usage
from rexdb.records.terms import Term, Terms
from rexdb.web.context import catalogue, read_session
from rexdb.web.setup.wording import WORDING, Wording

PAGE_SIZE = 100

Entry = EquipmentClass | Attribute | Code | Indicator


@dataclass(frozen=True)
class EntryList:
    """`kind` is `class`, `attribute`, `indicator` or a kind of code.

    The owner is its class or attribute.
    """

    kind: str
    owner_id: int | None = None

    @classmethod
    def holding(cls, entry: Entry) -> Self:
        if isinstance(entry, Code):
            return cls(entry.kind, entry.class_id or entry.attribute_id)
        if isinstance(entry, Indicator):
            return cls("indicator", entry.class_id)
        return cls("attribute", entry.class_id) if isinstance(entry, Attribute) else cls("class")

    @property
    def wording(self) -> Wording:
        return WORDING[self.kind]

    @property
    def attribute(self) -> AttributeTerm | None:
        return catalogue().attribute_by_id[self._owner] if self.kind == "value" else None

    @property
    def item_class(self) -> ClassTerm | None:
        if attribute := self.attribute:
            return next(term for term in catalogue().classes if attribute in list(term.attributes))
        return None if self.owner_id is None else catalogue().class_by_id[self.owner_id]

    @property
    def terms(self) -> Terms[Any]:
        if self.kind == "class":
            return catalogue().classes
        if self.kind == "attribute":
            return catalogue().class_by_id[self._owner].attributes
        if self.kind == "indicator":
            return catalogue().class_by_id[self._owner].indicators
        return catalogue().codes(self.kind, self.owner_id)

    def page(self, number: int) -> Page[Term]:
        """Imports can add codes by the thousand."""
        paging = Paging.nearest(number, PAGE_SIZE, len(self.terms))
        return Page(list(self.terms)[paging.offset : paging.last], paging)

    def uses(self, ids: list[int]) -> Counter[int]:
        if self.kind == "class":
            return class_usage(read_session(), ids)
        if self.kind == "attribute":
            return attribute_usage(read_session(), ids)
        if self.kind == "indicator":
            return indicator_usage(read_session(), ids)
        return code_usage(read_session(), self.kind, ids)

    def url(self, showing: int | None = None) -> str:
        """The list's address; with an entry's id, that of the page that holds it."""
        before = sum(term.id < showing for term in self.terms) if showing else 0
        page = before // PAGE_SIZE + 1 if before >= PAGE_SIZE else None
        match self.kind:
            case "class":
                return url_for("setup.classes", page=page)
            case "attribute":
                return url_for("setup.sheet", class_id=self.owner_id, page=page)
            case "value":
                return url_for("setup.attribute_codes", attribute_id=self.owner_id, page=page)
            case "mode" | "part" | "indicator":
                return url_for("setup.class_list", class_id=self._owner, kind=self.kind, page=page)
        return url_for("setup.shared_list", kind=self.kind, page=page)

    def save(self, editor: CatalogueEditor, code: str, values: dict[str, Any], version: int) -> int:
        if self.kind == "class":
            return editor.save_class(code, values, version)
        if self.kind == "attribute":
            return editor.save_attribute(self._owner, code, values, version)
        if self.kind == "indicator":
            return editor.save_indicator(self._owner, code, values, version)
        return editor.save_code(self.kind, self.owner_id, code, values, version)

    @property
    def _owner(self) -> int:
        assert self.owner_id is not None
        return self.owner_id

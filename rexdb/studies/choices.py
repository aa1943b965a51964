"""What a population can be narrowed by: the values that its equipment really has."""

from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from rexdb.exchange.life_file import LifeFile
from rexdb.i18n import _
from rexdb.records.catalogue import ClassTerm
from rexdb.records.models import Code, Equipment, SheetValue, Site
from rexdb.studies.file_attributes import natural_order
from rexdb.studies.filters import terms_of
from rexdb.studies.selection import OWN_ATTRIBUTES

_MOST_OFFERED = 40


@dataclass(frozen=True)
class Facet:
    """An attribute, with its values and their labels. Without `values`, one is typed."""

    code: str
    label: str
    values: list[tuple[str, str]] | None
    is_number: bool = False


def class_sizes(session: Session) -> dict[int, int]:
    query = select(Equipment.class_id, func.count()).where(~Equipment.voided)
    return {row[0]: row[1] for row in session.execute(query.group_by(Equipment.class_id))}


def site_names(session: Session) -> list[str]:
    return list(session.scalars(select(Site.name).order_by(Site.key)))


def facets(session: Session, item_class: ClassTerm) -> list[Facet]:
    attribute_ids = [attribute.id for attribute in item_class.attributes]
    answered = select(SheetValue.code_id).where(SheetValue.code_id == Code.id).exists()
    used = select(Code.id).where(Code.attribute_id.in_(attribute_ids), answered)
    in_use = set(session.scalars(used))
    found = []
    for attribute in item_class.attributes.active:
        label = f"{attribute.label} ({attribute.unit})" if attribute.unit else attribute.label
        codes = [(term.code, term.label) for term in attribute.codes if term.id in in_use]
        values = codes if attribute.kind == "code" else None
        found.append(Facet(attribute.code, label, values, attribute.kind == "number"))
    for name, label in OWN_ATTRIBUTES.items():
        texts = select(getattr(Equipment, name)).where(Equipment.class_id == item_class.id)
        names = terms_of(session.scalars(texts.distinct())).codes
        offered = [(text, text) for text in names] if len(names) <= _MOST_OFFERED else None
        found.append(Facet(name, _(label), offered))
    return found


def file_facets(file: LifeFile) -> list[Facet]:
    found = []
    for heading, texts in file.attributes.items():
        names = sorted(terms_of(texts.unique()).codes, key=natural_order)
        offered = [(text, text) for text in names] if len(names) <= _MOST_OFFERED else None
        found.append(Facet(str(heading), str(heading), offered))
    return found

"""The columns of a blank workbook: their headings, and the codes that each offers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from rexdb.exchange.campaign_headings import HEADINGS
from rexdb.exchange.fields import Field, Type
from rexdb.exchange.headings import heading_key
from rexdb.exchange.import_fields import attribute_fields, record_fields
from rexdb.i18n import language
from rexdb.records.campaign_terms import LISTS_OF_RECORD
from rexdb.records.catalogue import AttributeTerm, Catalogue, ClassTerm
from rexdb.records.operations import FIELDS
from rexdb.records.terms import T, Terms
from rexdb.records.vocabulary import REASONS, ROW_KINDS, SEVERITIES

# Not among the translations: the reader must know each of these, whatever a translator prefers.
_HEADINGS = {
    "site": ("Site", "Site"),
    "timezone": ("Time zone", "Fuseau horaire"),
    "records_from": ("Records from", "Enregistrements depuis"),
    "records_until": ("Records until", "Enregistrements jusqu'au"),
    "position": ("Position", "Repère fonctionnel"),
    "description": ("Description", "Désignation"),
    "duty": ("Duty", "Taux de marche"),
    "equipment": ("Equipment", "Équipement"),
    "class": ("Class", "Classe"),
    "manufacturer": ("Manufacturer", "Fabricant"),
    "model": ("Model", "Modèle"),
    "serial": ("Serial number", "Numéro de série"),
    "age_known": ("Age known", "Âge connu"),
    "in_service": ("In service since", "Mise en service"),
    "start": ("Start", "Date de pose"),
    "end": ("End", "Date de dépose"),
    "reason": ("Removal reason", "Motif de dépose"),
    "date": ("Date", "Date"),
    "kind": ("Kind", "Nature"),
    "ref": ("Work order", "Ordre de travail"),
    "mode": ("Failure mode", "Mode de défaillance"),
    "part": ("Failed part", "Pièce défaillante"),
    "severity": ("Severity", "Gravité"),
    "mechanism": ("Mechanism", "Mécanisme"),
    "cause": ("Cause", "Cause"),
    "detection": ("Detection", "Mode de détection"),
    "last_ok": ("Last OK", "Dernier bon fonctionnement"),
    "renewed": ("As new", "Remis à neuf"),
    "replaced": ("Parts replaced", "Pièces remplacées"),
    "restored": ("Back in service", "Remise en service"),
    "repair_hours": ("Repair time (h)", "Durée de réparation (h)"),
    "cost": ("Cost", "Coût"),
    "comment": ("Comment", "Commentaire"),
    "awaiting_repair": ("Awaiting repair", "En attente de réparation"),
    "meter": ("Meter", "Compteur"),
    "value": ("Value", "Valeur"),
    "reset": ("Meter reset", "Remise à zéro"),
}
_YES_NO = (("yes", "no"), ("oui", "non"))


@dataclass(frozen=True)
class BlankColumn:
    name: str
    heading: str
    type: Type
    required: bool = False
    choices: Sequence[str] = ()
    classes: Sequence[str] = ()  # for an attribute: the classes whose sheets have it


def blank_columns(
    kind: str, catalogue: Catalogue, classes: Sequence[ClassTerm], sites: Sequence[str]
) -> list[BlankColumn]:
    french, fields = language() == "fr", record_fields(kind)
    sheet = _attribute_columns(classes, fields) if kind == "equipment" else []
    choices = _choices(catalogue, classes) | {"site": [] if kind == "sites" else list(sites)}
    choices |= {name: _spellings([terms]) for name, terms in LISTS_OF_RECORD.get(kind, {}).items()}
    if kind == "test-results":
        del choices["mode"]  # in free words
    headings = {**_HEADINGS, **HEADINGS.get(kind, {})}
    required = {field.name for field in FIELDS[kind] if field.required}
    columns = []
    for field in fields:
        # Under its own name, a field is never looked for in the column of an attribute.
        contested = any(field.is_usually(column.heading) for column in sheet)
        heading = field.name if contested else headings[field.name][french]
        offered = _YES_NO[french] if field.type is Type.YES_NO else choices.get(field.name, ())
        columns.append(
            BlankColumn(field.name, heading, field.type, field.name in required, offered)
        )
    return columns + sheet


def _choices(catalogue: Catalogue, classes: Sequence[ClassTerm]) -> dict[str, list[str]]:
    parts = _spellings((each.parts for each in classes), without="|")
    return {
        "class": [_spelling(catalogue.classes, each) for each in classes],
        "mode": _spellings(each.modes for each in classes),
        "indicator": _spellings(each.indicators for each in classes),
        "part": parts,
        "replaced": parts,
        "kind": _spellings([ROW_KINDS]),
        "severity": _spellings([SEVERITIES]),
        "reason": _spellings([REASONS]),
    } | {name: _spellings([terms]) for name, terms in catalogue.shared.items()}


def _attribute_columns(classes: Sequence[ClassTerm], own: Sequence[Field]) -> list[BlankColumn]:
    namesakes: dict[str, dict[str, AttributeTerm]] = defaultdict(dict)
    for item_class in classes:
        for attribute in item_class.attributes.active:
            namesakes[attribute.code.casefold()][item_class.label] = attribute
    columns = []
    for name, by_class in namesakes.items():
        labels = {_labelled(attribute) for attribute in by_class.values()}
        numeric = all(attribute.kind == "number" for attribute in by_class.values())
        column = BlankColumn(
            name,
            # A label is known only if the file holds an item of its class, and a name always.
            labels.pop() if len(labels) == 1 else name,
            Type.NUMBER if numeric else Type.ID,
            choices=_spellings(attribute.codes for attribute in by_class.values()),
            classes=list(by_class),
        )
        is_clear = _means_one_field(column, own, classes)
        columns.append(column if is_clear else replace(column, heading=name))
    return columns


def _labelled(attribute: AttributeTerm) -> str:
    return f"{attribute.label} ({attribute.unit})" if attribute.unit else attribute.label


def _means_one_field(
    column: BlankColumn, own: Sequence[Field], classes: Sequence[ClassTerm]
) -> bool:
    others = [field for field in attribute_fields(classes) if field.name != column.name]
    taken = any(field.is_usually(column.heading) for field in [*own, *others])
    return bool(heading_key(column.heading)) and not taken and "|" not in column.heading


def _spellings(lists: Iterable[Terms[T]], without: str = "\0") -> list[str]:
    spelt = (_spelling(terms, term, without) for terms in lists for term in terms.active)
    return list(dict.fromkeys(spelt))


def _spelling(terms: Terms[T], term: T, without: str = "\0") -> str:
    """The label, unless an import could take it for another code."""
    is_clear = terms.find(term.label) is term and without not in term.label
    return term.label if is_clear else term.code

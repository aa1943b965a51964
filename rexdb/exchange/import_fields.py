"""The fields of each kind of record, with the headings under which plants usually keep them."""

from collections.abc import Iterable

from rexdb.exchange.campaign_headings import HEADINGS, LIKELY_IN_TESTS
from rexdb.exchange.fields import Field, Type
from rexdb.records.catalogue import AttributeTerm, ClassTerm
from rexdb.records.operations import FIELDS
from rexdb.records.operations.fields import CAMPAIGN_RECORDS

_TYPES = {
    "name": Type.ID,
    "text": Type.TEXT,
    "number": Type.NUMBER,
    "flag": Type.YES_NO,
    "moment": Type.DATE,
}
_NARROWER_TYPES = {"duty": Type.SHARE, "cost": Type.MONEY, "serial": Type.ID}
# Not repair_hours: "Repair time (min)" must not pass for hours.
_ANY_UNIT = {"cost"}

# Only headings that cannot well mean something else. The rest are for --map.
_USUAL = {
    "site": "plant|site name|usine|centrale|nom du site",
    "timezone": "tz|fuseau|fuseau horaire",
    "records_from": "début des enregistrements|enregistrements depuis",
    "records_until": "fin des enregistrements|enregistrements jusqu'au",
    "position": "tag|tag number|location|functional location|functional loc|repère|"
    "repère fonctionnel|poste technique|emplacement",
    "description": "désignation|libellé",
    "duty": "duty cycle|taux d'utilisation|taux de marche|taux de service",
    "equipment": "equipment id|equipment number|equipment no|asset|asset id|asset number|assetnum|"
    "item|équipement|n° équipement|numéro d'équipement|matériel",
    "class": "equipment class|classe|classe d'équipement|famille",
    "manufacturer": "make|maker|fabricant|constructeur|marque",
    "model": "model number|modèle",
    "serial": "serial number|serial no|s/n|n° de série|n° série|numéro de série",
    "age_known": "âge connu",
    "in_service": "in service date|in service since|commissioned|commissioning date|"
    "installation date|mise en service|date de mise en service",
    "start": "start date|from|installed|installation date|début|date de début|pose|date de pose",
    "end": "end date|to|removed|removal date|fin|date de fin|dépose|date de dépose",
    "reason": "removal reason|motif|motif de dépose|raison",
    "date": "date time|timestamp|event date|failure date|reading date|date et heure|date heure|"
    "date de l'événement|date de défaillance|date de panne|date du relevé",
    "kind": "type|event type|event kind|work type|nature|type d'événement|nature de l'événement",
    "ref": "reference|work order|work order number|wo|wonum|notification|n° ot|ot|"
    "ordre de travail|n° d'avis",
    "mode": "failure mode|mode de défaillance|mode de panne",
    "part": "failed part|component|pièce|pièce défaillante|composant|organe",
    "severity": "gravité|sévérité",
    "mechanism": "failure mechanism|mécanisme|mécanisme de défaillance",
    "cause": "failure cause|root cause|cause de défaillance",
    "detection": "detection method|mode de détection|méthode de détection",
    "last_ok": "last known good|last good|dernier bon fonctionnement",
    "renewed": "as new|overhauled|remis à neuf|remise à neuf",
    "awaiting_repair": "en attente de réparation",
    "replaced": "replaced parts|parts replaced|pièces remplacées",
    "restored": "back in service|remise en service|date de remise en service",
    "repair_hours": "repair time (h)|repair time (hours)|repair hours (h)|"
    "durée de réparation (h)|durée de réparation (heures)|heures de réparation",
    "cost": "total cost|coût|coût total",
    "comment": "comments|notes|remarks|description|commentaire|commentaires|remarques|observations",
    "meter": "counter|compteur",
    "value": "reading|meter reading|valeur|relevé",
    "reset": "meter reset|remise à zéro|raz",
}

# Likely, but only for a page that has someone confirm them. `time` goes with the date.
LIKELY = {
    "kind": "work order type|order type|notification type|wo type|maintenance type|type d'ordre|"
    "type d'ot|type d'avis|type d'intervention",
    "date": "reported date|report date|malfunction start|malfunct. start|notification date|day|"
    "début de panne|début panne|date d'intervention|jour",
    "time": "time|hour|time of day|start time|heure|heure de début",
    "ref": "order|order number|ordre|avis|n° d'ordre",
    "mode": "problem code|problem|failure code|damage code|code panne",
    "comment": "work order description|short text|summary|désignation|libellé",
    "labour": "labour cost|labor cost|coût main d'œuvre|coût de main d'œuvre",
    "material": "material cost|materials cost|parts cost|coût matière|coût des pièces",
}


def likely_headings(kind: str) -> dict[str, str]:
    return LIKELY_IN_TESTS if kind in CAMPAIGN_RECORDS else LIKELY


def record_fields(kind: str) -> list[Field]:
    own = HEADINGS.get(kind, {})
    return [
        Field(
            field.name,
            _NARROWER_TYPES.get(field.name, _TYPES[field.type]),
            "|".join(own[field.name]) if field.name in own else _USUAL[field.name],
            any_unit=field.name in _ANY_UNIT,
        )
        for field in FIELDS[kind]
    ]


def attribute_fields(classes: Iterable[ClassTerm]) -> list[Field]:
    """One field for each attribute name on these classes' sheets, known by its labels too."""
    headings: dict[str, list[str]] = {}
    for item_class in classes:
        for attribute in item_class.attributes:
            headings.setdefault(attribute.code.casefold(), []).extend(_headings(attribute))
    return [Field(name, usual="|".join(usual)) for name, usual in headings.items()]


def _headings(attribute: AttributeTerm) -> list[str]:
    names = [name for name in (attribute.code, attribute.label_en, attribute.label_fr) if name]
    return names + [f"{name} ({attribute.unit})" for name in names if attribute.unit]

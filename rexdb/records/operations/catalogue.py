"""Adding to the catalogue, and changing it."""

import re
from collections import Counter
from typing import Any

from sqlalchemy import exists, select

from rexdb.errors import Conflict, Forbidden, Invalid
from rexdb.i18n import _
from rexdb.records.campaign_terms import PATH_MODELS
from rexdb.records.catalogue import ClassTerm
from rexdb.records.journal import Journal
from rexdb.records.models import Attribute, Code, EquipmentClass, Indicator, Record, SheetValue
from rexdb.records.models.catalogue import ATTRIBUTE_KINDS
from rexdb.records.operations.checks import check_computable, check_name, check_number, check_text
from rexdb.records.roles import Actor, Right
from rexdb.records.rows import Row, fetch_all
from rexdb.records.terms import Term
from rexdb.records.vocabulary import HOURS_METER, MODES_OF_EVERY_CLASS, ON_DEMAND_MODES
from rexdb.text import key, loose_key, tidy

# An attribute shares its name space with import fields and with what `--by` takes.
RESERVED_NAMES = frozenset(
    {"equipment", "class", "manufacturer", "model", "serial", "age_known", "in_service"}
    | {"position", "site", "mode", "part"}
)

# The `version` that asks for a new entry: stored ones start at 1.
NEW = 0


def administers_every_site(actor: Actor) -> bool:
    return actor.may(Right.ADMINISTER) and not actor.site_ids


def require_every_site(actor: Actor) -> None:
    """What all sites share is not for an administrator of only some of them to change."""
    actor.require(Right.ADMINISTER)
    if not administers_every_site(actor):
        message = _("This concerns every site, so it needs an administrator of all sites.")
        raise Forbidden("", message)


def is_always_needed(kind: str, code: str) -> bool:
    needed = {"mode": [term.code for term in MODES_OF_EVERY_CLASS], "meter": [HOURS_METER]}
    return key(code) in map(key, needed.get(kind, []))


def code_values(kind: str, owner_id: int | None, code: str) -> dict[str, Any]:
    """The columns of a new code."""
    check_name(code, "code")
    if kind == "part" and "|" in code:
        raise Invalid("code", _("A part's code cannot hold “|”, which separates parts."))
    if kind == "meter" and key(code) == "calendar":
        raise Invalid("code", _("“calendar” is a clock already. Give the meter another name."))
    return {
        "kind": kind,
        "attribute_id" if kind == "value" else "class_id": owner_id,
        "code": tidy(code),
        "key": key(code),
        "on_demand": kind == "mode" and tidy(code).upper() in ON_DEMAND_MODES,
    }


class CatalogueEditor:
    """Saves entries by their code: a new one is made, and a known one takes the values given.

    A form says which of the two it means with `version`: `NEW`, or the version that it showed.
    """

    def __init__(self, journal: Journal) -> None:
        require_every_site(journal.actor)
        journal.flush()
        self.journal = journal
        self.counts: Counter[str] = Counter()
        session = journal.session
        self._classes = {(row["key"],): row for row in fetch_all(session, EquipmentClass)}
        self._attributes = {(r["class_id"], r["key"]): r for r in fetch_all(session, Attribute)}
        self._indicators = {(r["class_id"], r["key"]): r for r in fetch_all(session, Indicator)}
        self._codes = {
            (row["kind"], row["class_id"] or row["attribute_id"], row["key"]): row
            for row in fetch_all(session, Code)
        }

    def save_class(self, code: str, values: dict[str, Any], version: int | None = None) -> int:
        check_name(code, "code")
        new = {"code": tidy(code), "key": key(code)}
        return self._save(EquipmentClass, self._classes, (key(code),), new, values, version)

    def save_attribute(
        self, class_id: int, code: str, values: dict[str, Any], version: int | None = None
    ) -> int:
        _check_attribute_name(code)
        kind = values.get("kind")
        if kind is not None and kind not in ATTRIBUTE_KINDS:
            message = _(
                "The kind of %(name)s must be code, number or text, not “%(kind)s”.",
                name=code,
                kind=kind,
            )
            raise Invalid("kind", message)
        known = self._attributes.get((class_id, key(code)))
        _check_version(known, version)  # first: a namesake's kind is beside the point
        if known and kind not in (None, known["kind"]) and self._is_in_use(known):
            message = _(
                "%(name)s already has codes or values on sheets, so its kind cannot change. "
                "Add an attribute with another name.",
                name=code,
            )
            raise Invalid("kind", message)
        new = {"class_id": class_id, "code": code, "key": key(code), "kind": "code"}
        return self._save(Attribute, self._attributes, (class_id, key(code)), new, values, version)

    def save_code(
        self,
        kind: str,
        owner_id: int | None,
        code: str,
        values: dict[str, Any],
        version: int | None = None,
    ) -> int:
        if kind == "value":
            attribute = next(row for row in self._attributes.values() if row["id"] == owner_id)
            if attribute["kind"] != "code":
                message = _("%(name)s has codes, so its kind must be code.", name=attribute["code"])
                raise Invalid("kind", message)
        if values.get("retired") and is_always_needed(kind, code):
            raise Invalid("retired", _("%(code)s is always needed, and stays.", code=code))
        new = code_values(kind, owner_id, code)
        return self._save(Code, self._codes, (kind, owner_id, key(code)), new, values, version)

    def save_indicator(
        self, class_id: int, code: str, values: dict[str, Any], version: int | None = None
    ) -> int:
        """`part` is the code of one of the class's parts, or empty for the whole item."""
        check_name(code, "code")
        values, identity = dict(values), (class_id, key(code))
        if "part" in values:
            values["part_id"] = self._part_id(class_id, values.pop("part"))
        if "path" in values:
            values["path"] = PATH_MODELS.require(values["path"], "path").code
        new = {"class_id": class_id, "code": tidy(code), "key": key(code), "path": "linear"}
        new["falls"] = False
        _check_threshold(Row(self._indicators.get(identity, new) | values))
        return self._save(Indicator, self._indicators, identity, new, values, version)

    def complete_modes(self, class_id: int) -> None:
        """Give a class the modes that every class has."""
        for mode in MODES_OF_EVERY_CLASS:
            if ("mode", class_id, key(mode.code)) not in self._codes:
                self.save_code("mode", class_id, mode.code, _labels(mode))

    def copy_class(self, source: ClassTerm, class_id: int) -> None:
        """Give a new class the sheet, modes, parts and indicators of another, unless retired."""
        for attribute in source.attributes.active:
            values = _labels(attribute) | {"kind": attribute.kind, "unit": attribute.unit}
            attribute_id = self.save_attribute(class_id, attribute.code, values)
            for term in attribute.codes.active:
                self.save_code("value", attribute_id, term.code, _labels(term))
        for term in source.modes.active:
            values = _labels(term) | {"on_demand": term.on_demand}
            self.save_code("mode", class_id, term.code, values)
        for term in source.parts.active:
            self.save_code("part", class_id, term.code, _labels(term))
        for each in source.indicators.active:
            part = each.part.code if each.part and not each.part.retired else None
            own = {"unit": each.unit, "threshold": each.threshold, "path": each.path, "part": part}
            self.save_indicator(class_id, each.code, _labels(each) | own | {"falls": each.falls})

    def _part_id(self, class_id: int, code: str | None) -> int | None:
        if not code:
            return None
        if part := self._codes.get(("part", class_id, key(code))):
            return int(part["id"])
        raise Invalid("part", _("The class has no part “%(code)s”. Add it first.", code=code))

    def _is_in_use(self, attribute: Row) -> bool:
        if any(identity[:2] == ("value", attribute["id"]) for identity in self._codes):
            return True
        answered = exists().where(SheetValue.attribute_id == attribute["id"])
        return bool(self.journal.session.scalar(select(answered)))

    def _save(
        self,
        model: type[Record],
        known: dict[Any, Row],
        identity: tuple[Any, ...],
        new: dict[str, Any],
        values: dict[str, Any],
        version: int | None,
    ) -> int:
        values = dict(values)
        for name, value in values.items():
            if isinstance(value, str):
                check_text(value, name)
                values[name] = tidy(value) or None
        row = known.get(identity)
        _check_version(row, version)
        if version is not None:  # a file may swap two labels, one entry at a time
            siblings = [other for name, other in known.items() if name[:-1] == identity[:-1]]
            _check_labels_differ(values, row, siblings)
        if row is None:
            row = known[identity] = self.journal.create(model, new | values)
            self.counts["created"] += 1
        elif any(row[name] != value for name, value in values.items()):
            self.journal.change(model, row, values)
            self.counts["updated"] += 1
        else:
            self.counts["unchanged"] += 1
        return int(row["id"])


def _labels(term: Term) -> dict[str, Any]:
    return {"label_en": term.label_en, "label_fr": term.label_fr}


def _check_version(known: Row | None, version: int | None) -> None:
    if known is None or version in (None, known["version"]):
        return
    if version != NEW:
        raise Conflict(_("Someone else changed %(code)s in the meantime.", code=known["code"]))
    if known["retired"]:
        message = _("%(code)s exists already, and is retired. Bring it back.", code=known["code"])
        raise Invalid("code", message)
    raise Invalid("code", _("%(code)s exists already. Give another code.", code=known["code"]))


def _check_labels_differ(values: dict[str, Any], own: Row | None, siblings: list[Row]) -> None:
    """Forms show labels and not codes, so nobody could choose between two that read alike."""
    for name in ("label_en", "label_fr"):
        if not values.get(name) or (own and own[name] == values[name]):
            continue
        for other in siblings:
            if other is not own and loose_key(other[name] or "") == loose_key(values[name]):
                message = _("%(code)s has this label already. Give another.", code=other["code"])
                raise Invalid(name, message)


def _check_threshold(indicator: Row) -> None:
    if indicator["falls"] and indicator["path"] == "paris":
        raise Invalid("falls", _("Under Paris's law a crack only grows."))
    if (threshold := indicator["threshold"]) is None:
        return
    check_number(threshold, "threshold")
    check_computable(abs(threshold), "threshold")
    if threshold <= 0 and indicator["path"] != "linear":
        message = _("Only a linear path can reach a threshold of 0 or less.")
        raise Invalid("threshold", message)


def _check_attribute_name(code: str) -> None:
    check_name(code, "code")
    if not re.fullmatch(r"\w[\w-]*", code):
        message = _(
            "“%(name)s” cannot name an attribute. Use letters, digits, “_” and “-”, and put "
            "the rest in its label.",
            name=code,
        )
        raise Invalid("code", message)
    if key(code) in RESERVED_NAMES:
        message = _(
            "“%(name)s” has a meaning in rexdb already. Give the attribute another name.", name=code
        )
        raise Invalid("code", message)

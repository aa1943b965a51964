"""Saving equipment, with its identification sheet and its first installation."""

from typing import Any

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.catalogue import AttributeTerm, ClassTerm
from rexdb.records.models import Equipment, Installation, Measurement
from rexdb.records.operations import checks
from rexdb.records.operations.batch import Batch, Status, Values, taken, texts
from rexdb.records.operations.fields import FIELDS
from rexdb.records.operations.occupancy import change_installation, check_installation
from rexdb.records.roles import Right
from rexdb.records.rows import Row, fetch
from rexdb.text import key, loose_key, tidy, trimmed

_SEARCHED = ("identifier", "serial", "manufacturer", "model")
_IN_SERVICE = ("in_service", "in_service")


class EquipmentBatch(Batch):
    kind = "equipment"
    model = Equipment
    right = Right.CURATE

    def prepare(self) -> None:
        own_fields = {field.name for field in FIELDS[self.kind]}
        self._attribute_names = [name for name in self.drafts.columns if name not in own_fields]
        identifiers = self.drafts.column("equipment")
        namesakes = identifiers if "in_service" in self.drafts.columns else ()
        self.register.load(identifiers, [*self.drafts.column("position"), *namesakes])

    def take(self, draft: Values) -> tuple[Status, Row]:
        known = self.register.item_by_key.get(key(draft["equipment"]))
        if self.target:
            if known and known["id"] != self.target["id"]:
                raise taken("equipment", known["identifier"])
            known = self.register.items[self.target["id"]]
        hint = _("Add a class with “rexdb catalog load”.") if self.from_file else ""
        item_class = self.catalogue.classes.require(draft["class"], "class", hint)
        values = {"class_id": item_class.id, **texts(draft, "manufacturer", "model", "serial")}
        if "age_known" in draft:
            values["age_known"] = draft["age_known"] is not False
        sheet = self._sheet(draft, item_class, known)
        if known is None:
            return "created", self._create(draft, values | {"sheet": sheet or None})
        if known["voided"]:
            return self.still_voided(known)
        if self.target:
            values |= {"identifier": tidy(draft["equipment"]), "key": key(draft["equipment"])}
        self.permit_item(known["id"])
        return self._revise(draft, known, values, sheet)

    def _create(self, draft: Values, values: Values) -> Row:
        values |= {"identifier": tidy(draft["equipment"]), "key": key(draft["equipment"])}
        first = self._first_installation(draft, None)
        if first:
            check_installation(self.register, first, self.journal.now, _IN_SERVICE)
        item = self.journal.create(Equipment, values | {"search_key": search_key(values)})
        self.register.add_item(item)
        if first:
            self._install(item, first)
        return item

    def _revise(
        self, draft: Values, known: Row, values: Values, sheet: dict[int, Any]
    ) -> tuple[Status, Row]:
        name = known["identifier"]
        changes = self.differences(known, values, name)
        if "class_id" in changes and self.register.events[known["id"]]:
            message = _(
                "%(item)s has events with the modes of its class, so its class cannot change.",
                item=name,
            )
            raise Invalid("class", message)
        if "class_id" in changes and fetch(
            self.journal.session, Measurement.equipment_id, [known["id"]]
        ):
            message = _(
                "%(item)s has measurements of its class's indicators, so its class cannot change.",
                item=name,
            )
            raise Invalid("class", message)
        if differing := {key for key, _value in sheet.items() ^ (known["sheet"] or {}).items()}:
            self.allow_change(known, self.catalogue.attribute_by_id[min(differing)].code, name)
            changes["sheet"] = sheet or None
        moved = self._revise_first_installation(draft, known)
        if changes:
            changes["search_key"] = search_key(known | changes)
            self.journal.change(Equipment, known, changes)
        return "updated" if changes or moved else "unchanged", known

    def _revise_first_installation(self, draft: Values, item: Row) -> bool:
        if self.from_file and (voided := self._voided_installation(draft, item)):
            self.still_voided(voided)
            return False
        recorded = next(iter(self.register.of_item[item["id"]]), None)
        wanted = self._first_installation(draft, recorded)
        if wanted is None or (recorded and wanted.items() <= recorded.items()):
            return False
        same_start = recorded and recorded["started_at"] == wanted["started_at"]
        self.allow_change(item, "position" if same_start else "in_service", item["identifier"])
        if recorded:
            self.permit(recorded["position_id"])
            change_installation(self.journal, self.register, recorded, wanted, _IN_SERVICE)
        else:
            check_installation(self.register, wanted, self.journal.now, _IN_SERVICE)
            self._install(item, wanted)
        return True

    def _voided_installation(self, draft: Values, item: Row) -> Row | None:
        """The installation that `in_service` once made, if it was voided since."""
        moment, register = draft.get("in_service"), self.register
        standing = {row["started_at"] for row in register.of_item[item["id"]]}
        for row in register.voided_of_item[item["id"]]:
            zone = register.zone(row["position_id"])
            start = moment and instants.resolve(moment, zone, "in_service")
            if start == row["started_at"] and start not in standing:
                return row
        return None

    def _first_installation(self, draft: Values, recorded: Row | None) -> Row | None:
        tag, site_name = draft.get("position"), draft.get("site")
        if draft.get("in_service") is None:
            if (tag or site_name) and recorded is None:
                notice = _("Without an in_service date, the item was not installed anywhere.")
                self.outcome.notices[notice] += 1
            return None
        if recorded and not tag:
            tag = self.register.positions[recorded["position_id"]]["tag"]
            site_id = self.register.positions[recorded["position_id"]]["site_id"]
            site_name = site_name or self.register.sites[site_id]["name"]
        position = self.position(tag or draft["equipment"], site_name)
        self.permit(position["id"])
        zone = self.register.zone(position["id"])
        start = instants.resolve(draft["in_service"], zone, "in_service")
        return Row(position_id=position["id"], started_at=start)

    def _install(self, item: Row, first: Row) -> None:
        values = first | {"equipment_id": item["id"]}
        self.register.add_installation(self.journal.create(Installation, values))

    def _sheet(self, draft: Values, item_class: ClassTerm, known: Row | None) -> dict[int, Any]:
        keeps_class = known is not None and known["class_id"] == item_class.id
        sheet = dict(known["sheet"] or {}) if known and keeps_class else {}
        for name in self._attribute_names:
            typed = trimmed(draft[name]) or None if isinstance(draft[name], str) else draft[name]
            attribute = item_class.attributes.find(name)
            if attribute and typed is not None:
                sheet[attribute.id] = self._answer(attribute, typed, name)
            elif attribute:
                # Another class's column may bear this attribute's label, and is empty here.
                if name in item_class.attributes or attribute.code.casefold() not in draft:
                    sheet.pop(attribute.id, None)
            elif typed is not None:
                message = _(
                    "The sheet of the class %(name)s has no %(attribute)s. Leave this empty.",
                    name=item_class.code,
                    attribute=name,
                )
                raise Invalid(name, message)
        return sheet

    def _answer(self, attribute: AttributeTerm, typed: str | float, field: str) -> Any:
        if attribute.kind == "number":
            try:
                number = float(typed)
            except ValueError:
                raise Invalid(field, _("“%(typed)s” is not a number.", typed=typed)) from None
            checks.check_number(number, field)
            return number
        text = typed if isinstance(typed, str) else f"{typed:.12g}"
        return text if attribute.kind == "text" else self.code("value", attribute.id, text, field)


def search_key(values: Values) -> str:
    # No search holds a line break, so none matches across two fields.
    return "\n".join(loose_key(values.get(name) or "") for name in _SEARCHED)

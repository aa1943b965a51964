"""Saving condition measurements on equipment."""

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records import instants
from rexdb.records.models import Measurement
from rexdb.records.operations import checks
from rexdb.records.operations.batch import Batch, Status, Values, texts
from rexdb.records.rows import Row, fetch


class MeasurementBatch(Batch):
    kind = "measurements"
    model = Measurement
    field_of = {"taken_at": "date"}  # noqa: RUF012

    def prepare(self) -> None:
        super().prepare()
        stored = fetch(self.journal.session, Measurement.equipment_id, self.register.items)
        self._standing = {moment_of(row): row for row in stored if not row["voided"]}
        self._voided = {(moment_of(row), row["value"]): row for row in stored if row["voided"]}

    def take(self, draft: Values) -> tuple[Status, Row]:
        item = self.register.item(draft["equipment"])
        indicators = self.catalogue.class_by_id[item["class_id"]].indicators
        hint = _("An administrator adds indicators to a class, in Setup.")
        indicator = indicators.require(draft["indicator"], "indicator", hint)
        instant, zone, _installation = self.register.locate(item["id"], draft["date"], "date")
        checks.check_past(instant, self.journal.now, zone, "date")
        checks.check_computable(abs(draft["value"]), "value")
        self.permit_item(item["id"], instant)
        wanted = Row(
            equipment_id=item["id"],
            indicator_id=indicator.id,
            taken_at=instant,
            value=float(draft["value"]),
            **texts(draft, "comment"),
        )
        known = self._standing.get(moment_of(wanted))
        if self.target:
            self.permit_item(self.target["equipment_id"], self.target["taken_at"])
            if known and known["id"] != self.target["id"]:
                raise moment_taken()
            known = self.target
        if known:
            name = _(
                "The measurement of %(item)s on %(date)s",
                item=item["identifier"],
                date=instants.show(instant, zone),
            )
            return self.apply(Measurement, known, self.differences(known, wanted, name))
        if self.from_file and (voided := self._voided.get((moment_of(wanted), wanted["value"]))):
            return self.still_voided(voided)
        made = self._standing[moment_of(wanted)] = self.journal.create(Measurement, wanted)
        return "created", made


def moment_of(measurement: Row) -> tuple[object, ...]:
    return measurement["equipment_id"], measurement["indicator_id"], measurement["taken_at"]


def moment_taken() -> Invalid:
    return Invalid("date", _("This indicator has another measurement at that very moment."))

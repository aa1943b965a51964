"""What the simulated plant writes down, as rows for the six kinds of record."""

from collections import Counter
from datetime import datetime
from typing import Any

from rexdb.exchange.demo.chance import Chance
from rexdb.exchange.demo.parameters import Fault, Overhaul, Parameters
from rexdb.exchange.demo.period import Period, after
from rexdb.exchange.demo.state import Item, Position
from rexdb.records.operations import Drafts
from rexdb.records.operations.fields import PLANT_KINDS

Values = dict[str, Any]


class Paperwork:
    def __init__(self, parameters: Parameters, period: Period) -> None:
        self._parameters = parameters
        self._period = period
        self.rows: dict[str, list[Values]] = {kind: [] for kind in PLANT_KINDS}

    def event(self, item: Item, position: Position, instant: datetime, values: Values) -> None:
        if instant > self._period.end:
            return
        if instant < position.records_from:
            # The parts fitted before the records began are known, or no age would be.
            values = {name: values[name] for name in ("renewed", "replaced") if values.get(name)}
            if not values:
                return
            values |= {"kind": "maintenance", "comment": self._parameters.comments["carried_over"]}
        elif values["kind"] == "failure":
            restored = after(instant, values["repair_hours"])
            values["restored"] = restored if restored <= self._period.end else None
        self.rows["events"].append({"equipment": item.identifier, "date": instant, **values})

    def reading(
        self, item: Item, instant: datetime, meter: str, value: float, *, reset: bool = False
    ) -> None:
        row = {"equipment": item.identifier, "meter": meter, "date": instant}
        self.rows["readings"].append(row | {"value": float(value), "reset": reset})

    def failure(self, fault: Fault, chance: Chance) -> Values:
        """A failure as someone would report it, with the work that it took."""
        values: Values = {name: chance.pick(weights) for name, weights in fault.codes.items()}
        if chance.happens(self._parameters.commented):
            values["comment"] = chance.pick(dict.fromkeys(fault.comments, 1))
        return values | {"kind": "failure", "part": fault.part} | self.work(fault, chance)

    def work(self, job: Fault | Overhaul, chance: Chance) -> Values:
        spread = self._parameters.spread
        hours = max(round(2 * chance.around(job.repair_hours, spread)), 1) / 2
        cost = chance.around(job.cost, spread) + hours * self._parameters.labour_cost
        return {"repair_hours": hours, "cost": round(cost, -1)}

    def drafts(self) -> dict[str, Drafts]:
        """Everything, in the order to save it in."""
        self.rows["events"].sort(key=lambda row: row["date"])
        issued: Counter[int] = Counter()
        for row in self.rows["events"]:
            year = row["date"].year
            issued[year] += 1
            row["ref"] = f"WO-{year}-{issued[year]:04}"
        return {kind: _by_column(rows) for kind, rows in self.rows.items()}


def _by_column(rows: list[Values]) -> Drafts:
    names = dict.fromkeys(name for row in rows for name in row)
    return Drafts({name: [row.get(name) for row in rows] for name in names})

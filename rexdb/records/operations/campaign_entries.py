"""Saving what a campaign finds: results, measurements and the steps of a HALT."""

from abc import abstractmethod
from collections import Counter, defaultdict, deque
from collections.abc import Hashable
from typing import Any, ClassVar

from rexdb.i18n import _
from rexdb.records.campaign_terms import HALT_OUTCOMES, HALT_STRESSES, RESULT_OUTCOMES
from rexdb.records.models import CampaignMeasurement, CampaignResult, CampaignUnit, HaltStep
from rexdb.records.operations import campaign_rules as rules
from rexdb.records.operations import checks
from rexdb.records.operations.batch import Status, Values, numbers, texts
from rexdb.records.operations.campaign_units import WithinCampaign, unit_values
from rexdb.records.rows import Row
from rexdb.text import key


class _EntryBatch(WithinCampaign):
    """An entry is known by its place: its unit, its time or its order.

    A row of a file that has none is known by its values: the third “U1, pass” of the file is the
    third that was recorded. From a form or a program it is always new.
    """

    alike: ClassVar[tuple[str, ...]]  # the columns that make two entries alike

    def prepare(self) -> None:
        super().prepare()
        self._at: dict[tuple[int, str, Hashable], Row] = {}
        self._alike: dict[tuple[Any, ...], deque[Row]] = defaultdict(deque)
        self._voided: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
        self._last_order: Counter[int] = Counter()
        campaigns = {row["id"]: row for row in self._campaigns.values()}
        for row in sorted(self.stored, key=lambda row: (row["voided"], row["order"] or 0)):
            self._hold(campaigns[row["campaign_id"]], row)
            self._alike[self._likeness(row)].append(row)
            if row["voided"]:
                self._voided[self._likeness(row)].append(row)

    @abstractmethod
    def values(self, draft: Values) -> Values: ...

    @abstractmethod
    def title(self, known: Row, draft: Values) -> str: ...

    def take_within(self, campaign: Row, draft: Values) -> tuple[Status, Row]:
        values = self.values(draft) | {"campaign_id": campaign["id"]}
        if self.model is HaltStep:
            return self._save(campaign, draft, values)
        given = {name: value for name, value in unit_values(draft).items() if value is not None}
        unit = self.units.get((campaign["id"], key(draft["unit"])))
        unit = unit or self.add_unit(campaign, draft["unit"], given)
        if unit["voided"]:
            if self.from_file:
                return self.still_voided(unit)
            raise rules.voided("unit", unit["label"])
        changes = self.unit_changes(campaign, unit, given)
        status, row = self._save(campaign, draft, values | {"unit_id": unit["id"]})
        self.journal.change(CampaignUnit, unit, changes)
        if given and not hasattr(unit, "line"):
            unit.line = self.line
        return "updated" if changes and status == "unchanged" else status, row

    def _save(self, campaign: Row, draft: Values, values: Values) -> tuple[Status, Row]:
        known = self.target or self._known(campaign, Row(values))
        if known and known["voided"]:
            return self.still_voided(known)
        wanted = Row((known or {}) | values)
        rules.check_alone(campaign, self.model, wanted)
        for place in self._places(campaign, wanted):
            if place in self._at and self._at[place]["id"] != wanted["id"]:
                raise rules.place_taken(place[1])
        status: Status = "created"
        if known:
            changes = self.differences(known, values, self.title(known, draft))
            for place in self._places(campaign, known):
                del self._at[place]
            status, row = self.apply(self.model, known, changes)
        else:
            self.require_open(campaign)
            if self.model is not CampaignMeasurement:
                wanted.setdefault("order", self._last_order[campaign["id"]] + 1)
            row = self.journal.create(self.model, wanted)
        self._hold(campaign, row)
        return status, row

    def _known(self, campaign: Row, wanted: Row) -> Row | None:
        places = self._places(campaign, wanted)
        if places and places[0] in self._at:
            return self._at[places[0]]
        if not self.from_file:
            return None
        if places:
            voided = self._voided[self._likeness(wanted)]
            return next((row for row in voided if wanted["order"] in (None, row["order"])), None)
        alike = self._alike[self._likeness(wanted)]
        while alike and hasattr(alike[0], "line"):  # an earlier row gave its order
            alike.popleft()
        if not alike:
            return None
        notice = _(
            "A row without an order was taken for one just like it that is recorded already. "
            "If it is a new one, give its order."
        )
        self.outcome.notices[notice] += 1
        return alike.popleft()

    def _places(self, campaign: Row, row: Row) -> list[tuple[int, str, Hashable]]:
        places = rules.places_of(campaign, self.model, row)
        return [(campaign["id"], field, place) for field, place in places.items()]

    def _likeness(self, row: Row) -> tuple[Any, ...]:
        return row["campaign_id"], *(row[column] for column in self.alike)

    def _hold(self, campaign: Row, row: Row) -> None:
        self._last_order[campaign["id"]] = max(self._last_order[campaign["id"]], row["order"] or 0)
        if not row["voided"]:
            self._at.update(dict.fromkeys(self._places(campaign, row), row))


class ResultBatch(_EntryBatch):
    kind = "test-results"
    model = CampaignResult
    alike = ("unit_id", "outcome", "time")

    def values(self, draft: Values) -> Values:
        return {
            "outcome": RESULT_OUTCOMES.require(draft["outcome"], "outcome").code,
            **numbers(draft, "time", "last_ok"),
            **texts(draft, "mode", "comment"),
            **_order(draft),
        }

    def title(self, known: Row, draft: Values) -> str:
        if draft.get("order"):
            return _("Result %(order)s", order=known["order"])
        return _("The result of %(unit)s", unit=draft["unit"])


class CampaignMeasurementBatch(_EntryBatch):
    kind = "test-measurements"
    model = CampaignMeasurement
    alike = ("unit_id", "time", "value")

    def values(self, draft: Values) -> Values:
        return numbers(draft, "time", "value")

    def title(self, known: Row, draft: Values) -> str:
        time = checks.show(known["time"])
        return _("The measurement of %(unit)s at %(time)s", unit=draft["unit"], time=time)


class StepBatch(_EntryBatch):
    kind = "halt-steps"
    model = HaltStep
    alike = ("kind", "level", "outcome")

    def values(self, draft: Values) -> Values:
        return {
            "kind": HALT_STRESSES.require(draft["kind"], "kind").code,
            "outcome": HALT_OUTCOMES.require(draft["outcome"], "outcome").code,
            **numbers(draft, "level", "dwell"),
            **texts(draft, "level_unit", "weakness", "corrective_action"),
            **_order(draft),
        }

    def title(self, known: Row, draft: Values) -> str:
        return _("Step %(order)s", order=known["order"])


def _order(draft: Values) -> Values:
    """Without one, a new entry comes last and a known one keeps its place."""
    order = rules.whole_number(draft.get("order"), "order")
    return {"order": order} if order else {}

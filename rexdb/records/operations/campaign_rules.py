"""What each kind of campaign asks of its records. Saving, restoring and undoing all ask here."""

from collections.abc import Callable, Hashable, Iterator

from sqlalchemy.orm import Session

from rexdb.errors import Invalid
from rexdb.i18n import _, field_name
from rexdb.records.campaign_terms import (
    CAMPAIGN_KINDS,
    KINDS_WITH_LAST_OK,
    KINDS_WITH_REPEATS,
    KINDS_WITH_TIMES,
    OUTCOMES_OF_KIND,
    RESULT_OUTCOMES,
)
from rexdb.records.models import CampaignMeasurement, CampaignResult, CampaignUnit, HaltStep
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.operations import checks
from rexdb.records.rows import Row, fetch

Contents = dict[type[OfCampaign], list[Row]]

_LARGEST_WHOLE = 10**9


def contents_of(session: Session, campaign_id: int) -> Contents:
    """All that a campaign holds, voided or not."""
    return {model: fetch(session, model.campaign_id, [campaign_id]) for model in _RULES}


def check_takes(campaign: Row, model: type[OfCampaign]) -> None:
    kind, name = campaign["kind"], campaign["identifier"]
    takes = {"degradation": CampaignMeasurement, "halt": HaltStep}.get(kind, CampaignResult)
    if model in (CampaignUnit, takes):
        return
    if takes is CampaignMeasurement:
        message = _("%(name)s is a degradation test: it takes measurements.", name=name)
    elif takes is HaltStep:
        message = _("%(name)s is a HALT: it takes steps.", name=name)
    else:
        message = _(
            "%(name)s takes results. Measurements are for a degradation test, and steps for a "
            "HALT.",
            name=name,
        )
    raise Invalid("campaign", message)


def check_unit(campaign: Row, unit: Row) -> None:
    needed = {"accelerated": "stress", "sudden-death": "set"}.get(campaign["kind"])
    if needed and unit[needed] is None:
        message = _(
            "The unit %(unit)s has no %(field)s, which a campaign of the kind “%(kind)s” needs.",
            unit=unit["label"],
            field=field_name(needed),
            kind=CAMPAIGN_KINDS[campaign["kind"]].label,
        )
        raise Invalid(needed, message)
    if unit["second_stress"] is not None and unit["stress"] is None:
        raise Invalid("stress", _("A second stress needs a first one."))
    for field in ("stress", "second_stress"):
        checks.check_computable(abs(unit[field] or 0), field)


def check_result(campaign: Row, result: Row) -> None:
    kind, time, last_ok = campaign["kind"], result["time"], result["last_ok"]
    if result["outcome"] not in OUTCOMES_OF_KIND[kind]:
        message = _(
            "In a campaign of the kind “%(kind)s”, an outcome is one of: %(outcomes)s.",
            kind=CAMPAIGN_KINDS[kind].label,
            outcomes=", ".join(RESULT_OUTCOMES[code].label for code in OUTCOMES_OF_KIND[kind]),
        )
        raise Invalid("outcome", message)
    if time is None and (kind in KINDS_WITH_TIMES or result["outcome"] == "suspension"):
        raise checks.missing("time")
    check_positive(time, "time")
    if result["mode"] and result["outcome"] != "failure":
        raise Invalid("mode", _("Only a failure has a mode. Leave this empty."))
    if last_ok is None:
        return
    if result["outcome"] != "failure" or kind not in KINDS_WITH_LAST_OK:
        message = _("This is only for a failure in a life test or an accelerated test.")
        raise Invalid("last_ok", message)
    checks.check_not_negative(last_ok, "last_ok")
    if last_ok > time:
        message = _(
            "The unit cannot have worked at %(last_ok)s if it was found failed at %(time)s.",
            last_ok=checks.show(last_ok),
            time=checks.show(time),
        )
        raise Invalid("last_ok", message)


def check_measurement(campaign: Row, measurement: Row) -> None:
    checks.check_not_negative(measurement["time"], "time")
    checks.check_computable(abs(measurement["value"]), "value")


def check_step(campaign: Row, step: Row) -> None:
    if step["level"] is None and step["kind"] in ("cold", "heat", "vibration"):
        raise checks.missing("level")
    checks.check_computable(abs(step["level"] or 0), "level")
    checks.check_not_negative(step["dwell"], "dwell")


def check_positive(number: float | None, field: str) -> None:
    checks.check_not_negative(number, field)
    if number == 0:
        raise Invalid(field, _("This must be more than 0."))


def whole_number(number: float | None, field: str) -> int | None:
    if number is not None and not (1 <= number <= _LARGEST_WHOLE and number == int(number)):
        message = _(
            "This must be a whole number from 1 to %(most)s, not %(number)s.",
            most=_LARGEST_WHOLE,
            number=checks.show(number),
        )
        raise Invalid(field, message)
    return None if number is None else int(number)


_RULES: dict[type[OfCampaign], Callable[[Row, Row], None]] = {
    CampaignUnit: check_unit,
    CampaignResult: check_result,
    CampaignMeasurement: check_measurement,
    HaltStep: check_step,
}
HELD = tuple(_RULES)


def check_alone(campaign: Row, model: type[OfCampaign], row: Row) -> None:
    check_takes(campaign, model)
    _RULES[model](campaign, row)


def places_of(campaign: Row, model: type[OfCampaign], row: Row) -> dict[str, Hashable]:
    """What no two standing records of a campaign may share, by the field to blame."""
    if model is CampaignMeasurement:
        return {"time": (row["unit_id"], row["time"])}
    places = {}
    if model is CampaignResult and campaign["kind"] not in KINDS_WITH_REPEATS:
        places["unit"] = row["unit_id"]
    if row["order"] is not None:
        places["order"] = row["order"]
    return places


def place_taken(field: str) -> Invalid:
    if field == "unit":
        return Invalid(field, _("This unit has its result already. Correct that one."))
    if field == "time":
        return Invalid(field, _("This unit has another measurement at that very time."))
    return Invalid(field, _("Another record of this campaign has this place in the order."))


def faults(campaign: Row, contents: Contents) -> Iterator[tuple[type[OfCampaign], Row, Invalid]]:
    """Each standing record that breaks a rule. Of two that clash, it is the later."""
    gone = {unit["id"] for unit in contents[CampaignUnit] if unit["voided"]}
    for model, rows in contents.items():
        held: set[tuple[str, Hashable]] = set()
        for row in rows:
            if row["voided"]:
                continue
            places = places_of(campaign, model, row).items()
            try:
                if campaign["voided"]:
                    raise voided("campaign", campaign["identifier"])
                if row["unit_id"] in gone:
                    raise Invalid("unit", _("Its unit is voided. Restore the unit first."))
                check_alone(campaign, model, row)
                for field, _place in held.intersection(places):
                    raise place_taken(field)
            except Invalid as fault:
                yield model, row, fault
            held.update(places)


def voided(field: str, name: str) -> Invalid:
    return Invalid(field, _("%(name)s is voided. Restore it first.", name=name))

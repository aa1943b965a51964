"""What each kind of campaign asks about its records, new or corrected."""

from typing import Any

from wtforms import RadioField, SelectField, StringField, TextAreaField

from rexdb.i18n import _
from rexdb.records.campaign_terms import (
    HALT_OUTCOMES,
    HALT_STRESSES,
    KINDS_WITH_LAST_OK,
    KINDS_WITH_TIMES,
    OUTCOMES_OF_KIND,
    RESULT_OUTCOMES,
)
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.queries.campaigns import Bench
from rexdb.studies.campaigns.time_units import unit_of
from rexdb.web.fields import NumberField
from rexdb.web.forms import choices, required


def is_timed_sequential(bench: Bench) -> bool:
    campaign = bench.campaign
    return campaign.kind == "sequential" and campaign.settings.get("good_mttf") is not None


def unit_fields(bench: Bench, record: OfCampaign | None) -> dict[str, Any]:
    fields: dict[str, Any] = {"unit": StringField(_("Unit on test"), [required()])}
    if record is None:
        about = _("Several are numbered on from this name.")
        fields["count"] = NumberField(_("How many"), [required()], description=about, default=1)
    return fields | _conditions(bench, "", record) | {"comment": StringField(_("Comment"))}


def _conditions(bench: Bench, about: str, record: OfCampaign | None = None) -> dict[str, Any]:
    """Those that the kind needs, and any other that an imported unit has."""
    kind, model = bench.campaign.kind, bench.campaign.settings.get("model")
    needed = {
        "stress": kind == "accelerated",
        "second_stress": model == "generalized-eyring",
        "set": kind == "sudden-death",
    }
    fields = {
        "stress": NumberField(_("Stress"), description=about),
        "second_stress": NumberField(_("Second stress"), description=about),
        "set": StringField(_("Set of units"), description=about),
    }
    return {n: f for n, f in fields.items() if needed[n] or getattr(record, n, None) is not None}


def result_fields(bench: Bench, record: OfCampaign | None) -> dict[str, Any]:
    kind, unit, timed = bench.campaign.kind, unit_of(bench.campaign), is_timed_sequential(bench)
    codes = OUTCOMES_OF_KIND[kind]
    if kind == "sequential" and record is None:
        codes = ("failure", "suspension") if timed else ("pass", "failure")
    fields: dict[str, Any] = {"unit": StringField(_("Unit on test"), [required()])}
    if timed:
        about = _("That of all units together, since the test began.")
        fields["time"] = NumberField(
            unit.heading(_("Accumulated time")), [required()], description=about
        )
    elif kind in KINDS_WITH_TIMES:
        about = _("This unit's own, since its test began.")
        fields["time"] = NumberField(
            unit.heading(_("Time on test")), [required()], description=about
        )
    elif getattr(record, "time", None) is not None:
        fields["time"] = NumberField(unit.heading(_("Time on test")))
    outcomes = choices(RESULT_OUTCOMES[code] for code in codes)
    fields["outcome"] = RadioField(_("Outcome"), [required(_("Choose one."))], choices=outcomes)
    if record is None:
        fields |= _conditions(bench, _("Only for a unit that is not listed yet."))
    if kind in KINDS_WITH_LAST_OK:
        about = _("For a failure that was only found at an inspection.")
        fields["last_ok"] = NumberField(unit.heading(_("Last seen working at")), description=about)
    return fields | {"mode": StringField(_("Failure mode")), "comment": StringField(_("Comment"))}


def measurement_fields(bench: Bench, _record: OfCampaign | None) -> dict[str, Any]:
    return {
        "unit": StringField(_("Unit on test"), [required()]),
        "time": NumberField(unit_of(bench.campaign).heading(_("Time on test")), [required()]),
        "value": NumberField(_("Value"), [required()]),
    }


def step_fields(bench: Bench, _record: OfCampaign | None) -> dict[str, Any]:
    return {
        "kind": SelectField(_("Kind of stress"), choices=choices(HALT_STRESSES)),
        "level": NumberField(_("Level")),
        "level_unit": StringField(_("Unit of the level"), description=_("Such as °C or g rms.")),
        "dwell": NumberField(unit_of(bench.campaign).heading(_("Dwell"))),
        "outcome": RadioField(
            _("Outcome"), [required(_("Choose one."))], choices=choices(HALT_OUTCOMES)
        ),
        "weakness": TextAreaField(_("Weakness")),
        "corrective_action": TextAreaField(_("Corrective action")),
    }

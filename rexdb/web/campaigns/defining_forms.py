"""A campaign's definition, with the settings of its kind."""

from typing import Any

from wtforms import Field, SelectField, StringField, TextAreaField

from rexdb.i18n import _
from rexdb.records.models import Campaign
from rexdb.studies.campaigns.settings import make_options, readable_settings, setting_options
from rexdb.studies.testing.options import Option
from rexdb.web.context import catalogue
from rexdb.web.editing import EditForm
from rexdb.web.fields import NumberField
from rexdb.web.forms import Form, optional_choices, required
from rexdb.web.testing.fields import given_options, option_fields

_AS_STORED = (
    *("objective", "failure_definition", "conditions"),
    *("planned_units", "planned_duration", "time_unit"),
)
# A campaign's suspensions say when it ended. Filled in ahead, this would pass for time run.
_SELDOM_NEEDED = ("duration", "between")


class CampaignForm(Form):
    """Made by `campaign_form`."""

    kind: str
    options: list[Option]

    def settings(self, *, folded: bool) -> list[Field]:
        return [self[each.flag] for each in self.options if _is_folded(each) == folded]

    @property
    def uses_folded_settings(self) -> bool:
        chosen = self._chosen()
        return any(
            self[each.flag].errors or chosen.get(each.name, each.default) != each.default
            for each in filter(_is_folded, self.options)
        )

    def draft(self) -> dict[str, Any]:
        """It raises what the method would say of these settings."""
        settings = self._chosen()
        make_options(self.kind, settings)
        values = self.values("campaign", "class", *_AS_STORED)
        return values | {"kind": self.kind, "settings": settings}

    def _chosen(self) -> dict[str, Any]:
        given = given_options(self, self.options)
        return {name: value for name, value in given.items() if value is not False}


def campaign_form(kind: str, campaign: Campaign | None = None) -> Any:
    """With a campaign, it is an `EditForm` too."""
    options = setting_options(kind)
    members = _definition_fields(campaign) | option_fields(options)
    members |= {"kind": kind, "options": options}
    if campaign is None:
        return type("NewCampaignForm", (CampaignForm,), members)()
    stored = readable_settings(kind, campaign.settings)
    present = {name: getattr(campaign, name) for name in _AS_STORED}
    present |= {each.flag: stored[each.name] for each in options if each.name in stored}
    present["campaign"] = campaign.identifier
    present["class"] = catalogue().class_by_id[campaign.class_id].code
    return type("EditCampaignForm", (CampaignForm, EditForm), members)(
        record=campaign, data=present
    )


def _is_folded(option: Option) -> bool:
    return option.folded or option.name in _SELDOM_NEEDED


def _definition_fields(campaign: Campaign | None) -> dict[str, Any]:
    own_class = campaign and campaign.class_id
    classes = [term for term in catalogue().classes if not term.retired or term.id == own_class]
    return {
        "campaign": StringField(_("Name"), [required()]),
        "class": SelectField(_("Class"), [required()], choices=optional_choices(classes)),
        "objective": TextAreaField(_("Objective"), description=_("What the test must show.")),
        "failure_definition": TextAreaField(
            _("Definition of failure"), description=_("Settle it before the first unit runs.")
        ),
        "conditions": TextAreaField(
            _("Conditions"), description=_("The bench, the load and the environment.")
        ),
        "planned_units": NumberField(_("Planned units")),
        "planned_duration": NumberField(_("Planned duration")),
        "time_unit": StringField(
            _("Unit of time"),
            description=_("Such as hours or cycles. Changing it converts no recorded time."),
            default=None if campaign else _("hours"),
        ),
    }

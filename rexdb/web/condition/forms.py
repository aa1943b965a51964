"""A measurement, and the choices of its analysis."""

from datetime import datetime
from typing import Any

from flask import request
from wtforms import RadioField, SelectChoice, SelectField, TextAreaField

from rexdb.i18n import _
from rexdb.records.catalogue import ClassTerm, IndicatorTerm
from rexdb.studies.condition import USUAL_UNIT
from rexdb.studies.notes import CALENDAR_UNITS
from rexdb.studies.testing.degradation import LAWS, MODELS
from rexdb.web.fields import MomentField, NumberField
from rexdb.web.forms import Form, required
from rexdb.web.language import lazy_gettext


class MeasurementForm(Form):
    indicator = RadioField(
        lazy_gettext("What was measured?"), [required(lazy_gettext("Choose one."))]
    )
    value = NumberField(lazy_gettext("Value"), [required()])
    date = MomentField(lazy_gettext("When was it measured?"), [required()])
    comment = TextAreaField(lazy_gettext("Comment"))

    def __init__(self, item_class: ClassTerm, now: datetime) -> None:
        offered = list(item_class.indicators.active)
        # Among several, a value must not go to one that nobody chose.
        chosen = offered[0].code if len(offered) == 1 else request.args.get("indicator")
        super().__init__(indicator=chosen, date=now)
        self.indicator.choices = [SelectChoice(each.code, each.with_unit) for each in offered]


def _labelled(labels: dict[str, str]) -> list[SelectChoice]:
    return [SelectChoice(code, _(label)) for code, label in labels.items()]


class AnalysisForm(Form):
    """It only reads, from the address. What is left out is as the indicator has it."""

    class Meta(Form.Meta):
        csrf = False

    threshold = NumberField(lazy_gettext("Threshold"))
    model = SelectField(lazy_gettext("Path"), choices=lambda: _labelled(MODELS))
    dist = SelectField(lazy_gettext("Law"), choices=lambda: _labelled(LAWS), default="weibull")
    unit = SelectField(
        lazy_gettext("Unit of time"), choices=lambda: _labelled(CALENDAR_UNITS), default=USUAL_UNIT
    )

    def __init__(self, indicator: IndicatorTerm) -> None:
        super().__init__(formdata=request.args, threshold=indicator.threshold, model=indicator.path)

    @property
    def given(self) -> dict[str, Any]:
        options = self.values("threshold", "model", "unit") | {"distribution": self.dist.data}
        return {name: value for name, value in options.items() if value is not None}

    @property
    def arguments(self) -> dict[str, Any]:
        """For a link that keeps these choices."""
        names = ("threshold", "model", "dist", "unit")
        return {name: request.args[name] for name in names if name in request.args}

"""The fields that give a test its rows, and say how they are read. Each is named by its flag."""

from typing import Any

from flask_wtf.file import FileField
from wtforms import SelectChoice, SelectField, StringField, TextAreaField

from rexdb.errors import Invalid
from rexdb.exchange.mapping import NUMBER_STYLES, Mapping
from rexdb.exchange.problems import quoted
from rexdb.i18n import _
from rexdb.studies.testing.data_file import DataFile
from rexdb.web.forms import Form

READING = ("map", "set", "value", "where", "skip", "mode", "decimal", "encoding", "sheet")


def data_fields() -> dict[str, Any]:
    marks = {"": _("As the data show"), "point": "12.5", "comma": "12,5"}
    return {
        "pasted": TextAreaField(_("Paste the rows, with their headings")),
        "file": FileField(
            _("Or choose a file"), description=_("CSV or a workbook, of up to about 300 kB")
        ),
        "map": StringField(
            _("Columns with other names"), description=_("Such as time=Hours; status=State")
        ),
        "set": StringField(_("The same in every row"), description=_("Such as status=failure")),
        "value": StringField(_("Other spellings"), description=_("Such as status:OK=suspension")),
        "where": StringField(_("Which rows"), description=_("Such as lot=A,B")),
        "skip": StringField(_("Rows to pass over"), description=_("Such as equipment=Total")),
        "mode": StringField(_("Count only these modes")),
        "decimal": SelectField(
            _("Decimal mark"), choices=[SelectChoice(*pair) for pair in marks.items()], default=""
        ),
        "encoding": StringField(_("Encoding")),
        "sheet": StringField(_("Sheet of the workbook")),
    }


def data_file(form: Form, content: bytes, name: str) -> DataFile:
    spellings: dict[str, dict[str, str]] = {}
    for spelled, code in _by_name(form, "value").items():
        field, colon, raw = spelled.partition(":")
        if not colon:
            raise Invalid("value", _("Put the field and a colon before each spelling."))
        spellings.setdefault(field.strip(), {})[raw.strip()] = code
    mapping = Mapping(
        columns=_by_name(form, "map"),
        constants=_by_name(form, "set"),
        values=spellings,
        skips=tuple(_pairs(form, "skip")),
        decimal=NUMBER_STYLES.get(form.decimal.data),
        encoding=form.encoding.data or None,
        sheet=form.sheet.data or None,
    )
    modes = [form.mode.data] if form.mode.data else []
    return DataFile(content, name, mapping, _pairs(form, "where"), modes)


def _by_name(form: Form, field: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in _pairs(form, field):
        if found.setdefault(name.casefold(), value) != value:
            message = _("%(name)s is given twice, differently. Keep one.", name=quoted(name))
            raise Invalid(field, message)
    return found


def _pairs(form: Form, field: str) -> list[tuple[str, str]]:
    typed = [part.partition("=") for part in (form[field].data or "").split(";") if part.strip()]
    if not all(sign and left.strip() for left, sign, _right in typed):
        raise Invalid(field, _("Write each as a name, = and a value, with ; between them."))
    return [(left.strip(), right.strip()) for left, _sign, right in typed]

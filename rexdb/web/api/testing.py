"""The methods of `rexdb test`, as analyses of the API."""

from typing import Any

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.reports.testing.method import Method
from rexdb.web.api.given_data import DATA_FIELDS, PICKING_FIELDS, data_faults, data_file, refuse_any
from rexdb.web.api.routing import Arguments, Fields
from rexdb.web.api.values import Word
from rexdb.web.context import read_session

_FILE_FIELDS = DATA_FIELDS | PICKING_FIELDS
_STORED_FIELDS = {
    "class_code": Word("Instead of data: the measurements of this class.", data_key="class"),
    "indicator": Word("With class. It gives the threshold and the path."),
}


def run_test(method: Method, chosen: Arguments, sent: Arguments) -> Any:
    if method.data and "data" in sent:
        message = _("This cannot go with data. Pick its rows with where and mode.")
        refuse_any(sent, _STORED_FIELDS, message)
        options = method.ask(chosen)
        with data_faults(sent):
            data = method.data.read(data_file(sent))
        return method.as_json(options.run(data))
    refuse_any(sent, _FILE_FIELDS, _("This says how data is read, and no data was sent."))
    if method.stored and sent.keys() & _STORED_FIELDS.keys():
        for name, field in _STORED_FIELDS.items():
            if name not in sent:
                raise Invalid(field.data_key or name, _("This cannot be left empty."))
        _options, result = method.stored(
            read_session(), sent["class_code"], sent["indicator"], chosen
        )
        return method.as_json(result)
    if method.data and method.data.required:
        raise Invalid("data", _("Send the test’s results as data."))
    return method.as_json(method.run(method.ask(chosen)))


def data_fields(method: Method) -> Fields:
    return (_FILE_FIELDS if method.data else {}) | (_STORED_FIELDS if method.stored else {})

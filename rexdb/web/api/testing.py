"""The methods of `rexdb test`, as analyses of the API."""

from typing import Any

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.reports.testing.method import Method
from rexdb.web.api.given_data import DATA_FIELDS, PICKING_FIELDS, data_faults, data_file, refuse_any
from rexdb.web.api.routing import Arguments, Fields


def run_test(method: Method, options: Any, sent: Arguments) -> Any:
    if method.data and "data" not in sent:
        if method.data.required:
            raise Invalid("data", _("Send the test’s results as data."))
        refuse_any(
            sent,
            DATA_FIELDS | PICKING_FIELDS,
            _("This says how data is read, and no data was sent."),
        )
    if method.data is None or "data" not in sent:
        return method.as_json(method.run(options))
    with data_faults(sent):
        data = method.data.read(data_file(sent))
    return method.as_json(options.run(data))


def data_fields(method: Method) -> Fields:
    return DATA_FIELDS | PICKING_FIELDS if method.data else {}

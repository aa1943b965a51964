"""The call that predicts a system's reliability."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.reports.systems import as_json, compare_json
from rexdb.studies.systems import (
    Definition,
    SystemOptions,
    check_work,
    parse_definition,
    read_definition,
)
from rexdb.studies.systems.saved_system import saved_definition
from rexdb.web.api.routing import Arguments
from rexdb.web.api.values import Value, Word
from rexdb.web.context import read_session


class GivenSystem(Value):
    def read(self, value: Any) -> Definition:
        if not isinstance(value, str | Mapping):
            raise ValidationError(_("This must be a system, as TOML text or as a JSON object."))
        definition = parse_definition(value) if isinstance(value, str) else read_definition(value)
        check_work(definition)
        return definition

    def described(self) -> dict[str, Any]:
        return {"type": ["object", "string"]}


SYSTEM_FIELDS: dict[str, Value] = {
    "data": GivenSystem("The system: the text of its TOML file, or the same keys as an object."),
    "saved": Word("The name or number of a saved system, instead of data."),
    "compare": GivenSystem("A second system, to set beside the first."),
}


def run_system(options: SystemOptions, sent: Arguments) -> Any:
    if ("data" in sent) == ("saved" in sent):
        raise Invalid("data", _("Send a system as data, or name a saved one with saved."))
    session = read_session()
    first = sent["data"] if "data" in sent else saved_definition(session, sent["saved"])
    try:
        check_work(first)
        results = options.run_all([first, *filter(None, [sent.get("compare")])], session)
    except Invalid as fault:  # which blames a block, where the caller needs an argument
        raise Invalid("data" if "data" in sent else "saved", str(fault)) from None
    return compare_json(*results) if len(results) > 1 else as_json(results[0])

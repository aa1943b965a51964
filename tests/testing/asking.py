"""Asks a method as the command would, and draws all that it would show."""

import json

from rexdb.exchange.mapping import Mapping
from rexdb.reports.testing import method_named
from rexdb.studies.testing.data_file import DataFile


def ask(code, text=None, mapping=None, **options):
    """The JSON, with the headline, and the notes as their codes."""
    method = method_named(code)
    file = text and DataFile(text.encode(), "results.csv", mapping or Mapping())
    result = method.run(method.options(**options), file)
    layout, answer = method.lay_out(result), method.as_json(result)
    json.dumps([answer, *(chart.spec() for chart in layout.charts)], allow_nan=False)
    codes = [note["code"] for note in answer["notes"]]
    return answer | {"headline": layout.headline, "notes": codes}

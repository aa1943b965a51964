"""Runs a method as a command or a page would, so that every test also draws and serialises."""

import json
from typing import Any

from rexdb.reports.testing import method_named
from rexdb.studies.testing.data_file import DataFile


def outcome(
    code: str, text: str | None = None, *, file: dict | None = None, **options: Any
) -> dict:
    """The JSON, with the `headline` and the notes' `codes`."""
    method = method_named(code)
    data = None if text is None else DataFile(text.encode(), "test.csv", **(file or {}))
    result = method.run(method.options(**options), data)
    layout = method.lay_out(result)
    assert layout.charts
    json.dumps([chart.spec() for chart in layout.charts], allow_nan=False)
    document = json.loads(json.dumps(method.as_json(result), allow_nan=False))
    codes = {note["code"] for note in document["notes"]}
    return document | {"headline": layout.headline, "codes": codes}


def csv(heading: str, *rows: object) -> str:
    lines = (",".join(map(str, row)) if isinstance(row, tuple) else str(row) for row in rows)
    return "\n".join([heading, *lines]) + "\n"


def triple(quantity: dict) -> list[float | None]:
    return [quantity["value"], quantity["lower"], quantity["upper"]]

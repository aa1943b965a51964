"""A campaign's conclusion, as `rexdb campaign show --json` gives it."""

from flask import Response, abort
from marshmallow import fields

from rexdb.records.models import Campaign
from rexdb.records.queries.campaigns import read_bench
from rexdb.reports.campaigns.conclusion import as_json
from rexdb.studies.campaigns.conclusion import conclude
from rexdb.web.api.answers import answer
from rexdb.web.api.routing import Arguments, route
from rexdb.web.api.shapes import described, many
from rexdb.web.api.values import NumberInQuery
from rexdb.web.context import catalogue, read_session

_CONCLUSION = described(
    "Conclusion",
    {
        "waiting": many(fields.String()),
        "result": fields.Dict(required=True, allow_none=True),
        "decisions": many(described("Decision", whole="order", text="decision")),
        "notes": many(described("ConclusionNote", text="code text")),
    },
    whole="id planned_units? units entries",
    text="campaign class kind missing?",
    number="running?",
    flag="closed voided",
)
_QUERY = {"running": NumberInQuery("How long the units without a result have run.")}


@route(
    "GET /campaigns/<id:id>/conclusion",
    "read_conclusion",
    "What the campaign's method concludes from its records",
    _CONCLUSION,
    query=_QUERY,
)
def read_conclusion(asked: Arguments, id: int) -> Response:
    campaign = read_session().get(Campaign, id) or abort(404)
    conclusion = conclude(read_bench(read_session(), campaign), asked.get("running"))
    return answer(as_json(conclusion, catalogue()))

from flask import Blueprint, abort, url_for

from rexdb.records.models import Campaign
from rexdb.records.queries.campaigns import Bench, read_bench
from rexdb.web.context import read_session

blueprint = Blueprint("campaigns", __name__, url_prefix="/campaigns", static_folder="static")


def campaign_or_404(campaign_id: int) -> Campaign:
    return read_session().get(Campaign, campaign_id) or abort(404)


def bench_or_404(campaign_id: int) -> Bench:
    return read_bench(read_session(), campaign_or_404(campaign_id))


def campaign_url(campaign_id: int) -> str:
    return url_for("campaigns.show", campaign_id=campaign_id)

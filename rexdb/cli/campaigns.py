"""The commands that read stored test campaigns."""

from typing import TYPE_CHECKING

import click

from rexdb.cli.context import json_option, open_database, print_json
from rexdb.cli.delivery import Delivery, delivery_options
from rexdb.errors import Refusal
from rexdb.i18n import _, labelling

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from rexdb.records.models import Campaign


@click.group()
def campaign() -> None:
    """List the stored test campaigns, or give the conclusion of one."""


@campaign.command("list")
@json_option
def list_command(as_json: bool) -> None:
    """List the campaigns, the open ones first."""
    from rexdb.records.catalogue import Catalogue
    from rexdb.records.queries.campaigns import list_campaigns
    from rexdb.reports.campaigns.conclusion import list_layout, listed_json
    from rexdb.reports.terminal import print_layout

    with open_database().reading() as session:
        found, catalogue = list_campaigns(session), Catalogue(session)
        if as_json:
            print_json([listed_json(each, catalogue) for each in found])
        else:
            print_layout(list_layout(found, catalogue))


@campaign.command()
@click.argument("name", metavar="ID")
@click.option(
    "--running", type=float, metavar="TIME", help="How long the units without a result have run."
)
@click.option(
    "--clock", metavar="calendar|METER", help="Set the prediction beside the field, on this clock."
)
@click.option("--part", help="With --clock, only this part's failures in the field.")
@click.option("--mode", help="With --clock, only this mode's failures in the field.")
@delivery_options
def show(
    delivery: Delivery,
    name: str,
    running: float | None,
    clock: str | None,
    part: str | None,
    mode: str | None,
) -> None:
    """Give the conclusion of the campaign with this name or number."""
    from rexdb.records.catalogue import Catalogue
    from rexdb.records.queries.campaigns import read_bench
    from rexdb.reports.campaigns import conclusion, field
    from rexdb.studies.campaigns.conclusion import conclude
    from rexdb.studies.campaigns.field import FieldChoice, compare_with_field

    if (part or mode) and not clock:
        raise click.UsageError(_("--part and --mode choose among field failures. Add --clock."))
    with open_database().reading() as session:
        with labelling({"running": "--running"}.get):
            found = conclude(read_bench(session, _find(session, name)), running)
        catalogue = Catalogue(session)
        beside = (
            [compare_with_field(session, found, FieldChoice(clock, part, mode))] if clock else []
        )
        delivery.deliver(
            lambda: (
                conclusion.as_json(found, catalogue) | (field.as_json(*beside) if beside else {})
            ),
            lambda: conclusion.summary(found, catalogue, list(map(field.lay_out, beside))),
            lambda: conclusion.report(session, found, list(map(field.lay_out, beside))),
        )


def _find(session: "Session", name: str) -> "Campaign":
    from rexdb.records.models import Campaign
    from rexdb.records.queries.campaigns import campaign_named

    found = campaign_named(session, name)
    if found is None and name.isascii() and name.isdecimal() and len(name) < 10:
        found = session.get(Campaign, int(name))
    if found is None:
        raise Refusal(_("There is no campaign “%(name)s”. See rexdb campaign list.", name=name))
    return found

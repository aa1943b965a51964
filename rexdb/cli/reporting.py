"""The command that writes a report."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from rexdb.cli.analyses import as_wrong_call, by_option, choice, confidence_option
from rexdb.cli.context import analyse
from rexdb.cli.delivery import spare, write_report
from rexdb.cli.fit import LAWS
from rexdb.cli.source_options import SourceChoice, once, source_options
from rexdb.errors import Refusal
from rexdb.i18n import LANGUAGES, _, speaking

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from rexdb.reports.documents import Document
    from rexdb.studies.study import Analysis


@click.command()
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="A .pdf, .xlsx or .html file.",
)
@click.option("--language", type=choice(*LANGUAGES), default="en", show_default=True)
@click.option("--equipment", metavar="ID", help="Give this item's sheet and history.", **once)
@click.option(
    "--dist",
    "laws",
    type=choice(*LAWS, "all"),
    multiple=True,
    help="A law to fit; repeatable. The forecast and replacement take the first, else Weibull.",
)
@click.option("--horizon", type=float, help="Add a forecast this far ahead, in the unit of age.")
@click.option("--planned-cost", type=float, help="With --failure-cost, add the replacement age.")
@click.option("--failure-cost", type=float, help="Of a failure, with all it causes.")
@by_option
@confidence_option
@source_options
def report(
    source: SourceChoice, output: Path, language: str, equipment: str | None, **options: Any
) -> None:
    """Write a report on a study, or on one item, as PDF, XLSX or HTML."""
    from rexdb.reports.documents import format_of

    with as_wrong_call():
        format_of(output)
    spare(output, source.file)
    with speaking(language):
        document = _study(source, **options) if equipment is None else _item(equipment)
        write_report(document, output)


def _study(choice: SourceChoice, by: str | None, **options: Any) -> "Document":
    from rexdb.reports.documents.study import answer_all, study_report

    with as_wrong_call():
        analyses = _analyses(choice.file is None, **options)

    def report_on(session: "Session | None") -> "Document":
        source = choice.open()
        return study_report(source, answer_all(source, analyses, by), session)

    # The figures and the remarks on the records' quality come from one snapshot.
    return (
        analyse(report_on) if "class_code" in choice.given and not choice.file else report_on(None)
    )


def _analyses(
    is_population: bool,
    laws: tuple[str, ...],
    confidence: float,
    horizon: float | None,
    **costs: Any,
) -> "dict[str, Analysis[Any]]":
    from rexdb.studies.decisions import ForecastOptions, ReplaceOptions
    from rexdb.studies.fit import FitOptions
    from rexdb.studies.overview import OverviewOptions
    from rexdb.studies.rates import RatesOptions
    from rexdb.studies.trend import TrendOptions

    law = next((law for law in laws if law != "all"), "weibull")
    analyses: dict[str, Analysis[Any]] = {
        "life": OverviewOptions(FitOptions(laws, confidence=confidence)),
        "rates": RatesOptions(confidence),
    }
    if is_population:
        analyses["trend"] = TrendOptions(confidence)
    common: dict[str, Any] = {"distribution": law, "confidence": confidence}
    if horizon is not None:
        analyses["forecast"] = ForecastOptions(horizon=horizon, **common)
    if None not in costs.values():
        analyses["replace"] = ReplaceOptions(**costs, **common)
    elif any(cost is not None for cost in costs.values()):
        raise click.UsageError(_("Give both --planned-cost and --failure-cost, or neither."))
    return analyses


def _item(identifier: str) -> "Document":
    from rexdb.records.catalogue import Catalogue
    from rexdb.records.queries.equipment import item_named
    from rexdb.reports.documents.item import item_report

    context = click.get_current_context()
    others = set(context.params) - {"output", "language", "equipment"}
    if any(context.get_parameter_source(name) is ParameterSource.COMMANDLINE for name in others):
        raise click.UsageError(_("--equipment goes with -o and --language only."))

    def report_on(session: "Session") -> "Document":
        item = item_named(session, identifier)
        if item is None:
            raise Refusal(_("No item has the id “%(item)s”. Check its spelling.", item=identifier))
        return item_report(session, Catalogue(session), item)

    return analyse(report_on)

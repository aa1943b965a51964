"""The commands that ask whether groups differ, and by how much."""

from typing import Any

import click

from rexdb.cli.analyses import (
    as_wrong_call,
    choice,
    confidence_option,
    from_age_option,
    one_sided_option,
    show,
)
from rexdb.cli.context import json_option
from rexdb.cli.file_options import pairs
from rexdb.cli.source_options import SourceChoice, once, source_options


@click.command()
@click.option(
    "--by",
    required=True,
    metavar="ATTRIBUTE",
    help="The groups: the values of an attribute, or each site, position or item.",
    **once,
)
@click.option(
    "--as-found",
    is_flag=True,
    help="Count a failure known only within an interval at the age when it was found.",
)
@confidence_option
@from_age_option
@json_option
@source_options
def compare(source: SourceChoice, as_json: bool, **options: Any) -> None:
    """Test whether groups fail alike, by the log-rank test."""
    from rexdb.studies.compare import CompareOptions
    from rexdb.studies.study import Study

    with as_wrong_call():
        analysis = CompareOptions(**options)
    show(Study(analysis.run(source.open())), as_json)


@click.command()
@click.option(
    "--on",
    required=True,
    multiple=True,
    metavar="ATTRIBUTE",
    help="An attribute whose effect on life is wanted; repeatable.",
)
@click.option(
    "--reference",
    "references",
    multiple=True,
    metavar="ATTRIBUTE=CODE",
    callback=pairs,
    help="The code that the others are measured against. Default: that with most failures.",
)
@click.option(
    "--dist",
    "distribution",
    metavar="LAW",
    help="weibull (the default), exponential, lognormal or loglogistic.",
    **once,
)
@click.option(
    "--bounds",
    type=choice("likelihood", "wald"),
    help="Default: by likelihood ratio under 500 failures or with a vague shape, else Wald's.",
)
@confidence_option
@one_sided_option
@from_age_option
@json_option
@source_options
def regress(source: SourceChoice, distribution: str | None, as_json: bool, **options: Any) -> None:
    """Find what each attribute multiplies life by, other things equal."""
    from rexdb.studies.regress import RegressOptions
    from rexdb.studies.study import Study

    with as_wrong_call():
        analysis = RegressOptions(distribution=(distribution or "weibull").lower(), **options)
    show(Study(analysis.run(source.open())), as_json)

"""The command that fits laws."""

from typing import Any

import click

from rexdb.cli.analyses import (
    as_wrong_call,
    by_option,
    choice,
    confidence_option,
    from_age_option,
    one_sided_option,
    show,
)
from rexdb.cli.context import json_option
from rexdb.cli.source_options import SourceChoice, source_options
from rexdb.errors import Refusal

# Repeated here so that --help need not import scipy; a test keeps them in step.
LAWS = (
    *("exponential", "weibull", "normal", "lognormal", "loglogistic", "gumbel", "gamma"),
    *("weibull3", "weibull-limited", "weibull-mixture"),
)

bounds_option = click.option(
    "--bounds",
    type=choice("likelihood", "wald"),
    help="Default: by likelihood ratio under 500 failures or with a vague shape, else Wald's.",
)
shape_option = click.option("--shape", type=float, help="A Weibull shape that is known already.")


@click.command()
@click.option(
    "--dist",
    "distributions",
    type=choice(*LAWS, "all"),
    multiple=True,
    help="A law to fit; repeatable. Default: exponential, Weibull, normal and lognormal.",
)
@click.option(
    "--method",
    type=choice("mle", "rry", "rrx"),
    default="mle",
    help="Maximum likelihood (the default), or least squares of y on x or x on y.",
)
@bounds_option
@one_sided_option
@click.option("--unbiased", is_flag=True, help="Correct the Weibull shape's small-sample bias.")
@shape_option
@click.option(
    "--at", "ages", type=float, multiple=True, metavar="AGE", help="Give R(AGE); repeatable."
)
@click.option(
    "--b-life",
    "b_lives",
    type=float,
    multiple=True,
    default=(10, 50),
    metavar="PERCENT",
    help="Give the age by which this share fails; repeatable. Default: 10 and 50.",
)
@click.option(
    "--survived",
    type=float,
    metavar="AGE",
    help="For a unit that has reached this age, give its mean remaining life and R at each --at.",
)
@by_option
@confidence_option
@from_age_option
@json_option
@source_options
def fit(source: SourceChoice, by: str | None, as_json: bool, **options: Any) -> None:
    """Fit life distributions, and rank them."""
    from rexdb.reports.analyses.fit import why_not
    from rexdb.studies.fit import FitOptions
    from rexdb.studies.study import run_study

    with as_wrong_call():
        analysis = FitOptions(**options)
    study = run_study(source.open(brief=not by), analysis, by)
    fitted = study.whole.laws or any(group.result.laws for group in study.groups)
    if fitted or as_json:
        show(study, as_json)
    if not fitted:
        notes = [note.text for note in study.whole.notes if note.code != "empty"]
        raise Refusal("\n".join([why_not(study.whole), *notes]))

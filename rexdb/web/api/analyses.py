"""The analyses, each with its command's options and its command's JSON.

A new one is a line of `ANALYSES`. A test fails while a command or one of its options is missing.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from flask import Response

from rexdb import stats
from rexdb.errors import Invalid
from rexdb.reports.analyses import as_json
from rexdb.reports.lives import lives_json
from rexdb.reports.testing import CODES, method_named
from rexdb.stats import fitting
from rexdb.studies import estimate
from rexdb.studies.compare import CompareOptions
from rexdb.studies.decisions import ForecastOptions, ReplaceOptions
from rexdb.studies.fit import FitOptions
from rexdb.studies.rates import RatesOptions
from rexdb.studies.regress import RegressOptions
from rexdb.studies.source import Source
from rexdb.studies.study import Study, run_study
from rexdb.studies.systems import SystemOptions
from rexdb.studies.trend import TrendOptions
from rexdb.web.api.answers import answer
from rexdb.web.api.options import blamed, option_fields
from rexdb.web.api.predicting import SYSTEM_FIELDS, run_system
from rexdb.web.api.routing import Arguments, Fields, route
from rexdb.web.api.shapes import Noted, Result
from rexdb.web.api.sources import SOURCE_FIELDS, open_source
from rexdb.web.api.testing import data_fields, run_test
from rexdb.web.api.values import Word


@dataclass(frozen=True)
class NoOptions:
    pass


def on_lives(options: Any, sent: Arguments) -> Any:
    """For options whose `run` takes lives. The analysis gains the argument `by`."""
    return as_json(run_study(open_source(sent), options, sent.get("by")))


def on_source(options: Any, sent: Arguments) -> Any:
    """For options whose `run` takes the source itself."""
    return as_json(Study(options.run(open_source(sent))))


def _listing(_options: NoOptions, sent: Arguments) -> Any:
    source: Source = open_source(sent)
    return lives_json(source.lives(), source.table())


@dataclass(frozen=True)
class Analysis:
    """`choices` are by field of `options`. One without a source has other `inputs` and `gives`.

    With `raw`, `run` gets the values by field, and makes the options itself.
    """

    summary: str
    options: type
    run: Callable[[Any, Arguments], Any]
    choices: Mapping[str, Iterable[str]] = field(default_factory=dict)
    inputs: Fields = field(default_factory=lambda: SOURCE_FIELDS)
    gives: Any = Result
    raw: bool = False
    all_optional: bool = False

    @property
    def own(self) -> Fields:
        return option_fields(self.options, self.choices, self.all_optional)

    @property
    def body(self) -> Fields:
        by = {"by": Word("Add a result for each group.")} if self.run is on_lives else {}
        return {**self.inputs, **by, **self.own}


# By command. That of a subcommand, such as "test plan", is at /test/plan.
ANALYSES = {
    "lives": Analysis("List the lives, with the records behind each", NoOptions, _listing),
    "estimate": Analysis(
        "Estimate reliability without a distribution",
        estimate.EstimateOptions,
        on_lives,
        {"method": estimate.METHODS, "position": stats.POSITIONS},
    ),
    "fit": Analysis(
        "Fit life distributions, and rank them",
        FitOptions,
        on_lives,
        {"distributions": (*stats.DISTRIBUTIONS, "all"), "method": fitting.METHODS},
    ),
    "compare": Analysis("Test whether groups fail alike", CompareOptions, on_source),
    "regress": Analysis(
        "Find what each attribute multiplies life by",
        RegressOptions,
        on_source,
        {"distribution": stats.REGRESSION_LAWS},
    ),
    "rates": Analysis("Give the failure rate, MTBF and availability", RatesOptions, on_lives),
    "trend": Analysis("Tell whether items fail more often as they age", TrendOptions, on_lives),
    "forecast": Analysis(
        "Forecast the failures to come",
        ForecastOptions,
        on_lives,
        {"distribution": stats.DISTRIBUTIONS},
    ),
    "replace": Analysis(
        "Find the best age to replace",
        ReplaceOptions,
        on_lives,
        {"distribution": stats.DISTRIBUTIONS},
    ),
    "system": Analysis(
        "Predict a system's reliability from its blocks",
        SystemOptions,
        run_system,
        inputs=SYSTEM_FIELDS,
        gives=Noted,
    ),
} | {
    f"test {method.code}": Analysis(
        method.question,
        method.options,
        partial(run_test, method),
        inputs=data_fields(method),
        gives=Noted,
        raw=True,
        all_optional=method.stored is not None,
    )
    for method in map(method_named, CODES)
}


def _add_route(command: str, analysis: Analysis) -> None:
    body, own = analysis.body, analysis.own
    path, name = command.replace(" ", "/"), command.replace(" ", "_").replace("-", "_")

    @route(f"POST /{path}", f"run_{name}", analysis.summary, analysis.gives, body=body, tag="study")
    def run(sent: Arguments) -> Response:
        try:
            chosen = {name: sent[name] for name in own if name in sent}
            options = chosen if analysis.raw else analysis.options(**chosen)
            return answer(analysis.run(options, sent))
        except Invalid as fault:
            fault.field = blamed(fault, sent, body)
            raise


for _command, _analysis in ANALYSES.items():
    _add_route(_command, _analysis)

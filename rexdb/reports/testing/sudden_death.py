"""A sudden-death test."""

import math

import numpy as np

from rexdb import limits, stats
from rexdb.figures import figure, percent, whole
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.charts import Spec
from rexdb.reports.layout import Chart, Layout, with_bounds
from rexdb.reports.testing.method import Data, Method
from rexdb.reports.testing.weibull_lives import (
    draw_failures,
    figures_json,
    figures_table,
    fit_facts,
    parameters_json,
    weibull_paper,
)
from rexdb.studies.notes import Unit
from rexdb.studies.testing.data_file import read_lives
from rexdb.studies.testing.sudden_death import METHODS, SuddenDeathOptions, SuddenDeathResult


def lay_out(result: SuddenDeathResult) -> Layout:
    law, unit, data = result.law, result.unit, result.sample.data
    headline = _(
        "%(share)s of the population fails by %(life)s, the median of the sets' first failures. "
        "The Weibull shape is %(shape)s.",
        share=percent(law.percent / 100, 4),
        life=with_bounds(result.life, unit),
        shape=with_bounds(law.shape, Unit()),
    )
    figures = [
        (_("Sets"), whole(result.sets)),
        (_("Sets without a failure"), whole(data.suspensions)),
        (_("Units"), whole(result.sets * law.set_size)),
        (unit.heading(f"B{figure(law.percent)}"), figure(result.life.value)),
    ]
    chart = Chart(
        _("Probability plot (%(law)s)", law=_("Weibull")),
        lambda: _chart(result),
        _("The population's line has the slope of the first failures', and lies to its right."),
    )
    table = figures_table(_("Life of the population"), _parameters(result), result.figures, unit)
    facts = [*result.sample.scope.facts, *fit_facts(law.sets, _(METHODS[result.options.method]))]
    return Layout(_(METHOD.title), headline, figures, [chart], [table], result.notes, facts)


def _parameters(result: SuddenDeathResult) -> dict[str, stats.Quantity]:
    return {"shape": result.law.shape, "scale": result.law.scale}


def _chart(result: SuddenDeathResult) -> Spec:
    law, data, unit = result.law, result.sample.data, result.unit
    points = stats.plotting_positions(data)
    oldest = min(max(data.time.max(), law.scale.value or 0), limits.LARGEST_AGE)
    span = math.log(data.time[data.failed].min()), math.log(oldest)
    plot = weibull_paper(unit, span, points.unreliability.min(initial=0.5) / law.set_size / 2)
    x = np.linspace(span[0] - 0.15, span[1] + 0.15, 16)
    height, lower, upper = law.log_hazard(np.exp(x))
    sets, population = _("First failures"), _("Population")
    plot.line(sets, x, height + math.log(law.set_size))
    draw_failures(plot, sets, points, unit)
    if law.sets.bounds:
        plot.band(population, x, np.clip(lower, -50, 10), np.clip(upper, -50, 10))
    plot.line(population, x, height)
    if life := result.life.value:
        tip = f"{unit.of(life, 4)} · {percent(law.percent / 100, 4)}"
        plot.points(
            population, [math.log(life)], [math.log(math.log(2) / law.set_size)], [tip], bold=True
        )
    return plot.spec()


def as_json(result: SuddenDeathResult) -> Json:
    law = result.law
    return {
        **result.sample.scope.settings,
        **fields_json(result.options, "unit", "set_size", "method", "confidence"),
        **fields_json(law.sets, "bounds", "failures", "r"),
        **fields_json(result, "sets", "life"),
        "percent": law.percent,
        "parameters": parameters_json(_parameters(result)),
        "first_failures": parameters_json(law.sets.parameters),
        **figures_json(result.figures),
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    code="sudden-death",
    title=N_("Sudden-death test"),
    question=N_("How long does the population last, from the first failure of each set?"),
    basis=N_(
        "Units are alike, fail independently by a Weibull law, and are dealt into sets at random. "
        "The first failures of sets of k then have the same shape, and a scale smaller by "
        "k^(1/shape)."
    ),
    options=SuddenDeathOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={"set_size": 4, "unit": "hours"},
    data=Data(
        read_lives,
        N_(
            "A row for each set, with the time of its first failure in a column time. A set that "
            "was stopped without a failure has the status suspension."
        ),
        example="sudden-death.csv",
    ),
)

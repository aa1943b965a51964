"""The acceleration factor of a stress, and the test that follows from it."""

import math

import numpy as np

from rexdb.figures import figure, percent
from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.charts import Plot, Spec
from rexdb.reports.layout import Chart, Column, Layout, Table
from rexdb.reports.testing.log_axis import log_axis
from rexdb.reports.testing.method import Method
from rexdb.reports.testing.stress_axis import model_facts, stress_axis, stress_grid
from rexdb.studies.testing.stress import DOUBT, StressOptions, StressResult
from rexdb.studies.testing.stress_models import MODEL_PARAMETERS, condition_text


def lay_out(result: StressResult) -> Layout:
    known, unit = result.acceleration, result.unit
    figures = [
        (_("Acceleration factor"), figure(result.factor)),
        (_("Stress on test"), condition_text(known.model, result.test)),
    ]
    if result.found:
        figures.append((unit.heading(_("Time on test")), figure(result.test_time)))
        figures.append((unit.heading(_("Life in use")), figure(result.life)))
    caption = _("The second stress is held at its value on test.") if result.test[1:] else ""
    chart = Chart(_("Acceleration factor against stress"), lambda: _chart(result), caption)
    facts = [
        *model_facts(known.model),
        (_("Stress in use"), condition_text(known.model, known.use)),
    ]
    tables = [_sensitivity(result)] if result.sensitivity else []
    return Layout(_(METHOD.title), _headline(result), figures, [chart], tables, result.notes, facts)


def _headline(result: StressResult) -> str:
    model, unit = result.acceleration.model, result.unit
    said = {
        "test": condition_text(model, result.test),
        "use": condition_text(model, result.acceleration.use),
        "factor": figure(result.factor),
        "time": unit.of(result.test_time, 4),
        "life": unit.of(result.life, 4),
    }
    if result.found == "test":
        return _(
            "For a test of %(time)s to stand for %(life)s in use, run it at a stress of %(test)s: "
            "an acceleration factor of %(factor)s.",
            **said,
        )
    text = _("A stress of %(test)s, against %(use)s in use, gives a factor of %(factor)s.", **said)
    if result.found:
        text += " " + _("A test of %(time)s stands for %(life)s in use.", **said)
    return text


def _sensitivity(result: StressResult) -> Table:
    columns = [
        Column(_("Parameter"), numeric=False),
        Column(_("Value")),
        Column(_("Factor if %(share)s smaller", share=percent(DOUBT))),
        Column(_("Factor if %(share)s larger", share=percent(DOUBT))),
    ]
    rows = [
        (_(MODEL_PARAMETERS[name]), float(result.acceleration.parameters[name]), *factors)
        for name, factors in result.sensitivity.items()
    ]
    return Table(_("If a parameter is wrong"), columns, rows)


def _chart(result: StressResult) -> Spec:
    known = result.acceleration
    grid = stress_grid(known.model, [known.use[0], result.test[0]], 61)
    logs = known.log_factors([(stress, *result.test[1:]) for stress in grid])
    marked = [0.0, math.log(result.factor)]
    shown = np.append(logs[np.abs(logs) < 690], marked)
    plot = Plot(
        stress_axis(known.model, _("Stress"), grid),
        log_axis(_("Acceleration factor"), shown.min(), shown.max()),
    )
    plot.line(_("Model"), grid, logs)
    for name, condition, log in zip(
        (_("In use"), _("On test")), (known.use, result.test), marked, strict=True
    ):
        tip = f"{condition_text(known.model, condition)} · ×{figure(math.exp(log))}"
        plot.points(name, condition[:1], [log], [tip], bold=True)
    return plot.spec()


def as_json(result: StressResult) -> Json:
    known = result.acceleration
    return {
        "model": known.model,
        "parameters": dict(known.parameters),
        "use": known.use[0],
        "test": result.test[0],
        "second_use": known.use[1] if known.use[1:] else None,
        "second_test": result.test[1] if result.test[1:] else None,
        **fields_json(result, "factor", "life", "test_time"),
        "unit": result.unit.code,
        "sensitivity": {
            name: {"smaller": smaller, "larger": larger}
            for name, (smaller, larger) in result.sensitivity.items()
        },
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    code="stress",
    title=N_("Acceleration by stress"),
    question=N_("How much does a harsher stress shorten a test, and how harsh must it be?"),
    basis=N_(
        "The acceleration factor is life in use over life on test, by the stress model and the "
        "parameters given. It holds if the stress speeds up the way of failing that occurs in "
        "use, and brings in no other."
    ),
    options=StressOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={
        "model": "arrhenius",
        "energy": 0.8,
        "use": 45,
        "test": 105,
        "life": 87600,
        "unit": "hours",
    },
)

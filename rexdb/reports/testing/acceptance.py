"""A fixed-length acceptance plan."""

import numpy as np

from rexdb.figures import whole
from rexdb.i18n import N_, _, ngettext
from rexdb.reports.analyses.common import Json, notes_json
from rexdb.reports.layout import Chart, Column, Layout, Table
from rexdb.reports.testing import demonstration as say
from rexdb.reports.testing.method import Method
from rexdb.stats.results import Floats
from rexdb.studies.testing.acceptance import AcceptanceOptions, AcceptanceResult

_LISTED = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


def lay_out(result: AcceptanceResult) -> Layout:
    options, plan, unit = result.options, result.plan, result.unit
    size = (_("Units"), whole(int(plan.size)))
    if plan.timed:
        size = (_("Accumulated time"), say.time_needed(unit, plan.size))
    figures = [
        size,
        *([(_("Duration"), say.time_needed(unit, result.duration))] if result.duration else []),
        (_("Failures allowed"), whole(plan.reject_at - 1)),
        (_("True producer's risk"), say.share_text(result.alpha)),
        (_("True consumer's risk"), say.share_text(result.beta)),
    ]
    chart = Chart(
        _("Operating characteristic"),
        lambda: say.characteristic_chart(
            options, unit, _curve(result), (result.alpha, result.beta)
        ),
        _("How often the test accepts a design, by how good it truly is."),
    )
    truths = np.union1d(plan.accepted_with(_LISTED), options.designs)
    truths = truths[np.append(True, np.diff(truths) > 1e-13 * truths[1:])]
    rows = [
        [say.truth_cell(options, truth), say.share_cell(chance)]
        for truth, chance in zip(truths.tolist(), plan.accepts(truths).tolist(), strict=True)
    ]
    columns = [say.truth_column(options, unit), Column(_("Chance of acceptance"))]
    facts = [
        (_("Method"), _("Constant failure rate") if plan.timed else _("Binomial")),
        (_("Producer's risk"), say.share_typed(options.alpha)),
        (_("Consumer's risk"), say.share_typed(options.beta)),
    ]
    table = Table(_("Chance of acceptance"), columns, rows)
    return Layout(
        _(METHOD.title), _headline(result), figures, [chart], [table], result.notes, facts
    )


def _headline(result: AcceptanceResult) -> str:
    options, plan, unit = result.options, result.plan, result.unit
    if not plan.timed:
        task = ngettext("Test %(num)s unit.", "Test %(num)s units.", int(plan.size))
    elif options.units and result.duration:
        task = ngettext(
            "Test %(num)s unit for %(time)s.",
            "Test %(num)s units for %(time)s each.",
            options.units,
            time=say.time_needed(unit, result.duration),
        )
    else:
        task = _("Test for an accumulated time of %(time)s.", time=say.time_needed(unit, plan.size))
    rule = _("Accept only if none fails.")
    if plan.reject_at > 1:
        rule = ngettext(
            "Accept with at most %(num)s failure, and reject at %(reject)s.",
            "Accept with at most %(num)s failures, and reject at %(reject)s.",
            plan.reject_at - 1,
            reject=whole(plan.reject_at),
        )
    good, bad = say.designs_in_words(options, unit)
    risks = _(
        "The risk is %(alpha)s of rejecting %(good)s, and %(beta)s of accepting %(bad)s.",
        good=good,
        bad=bad,
        alpha=say.share_text(result.alpha),
        beta=say.share_text(result.beta),
    )
    return f"{task} {rule} {risks}"


def _curve(result: AcceptanceResult) -> tuple[Floats, Floats]:
    # Evenly up the curve, and as far along it as both designs lie.
    designs, inner = result.options.designs, result.plan.accepted_with(np.linspace(0.005, 0.98, 40))
    ends = min(inner[0], designs[1]), max(inner[-1], designs[0])
    truths = np.unique(np.concatenate((inner, np.linspace(*ends, 30), designs)))
    return truths, result.plan.accepts(truths)


def as_json(result: AcceptanceResult) -> Json:
    plan, (truths, chances) = result.plan, _curve(result)
    truth = "mttf" if plan.timed else "reliability"
    return {
        **say.two_risks_json(result.options, result.unit),
        "reject_at": plan.reject_at,
        "accept_number": plan.reject_at - 1,
        "exposure": plan.size if plan.timed else None,
        "units": result.options.units if plan.timed else int(plan.size),
        "duration": result.duration,
        "true_alpha": result.alpha,
        "true_beta": result.beta,
        "characteristic": [
            {truth: at, "accept": chance}
            for at, chance in zip(truths.tolist(), chances.tolist(), strict=True)
        ],
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    "acceptance",
    N_("Acceptance plan"),
    N_("What fixed test tells a good design from a bad one, within two risks?"),
    N_(
        "The plan is the smallest that rejects the good design with at most the producer's risk, "
        "and accepts the bad one with at most the consumer's risk. On time, the failure rate is "
        "constant and failures are Poisson. In a pass or fail test they are binomial, as from a "
        "lot much larger than the sample."
    ),
    AcceptanceOptions,
    lay_out,
    as_json,
    {"good_mttf": 3000.0, "bad_mttf": 1000.0, "units": 12, "unit": "hours"},
)

"""The decision of a sequential test."""

from collections.abc import Iterator

from rexdb.figures import figure, whole
from rexdb.i18n import N_, _, ngettext
from rexdb.reports.analyses.common import Json, notes_json
from rexdb.reports.layout import Cell, Column, Layout, Table
from rexdb.reports.testing import demonstration as say
from rexdb.reports.testing.method import Data, Method
from rexdb.reports.testing.sequential_charts import charts, length_heading
from rexdb.stats.testing.sequential import Decision, Step
from rexdb.stats.testing.sequential_risks import BAD, GOOD
from rexdb.studies.testing.sequential import SequentialOptions, SequentialResult

DECISIONS = {
    Decision.ACCEPT: N_("Accept"),
    Decision.REJECT: N_("Reject"),
    Decision.CONTINUE: N_("Continue"),
}
_MOST_STEPS_LISTED = 100
_LIMITS_LISTED = 8


def lay_out(result: SequentialResult) -> Layout:
    options, test, now = result.options, result.test, result.now
    progress = (_("Passes"), whole(int(now.progress)))
    if test.timed:
        progress = (_("Accumulated time"), result.unit.of(now.progress, 6))
    figures = [
        (_("Decision"), _(DECISIONS[now.decision])),
        progress,
        (_("Failures"), whole(now.failures)),
        (_("Log ratio"), figure(now.log_ratio)),
        (_("Accept at or below"), figure(test.accept)),
        (_("Reject at or above"), figure(test.reject)),
    ]
    facts = [
        *([(_("File"), result.file)] if result.file else []),
        (_("Method"), _("Wald's sequential probability ratio test")),
        (_("Producer's risk"), say.share_typed(options.alpha)),
        (_("Consumer's risk"), say.share_typed(options.beta)),
    ]
    tables = [_limits_table(result), _risks_table(result), *_steps_table(result)]
    return Layout(
        _(METHOD.title), headline(result), figures, charts(result), tables, result.notes, facts
    )


def headline(result: SequentialResult) -> str:
    good, bad = say.designs_in_words(result.options, result.unit)
    if result.decision is Decision.ACCEPT:
        return _(
            "Accept: the results rule out %(bad)s or less, at a consumer's risk of about %(risk)s.",
            bad=bad,
            risk=say.share_typed(result.options.beta),
        )
    if result.decision is Decision.REJECT:
        return _(
            "Reject: the results rule out %(good)s or more, at a producer's risk of about "
            "%(risk)s.",
            good=good,
            risk=say.share_typed(result.options.alpha),
        )
    assert result.to_accept is not None
    assert result.to_reject is not None
    if result.test.timed:
        accept = _(
            "A further accumulated time of %(time)s without a failure would accept.",
            time=say.time_needed(result.unit, result.to_accept),
        )
    else:
        accept = ngettext(
            "%(num)s more pass would accept.",
            "%(num)s more passes in a row would accept.",
            int(result.to_accept),
        )
    reject = ngettext(
        "%(num)s more failure now would reject.",
        "%(num)s more failures now would reject.",
        result.to_reject,
    )
    return " ".join((_("Continue: neither line is crossed yet."), accept, reject))


def _limits(result: SequentialResult) -> Iterator[tuple[int, float, float | None]]:
    """For some counts of failures: the least progress that accepts, and the most that rejects."""
    test, now = result.test, result.now
    first = now.failures if now.decision is Decision.CONTINUE else max(now.failures - 3, 0)
    for failures in range(first, first + _LIMITS_LISTED):
        last = test.rejects_before(failures) - (not test.timed)
        yield failures, test.accepts_from(failures), last if last >= 0 else None


def _limits_table(result: SequentialResult) -> Table:
    unit, timed = result.unit, result.test.timed
    rows: list[list[Cell]] = [
        [failures, say.time_limit_cell(reject), say.time_needed_cell(accept)]
        if timed
        else [failures, reject, accept]
        for failures, accept, reject in _limits(result)
    ]
    headings = [unit.heading(_("Reject up to")), unit.heading(_("Accept from"))]
    caption = _("In accumulated time.") if timed else _("In passes.")
    return Table(_("When to stop"), [Column(h) for h in (_("Failures"), *headings)], rows, caption)


def _risks_table(result: SequentialResult) -> Table:
    curve, options = result.characteristic, result.options
    places = {_("Good design"): GOOD, _("Longest to decide"): int(curve.length.argmax())}
    rows = [
        [
            name,
            say.truth_cell(options, float(curve.truth[at])),
            say.share_cell(float(curve.accept[at])),
            float(curve.length[at]),
        ]
        for name, at in (places | {_("Bad design"): BAD}).items()
    ]
    columns = [
        Column(_("Design"), numeric=False),
        say.truth_column(options, result.unit),
        Column(_("Chance of acceptance")),
        Column(length_heading(result), digits=3),
    ]
    caption = _("Wald's approximations, which ignore how far a path overshoots a line.")
    if curve.exact:
        caption = _("Summed over all paths, from the start of a test. These are the true risks.")
    return Table(_("Risks and length"), columns, rows, caption)


def _steps_table(result: SequentialResult) -> Iterator[Table]:
    if not result.steps:
        return
    timed, steps = result.test.timed, result.steps[-_MOST_STEPS_LISTED:]
    columns = [
        Column(_("Result"), numeric=False),
        Column(result.unit.heading(_("Accumulated time")) if timed else _("Passes"), digits=6),
        Column(_("Failures")),
        Column(_("Log ratio")),
        Column(_("Decision"), numeric=False),
    ]
    rows: list[list[Cell]] = [
        [
            _("Failure") if step.failed else _("No failure"),
            *(step.progress, step.failures, step.log_ratio),
            _(DECISIONS[step.decision]),
        ]
        for step in steps
    ]
    caption = _("Only the last %(shown)s steps are listed.", shown=len(steps))
    cut = len(steps) < len(result.steps)
    yield Table(_("Step by step"), columns, rows, caption if cut else "", folded=True)


def _step_json(result: SequentialResult, step: Step) -> Json:
    return {
        "decision": step.decision.value,
        "log_ratio": step.log_ratio,
        "failures": step.failures,
        "exposure" if result.test.timed else "successes": step.progress,
    }


def as_json(result: SequentialResult) -> Json:
    test, curve = result.test, result.characteristic
    truth = "mttf" if test.timed else "reliability"
    points = zip(curve.truth.tolist(), curve.accept.tolist(), curve.length.tolist(), strict=True)
    return {
        **say.two_risks_json(result.options, result.unit),
        **_step_json(result, result.now),
        "accept_limit": test.accept,
        "reject_limit": test.reject,
        "to_accept": result.to_accept,
        "to_reject": result.to_reject,
        "steps": [_step_json(result, step) | {"failed": step.failed} for step in result.steps],
        "limits": [
            {"failures": failures, "accept_from": accept, "reject_up_to": reject}
            for failures, accept, reject in _limits(result)
        ],
        "true_alpha": curve.alpha if curve.exact else None,
        "true_beta": curve.beta if curve.exact else None,
        "characteristic_method": "exact" if curve.exact else "wald",
        "characteristic": [
            {truth: at, "accept": accept, "length": length} for at, accept, length in points
        ],
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    "sequential",
    N_("Sequential test"),
    N_("Do the results so far accept the design, reject it, or call for more?"),
    N_(
        "Wald's test follows the log of the ratio of the results' likelihoods under the bad "
        "design and the good. It rejects at or above ln((1 - beta)/alpha), and accepts at or "
        "below ln(beta/(1 - alpha)), whichever comes first. Units are independent, and on time "
        "the failure rate is constant. The test has no upper limit on its length."
    ),
    SequentialOptions,
    lay_out,
    as_json,
    {
        "good_mttf": 2000.0,
        "bad_mttf": 1000.0,
        "failure_times": (900.0, 2600.0, 3100.0, 6400.0),
        "exposure": 8000.0,
        "unit": "hours",
    },
    Data(
        # Which columns the file needs depends on the form of the test, so `run` reads it.
        lambda file: file,
        N_(
            "Instead of typed results, a file with a row for each, in order: a column result "
            "(pass or fail), or for a test on time a column time, with the time accumulated by "
            "all units at each failure."
        ),
        required=False,
    ),
)

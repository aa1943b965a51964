"""The results of a sequential campaign as its method takes them, and its decision after each."""

from collections.abc import Iterator
from dataclasses import replace

from rexdb.errors import Refusal
from rexdb.i18n import _, ngettext
from rexdb.records.queries.campaigns import Bench
from rexdb.stats.testing.sequential import Decision
from rexdb.studies.campaigns.time_units import unit_code
from rexdb.studies.notes import Note
from rexdb.studies.testing.sequential import SequentialOptions, SequentialResult


def with_results(options: SequentialOptions, bench: Bench) -> SequentialOptions:
    if not options.timed:
        outcomes = (each.outcome for each in bench.results if each.outcome != "suspension")
        return replace(options, results=tuple(outcomes))
    elapsed, failure_times = 0.0, []
    for result in bench.results:
        if result.time is None or result.time < elapsed:
            message = _(
                "Result %(order)s needs the time that all units together had run by then, which "
                "is never less than at the result before. Correct it.",
                order=result.order,
            )
            raise Refusal(message)
        elapsed = result.time
        if result.outcome == "failure":
            failure_times.append(elapsed)
    unit = unit_code(bench.campaign)
    return replace(options, failure_times=tuple(failure_times), exposure=elapsed, unit=unit)


def sequential_notes(options: SequentialOptions, bench: Bench) -> Iterator[Note]:
    if options.timed:
        text = _("Each result's time is that of all units together, and not that of its own unit.")
        yield Note("accumulated-times", text, warning=False)
    elif stopped := sum(result.outcome == "suspension" for result in bench.results):
        text = ngettext(
            "%(num)s suspension is not counted: it is neither a pass nor a failure.",
            "%(num)s suspensions are not counted: they are neither passes nor failures.",
            stopped,
        )
        yield Note("suspensions-left-out", text)


def decisions(bench: Bench, judged: SequentialResult) -> dict[int, Decision]:
    """By the id of each result that counts. None does after the one that decided."""
    if not judged.options.timed:
        counted = (result for result in bench.results if result.outcome != "suspension")
        return {each.id: step.decision for each, step in zip(counted, judged.steps, strict=False)}
    found, failures, end = {}, 0, judged.now
    for result in bench.results:
        failures += result.outcome == "failure"
        is_last = failures >= end.failures and (result.time or 0) >= end.progress
        found[result.id] = end.decision if is_last else Decision.CONTINUE
        if found[result.id] is not Decision.CONTINUE:
            break
    return found

"""Wald's test: accept, reject or continue, from totals or from results in their order."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from rexdb.errors import Invalid, Refusal
from rexdb.exchange.ordered_results import is_failure, read_failure_times, read_results
from rexdb.exchange.problems import quoted
from rexdb.i18n import N_, _, field_name, ngettext
from rexdb.stats.testing.sequential import Decision, Step, WaldTest, follow_results, follow_times
from rexdb.stats.testing.sequential_risks import Characteristic, characteristic
from rexdb.studies.notes import Note, Unit
from rexdb.studies.testing.data_file import DataFile
from rexdb.studies.testing.demonstration import (
    check_count,
    given,
    needed_with,
    not_with,
    not_with_file,
)
from rexdb.studies.testing.options import check_not_negative, option, unit_named, unit_option
from rexdb.studies.testing.two_risks import TwoRisks

# Past this many bad MTTFs, the log ratio is no longer a number that a chart can hold.
_LONGEST = 1e30


@dataclass(frozen=True)
class SequentialResult:
    """`steps` go up to the first crossing of a line. Totals alone give none."""

    options: "SequentialOptions"
    unit: Unit
    test: WaldTest
    now: Step
    steps: tuple[Step, ...]
    notes: tuple[Note, ...]
    file: str | None = None

    @property
    def decision(self) -> Decision:
        return self.now.decision

    @property
    def to_accept(self) -> float | None:
        """More passes, or more accumulated time, without a failure."""
        if self.decision is not Decision.CONTINUE:
            return None
        return self.test.accepts_from(self.now.failures) - self.now.progress

    @property
    def to_reject(self) -> int | None:
        """More failures, if they came at once."""
        if self.decision is not Decision.CONTINUE:
            return None
        return self.test.failures_to_reject(self.now.progress) - self.now.failures

    @cached_property
    def characteristic(self) -> Characteristic:
        return characteristic(self.test)


@dataclass(frozen=True, kw_only=True)
class SequentialOptions(TwoRisks):
    successes: int | None = option(
        N_("Passes so far"), N_("For a pass or fail test."), default=None
    )
    failures: int | None = option(N_("Failures so far"), N_("As a count."), default=None)
    exposure: float | None = option(
        N_("Accumulated time"), N_("For a test on time: that of all units, so far."), default=None
    )
    results: tuple[str, ...] = option(
        N_("Results in order"), N_("Instead of counts: pass or fail, for each unit."), default=()
    )
    failure_times: tuple[float, ...] = option(
        N_("Accumulated time at each failure"),
        N_("Instead of a count: the time that all units had run, in rising order."),
        default=(),
    )
    unit: str | None = unit_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("successes", self.successes)
        check_count("failures", self.failures)
        check_not_negative("exposure", self.exposure)
        check_not_negative("failure_times", *self.failure_times)
        unit_named(self.unit)
        foreign = ("successes", "results") if self.timed else ("exposure", "failure_times", "unit")
        if flags := given(self, *foreign):
            raise not_with(flags[0], self.flags[0])
        history = given(self, "results", "failure_times")
        if history and (counts := given(self, "successes", "failures")):
            raise not_with(counts[0], history[0])
        for word in self.results:
            if is_failure(word) is None:
                message = _("%(value)s is not a result. Write pass or fail.", value=quoted(word))
                raise Invalid("results", message)
        if any(later < time for time, later in pairwise(self.failure_times)):
            message = _(
                "%(name)s must be in rising order: each is the time accumulated by all units "
                "when one failed.",
                name=field_name("failure_times"),
            )
            raise Invalid("failure_times", message)

    @property
    def test(self) -> WaldTest:
        make = WaldTest.on_time if self.timed else WaldTest.on_passes
        return make(*self.designs, self.alpha, self.beta)

    def run(self, file: DataFile | None = None) -> SequentialResult:
        test, unit = self.test, unit_named(self.unit)
        if file is None and not (self.results or self.failure_times) and self._has_counts():
            now = test.step(*self._totals())
            return SequentialResult(self, unit, test, now, (), tuple(_order_notes(test, now)))
        if file and (typed := given(self, "successes", "failures", "results", "failure_times")):
            raise not_with_file(typed[0])
        if file and (file.where or file.modes):
            raise Refusal(_("Every row of a sequential test counts. To drop some, use --skip."))
        steps, later = self._on_time(file) if self.timed else self._on_passes(file)
        now, notes = steps[-1] if steps else test.step(0, 0), tuple(_later_notes(later))
        name = file.name if file else None
        return SequentialResult(self, unit, test, now, tuple(steps), notes, name)

    def _has_counts(self) -> bool:
        """A time with no count of failures is a history that has none, and ends at the line."""
        return bool(self.failures or self.successes or (self.failures == 0 and self.exposure))

    def _totals(self) -> tuple[float, int]:
        flag = "exposure" if self.timed else "successes"
        if (progress := getattr(self, flag)) is None:
            raise needed_with(flag, "failures")
        if self.timed and progress > _LONGEST * self.designs[1]:
            message = _("The number is too large or too near zero to compute with. Check it.")
            raise Invalid(flag, message)
        return progress, self.failures or 0

    def _on_passes(self, file: DataFile | None) -> tuple[list[Step], int]:
        """The steps, and how many results came after the decision."""
        failed = [bool(is_failure(word)) for word in self.results]
        if file:
            failed = read_results(file.content, file.mapping)
        steps = follow_results(self.test, failed)
        return steps, len(failed) - len(steps)

    def _on_time(self, file: DataFile | None) -> tuple[list[Step], int]:
        times, last = list(self.failure_times), max(self.failure_times, default=0.0)
        if file:
            times, last = read_failure_times(file.content, file.mapping)
        if self.exposure is not None and self.exposure < last:
            message = _(
                "%(name)s is less than the accumulated time at the last result.",
                name=field_name("exposure"),
            )
            raise Invalid("exposure", message)
        steps = follow_times(self.test, times, self.exposure or last)
        return steps, len(times) - sum(step.failed for step in steps)


def _later_notes(later: int) -> Iterator[Note]:
    if later:
        text = ngettext(
            "%(num)s result came after the decision, and is not counted: the test ends when a "
            "line is first crossed.",
            "%(num)s results came after the decision, and are not counted: the test ends when a "
            "line is first crossed.",
            later,
        )
        yield Note("after-decision", text)


def _order_notes(test: WaldTest, now: Step) -> Iterator[Note]:
    """If the same totals, with all failures first or all last, would have ended otherwise."""
    firsts = {test.step(0, now.failures).decision, test.step(now.progress, 0).decision}
    if firsts - {Decision.CONTINUE, now.decision}:
        text = _(
            "Totals do not tell the order of the results. If a line was crossed earlier, that "
            "decision stands. Give %(name)s to check.",
            name=field_name("failure_times" if test.timed else "results"),
        )
        yield Note("order-unknown", text, warning=False)

"""Reliability at one time, from units that passed or failed."""

from dataclasses import dataclass

from rexdb.errors import Invalid
from rexdb.figures import whole
from rexdb.i18n import N_, _
from rexdb.stats import Quantity
from rexdb.stats.testing import static
from rexdb.studies.notes import Note
from rexdb.studies.testing.demonstration import (
    Verdict,
    check_chance,
    check_count,
    prolonging,
    verdict_on,
)
from rexdb.studies.testing.options import confidence_option, option


@dataclass(frozen=True)
class Requirement:
    """`confidence` is that with which the test shows it."""

    reliability: float
    verdict: Verdict
    confidence: float
    more_units: int | None


@dataclass(frozen=True)
class StaticResult:
    options: "StaticOptions"
    reliability: Quantity
    one_sided: Quantity
    required: Requirement | None
    notes: tuple[Note, ...]


@dataclass(frozen=True, kw_only=True)
class StaticOptions:
    units: int = option(N_("Units"), N_("How many were tested."))
    failures: int = option(N_("Failures"), N_("How many of them failed."))
    confidence: float = confidence_option()
    required: float | None = option(
        N_("Required reliability"), N_("Says whether the test shows it, such as 0.9."), default=None
    )

    def __post_init__(self) -> None:
        check_count("units", self.units, 1)
        check_count("failures", self.failures)
        check_chance("confidence", self.confidence)
        check_chance("required", self.required)
        if self.failures > self.units:
            message = _(
                "There are more failures (%(failures)s) than units (%(units)s).",
                failures=whole(self.failures),
                units=whole(self.units),
            )
            raise Invalid("failures", message)

    def run(self) -> StaticResult:
        counts, risk = (self.units, self.failures), 1 - self.confidence
        one_sided, required = static.reliability(*counts, risk), None
        if self.required is not None:
            more = static.more_units(*counts, self.required, self.confidence)
            verdict = verdict_on(self.required, one_sided.upper, shown=more == 0)
            reached = float(static.confidence_in(*counts, self.required))
            required = Requirement(self.required, verdict, reached, more)
        notes = (prolonging(),) if required and required.verdict is Verdict.NOT_SHOWN else ()
        return StaticResult(self, static.reliability(*counts, risk / 2), one_sided, required, notes)

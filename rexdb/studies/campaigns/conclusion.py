"""Runs a campaign's method on its records, or says what is missing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rexdb.errors import Invalid, Refusal
from rexdb.figures import whole
from rexdb.i18n import _, ngettext
from rexdb.records.campaign_terms import KINDS_WITH_TIMES
from rexdb.records.models import CampaignUnit
from rexdb.records.queries.campaigns import Bench
from rexdb.studies.campaigns.halt import find_limits
from rexdb.studies.campaigns.lives import Sets, as_source, unit_lives, without_interim_reports
from rexdb.studies.campaigns.sequential import sequential_notes, with_results
from rexdb.studies.campaigns.settings import labelled_settings, make_options
from rexdb.studies.campaigns.time_units import unit_code, unit_of
from rexdb.studies.notes import Note, some_of
from rexdb.studies.testing.options import check_positive
from rexdb.studies.testing.paths import Paths


@dataclass(frozen=True)
class Conclusion:
    """`result` is that of the kind's method. Without one, `missing` says why."""

    bench: Bench
    result: Any = None
    missing: str | None = None
    notes: tuple[Note, ...] = ()
    running: float | None = None

    @property
    def kind(self) -> str:
        return self.bench.campaign.kind


def conclude(bench: Bench, running: float | None = None) -> Conclusion:
    """`running` is how long the units without a result have run so far."""
    check_positive("running", running)
    if running and not still_running(bench):
        raise Invalid("running", _("No unit of this campaign is waiting for its running time."))
    campaign = bench.campaign
    if campaign.voided:
        return Conclusion(bench, missing=_("This campaign is voided, so it has no conclusion."))
    try:
        with labelled_settings(campaign.kind):
            options = make_options(campaign.kind, campaign.settings)
            result = _run(bench, options, running)
    except Refusal as refusal:
        return Conclusion(bench, missing=str(refusal), running=running)
    return Conclusion(bench, result, None, tuple(_notes(bench, options, running)), running)


def still_running(bench: Bench) -> Sequence[CampaignUnit]:
    """The units whose running time a life estimate cannot do without."""
    kind = bench.campaign.kind
    if kind not in KINDS_WITH_TIMES:
        return ()
    return Sets(bench).waiting if kind == "sudden-death" else bench.waiting


def _run(bench: Bench, options: Any, running: float | None) -> Any:
    campaign = bench.campaign
    if campaign.kind == "sequential":
        return with_results(options, bench).run()
    if campaign.kind in KINDS_WITH_TIMES and (bench.results or still_running(bench)):
        return _run_on_lives(bench, replace(options, unit=unit_code(campaign)), running)
    if bench.steps:
        return find_limits(bench.steps)
    if bench.measurements:
        rows = [(bench.unit_by_id[m.unit_id].label, m.time, m.value) for m in bench.measurements]
        return options.run(Paths(rows, campaign.identifier, unit=unit_of(campaign)))
    if bench.results:
        failures = sum(result.outcome == "failure" for result in bench.results)
        return replace(options, units=len(bench.results), failures=failures).run()
    first = {
        "halt": _("No step is recorded yet. The limits show as the steps come in."),
        "degradation": _("No measurement is recorded yet. Each unit needs several, over time."),
    }
    raise Refusal(first.get(campaign.kind) or _("No result is recorded yet."))


def _run_on_lives(bench: Bench, options: Any, running: float | None) -> Any:
    campaign, waiting = bench.campaign, still_running(bench)
    if waiting and not running:
        message = ngettext(
            "%(num)s unit has no result yet (%(units)s), and leaving it out would make life look "
            "too short. Give its running time.",
            "%(num)s units have no result yet (%(units)s), and leaving them out would make life "
            "look too short. Give their running time.",
            len(waiting),
            units=some_of(unit.label for unit in waiting),
        )
        raise Refusal(message)
    if campaign.kind == "sudden-death":
        lives = list(Sets(bench).lives(options.set_size, running))
    else:
        lives = unit_lives(bench, running)
    if campaign.kind == "growth" and not options.between:
        lives = without_interim_reports(lives)
    return options.run(as_source(campaign.identifier, lives, unit_of(campaign)))


def _notes(bench: Bench, options: Any, running: float | None) -> Iterator[Note]:
    campaign, kind = bench.campaign, bench.campaign.kind
    if running:
        text = ngettext(
            "This is an interim result: %(num)s unit without a result is taken to have run "
            "%(time)s without failing.",
            "This is an interim result: %(num)s units without a result are taken to have run "
            "%(time)s without failing.",
            len(still_running(bench)),
            time=unit_of(campaign).of(running, 12),
        )
        yield Note("still-running", text)
    if kind in ("static", "degradation") and bench.waiting:
        text = ngettext(
            "%(num)s unit has nothing recorded yet, and is not counted (%(units)s).",
            "%(num)s units have nothing recorded yet, and are not counted (%(units)s).",
            len(bench.waiting),
            units=some_of(unit.label for unit in bench.waiting),
        )
        yield Note("units-waiting", text)
    recorded = len(Sets(bench)) * options.set_size if kind == "sudden-death" else len(bench.units)
    if kind in KINDS_WITH_TIMES and recorded < (campaign.planned_units or 0):
        text = _(
            "The plan has %(planned)s units, and the records cover %(recorded)s. If the others "
            "ran, add them: without the survivors, life looks too short.",
            planned=whole(campaign.planned_units or 0),
            recorded=whole(recorded),
        )
        yield Note("fewer-than-planned", text)
    if kind == "sudden-death":
        yield from Sets(bench).notes()
    if kind == "sequential":
        yield from sequential_notes(options, bench)
    yield from _ignored_stresses(bench, options)


def _ignored_stresses(bench: Bench, options: Any) -> Iterator[Note]:
    kind, stresses = bench.campaign.kind, {(u.stress, u.second_stress) for u in bench.units}
    if kind == "accelerated":
        if not options.second_stress and len({second for _first, second in stresses}) > 1:
            text = _(
                "The units differ in a second stress, which this model ignores. Its effect is "
                "mixed with that of the first."
            )
            yield Note("stress-ignored", text)
    elif kind != "halt" and len(stresses) > 1:
        text = _("The units ran at different stresses, and this method takes them as all alike.")
        yield Note("stress-ignored", text)

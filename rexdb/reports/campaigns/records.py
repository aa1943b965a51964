"""A campaign's definition and records, as facts and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rexdb.figures import figure, whole
from rexdb.i18n import N_, _
from rexdb.records.campaign_terms import (
    CAMPAIGN_KINDS,
    HALT_OUTCOMES,
    HALT_STRESSES,
    RESULT_OUTCOMES,
)
from rexdb.records.catalogue import Catalogue
from rexdb.records.models import Campaign
from rexdb.records.models.campaigns import OfCampaign
from rexdb.records.queries.campaigns import Bench
from rexdb.reports.campaigns.halt import level_of
from rexdb.reports.layout import Cell, Column, Table
from rexdb.reports.testing.report import option_in_words
from rexdb.studies.campaigns.conclusion import Conclusion
from rexdb.studies.campaigns.sequential import decisions
from rexdb.studies.campaigns.settings import readable_settings, setting_options
from rexdb.studies.campaigns.time_units import unit_of

DECISIONS = {"accept": N_("Accept"), "reject": N_("Reject"), "continue": N_("Continue")}
_AS_TYPED = 12


@dataclass(frozen=True)
class Listing:
    """`kind` is as an import names it. The table has a row for each record."""

    kind: str
    records: Sequence[OfCampaign]
    table: Table


def state_of(campaign: Campaign) -> str:
    if campaign.voided:
        return _("Voided")
    return _("Campaign closed") if campaign.closed else _("Under way")


def definition(campaign: Campaign, catalogue: Catalogue) -> list[tuple[str, str]]:
    units, duration = campaign.planned_units, campaign.planned_duration
    facts = [
        (_("Kind of test"), CAMPAIGN_KINDS[campaign.kind].label),
        (_("Class"), catalogue.class_by_id[campaign.class_id].label),
        (_("Objective"), campaign.objective),
        (_("Definition of failure"), campaign.failure_definition),
        (_("Conditions"), campaign.conditions),
        (_("Planned units"), whole(units) if units else None),
        (_("Planned duration"), figure(duration, _AS_TYPED) if duration else None),
        (_("Unit of time"), unit_of(campaign).label),
    ]
    settings = readable_settings(campaign.kind, campaign.settings)
    for option in setting_options(campaign.kind):
        facts.append(
            (_(option.label), option_in_words(option, settings.get(option.name, option.default)))
        )
    return [(name, words) for name, words in facts if words]


def listings(conclusion: Conclusion) -> list[Listing]:
    bench = conclusion.bench
    found = [_results(conclusion), _measurements(bench), _steps(bench), _units(bench)]
    return [listing for listing in found if listing.records]


def _results(conclusion: Conclusion) -> Listing:
    bench, unit = conclusion.bench, unit_of(conclusion.bench.campaign)
    results, is_sequential = bench.results, conclusion.kind == "sequential"
    units = [bench.unit_by_id[result.unit_id] for result in results]
    time = _("Accumulated time") if is_sequential else _("Time on test")
    columns: dict[str, Sequence[Cell]] = {
        _("No."): [result.order for result in results],
        _("Unit on test"): [each.label for each in units],
        _("Set of units"): [each.set for each in units],
        _("Stress"): [each.stress for each in units],
        _("Outcome"): [RESULT_OUTCOMES[result.outcome].label for result in results],
        unit.heading(time): [result.time for result in results],
        _("Decision"): list(_decisions(conclusion)) if is_sequential else (),
        unit.heading(_("Last seen working at")): [result.last_ok for result in results],
        _("Failure mode"): [result.mode for result in results],
        _("Comment"): [result.comment for result in results],
    }
    return Listing("test-results", results, _table(_("Test results"), columns))


def _decisions(conclusion: Conclusion) -> Iterator[str]:
    if conclusion.result:
        after = decisions(conclusion.bench, conclusion.result)
        for result in conclusion.bench.results:
            yield _(DECISIONS[after[result.id]]) if result.id in after else _("Not counted")


def _measurements(bench: Bench) -> Listing:
    taken = bench.measurements
    columns: dict[str, Sequence[Cell]] = {
        _("Unit on test"): [bench.unit_by_id[each.unit_id].label for each in taken],
        unit_of(bench.campaign).heading(_("Time on test")): [each.time for each in taken],
        _("Value"): [each.value for each in taken],
    }
    return Listing("test-measurements", taken, _table(_("Test measurements"), columns))


def _steps(bench: Bench) -> Listing:
    steps = bench.steps
    columns: dict[str, Sequence[Cell]] = {
        _("Step"): [step.order for step in steps],
        _("Stress"): [HALT_STRESSES[step.kind].label for step in steps],
        _("Level"): [None if step.level is None else level_of(step) for step in steps],
        _("Outcome"): [HALT_OUTCOMES[step.outcome].label for step in steps],
        unit_of(bench.campaign).heading(_("Dwell")): [step.dwell for step in steps],
    }
    return Listing("halt-steps", steps, _table(_("HALT steps"), columns))


def _units(bench: Bench) -> Listing:
    units = bench.units
    columns: dict[str, Sequence[Cell]] = {
        _("Unit on test"): [unit.label for unit in units],
        _("Set of units"): [unit.set for unit in units],
        _("Stress"): [unit.stress for unit in units],
        _("Second stress"): [unit.second_stress for unit in units],
        _("Comment"): [unit.comment for unit in units],
    }
    return Listing("test-units", units, _table(_("Units on test"), columns))


def _table(title: str, by_heading: dict[str, Sequence[Cell]]) -> Table:
    """Less the columns that hold nothing."""
    filled = {name: cells for name, cells in by_heading.items() if set(cells) - {None}}
    columns = [
        Column(name, not any(isinstance(cell, str) for cell in cells), _AS_TYPED)
        for name, cells in filled.items()
    ]
    return Table(title, columns, list(zip(*filled.values(), strict=True)))

"""A campaign's conclusion: on a page, as JSON and in a report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from rexdb.figures import figure
from rexdb.i18n import _
from rexdb.records import settings
from rexdb.records.campaign_terms import CAMPAIGN_KINDS
from rexdb.records.catalogue import Catalogue
from rexdb.records.queries.campaigns import Bench, Listed
from rexdb.reports.analyses.common import Json, notes_json
from rexdb.reports.campaigns import halt
from rexdb.reports.campaigns.records import definition, listings, state_of
from rexdb.reports.documents.document import Document
from rexdb.reports.layout import Column, Layout, Table
from rexdb.reports.testing import method_named
from rexdb.studies.campaigns.conclusion import Conclusion
from rexdb.studies.campaigns.lives import Sets
from rexdb.studies.campaigns.sequential import decisions
from rexdb.studies.campaigns.settings import labelled_settings, readable_settings
from rexdb.studies.campaigns.time_units import unit_of


@dataclass(frozen=True)
class Progress:
    label: str
    done: float
    planned: float | None

    @property
    def words(self) -> str:
        done = figure(self.done, 12)
        if not self.planned:
            return done
        return _("%(done)s of %(planned)s", done=done, planned=figure(self.planned, 12))


def question_of(kind: str) -> str:
    return _(halt.QUESTION if kind == "halt" else method_named(kind).question)


def lay_out(conclusion: Conclusion) -> Layout:
    kind, title = conclusion.kind, _("Conclusion")
    if conclusion.missing:
        return Layout(title, conclusion.missing, notes=[halt.no_figure()] * (kind == "halt"))
    with labelled_settings(kind):
        own = (halt.lay_out if kind == "halt" else method_named(kind).lay_out)(conclusion.result)
    return replace(own, title=title, notes=[*conclusion.notes, *own.notes])


def progress_of(bench: Bench) -> Iterator[Progress]:
    campaign = bench.campaign
    if campaign.kind == "halt":
        yield Progress(_("Steps"), len(bench.steps), None)
        return
    done = len(bench.units) - len(bench.waiting)
    if campaign.kind == "sudden-death":
        size = readable_settings(campaign.kind, campaign.settings).get("set_size", 1)
        done = Sets(bench).reported * size
    label = _("Units measured") if campaign.kind == "degradation" else _("Units with a result")
    yield Progress(label, done, campaign.planned_units or len(bench.units) * bool(bench.waiting))
    times = [each.time or 0 for each in bench.results] + [m.time for m in bench.measurements]
    if any(times):
        name = _("Accumulated time") if campaign.kind == "sequential" else _("Longest time on test")
        yield Progress(unit_of(campaign).heading(name), max(times), campaign.planned_duration)


def as_json(conclusion: Conclusion, catalogue: Catalogue) -> Json:
    """`result` is what `rexdb test` gives for the same data."""
    bench, kind, result = conclusion.bench, conclusion.kind, conclusion.result
    present = halt.as_json if kind == "halt" else method_named(kind).as_json
    with labelled_settings(kind):
        found = result and present(result)
    after = decisions(bench, result) if result and kind == "sequential" else {}
    entries = len(bench.results) + len(bench.measurements) + len(bench.steps)
    return listed_json(Listed(bench.campaign, len(bench.units), entries), catalogue) | {
        "waiting": [unit.label for unit in bench.waiting],
        "running": conclusion.running,
        "missing": conclusion.missing,
        "result": found,
        "decisions": [
            {"order": each.order, "decision": str(after[each.id])}
            for each in bench.results
            if each.id in after
        ],
        "notes": notes_json(conclusion.notes) + (found["notes"] if found else []),
    }


def listed_json(listed: Listed, catalogue: Catalogue) -> Json:
    campaign = listed.campaign
    return {
        "id": campaign.id,
        "campaign": campaign.identifier,
        "class": catalogue.class_by_id[campaign.class_id].code,
        "kind": campaign.kind,
        "closed": campaign.closed,
        "voided": campaign.voided,
        "planned_units": campaign.planned_units,
        "units": listed.units,
        "entries": listed.entries,
    }


def list_layout(found: Sequence[Listed], catalogue: Catalogue) -> Layout:
    if not found:
        return Layout(_("Test campaigns"), _("No campaign is recorded yet."))
    words = _("Campaign"), _("Kind of test"), _("Class"), _("State")
    columns = [*(Column(w, numeric=False) for w in words), Column(_("Units")), Column(_("Records"))]
    rows = [
        (
            each.campaign.identifier,
            CAMPAIGN_KINDS[each.campaign.kind].label,
            catalogue.class_by_id[each.campaign.class_id].label,
            state_of(each.campaign),
            each.units,
            each.entries,
        )
        for each in found
    ]
    return Layout(_("Test campaigns"), "", tables=[Table("", columns, rows)])


def summary(conclusion: Conclusion, catalogue: Catalogue, beside: Sequence[Layout] = ()) -> Layout:
    """For a terminal."""
    campaign, own = conclusion.bench.campaign, lay_out(conclusion)
    facts = [*_facts(conclusion.bench, catalogue), *own.facts]
    sections = [*own.sections, *beside]
    return replace(own, title=campaign.identifier, facts=facts, sections=sections)


def report(session: Session, conclusion: Conclusion, beside: Sequence[Layout] = ()) -> Document:
    """`beside` is the comparison with the field, if one was asked for."""
    bench, kind, own = conclusion.bench, conclusion.kind, lay_out(conclusion)
    tables = [
        listing.table
        for listing in listings(conclusion)
        if listing.kind != "test-units" or _units_tell_more(bench)
    ]
    return Document(
        bench.campaign.identifier,
        _("Test campaign"),
        [
            Layout(_("Definition"), "", facts=_facts(bench, Catalogue(session))),
            own,
            *beside,
            *([Layout(_("Records"), "", tables=tables)] if tables else []),
        ],
        closing=[] if kind == "halt" else [(_("Method"), _(method_named(kind).basis))],
        simulated=settings.is_simulated(session),
    )


def _units_tell_more(bench: Bench) -> bool:
    """Than the table of results, which names each unit with its set and its stress."""
    own = any(unit.comment or unit.second_stress is not None for unit in bench.units)
    return own or bool(bench.waiting) or not bench.results


def _facts(bench: Bench, catalogue: Catalogue) -> list[tuple[str, str]]:
    campaign = bench.campaign
    progress = [(each.label, each.words) for each in progress_of(bench)]
    return [*definition(campaign, catalogue), (_("State"), state_of(campaign)), *progress]

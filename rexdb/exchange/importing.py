"""Imports a file of records: all of it or, if any row is bad, none."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from rexdb.exchange.mapping import Mapping
from rexdb.exchange.new_equipment import NewEquipment, add_equipment
from rexdb.exchange.problems import Problem, in_line_order, one_line
from rexdb.exchange.progress import Progress, Watcher, counting_writes, unwatched
from rexdb.exchange.record_file import Layout, RecordFile, read_record_file
from rexdb.records.bulk import collector_paused
from rexdb.records.catalogue import Catalogue
from rexdb.records.database import Database
from rexdb.records.journal import Journal
from rexdb.records.models import ChangeSet, Event, Measurement, Reading
from rexdb.records.operations import BATCHES, Outcome, save_many
from rexdb.records.operations.batch import CodesToAdd
from rexdb.records.operations.catalogue import require_every_site
from rexdb.records.operations.fields import CAMPAIGN_RECORDS
from rexdb.records.operations.meanwhile import still_stands
from rexdb.records.roles import Actor


@dataclass(frozen=True)
class ImportOptions:
    add_codes: CodesToAdd = False
    dry_run: bool = False
    update: bool = False
    skip_bad: bool = False
    new_equipment: NewEquipment | None = None


@dataclass(frozen=True)
class ImportResult:
    """What was written, which is nothing if `refused`. A dry run tells what would have been."""

    refused: bool
    dry_run: bool
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    skipped: int = 0
    rejected: int = 0
    positions_made: int = 0
    equipment_made: int = 0
    problems: list[Problem] = field(default_factory=list)
    codes_added: list[str] = field(default_factory=list)
    notices: dict[str, int] = field(default_factory=dict)  # a sentence, and the rows it concerns
    columns: dict[str, str] = field(default_factory=dict)  # field -> heading
    unused_columns: list[str] = field(default_factory=list)
    change_set: int | None = None  # its entry in the history, if it wrote anything
    layout: Layout | None = None


@collector_paused()
def import_file(
    database: Database,
    actor: Actor,
    kind: str,
    source: Path | bytes,
    mapping: Mapping,
    options: ImportOptions,
    *,
    name: str | None = None,
    watch: Watcher = unwatched,
    first: Callable[[Journal], None] | None = None,
    last: Callable[[Journal, ImportResult], None] | None = None,
    examples: int | None = None,
) -> ImportResult:
    """Bad rows come back in the result. A file that cannot be read at all raises a `Refusal`.

    `first` and `last` run within the import's transaction. `last` sees the records that it made,
    even those of a dry run, and is not called if the import is refused. If it needs only a few
    `examples` of a dry run, it may be shown no more.

    The file is read and checked before the write lock is taken, so that others go on working.
    """
    if options.add_codes:
        require_every_site(actor)
    with database.reading() as session:
        catalogue = Catalogue(session)
    watch(Progress("reading"))
    file = read_record_file(source, kind, mapping, catalogue, watch)
    name, model = name or (source.name if isinstance(source, Path) else None), BATCHES[kind].model
    checked = None
    # New items are written before the rows that name them are checked, which takes the lock.
    if not options.new_equipment and kind not in CAMPAIGN_RECORDS:
        with database.reading() as session:
            checked = Journal(session, actor)
            result = _save(checked, kind, file, options, watch)
        if not first and (result.refused or (options.dry_run and not last)):
            return result
    watch(Progress("waiting"))
    with database.writing(actor, f"{kind}: {one_line(name)}" if name else kind) as journal:
        if first:
            first(journal)
        if checked and still_stands(journal, checked, model, file.drafts):
            journal.take_over(checked)
        else:
            del checked  # or a large file's rows would be in memory twice
            result = _save(journal, kind, file, options, watch)
        if not result.refused and (last or not options.dry_run):
            if options.dry_run and examples and model in (Event, Reading, Measurement):
                journal.keep_first(model, examples)
            rows = result.created + result.updated
            with counting_writes(journal.session, model.__table__, rows, watch):
                journal.flush()
            entry = journal.session.get(ChangeSet, journal.change_set_id)
            if entry and not options.dry_run:
                result = replace(result, change_set=entry.id)
            if last:
                last(journal, result)
        if result.refused or options.dry_run:
            journal.discard()
    return result


def _save(
    journal: Journal, kind: str, file: RecordFile, options: ImportOptions, watch: Watcher
) -> ImportResult:
    total, new = len(file.drafts), options.new_equipment
    watch(Progress("checking", 0, total))
    added = add_equipment(journal, file.drafts, new) if new else Outcome()
    outcome = save_many(
        journal,
        kind,
        file.drafts,
        update=options.update,
        add_codes=options.add_codes,
        progress=lambda done: watch(Progress("checking", done, total)),
    )
    faults = [(fault, "equipment") for fault in added.problems]
    faults += [(fault, fault.field) for fault in outcome.problems]
    problems = file.problems + [
        Problem(fault.line, file.headings.get(name, name) or None, fault.message)
        for fault, name in faults
    ]
    result = ImportResult(
        refused=bool(problems) and not options.skip_bad,
        dry_run=options.dry_run,
        unchanged=outcome.counts["unchanged"],
        skipped=file.skipped,
        rejected=len({problem.line for problem in problems}),
        problems=in_line_order(problems),
        columns=file.headings,
        unused_columns=file.unused,
        layout=file.layout,
    )
    if result.refused:
        return result
    return replace(
        result,
        created=outcome.counts["created"],
        updated=outcome.counts["updated"],
        positions_made=outcome.positions_made + added.positions_made,
        equipment_made=added.counts["created"],
        codes_added=outcome.codes_added,
        notices=dict(outcome.notices),
    )

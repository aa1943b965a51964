"""The preview and the load of an upload. They run outside the request, so nothing here is Flask."""

import io
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from tempfile import TemporaryFile
from typing import IO, Any

from sqlalchemy import select

from rexdb.errors import AlreadySaved, Refusal
from rexdb.exchange import uploads
from rexdb.exchange.importing import ImportResult, import_file
from rexdb.exchange.progress import Watcher
from rexdb.exchange.rejected_rows import write_rejected
from rexdb.i18n import _, language
from rexdb.records.catalogue import Catalogue
from rexdb.records.database import Database
from rexdb.records.journal import Journal
from rexdb.records.models import Change
from rexdb.records.operations import BATCHES
from rexdb.records.queries.change_log import Step
from rexdb.records.queries.subjects import Subjects
from rexdb.records.roles import Actor
from rexdb.reports.changes.differences import difference
from rexdb.reports.changes.wording import Wording
from rexdb.reports.imports import habit_sentences
from rexdb.web.formatting import moment, number
from rexdb.web.imports.plan import Plan, digest
from rexdb.web.imports.wording import without_flags

EXAMPLES = 3
LISTED_PROBLEMS = 20
_LISTED_CODES = 30
_COUNTS = ("created", "updated", "unchanged", "skipped", "rejected")
_ALSO_MADE = ("positions_made", "equipment_made")


class Outdated(Refusal):
    """The load would not do what its preview said."""


@dataclass(frozen=True)
class Job:
    database: Database
    actor: Actor
    upload_id: int
    kind: str
    name: str
    plan: Plan

    def preview(self, watch: Watcher) -> None:
        """The real import, rolled back, so that no rule can be missing from it."""
        outcome: dict[str, Any] = {}

        def look(journal: Journal, result: ImportResult) -> None:
            outcome.update(self._told(journal, result), examples=_examples(journal, self.kind))

        if (data := self._data()) is None:
            return
        result = self._import(data, watch, look, dry_run=True)
        with self.database.reading() as session:
            rejected = self._rejected(data, result, Catalogue(session))
        with rejected, self.database.writing(self.actor) as journal:
            upload = uploads.keep(journal, self.upload_id)
            if not upload.loaded:
                upload.outcome = outcome
                uploads.store(journal.session, self.upload_id, "rejected", rejected)

    def load(self, promise: str, watch: Watcher) -> None:
        """The upload is marked in the import's own transaction: a second click finds it loaded."""

        def finish(journal: Journal, result: ImportResult) -> None:
            outcome, session = self._told(journal, result), journal.session
            if outcome["promise"] != promise:
                raise Outdated(
                    _(
                        "Nothing was loaded, because the records or your choices changed after "
                        "that preview. Check the new one."
                    )
                )
            upload = uploads.keep(journal, self.upload_id)
            upload.outcome, upload.loaded = outcome, True
            with self._rejected(data or b"", result, Catalogue(session)) as rejected:
                uploads.store(session, self.upload_id, "rejected", rejected)
            uploads.store(session, self.upload_id, "source", None)

        if (data := self._data()) is not None:
            self._import(data, watch, finish, dry_run=False)

    def _data(self) -> bytes | None:
        with self.database.reading() as session:
            upload = uploads.own_upload(session, self.actor, self.upload_id)
            return uploads.content(session, upload.id) if upload and not upload.loaded else None

    def _import(
        self,
        data: bytes,
        watch: Watcher,
        last: Callable[[Journal, ImportResult], None],
        *,
        dry_run: bool,
    ) -> ImportResult:
        def only_once(journal: Journal) -> None:
            if uploads.keep(journal, self.upload_id).loaded:
                raise AlreadySaved(_("This was saved already."))

        return import_file(
            self.database,
            replace(self.actor, via="import"),
            self.kind,
            data,
            self.plan.reading,
            self.plan.options(self.actor, dry_run=dry_run),
            name=self.name,
            watch=watch,
            first=only_once,
            last=last,
            examples=EXAMPLES,
        )

    def _rejected(self, data: bytes, result: ImportResult, catalogue: Catalogue) -> IO[bytes]:
        file = TemporaryFile()  # noqa: SIM115 (the caller closes it)
        if result.problems and result.layout:
            problems = [replace(each, cause=without_flags(each.cause)) for each in result.problems]
            stream = io.TextIOWrapper(file, "utf-8", "replace", newline="")
            write_rejected(data, self.kind, result.layout, problems, catalogue, stream)
            stream.detach().seek(0)
        return file

    def _told(self, journal: Journal, result: ImportResult) -> dict[str, Any]:
        assert result.layout is not None
        counts = {name: getattr(result, name) for name in _COUNTS + _ALSO_MADE}
        return counts | {
            "plan": self.plan.fingerprint,
            "promise": digest([self.plan.fingerprint, counts, result.codes_added]),
            "language": language(),
            "log_end": journal.change_set_id - 1,
            "change_set": result.change_set,
            "problems": [
                [each.line, each.column, without_flags(each.cause)]
                for each in result.problems[:LISTED_PROBLEMS]
            ],
            "problem_count": len(result.problems),
            "differing": sum(" --update" in each.cause for each in result.problems),
            "codes_added": result.codes_added[:_LISTED_CODES],
            "code_count": len(result.codes_added),
            "notices": list(result.notices.items()),
            "habits": list(habit_sentences(result)),
            "styles": result.layout.styles,
            "unused": result.unused_columns,
            "mapping": result.layout.mapping.as_json(),
        }


def _examples(journal: Journal, kind: str) -> dict[str, list[dict[str, Any]]]:
    """In the words of the change log, while the records still exist."""
    session, made_in, model = journal.session, journal.change_set_id, BATCHES[kind].model
    new = select(model.id).where(model.created_in == made_in).order_by(model.id).limit(EXAMPLES)
    changes = select(Change).where(Change.change_set_id == made_in).order_by(Change.id)
    steps = {
        "created": [Step(made_in, model.__table__.name, at, None) for at in session.scalars(new)],
        "changed": [
            Step(made_in, change.record, change.record_id, change)
            for change in session.scalars(changes.limit(2 * EXAMPLES))
        ],
    }
    subjects = Subjects(session, steps["created"] + steps["changed"])
    wording = Wording(subjects, Catalogue(session), moment, number)
    told = {name: [difference(step, wording) for step in some] for name, some in steps.items()}
    return {
        name: [
            {
                "title": each.title,
                "is_creation": each.is_creation,
                "lines": [*map(asdict, each.lines)],
            }
            for each in differences
        ]
        for name, differences in told.items()
    }

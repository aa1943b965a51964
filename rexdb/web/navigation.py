"""The header's entries. Each user sees those that their role can open."""

from dataclasses import dataclass

from flask import Flask, current_app

from rexdb.records.roles import Right
from rexdb.web.context import signed_in
from rexdb.web.language import lazy_gettext


@dataclass(frozen=True)
class Entry:
    """`place` is `bar`, `more` (the menu), or `wide`: the bar, but on a phone the menu."""

    label: str
    endpoint: str
    right: Right
    place: str
    also: tuple[str, ...] = ()  # other blueprints whose pages lie under it

    @property
    def blueprints(self) -> tuple[str, ...]:
        return self.endpoint.partition(".")[0], *self.also


NAVIGATION = [
    Entry(lazy_gettext("Report"), "scan.start", Right.REPORT, "bar", ("capture",)),
    Entry(lazy_gettext("Equipment"), "equipment.index", Right.READ, "bar", ("installations",)),
    Entry(lazy_gettext("Positions"), "positions.index", Right.READ, "wide"),
    Entry(lazy_gettext("Events"), "events.index", Right.READ, "bar", ("corrections",)),
    Entry(lazy_gettext("Review"), "review.queue", Right.CURATE, "wide"),
    Entry(lazy_gettext("Study"), "studies.study", Right.READ, "wide"),
    Entry(lazy_gettext("Saved studies"), "saved.index", Right.READ, "more"),
    Entry(lazy_gettext("Systems"), "systems.index", Right.READ, "more"),
    Entry(lazy_gettext("Reliability tests"), "testing.index", Right.READ, "more", ("campaigns",)),
    Entry(lazy_gettext("Condition"), "condition.index", Right.READ, "more"),
    Entry(lazy_gettext("Meter round"), "readings.round", Right.REPORT, "more"),
    Entry(lazy_gettext("Labels"), "labels.sheet", Right.READ, "more"),
    Entry(lazy_gettext("Import"), "imports.index", Right.CURATE, "more"),
    Entry(lazy_gettext("Data quality"), "quality.index", Right.READ, "more"),
    Entry(lazy_gettext("Export"), "exports.index", Right.READ, "more"),
    Entry(lazy_gettext("Changes"), "changes.index", Right.READ, "more"),
    Entry(lazy_gettext("Setup"), "setup.index", Right.ADMINISTER, "more"),
    Entry(lazy_gettext("Users"), "users.index", Right.ADMINISTER, "more"),
]


def install(app: Flask) -> None:
    app.jinja_env.globals["navigation"] = _entries


def _entries() -> list[Entry]:
    user = signed_in()
    return [
        entry
        for entry in NAVIGATION
        if user and user.actor.may(entry.right) and entry.endpoint in current_app.view_functions
    ]

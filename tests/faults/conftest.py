"""A later rexdb, and the application as it is served."""

import shutil

import pytest

from rexdb import resources
from rexdb.records import engines, schema
from tests.web.conftest import app, sign_in, visitor

__all__ = ["app", "sign_in", "visitor"]

# On SQLite this copies and drops `event`, to which it and two other tables refer.
_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9000", "{latest}"


def upgrade():
    op.execute("ALTER TABLE event RENAME COLUMN repair_hours TO repair_minutes")
    with op.batch_alter_table("event") as event:
        event.alter_column("comment", type_=sa.String(10000))
    op.execute("UPDATE event SET repair_minutes = 60 * repair_minutes")
    op.create_table("note", sa.Column("id", sa.Integer, primary_key=True))
    {ending}
"""


class LaterRexdb:
    """Once installed, the program has one more migration."""

    def __init__(self, folder, monkeypatch):
        self.migrations = shutil.copytree(resources.folder("migrations"), folder / "migrations")
        self._monkeypatch, self._folder = monkeypatch, resources.folder
        self._latest = schema.revisions()[-1]

    def install(self, ending=""):
        source = _MIGRATION.format(latest=self._latest, ending=ending)
        (self.migrations / "versions" / "9000_later.py").write_text(source)
        self._use(lambda name: self.migrations if name == "migrations" else self._folder(name))

    def remove(self):
        self._use(self._folder)

    def _use(self, folder):
        self._monkeypatch.setattr(resources, "folder", folder)
        schema.revisions.cache_clear()


@pytest.fixture
def later(tmp_path_factory, monkeypatch):
    program = LaterRexdb(tmp_path_factory.mktemp("later"), monkeypatch)
    yield program
    program.remove()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(engines, "_LOCK_WAIT_SECONDS", 0.05)
    monkeypatch.setattr(schema, "_READERS_WAIT_SECONDS", 0.05)

"""Puts the application together."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from flask import Blueprint, Flask
from flask_bootstrap import Bootstrap5
from werkzeug.routing import IntegerConverter

from rexdb import __version__, resources
from rexdb.records.database import Database
from rexdb.records.replica import Replica
from rexdb.web import (
    access,
    analysing,
    context,
    errors,
    formatting,
    health,
    identity,
    language,
    logs,
    navigation,
    security,
)
from rexdb.web.api import openapi
from rexdb.web.proxy import Front


class _RecordId(IntegerConverter):
    """`<id:name>` in a route: a number that the databases' integer columns can hold."""

    regex = r"[0-9]{1,9}"


def create_app(
    database: Database,
    *,
    replica: str | None = None,
    front: Front | None = None,
    most_writers: int | None = None,
) -> Flask:
    """`replica` is a URL. `most_writers` may wait for the write lock at once; by default, any."""
    app = Flask(__name__, template_folder=resources.folder("templates"))
    app.config["BOOTSTRAP_SERVE_LOCAL"] = True
    app.config["WTF_I18N_ENABLED"] = False  # that is Flask-Babel's; `Form` names its own locale
    app.url_map.converters["id"] = _RecordId
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(version=__version__)
    Bootstrap5(app)

    context.install(app, database, most_writers)
    logs.install(app)
    # A request meets these in this order: who asks, in what language, may they, is it forged.
    identity.install(app)
    language.install(app)
    access.install(app)
    security.install(app, database)
    navigation.install(app)
    formatting.install(app)
    errors.install(app)
    openapi.install(app)
    for blueprint in [health.blueprint, *_features()]:
        app.register_blueprint(blueprint)
    analysing.install(app, Replica(replica, app.logger.warning) if replica else None)
    if front:
        app.wsgi_app = front.wrap(app.wsgi_app)  # type: ignore[method-assign,assignment]
    return app


def _features() -> Iterator[Blueprint]:
    for views in sorted(Path(__file__).parent.glob("*/views.py")):
        yield import_module(f"rexdb.web.{views.parent.name}.views").blueprint

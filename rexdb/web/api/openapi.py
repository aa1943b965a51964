"""Adds the API to the application, and describes it."""

from threading import Lock
from typing import Any

from flask import Flask, Response, current_app, request
from flask_smorest import Api

from rexdb import __version__
from rexdb.web.api import (  # noqa: F401 (their routes)
    analyses,
    changes,
    conclusions,
    reading,
    shapes,
    systems,
    writing,
)
from rexdb.web.api.answers import answer
from rexdb.web.api.routing import blueprint, route
from rexdb.web.api.values import Value

_ABOUT = {
    "title": "rexdb",
    "version": __version__,
    "openapi_version": "3.1.0",
    "info": {
        "description": "Equipment records and reliability analyses. Fields are named as in an "
        "import, and options as in the rexdb command. Make a token under My account."
    },
    "security": [{"token": []}],
}


class _Described(Api):  # type: ignore[misc]
    """The document is built when it is first asked for, since most servers never are.

    flask-smorest has no option for that, nor for leaving a site's error pages alone. So this
    overrides one private method, and does the second half of `Api.register_blueprint` itself.
    """

    ERROR_SCHEMA = shapes.ERROR

    def __init__(self, app: Flask) -> None:
        super().__init__(app, spec_kwargs=_ABOUT)
        self._flask = app
        self._lock = Lock()
        self._document: dict[str, Any] = {}

    def _register_error_handlers(self) -> None:
        """`rexdb.web.errors` answers pages and programs alike."""

    def document(self) -> dict[str, Any]:
        with self._lock:
            if not self._document:
                self.ma_plugin.converter.add_attribute_function(_properties)
                self.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
                blueprint.register_views_in_doc(
                    self, self._flask, self.spec, name=blueprint.name, parameters=None
                )
                self._document = self.spec.to_dict()
        return self._document


def install(app: Flask) -> None:
    app.extensions["rexdb-api"] = _Described(app)
    app.register_blueprint(blueprint)


@route("GET /openapi.json", "openapi", "This document", {"type": "object"}, tag="openapi")
def openapi() -> Response:
    servers = [{"url": request.script_root or "/"}]
    return answer(current_app.extensions["rexdb-api"].document() | {"servers": servers})


def _properties(_converter: Any, field: Any, **_options: Any) -> dict[str, Any]:
    if not isinstance(field, Value):
        return {}
    schema = field.json_schema()
    return schema | ({"type": schema["type"][0]} if len(schema["type"]) == 1 else {})

"""Sends the analyses to the read replica, if there is one."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import Flask, g
from sqlalchemy.orm import Session

from rexdb.records.replica import Replica
from rexdb.web.context import read_session, reading_from

# Each may be run twice, so none may write, as the home page and the saving of a study do.
_PAGES = {
    "home": ("handbook",),
    "studies": ("study", "document", "lives", "size"),
    "reports": ("study", "item"),
    "saved": ("anew",),
    "systems": ("show", "report", "document", "what_if", "what_if_report"),
    "condition": ("fleet", "report"),
    "campaigns": ("field", "report", "document"),
}
_API_ANALYSES = "api.run_"


def install(app: Flask, replica: Replica | None) -> None:
    """After the blueprints. Who asks, and whether they may, is always read from the primary."""
    app.extensions["rexdb-replica"] = replica
    if replica is None:
        return
    endpoints = [f"{blueprint}.{view}" for blueprint, views in _PAGES.items() for view in views]
    endpoints += [name for name in app.view_functions if name.startswith(_API_ANALYSES)]
    for endpoint in endpoints:
        app.view_functions[endpoint] = _on(replica, app.view_functions[endpoint])


def _on(replica: Replica, view: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(view)
    def analysed(**arguments: Any) -> Any:
        primary = read_session()

        def work(session: Session) -> Any:
            g.read_replica = session is not primary
            with reading_from(session):
                return view(**arguments)

        return replica.analyse(primary, work)

    return analysed

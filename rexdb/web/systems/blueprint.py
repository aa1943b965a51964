"""What the pages of a system share."""

from dataclasses import replace

from flask import Blueprint, Response, abort, flash, redirect, request, url_for

from rexdb.i18n import _
from rexdb.records.models import SavedSystem
from rexdb.reports.documents import Document, check_format
from rexdb.web.context import read_session
from rexdb.web.reports.sending import download

blueprint = Blueprint("systems", __name__, url_prefix="/systems", static_folder="static")


def system_or_404(system_id: int) -> SavedSystem:
    return read_session().get(SavedSystem, system_id) or abort(404)


def editable(system_id: int) -> SavedSystem:
    """A form that was open when the system was voided is refused later, and keeps its values."""
    system = system_or_404(system_id)
    if system.voided and request.method != "POST":
        flash(_("This record is voided. Restore it first."), "warn")
        abort(redirect(url_for(".show", system_id=system_id)))
    return system


def report_of(system: SavedSystem, document: Document) -> Response:
    """In the format that the URL asks for."""
    format = request.args.get("format", "pdf")
    check_format(format)
    if system.voided:
        warning = (_("Voided"), _("This system is voided. Do not quote it."))
        document = replace(document, conclusions=[warning, *document.conclusions])
    return download(document, format, system.name)

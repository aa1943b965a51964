"""What the pages of a system share."""

from flask import Blueprint, abort, flash, redirect, request, url_for

from rexdb.i18n import _
from rexdb.records.models import SavedSystem
from rexdb.web.context import read_session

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

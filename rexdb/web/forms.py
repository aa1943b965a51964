"""What all forms share: their language, their choices, and where a refusal lands."""

import hashlib
import json
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from flask import abort, flash, redirect, render_template, request
from flask_wtf import FlaskForm
from wtforms import Field, HiddenField, SelectChoice
from wtforms.validators import InputRequired

from rexdb.errors import AlreadySaved, Invalid, Refusal, Unavailable
from rexdb.i18n import _, labelling, language
from rexdb.records.journal import Journal
from rexdb.records.terms import Term
from rexdb.web import outage
from rexdb.web.context import current_actor, writing
from rexdb.web.language import lazy_gettext

_FILES_SENT = "files-sent"
_INCIDENTAL = ("csrf_token", _FILES_SENT)


class Form(FlaskForm):  # type: ignore[misc]
    """Fields are named as the operations name them, so that an `Invalid` finds its own."""

    class Meta:
        @property
        def locales(self) -> list[str]:
            return [language()]

    submission = HiddenField(default=lambda: secrets.token_urlsafe(16))
    _refused_status = 422

    @contextmanager
    def saving(self, summary: str, done: str | None = None) -> Iterator[Journal]:
        """A transaction. A refusal rolls it back, and becomes one of the form's errors.

        A double tap or a retry writes nothing, and leads to `done`.
        """
        begun = False
        try:
            has_nonce = request.form.get(self.submission.name)
            submission = fingerprint(current_actor().name) if has_nonce else None
            with labelling(self.label_of), writing(summary, submission) as journal:
                begun = True
                yield journal
        except AlreadySaved as repeat:
            flash(str(repeat), "good")
            self.remind()  # the answer to the first try may never have been seen
            abort(redirect(done or f"{request.script_root}/", 303))
        except Refusal as refusal:
            if not begun:
                raise  # the block cannot be skipped from here; the outage page keeps what was typed
            self.report(refusal)

    def reminder(self) -> str | None:
        """What is left to do once this is saved."""
        return None

    def remind(self) -> None:
        if message := self.reminder():
            flash(message, "warn")

    def report(self, refusal: Refusal) -> None:
        if isinstance(refusal, Unavailable):
            self._report_outage(refusal)
            return
        field = self.blamed(refusal.field) if isinstance(refusal, Invalid) else None
        if field is None:
            self.form_errors.append(str(refusal))
        else:
            field.errors = [*field.errors, str(refusal)]

    def _report_outage(self, fault: Unavailable) -> None:
        if fault.uncertain:
            raise fault  # a form with errors says that nothing was saved
        outage.log(fault)
        self.form_errors.append(fault.plain)
        self._refused_status = 503

    def blamed(self, name: str) -> Field | None:
        field: Field | None = self._fields.get(name)
        return field

    def label_of(self, name: str) -> str | None:
        field = self.blamed(name)
        return None if field is None else str(field.label.text)

    def values(self, *names: str) -> dict[str, Any]:
        """These fields' data as the operations take it: what is blank is `None`."""
        typed = {name: self[name].data for name in names}
        return {
            name: value.strip() or None if isinstance(value, str) else value
            for name, value in typed.items()
        }

    def require_valid(self) -> None:
        """Raise the first error, for a request that has no form on which to show it."""
        if not self.validate():
            field = next(field for field in self if field.errors)
            said = _("%(name)s: %(cause)s", name=field.label.text, cause=field.errors[0])
            raise Invalid(field.name, said)

    def page(self, template: str, **values: Any) -> tuple[str, int]:
        status = self._refused_status if self.errors else 200
        return render_template(template, form=self, **values), status


def fingerprint(actor: str) -> str:
    """The nonce with all that was sent: a page reached by Back and filled in anew is no repeat."""
    typed = sorted(pair for pair in request.form.items(multi=True) if pair[0] not in _INCIDENTAL)
    files = [file.filename or "" for _name, file in request.files.items(multi=True)]
    # A restored draft has lost its photos, but is still the report that was sent with them.
    files = sorted(files if any(files) else request.form.getlist(_FILES_SENT) or files)
    return hashlib.sha256(json.dumps([actor, request.path, typed, files]).encode()).hexdigest()


def required(message: str | None = None) -> InputRequired:
    return InputRequired(message or lazy_gettext("This cannot be left empty."))


def integer_argument(name: str) -> int | None:
    """A page number or an id from the query string, if it holds one."""
    number = request.args.get(name, type=int)
    return number if number is not None and 0 < number < 2**31 else None


def choices(terms: Iterable[Term]) -> list[SelectChoice]:
    return [SelectChoice(term.code, term.label) for term in terms]


def optional_choices(terms: Iterable[Term]) -> list[SelectChoice]:
    return [SelectChoice("", "—"), *choices(terms)]

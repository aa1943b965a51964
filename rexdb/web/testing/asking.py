"""From a test page's arguments to its result. They travel in the URL where they fit."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from flask import url_for
from werkzeug.datastructures import FileStorage, MultiDict
from wtforms import Field

from rexdb import resources
from rexdb.errors import Invalid, Refusal
from rexdb.i18n import _, labelling
from rexdb.reports.testing.method import Data, Method
from rexdb.studies.testing.options import options_of
from rexdb.web.forms import Form
from rexdb.web.studies.forms import Arguments
from rexdb.web.studies.given_data import LONGEST_IN_A_URL, pack, unpack
from rexdb.web.testing.fields import as_arguments, given_options, option_fields
from rexdb.web.testing.reading import READING, data_fields, data_file

_NOT_CHOICES = ("csrf_token", "submission", "lang", "format", "pasted", "file")


class _MethodForm(Form):
    class Meta:
        csrf = False  # it only reads

    def blamed(self, name: str) -> Any:
        return super().blamed({"data": "pasted"}.get(name, name.replace("-", "_")))


class Asked:
    """The data are packed in `data`. Those of a file have a `name`; pasted ones can be edited."""

    def __init__(self, method: Method, sent: Arguments, upload: FileStorage | None = None) -> None:
        self.method, self.options = method, list(options_of(method.options))
        self.arguments: Arguments = MultiDict(
            (name, value)
            for name, value in sent.items(multi=True)
            if value.strip() and name not in _NOT_CHOICES
        )
        self._refusal: Refusal | None = None
        pasted = sent.get("pasted", "").strip("\r\n")
        try:
            self._take_data(pasted, upload)
        except Refusal as refusal:
            self._refusal = refusal
        fields = option_fields(self.options) | (data_fields() if method.data else {})
        # With no arguments at all, the form shows its defaults.
        self.form: Form = type("MethodForm", (_MethodForm,), fields)(
            formdata=self.arguments or None
        )
        if method.data:
            self.form.pasted.data = pasted or self._pasted_before()

    @property
    def is_empty(self) -> bool:
        return not self.arguments and self._refusal is None

    @property
    def fit_in_a_url(self) -> bool:
        return self._refusal is None and len(self._query) <= LONGEST_IN_A_URL

    @property
    def uses_folded_options(self) -> bool:
        folded = [option for option in self.options if option.folded]
        given = given_options(self.form, folded)
        return any(
            self.form[option.flag].errors
            or given.get(option.name, option.default) != option.default
            for option in folded
        )

    @property
    def reading_fields(self) -> list[Field]:
        return [self.form[name] for name in READING]

    def address(self, endpoint: str, **more: Any) -> str:
        path = url_for(endpoint, code=self.method.code, **more)
        return f"{path}{'&' if more else '?'}{self._query}"

    def run(self) -> tuple[Any, Any]:
        """The options and their result. The form must be valid."""
        if self._refusal:
            raise self._refusal
        with labelling(self.form.label_of):
            options = self.method.ask(given_options(self.form, self.options))
            if self.method.data is None:
                return options, options.run()
            return options, options.run(self._read(self.method.data))

    def check(self) -> None:
        self.form.require_valid()

    @property
    def _query(self) -> str:
        return urlencode(list(self.arguments.items(multi=True)))

    def _take_data(self, pasted: str, upload: FileStorage | None) -> None:
        if upload:
            self.arguments["data"] = pack(upload.read())
            self.arguments["name"] = (upload.filename or "?")[:100]
        elif pasted.strip():
            self.arguments["data"] = _packed_text(pasted)
            self.arguments.pop("name", None)

    def _pasted_before(self) -> str:
        if "data" in self.arguments and "name" not in self.arguments:
            with suppress(Refusal):  # running says why
                return unpack(self.arguments["data"]).decode("utf-8-sig", "replace")
        return ""

    def _read(self, data: Data) -> Any:
        if "data" not in self.arguments:
            if data.required:
                raise Invalid("pasted", _("Either paste some rows or choose a file."))
            return None
        name = self.arguments.get("name") or _("Pasted rows")
        try:
            return data.read(data_file(self.form, unpack(self.arguments["data"]), name))
        except Invalid:
            raise
        except Refusal as refusal:
            field = "file" if "name" in self.arguments else "pasted"
            raise Invalid(field, str(refusal)) from None


def example_arguments(method: Method) -> Arguments:
    arguments = as_arguments(method.example, options_of(method.options))
    if method.data and method.data.example:
        file = resources.folder("seed") / "examples" / "testing" / method.data.example
        arguments["pasted"] = file.read_text("utf-8-sig")
    return arguments


def _packed_text(text: str) -> str:
    # With the mark, the bytes are known for text, whatever they start with.
    return pack(text.removeprefix("\ufeff").encode("utf-8-sig"))

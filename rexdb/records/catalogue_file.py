"""The catalogue as TOML. Loading adds and relabels; it never removes."""

import tomllib
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import tomli_w
from charset_normalizer.utils import identify_sig_or_bom

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import _
from rexdb.records.catalogue import AttributeTerm, Catalogue, ClassTerm, IndicatorTerm
from rexdb.records.journal import Journal
from rexdb.records.models.catalogue import CLASS_LISTS, SHARED_LISTS
from rexdb.records.operations.catalogue import CatalogueEditor
from rexdb.records.terms import Term, Terms
from rexdb.records.vocabulary import ON_DEMAND_MODES
from rexdb.text import key

_LANGUAGES = {"en": "label_en", "fr": "label_fr"}


def load_catalogue(journal: Journal, content: bytes) -> Counter[str]:
    """Apply a file, and count the entries `created`, `updated` and `unchanged`."""
    document = _table(_parse(content), "", ["class", *(f"{kind}s" for kind in SHARED_LISTS)])
    if not document:
        raise Refusal(_("The file defines nothing. A class starts with a line like [class.fan]."))
    editor = CatalogueEditor(journal)
    for code, entry in _entries(document, "class", "class"):
        _load_class(editor, code, entry, f"class.{code}")
    for kind in SHARED_LISTS:
        _load_codes(editor, kind, None, document, f"{kind}s", f"{kind}s")
    return editor.counts


def _parse(content: bytes) -> dict[str, Any]:
    encoding, mark = identify_sig_or_bom(content)
    try:
        text = content.decode(encoding or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError:
        if mark:
            raise Refusal(_("The file is not text. Save it as UTF-8.")) from None
        text = content.decode("cp1252", "replace")
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        raise Refusal(_("The file is not valid TOML: %(cause)s.", cause=error)) from None


def _load_class(editor: CatalogueEditor, code: str, entry: Any, path: str) -> None:
    entry = _table(entry, path, ["label", "retired", "attributes", "modes", "parts", "indicators"])
    with _pointing_at(path):
        class_id = editor.save_class(code, _labelled(entry, path))
    for name, given in _entries(entry, "attributes", f"{path}.attributes"):
        place = f"{path}.attributes.{name}"
        attribute = _table(given, place, ["label", "retired", "kind", "unit", "codes"])
        values = _labelled(attribute, place) | _pick(attribute, place, str, "kind", "unit")
        with _pointing_at(place):
            attribute_id = editor.save_attribute(class_id, name, values)
        _load_codes(editor, "value", attribute_id, attribute, "codes", f"{place}.codes")
    for kind in CLASS_LISTS:
        _load_codes(editor, kind, class_id, entry, f"{kind}s", f"{path}.{kind}s")
    editor.complete_modes(class_id)
    for name, given in _entries(entry, "indicators", f"{path}.indicators"):
        _load_indicator(editor, class_id, name, given, f"{path}.indicators.{name}")


def _load_indicator(
    editor: CatalogueEditor, class_id: int, code: str, entry: Any, path: str
) -> None:
    entry = _table(entry, path, ["label", "retired", "unit", "threshold", "falls", "path", "part"])
    values = _labelled(entry, path) | _pick(entry, path, str, "unit", "path", "part")
    values |= _pick(entry, path, bool, "falls")
    if "threshold" in entry:
        if type(entry["threshold"]) not in (int, float):
            raise Refusal(_("%(path)s must be a number.", path=f"{path}.threshold"))
        values["threshold"] = float(str(entry["threshold"]))  # a huge integer becomes infinite
    with _pointing_at(path):
        editor.save_indicator(class_id, code, values)


def _load_codes(
    editor: CatalogueEditor,
    kind: str,
    owner_id: int | None,
    parent: dict[str, Any],
    name: str,
    path: str,
) -> None:
    flags = ["retired", "on_demand"] if kind == "mode" else ["retired"]
    for code, entry in _entries(parent, name, path):
        values = _labels(entry, f"{path}.{code}", flags)
        with _pointing_at(f"{path}.{code}"):
            editor.save_code(kind, owner_id, code, values)


@contextmanager
def _pointing_at(path: str) -> Iterator[None]:
    try:
        yield
    except Invalid as fault:
        raise Refusal(_("%(path)s: %(cause)s", path=path, cause=fault)) from None


def _entries(parent: dict[str, Any], name: str, path: str) -> list[tuple[str, Any]]:
    entries = _table(parent.get(name, {}), path)
    for repeated, count in Counter(map(key, entries)).items():
        if count > 1:
            message = _(
                "%(path)s has “%(code)s” twice: letter case does not tell codes apart.",
                path=path,
                code=repeated,
            )
            raise Refusal(message)
    return list(entries.items())


def _labelled(entry: dict[str, Any], path: str) -> dict[str, Any]:
    return _labels(entry.get("label", {}), f"{path}.label") | _pick(entry, path, bool, "retired")


def _labels(entry: Any, path: str, flags: Collection[str] = ()) -> dict[str, Any]:
    table = _table({"en": entry} if isinstance(entry, str) else entry, path, [*_LANGUAGES, *flags])
    labels = {_LANGUAGES[code]: text for code, text in _pick(table, path, str, *_LANGUAGES).items()}
    return labels | _pick(table, path, bool, *flags)


def _pick(table: dict[str, Any], path: str, kind: type, *names: str) -> dict[str, Any]:
    picked = {name: table[name] for name in names if name in table}
    for name, value in picked.items():
        if not isinstance(value, kind):
            place = f"{path}.{name}"
            if kind is bool:
                raise Refusal(_("%(path)s must be true or false.", path=place))
            raise Refusal(_("%(path)s must be a text in quotes.", path=place))
    return picked


def _table(value: Any, path: str, allowed: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Refusal(_("%(path)s must be a table, such as [%(path)s].", path=path))
    for name in value:
        if allowed is not None and name not in allowed:
            message = _(
                "%(path)s is not something that a catalogue holds. Expected here: %(allowed)s.",
                path=f"{path}.{name}".lstrip("."),
                allowed=", ".join(allowed),
            )
            raise Refusal(message)
    return value


def dump_catalogue(catalogue: Catalogue) -> str:
    """The whole catalogue, in the form that `load_catalogue` reads."""
    document = {
        "class": {term.code: _dump_class(term) for term in catalogue.classes},
        **{f"{kind}s": _dump_codes(terms) for kind, terms in catalogue.shared.items()},
    }
    return tomli_w.dumps(document)


def _dump_class(term: ClassTerm) -> dict[str, Any]:
    attributes = {attribute.code: _dump_attribute(attribute) for attribute in term.attributes}
    lists = {"modes": _dump_modes(term.modes), "parts": _dump_codes(term.parts)}
    lists["indicators"] = {each.code: _dump_indicator(each) for each in term.indicators}
    return _filled(label=_dump_labels(term), retired=term.retired, attributes=attributes, **lists)


def _dump_indicator(term: IndicatorTerm) -> dict[str, Any]:
    entry = _filled(
        label=_dump_labels(term),
        retired=term.retired,
        unit=term.unit,
        falls=term.falls,
        path=term.path,
        part=term.part and term.part.code,
    )
    return entry if term.threshold is None else entry | {"threshold": term.threshold}


def _dump_attribute(term: AttributeTerm) -> dict[str, Any]:
    return _filled(
        label=_dump_labels(term),
        retired=term.retired,
        kind=term.kind,
        unit=term.unit,
        codes=_dump_codes(term.codes),
    )


def _dump_codes(terms: Terms[Term]) -> dict[str, Any]:
    return {term.code: _dump_labels(term) | _filled(retired=term.retired) for term in terms}


def _dump_modes(modes: Terms[Term]) -> dict[str, Any]:
    entries = _dump_codes(modes)
    for mode in modes:
        # The usual codes are on demand unless the file says otherwise.
        if mode.on_demand or mode.code.upper() in ON_DEMAND_MODES:
            entries[mode.code]["on_demand"] = mode.on_demand
    return entries


def _dump_labels(term: Term) -> dict[str, Any]:
    return _filled(en=term.label_en, fr=term.label_fr)


def _filled(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}

"""A saved system's blocks and groups in words, and what differs between two of its states."""

from collections.abc import Iterator, Mapping
from typing import Any

from rexdb.figures import with_decimal_mark
from rexdb.i18n import N_, _
from rexdb.records.catalogue import Catalogue
from rexdb.records.vocabulary import SEVERITIES
from rexdb.studies.fitted_law import LAW_NAMES, PARAMETER_NAMES
from rexdb.studies.notes import CALENDAR_UNITS
from rexdb.studies.population import CALENDAR
from rexdb.studies.systems.drafts import Part, kind_of

REPAIRS = {
    "recorded": N_("As recorded"),
    "renew": N_("Always as new"),
    "minimal": N_("Never as new"),
}
KEYS = {
    "top": N_("The whole system"),
    "mission": N_("Mission time"),
    "reliability": N_("Reliability"),
    "position": N_("Position"),
    "study": N_("Saved study"),
    "class": N_("Class"),
    "site": N_("Site"),
    "part": N_("Part"),
    "mode": N_("Mode"),
    "severity": N_("Severity"),
    "from": N_("From"),
    "until": N_("Until"),
    "repairs": N_("After a repair"),
    "distribution": N_("Law"),
    "age": N_("Present age"),
    "duty": N_("Duty"),
    "repair_hours": N_("Repair time (hours)"),
    "switch": N_("Reliability of the switch"),
    "label": N_("Label"),
}


def key_label(key: str) -> str:
    if key in PARAMETER_NAMES:
        return _(PARAMETER_NAMES[key]).capitalize()
    return _(KEYS[key]) if key in KEYS else key.capitalize()


def block_in_words(block: Part, catalogue: Catalogue) -> str:
    return " · ".join(_said(*pair) for pair in _facts(block, catalogue))


def group_in_words(group: Part) -> str:
    kind = kind_of(group)
    listed = [" → ".join(link) for link in group[kind]] if kind == "links" else group[kind]
    opening = {
        "series": _("Series"),
        "parallel": _("Parallel"),
        "of": _("%(k)s out of %(n)s", k=_plain(group.get("k", "")), n=len(listed)),
        "standby": _("Cold standby"),
        "links": _("Network"),
    }[kind]
    more = [(key_label(key), _plain(group[key])) for key in ("switch", "label") if key in group]
    return " · ".join(_said(*pair) for pair in [(opening, ", ".join(listed) or "—"), *more])


def clock_in_words(table: Mapping[str, Any], catalogue: Catalogue) -> str:
    clock, unit = table.get("clock"), table.get("unit")
    if clock and clock.lower() != CALENDAR:
        return _label(catalogue.shared["meter"], clock)
    if not (clock or unit):
        return ""
    return _("Calendar %(unit)s", unit=_(CALENDAR_UNITS[(unit or "hours").strip().lower()]))


def differences(
    before: Mapping[str, Any], after: Mapping[str, Any], catalogue: Catalogue
) -> Iterator[tuple[str, str, str]]:
    """A label, and the words before and after, for each thing that changed."""
    was, now = (dict(_lines(side, catalogue)) for side in (before, after))
    for label in was | now:
        if was.get(label, "") != now.get(label, ""):
            yield label, was.get(label, ""), now.get(label, "")


def _lines(draft: Mapping[str, Any], catalogue: Catalogue) -> Iterator[tuple[str, str]]:
    yield _("Time is counted in"), clock_in_words(draft, catalogue)
    for key in ("mission", "top"):
        yield key_label(key), _plain(draft.get(key, ""))
    for name, block in draft.get("blocks", {}).items():
        yield _("Block “%(name)s”", name=name), block_in_words(block, catalogue)
    for name, group in draft.get("groups", {}).items():
        yield _("Group “%(name)s”", name=name), group_in_words(group)


def _facts(table: Part, catalogue: Catalogue) -> Iterator[tuple[str, str]]:
    """In a fixed order, so that the order of a file's keys is no change."""
    item_class = catalogue.classes.find(table.get("class", ""))
    lists: dict[str, Any] = {"class": catalogue.classes, "severity": SEVERITIES}
    lists |= {"part": item_class.parts, "mode": item_class.modes} if item_class else {}
    names = {"distribution": LAW_NAMES, "repairs": REPAIRS}
    order = ["position", "study", "population", "class", "part", "where", "site", "distribution"]
    for key in dict.fromkeys([*order, *PARAMETER_NAMES, "mu", "sigma", *KEYS, *table]):
        if (value := table.get(key, "")) in ("", []) or key in ("clock", "unit"):
            continue
        if key == "population":
            yield from _facts(value, catalogue)
        elif key == "where":
            for name, wanted in sorted(value.items()):
                attribute = item_class.attributes.find(name) if item_class else None
                label = attribute.label if attribute else name.capitalize()
                yield label, _label(attribute.codes if attribute else None, wanted)
        elif key in names:
            yield key_label(key), _(names[key][value.strip().lower()])
        else:
            yield key_label(key), _label(lists.get(key), value)
    if clock := clock_in_words(table, catalogue):
        yield _("Age in"), clock


def _label(terms: Any, value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(_label(terms, each) for each in value)
    term = terms.find(str(value)) if terms else None
    return str(term.label) if term else _plain(value)


def _plain(value: Any) -> str:
    return with_decimal_mark(f"{value:.15g}") if isinstance(value, int | float) else str(value)


def _said(name: str, value: str) -> str:
    return _("%(name)s: %(cause)s", name=name, cause=value)

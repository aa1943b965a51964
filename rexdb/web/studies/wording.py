"""Messages name the command's flags. Where the page has the control, they name that instead."""

import re
from dataclasses import replace

from rexdb.i18n import _
from rexdb.reports.hints import without_hints
from rexdb.reports.layout import Layout
from rexdb.web.forms import Form
from rexdb.web.studies.questions import QUESTIONS

# A flag in brackets comes with a value that its sentence has already said in words.
_FLAG = re.compile(r"(?<=\()--([a-z-]+) [\w-]+(?=\))|(?<![\w-])--([a-z][a-z-]*)")


def reworded(text: str, form: Form) -> str:
    def control(match: re.Match[str]) -> str:
        flag = match[1] or match[2]
        label = _("Which rows") if flag == "where" else form.label_of(flag) or _elsewhere(flag)
        return _quoted(label) if label else match[0]

    life = _quoted(_(QUESTIONS["life"].words))
    text = text.replace("(fit --by)", f"({life})")
    text = text.replace("(regress)", f"({_quoted(_(QUESTIONS['attributes'].words))})")
    text = re.sub(r"\(records_(from|until)\)", f"({_quoted(_('Setup'))})", text)
    return without_hints(_FLAG.sub(control, text))


def reworded_layout(layout: Layout, form: Form) -> Layout:
    return replace(
        layout,
        headline=reworded(layout.headline, form),
        notes=[replace(note, text=reworded(note.text, form)) for note in layout.notes],
        tables=[replace(each, caption=reworded(each.caption, form)) for each in layout.tables],
        sections=[reworded_layout(section, form) for section in layout.sections],
    )


def _elsewhere(flag: str) -> str | None:
    """The controls that are not one field of the question's own form."""
    return {
        "reference": _("References"),
        "by": _("Compare by"),
        "decimal": _("Decimal mark"),
    }.get(flag)


def _quoted(label: str) -> str:
    return _("“%(label)s”", label=label)

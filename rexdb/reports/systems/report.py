"""The report on a system, or on a change to one."""

from dataclasses import replace

from rexdb.i18n import _
from rexdb.reports.documents.document import Document
from rexdb.reports.systems.comparison import compare
from rexdb.reports.systems.layout import lay_out
from rexdb.reports.systems.wording import title_of
from rexdb.studies.systems import SystemResult
from rexdb.studies.systems.comparing import compared


def system_report(result: SystemResult) -> Document:
    parts = [replace(lay_out(result), title=_("Conclusion"))]
    subtitle = _("The reliability of a system, from that of its blocks")
    return Document(title_of(result), subtitle, parts, _method(), simulated=result.simulated)


def comparison_report(before: SystemResult, after: SystemResult) -> Document:
    pair = compared(before, after)
    both = compare(pair.before, pair.after)
    # The two parts that follow have their own diagrams and notes.
    warnings = [note for note in both.notes if note.warning]
    parts = [
        replace(both, title=_("Conclusion"), charts=both.charts[:-2], notes=warnings),
        replace(lay_out(pair.before), title=_("Before")),
        replace(lay_out(pair.after), title=_("After")),
    ]
    simulated = before.simulated or after.simulated
    return Document(both.title, _("Side by side"), parts, _method(), simulated=simulated)


def _method() -> list[tuple[str, str]]:
    text = _(
        "Blocks fail independently, and a block named twice is one item. Series, parallel, k of n "
        "and networks are exact. A standby group is cold, and its lives are added numerically. The "
        "MTTF is the integral of the reliability. Bounds come from drawing each fit's parameters "
        "as likely as its records make them, once for all the blocks that share the fit."
    )
    return [(_("Method"), text)]

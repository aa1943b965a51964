"""A document as a run of plain blocks, which the PDF and the web page both draw."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from rexdb import resources
from rexdb.figures import whole
from rexdb.i18n import _, language
from rexdb.reports.documents.document import Document, imprint
from rexdb.reports.documents.drawing import draw, legible, own_width
from rexdb.reports.layout import Layout, Table, cell_lines
from rexdb.reports.pdf import render_pdf

Block = dict[str, Any]

_MOST_FOLDED_ROWS = 12


def as_pdf(document: Document) -> bytes:
    return render_pdf("document.typ", _content(document))


def as_html(document: Document) -> bytes:
    return _page().render(_content(document), language=language()).encode()


@cache
def _page() -> Template:
    loader = FileSystemLoader(resources.folder("templates") / "documents")
    pages = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return pages.get_template("document.html")


def _content(document: Document) -> Block:
    blocks = list(_blocks(document))
    for at, block in enumerate(blocks):
        if block["kind"] == "chart":
            chart = block.pop("chart")
            chart = replace(chart, spec=cache(chart.spec))
            block |= {"width": own_width(chart), "svg": draw(chart, f"chart{at}")}
    content: Block = legible(
        {
            "title": document.title,
            "subtitle": document.subtitle,
            "warning": document.warning,
            "imprint": imprint(),
            "blocks": blocks,
        }
    )
    return content


def _blocks(document: Document) -> Iterator[Block]:
    if document.conclusions:
        yield _heading(_("Conclusions"), 1)
        for title, text in document.conclusions:
            yield {"kind": "conclusion", "title": title, "text": text}
    for part in document.parts:
        yield from _part(part, 1, document.most_rows)
    for title, text in document.closing:
        yield _heading(title, 1)
        yield from ({"kind": "paragraph", "text": line} for line in text.splitlines() if line)


def _heading(text: str, level: int) -> Block:
    return {"kind": "heading", "text": text, "level": min(level, 4)}


def _part(layout: Layout, level: int, most_rows: int) -> Iterator[Block]:
    if layout.title:
        yield _heading(layout.title, level)
    if layout.headline:
        yield {"kind": "headline", "text": layout.headline}
    if layout.figures:
        yield {"kind": "figures", "pairs": layout.figures}
    yield from ({"kind": "warning", "text": note.text} for note in layout.notes if note.warning)
    if layout.facts:
        yield {"kind": "facts", "pairs": layout.facts}
    for chart in layout.charts:
        yield {"kind": "chart", "title": chart.title, "caption": chart.caption, "chart": chart}
    # A section's folded tables would add pages for each group.
    left_out = [table for table in layout.tables if table.folded and level > 1]
    for table in layout.tables:
        if table.columns and table not in left_out:
            yield _table(table, most_rows)
    if left_out:
        titles = " · ".join(table.title for table in left_out)
        yield {"kind": "remark", "text": _("In the XLSX report: %(tables)s.", tables=titles)}
    yield from ({"kind": "remark", "text": note.text} for note in layout.notes if not note.warning)
    for section in layout.sections:
        yield from _part(section, level + 1, most_rows)


def _table(table: Table, most_rows: int) -> Block:
    shown = min(most_rows, _MOST_FOLDED_ROWS) if table.folded else most_rows
    cut = _(
        "Only the first %(shown)s of %(rows)s rows are shown. The XLSX report has them all.",
        shown=whole(shown),
        rows=whole(len(table.rows)),
    )
    return {
        "kind": "table",
        "title": table.title,
        "columns": [{"heading": each.heading, "numeric": each.numeric} for each in table.columns],
        "rows": [
            [cell_lines(cell, column) for cell, column in zip(row, table.columns, strict=True)]
            for row in table.rows[:shown]
        ],
        "cut": cut if len(table.rows) > shown else "",
        "caption": table.caption,
    }

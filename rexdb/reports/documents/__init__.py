"""Reports: layouts bound into one PDF, workbook or web page."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.reports.documents.document import Document
from rexdb.reports.documents.pages import as_html, as_pdf
from rexdb.reports.documents.workbook import as_xlsx
from rexdb.reports.hints import layout_without_hints, without_hints

__all__ = ["FORMATS", "Document", "check_format", "format_of", "render"]

FORMATS: dict[str, Callable[[Document], bytes]] = {"pdf": as_pdf, "xlsx": as_xlsx, "html": as_html}


def render(document: Document, format: str) -> bytes:
    """In the current language, which must be the one that the layouts were made in."""
    check_format(format)
    parts = [layout_without_hints(part) for part in document.parts]
    conclusions = [(title, without_hints(text)) for title, text in document.conclusions]
    return FORMATS[format](replace(document, parts=parts, conclusions=conclusions))


def check_format(format: str) -> None:
    if format not in FORMATS:
        raise Invalid("format", _("The format of a report is pdf, xlsx or html."))


def format_of(path: Path) -> str:
    format = path.suffix.lower().removeprefix(".")
    if format not in (*FORMATS, "htm"):
        raise Invalid("output", _("End the file's name with .pdf, .xlsx or .html."))
    return "html" if format == "htm" else format

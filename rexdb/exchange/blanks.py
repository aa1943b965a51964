"""A blank workbook for one kind of record, in the reader's language."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import IO, Any

from sqlalchemy.orm import Session
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from rexdb.exchange.blank_columns import BlankColumn, blank_columns
from rexdb.exchange.fields import Type
from rexdb.exchange.workbook_writing import SHEET_ROWS, SheetWriter, new_workbook
from rexdb.i18n import N_, _
from rexdb.records.catalogue import Catalogue
from rexdb.records.operations.fields import CAMPAIGN_RECORDS
from rexdb.records.queries.places import all_sites

KIND_LABELS = {
    "sites": N_("Sites"),
    "positions": N_("Positions"),
    "equipment": N_("Equipment"),
    "installations": N_("Installations"),
    "events": N_("Events"),
    "readings": N_("Readings"),
    "measurements": N_("Condition measurements"),
    "campaigns": N_("Test campaigns"),
    "test-units": N_("Units on test"),
    "test-results": N_("Test results"),
    "test-measurements": N_("Test measurements"),
    "halt-steps": N_("HALT steps"),
}

_HINTS = {
    "site": N_("The site's name."),
    "timezone": N_("Such as Europe/Paris. If empty, that of the default site."),
    "records_from": N_("The first day on which every failure was recorded."),
    "records_until": N_("The last day on which every failure was recorded. Empty if still so."),
    "position": N_("The tag of the place where an item stands."),
    "duty": N_("The share of the time that it runs, such as 50%."),
    "equipment": N_("The id of one physical item."),
    "age_known": N_("No, if it was not new when it was first installed. Empty means yes."),
    "in_service": N_("The date of its first installation. Without one, it is not installed."),
    "end": N_("Empty while the item is still there."),
    "reason": N_("Only for a removal."),
    "kind": N_("A removal ends the installation. A failure needs a row of its own."),
    "ref": N_("A row with a known work order is not loaded twice."),
    "mode": N_("One of the modes of the item's class."),
    "last_ok": N_("For a failure that was found late: when the item last worked."),
    "renewed": N_("Yes, if the work left the whole item as new."),
    "replaced": N_("The parts that are new, separated by |."),
    "reset": N_("Yes, for the value from which a new meter starts."),
    "indicator": N_("One of the indicators of the item's class."),
}
_HINTS_IN_TESTS = {
    "campaign": N_("The campaign's name."),
    "unit": N_("The label of one unit. A new label adds the unit to the campaign."),
    "time": N_("A number, in the campaign's unit of time."),
    "dwell": N_("A number, in the campaign's unit of time."),
    "last_ok": N_("For a failure found at an inspection: the time at which it last worked."),
    "order": N_("Its place within the campaign, from 1. If empty, the rows' order is kept."),
    "stress": N_("For an accelerated test. Temperatures are in degrees Celsius."),
    "set": N_("For a sudden-death test: the set that the unit runs in."),
    "settings": N_("The options of its analysis, as JSON. Easier to fill in on its page."),
}
_HINTS_BY_TYPE = {
    Type.DATE: N_("A date, with or without a time."),
    Type.NUMBER: N_("A number, without its unit."),
    Type.MONEY: N_("A number, without its unit."),
}


def write_blank(
    session: Session, kind: str, stream: IO[bytes], class_name: str | None = None
) -> None:
    """With a class, the lists and the sheet's columns are only that class's."""
    catalogue = Catalogue(session)
    classes = catalogue.classes.active
    if class_name:
        classes = [catalogue.classes.require(class_name, "class")]
    sites = [site.name for site in all_sites(session)]
    columns = blank_columns(kind, catalogue, classes, sites)
    with new_workbook(stream) as book:
        table = SheetWriter(book, _(KIND_LABELS[kind]))
        table.start_table([each.heading for each in columns], [each.type for each in columns])
        _write_help(book, kind, columns)
        _offer_choices(book, table.sheet, columns)


def _write_help(book: Any, kind: str, columns: Sequence[BlankColumn]) -> None:
    writer = SheetWriter(book, _("Help"))
    for at, width in enumerate((32, 12, 80)):
        writer.sheet.set_column(at, at, width)
    advice = [
        _("Fill in the first sheet, one row for each record, and import this file."),
        _("Keep the headings. Leave empty what you do not know.")
        if kind in CAMPAIGN_RECORDS
        else _("Keep the headings. Leave empty what you do not know. Times are those of the site."),
        _("Where a cell offers a list, pick from it, or type a code."),
    ]
    if kind == "events":
        advice.append(_("Each row needs its equipment or its position."))
    for sentence in [*advice, ""]:
        writer.add([sentence])
    writer.add_headings([_("Column"), _("Required"), _("What to write")])
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for column in columns:
        writer.add(
            [column.heading, _("Yes") if column.required else "", _hint(kind, column)], wrapped
        )


def _hint(kind: str, column: BlankColumn) -> str:
    if column.classes:
        return _("Only for these classes: %(classes)s.", classes=", ".join(column.classes))
    hints = _HINTS_IN_TESTS if kind in CAMPAIGN_RECORDS else _HINTS
    hint = hints.get(column.name) or _HINTS_BY_TYPE.get(column.type)
    return _(hint) if hint else _("Pick from the list.") if column.choices else ""


def _offer_choices(book: Any, sheet: Any, columns: Sequence[BlankColumn]) -> None:
    """A list within the rule may hold only 255 characters, so all are on a hidden sheet."""
    listed = [(at, column) for at, column in enumerate(columns) if column.choices]
    if not listed:
        return
    lists = SheetWriter(book, _("Lists"))
    lists.sheet.hide()
    for row in zip_longest(*(column.choices for _at, column in listed)):
        lists.add(row)
    for number, (at, column) in enumerate(listed):
        cells = xl_range_abs(0, number, len(column.choices) - 1, number)
        rule = {
            "validate": "list",
            "source": f"={quote_sheetname(lists.sheet.name)}!{cells}",
            # A code is as good as its label, so the sheet only warns. The import decides.
            "error_type": "warning",
            "error_message": _("This is not in the list. Keep it only if it is a code."),
            "show_error": column.name != "replaced",
        }
        sheet.data_validation(1, at, SHEET_ROWS - 1, at, rule)

"""What the pages say of each kind of list in the catalogue."""

from dataclasses import dataclass

from rexdb.i18n import N_

ATTRIBUTE_KIND_NAMES = {"code": N_("List of codes"), "number": N_("Number"), "text": N_("Text")}


@dataclass(frozen=True)
class Wording:
    title: str
    purpose: str
    counted: str  # the records in which its entries are in use
    add: str


WORDING = {
    "class": Wording(
        N_("Classes"),
        N_("Kinds of equipment, each with its sheet, failure modes and parts."),
        N_("Items"),
        N_("Add a class"),
    ),
    "attribute": Wording(
        N_("Identification sheet"),
        N_("What is noted about each item. Studies can filter and compare by it."),
        N_("Items"),
        N_("Add an attribute"),
    ),
    "value": Wording(
        N_("Codes"),
        N_("The answers that the sheet offers for this attribute."),
        N_("Items"),
        N_("Add a code"),
    ),
    "mode": Wording(
        N_("Failure modes"),
        N_("What a technician sees when an item fails."),
        N_("Events"),
        N_("Add a mode"),
    ),
    "part": Wording(
        N_("Parts"),
        N_("What can fail or be replaced by itself. The life of each can be studied."),
        N_("Events"),
        N_("Add a part"),
    ),
    "indicator": Wording(
        N_("Indicators"),
        N_("What is measured to follow an item's condition. A threshold gives a remaining life."),
        N_("Measurements"),
        N_("Add an indicator"),
    ),
    "mechanism": Wording(
        N_("Mechanisms"),
        N_("The physical process behind a failure, such as wear or corrosion."),
        N_("Events"),
        N_("Add a mechanism"),
    ),
    "cause": Wording(
        N_("Causes"),
        N_("Why a failure came about, such as a fault of design or of operation."),
        N_("Events"),
        N_("Add a cause"),
    ),
    "detection": Wording(
        N_("Means of detection"),
        N_("How a failure was found."),
        N_("Events"),
        N_("Add a means of detection"),
    ),
    "meter": Wording(
        N_("Meters"),
        N_("What is read on equipment. A study can measure age by any of them."),
        N_("Readings"),
        N_("Add a meter"),
    ),
}

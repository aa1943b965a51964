"""From the body of a write to the values that the operations take. The rules are theirs."""

from rexdb import limits
from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.records.operations import FIELDS, Field
from rexdb.records.operations.removals import OWN_FIELDS
from rexdb.records.vocabulary import ROW_KINDS
from rexdb.web.api.campaigns import Settings
from rexdb.web.api.routing import Arguments
from rexdb.web.api.values import ByName, Cell, Flag, Moment, Number, Several, Text, Value
from rexdb.web.context import catalogue

_MOMENT = "A date, a time on the site's clocks, or a time with its offset."


def body_fields(kind: str, *, creating: bool) -> dict[str, Value]:
    body = {field.name: _value(field, creating) for field in FIELDS[kind]}
    if kind == "equipment":
        body["attributes"] = ByName(Cell(allow_none=True), "The identification sheet.")
    if kind == "events" and not creating:
        del body["reason"]  # a removal's, which is corrected as an installation
    return body


def _value(field: Field, creating: bool) -> Value:
    options: Arguments = {"required": field.required and creating, "allow_none": not field.required}
    match field.type:
        case _ if field.name == "replaced":
            return Several(Text(), "The parts that were replaced.", **options)
        case _ if field.name == "settings":
            return Settings("The options of its analysis. They are replaced whole.", **options)
        case "flag":
            return Flag()
        case "number":
            return Number(**options)
        case "moment":
            return Moment(_MOMENT, **options)
    longest = limits.NAME_CHARACTERS if field.type == "name" else limits.TEXT_CHARACTERS
    return Text(longest=longest, **options)


def as_draft(kind: str, sent: Arguments, stored: Arguments | None = None) -> Arguments:
    """`stored` is the record that is corrected, which gives what a draft cannot do without."""
    draft = _kept(kind, stored, sent) | sent if stored else dict(sent)
    if draft.get("replaced") is not None:
        draft["replaced"] = "|".join(draft["replaced"])
    if kind == "equipment":
        _check_first_installation(draft, stored or {})
        draft |= _sheet(draft.pop("attributes", {}), draft["class"])
    if kind == "events" and not stored:
        _check_removal(draft)
    return draft


def _kept(kind: str, stored: Arguments, sent: Arguments) -> Arguments:
    names = [field.name for field in FIELDS[kind] if field.required]
    if kind == "events":
        names.append("equipment")
    if kind == "installations" and "position" not in sent:
        names.append("site")  # another site may have the same tag
    if kind == "equipment" and sent.keys() & {"position", "site"}:
        names.append("in_service")
    return {name: stored[name] for name in names}


def _sheet(attributes: Arguments, class_code: str) -> Arguments:
    """By code. In a file, an empty cell may belong to another class; here it is a slip."""
    sheet: Arguments = {}
    for name, answer in attributes.items():
        field, item_class = f"attributes.{name}", catalogue().classes.require(class_code, "class")
        try:
            code = item_class.attributes.require(name, "attribute").code
        except Invalid as fault:
            raise Invalid(field, str(fault)) from None
        if code in sheet:
            raise Invalid(field, _("Give this once only."))
        sheet[code] = answer
    return sheet


# An import passes over the following with a notice, which a program would never read.


def _check_first_installation(draft: Arguments, stored: Arguments) -> None:
    if draft.get("in_service") is not None:
        return
    if "in_service" in draft and stored.get("in_service"):
        message = _("To take the first installation back, void it.")
        raise Invalid("in_service", message)
    if draft.get("position") or draft.get("site"):
        message = _("A position or a site needs the date on which the item went into service.")
        raise Invalid("in_service", message)


def _check_removal(draft: Arguments) -> None:
    if ROW_KINDS.require(draft["kind"], "kind").code != "removal":
        if draft.get("reason"):
            raise Invalid("reason", _("Only a removal has a reason."))
    elif others := [name for name, value in draft.items() if value and name not in OWN_FIELDS]:
        message = _(
            "A removal keeps only its reason, ref and comment. Send a failure or a repair as an "
            "event of its own."
        )
        raise Invalid(others[0], message)

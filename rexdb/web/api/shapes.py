"""What the answers hold, for the OpenAPI document. A test holds every answer to it."""

from typing import Any

from marshmallow import INCLUDE, Schema, fields

from rexdb.web.api.routing import shape

_TYPES: dict[str, type[fields.Field[Any]]] = {
    "text": fields.String,
    "whole": fields.Integer,
    "number": fields.Float,
    "flag": fields.Boolean,
    "instant": fields.AwareDateTime,
}


def described(name: str, more: dict[str, Any] | None = None, **by_type: str) -> type[Schema]:
    """Each keyword is a type with the names that have it. A name ending in ? may be null."""
    members = {
        member.rstrip("?"): _TYPES[kind](required=True, allow_none=member.endswith("?"))
        for kind, names in by_type.items()
        for member in names.split()
    }
    return shape(name, members | (more or {}))


def many(each: Any) -> fields.List[Any]:
    return fields.List(
        each if isinstance(each, fields.Field) else fields.Nested(each), required=True
    )


def page_of(each: type[Schema]) -> type[Schema]:
    return described(f"{each.__name__}Page", {"items": many(each)}, whole="total", text="next?")


SITE = described(
    "Site",
    whole="id version",
    text="site timezone",
    instant="records_from? records_until?",
    flag="is_default",
)
POSITION = described(
    "Position", whole="id version", text="position site description?", number="duty?"
)
EQUIPMENT = described(
    "Equipment",
    {"attributes": fields.Dict(required=True)},
    whole="id version",
    text="equipment class manufacturer? model? serial? position? site? "
    "current_position? current_site?",
    instant="in_service?",
    flag="age_known voided",
)
INSTALLATION = described(
    "Installation",
    whole="id version",
    text="equipment position site reason? removal_ref? removal_comment?",
    instant="start end?",
    flag="voided",
)
EVENT = described(
    "Event",
    {"replaced": many(fields.String())},
    whole="id version duplicate_of?",
    text="ref? equipment position? site? kind mode? part? severity? mechanism? cause? detection? "
    "comment?",
    instant="date last_ok? restored?",
    number="repair_hours? cost?",
    flag="renewed awaiting_repair reviewed voided",
)
READING = described(
    "Reading",
    whole="id version",
    text="equipment meter",
    instant="date",
    number="value",
    flag="reset voided",
)
MEASUREMENT = described(
    "Measurement",
    whole="id version",
    text="equipment indicator comment?",
    instant="date",
    number="value",
    flag="voided",
)
PHOTO = described("Photo", whole="id version event", text="media_type sha256", flag="voided")

ERROR = described(
    "Error",
    {
        "errors": fields.Dict(values=fields.List(fields.String()), required=True),
        "record": fields.Dict(metadata={"description": "With a 409, the record as it stands."}),
    },
    whole="code",
    text="status message field?",
)


class Noted(Schema):
    """The command's JSON."""

    class Meta:
        unknown = INCLUDE

    notes = many(described("Note", text="code text"))


class Result(Noted):
    """The command's JSON. These are the keys that every analysis of a source has."""

    failures = fields.Integer(required=True)
    suspensions = fields.Integer(required=True)
    exposure = fields.Float(required=True)

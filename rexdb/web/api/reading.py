"""Listing and reading records, photos and the catalogue."""

from typing import Any

from flask import Response, abort

from rexdb.records.catalogue import AttributeTerm, ClassTerm, IndicatorTerm
from rexdb.records.models import Photo
from rexdb.records.models.catalogue import SHARED_LISTS
from rexdb.records.queries.listing import ids_after
from rexdb.records.terms import Term
from rexdb.records.vocabulary import REASONS, ROW_KINDS, SEVERITIES
from rexdb.web.api.answers import answer
from rexdb.web.api.kinds import KINDS, Kind
from rexdb.web.api.routing import PAGED_BY_ID, Arguments, blueprint, page, route
from rexdb.web.api.shapes import described, many, page_of
from rexdb.web.context import catalogue, read_session


def _add_routes(kind: Kind) -> None:
    name, query = kind.name, {**kind.filter.arguments, **PAGED_BY_ID}

    @route(f"GET /{name}", f"list_{name}", f"List {name}", page_of(kind.shape), query=query)
    def list_records(asked: Arguments) -> Response:
        session, found = read_session(), kind.filter.select(asked)
        part = ids_after(session, found, kind.model.id, asked["after"], asked["limit"])
        onward = {"after": part.ids[-1]} if part.more else None
        return page(kind.read(session, part.ids), part.total, onward)

    @route(f"GET /{name}/<id:id>", f"read_{name}", "Read one", kind.shape)
    def read_record(id: int) -> Response:
        return answer(kind.one(read_session(), id))


for _kind in KINDS:
    _add_routes(_kind)


@route("GET /photos/<id:id>/image", "read_image", "The photo itself", None)
@blueprint.alt_response(200, schema={}, content_type="image/*", success=True)  # type: ignore[untyped-decorator]
def read_image(id: int) -> Response:
    photo = read_session().get(Photo, id) or abort(404)
    return Response(photo.content, mimetype=photo.media_type)


_FIXED_LISTS = {"kinds": ROW_KINDS, "severities": SEVERITIES, "reasons": REASONS}
_LABELS = "code en? fr?"
_CODE = described("Code", text=_LABELS, flag="retired")
_MODE = described("Mode", text=_LABELS, flag="retired on_demand")
_ATTRIBUTE = described(
    "Attribute", {"codes": many(_CODE)}, text=f"{_LABELS} kind unit?", flag="retired"
)
_INDICATOR = described(
    "Indicator", text=f"{_LABELS} unit? path part?", number="threshold?", flag="falls retired"
)
_CLASS = described(
    "Class",
    {
        "attributes": many(_ATTRIBUTE),
        "modes": many(_MODE),
        "parts": many(_CODE),
        "indicators": many(_INDICATOR),
    },
    text=_LABELS,
    flag="retired",
)
_CATALOGUE = described(
    "Catalogue",
    {"classes": many(_CLASS)}
    | {name: many(_CODE) for name in (*(f"{kind}s" for kind in SHARED_LISTS), *_FIXED_LISTS)},
)


@route("GET /catalog", "read_catalog", "The classes, and every list of codes", _CATALOGUE)
def read_catalog() -> Response:
    known = catalogue()
    lists = {f"{kind}s": terms for kind, terms in known.shared.items()} | _FIXED_LISTS
    codes = {name: [_code(term) for term in terms] for name, terms in lists.items()}
    return answer({"classes": [_class(term) for term in known.classes], **codes})


def _class(term: ClassTerm) -> dict[str, Any]:
    return _code(term) | {
        "attributes": [_attribute(attribute) for attribute in term.attributes],
        "modes": [_code(mode) | {"on_demand": mode.on_demand} for mode in term.modes],
        "parts": [_code(part) for part in term.parts],
        "indicators": [_indicator(indicator) for indicator in term.indicators],
    }


def _indicator(term: IndicatorTerm) -> dict[str, Any]:
    own = {"unit": term.unit, "threshold": term.threshold, "path": term.path, "falls": term.falls}
    return _code(term) | own | {"part": term.part.code if term.part else None}


def _attribute(term: AttributeTerm) -> dict[str, Any]:
    codes = [_code(value) for value in term.codes]
    return _code(term) | {"kind": term.kind, "unit": term.unit, "codes": codes}


def _code(term: Term) -> dict[str, Any]:
    return {"code": term.code, "en": term.label_en, "fr": term.label_fr, "retired": term.retired}

"""Charts as SVG, drawn without a browser or a network."""

from typing import Any
from xml.etree import ElementTree

import vl_convert

from rexdb.reports.layout import Chart
from rexdb.text import printable

_WIDTH, _HEIGHT = 660, 220
_FONT = "Liberation Sans, Arial, Helvetica, DejaVu Sans, sans-serif"
_SVG = "http://www.w3.org/2000/svg"
_NOT_XML = dict.fromkeys([0xFFFE, 0xFFFF, *range(0xD800, 0xE000)], "\N{REPLACEMENT CHARACTER}")


def legible(value: Any) -> Any:
    """The same data, without the characters that no document can hold."""
    if isinstance(value, str):
        return printable(value.replace("\r\n", "\n")).translate(_NOT_XML)
    if isinstance(value, dict):
        return {name: legible(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [legible(each) for each in value]
    return value


def own_width(chart: Chart) -> float | None:
    """As a share of the usual width, for a chart that does not stretch to fill it."""
    width = chart.spec().get("width", "container")
    return None if width == "container" else width / _WIDTH


def draw(chart: Chart, name: str) -> str:
    """`name` starts each id, since the charts of one page share their ids."""
    spec = legible(chart.spec())
    if spec.get("width", "container") == "container":
        spec["width"] = _WIDTH
        spec["autosize"] = {"type": "fit-x", "contains": "padding"}
        if spec.get("height") == 320:  # a screen's; three of these fit on a page
            spec["height"] = _HEIGHT
    config = spec.setdefault("config", {})
    config["font"] = _FONT
    config["legend"] = config.get("legend", {}) | _legend(spec)
    root = ElementTree.fromstring(vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]))
    for element in root.iter():
        element.tag = element.tag.removeprefix(f"{{{_SVG}}}")
        if element.tag == "a":  # a link into the application leads nowhere from a file
            element.tag = "g"
            element.attrib = {k: v for k, v in element.items() if k == "transform"}
        for attribute, value in element.items():
            if attribute == "id":
                element.set(attribute, f"{name}-{value}")
            elif attribute in ("clip-path", "fill", "stroke"):
                element.set(attribute, value.replace("url(#", f"url(#{name}-"))
    root.set("xmlns", _SVG)
    return ElementTree.tostring(root, encoding="unicode")


def _legend(spec: dict[str, Any]) -> dict[str, int]:
    """As many columns as leave each name whole."""
    colours = (layer.get("encoding", {}).get("color", {}) for layer in spec.get("layer", ()))
    names = [name for colour in colours for name in (colour.get("scale") or {}).get("domain", ())]
    longest = max((len(str(name)) for name in names), default=0)
    columns = 3 if longest <= 24 else 2 if longest <= 38 else 1
    return {"columns": columns, "labelLimit": (_WIDTH - 80) // columns}

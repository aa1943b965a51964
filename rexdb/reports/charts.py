"""Vega-Lite specs. Users' text enters them only as data, never as an expression."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rexdb.i18n import language

Spec = dict[str, Any]

# Okabe and Ito's colours, which colour blindness keeps apart; dashes do it on a grey printer.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777"]
_DASHES = [[1, 0], [7, 3], [2, 2], [9, 3, 2, 3], [12, 4], [4, 4], [1, 4], [6, 2, 2, 2, 2, 2]]
_SHAPES = ["circle", "square", "triangle-up", "diamond", "cross"]
_SHAPES += ["triangle-down", "triangle-right", "triangle-left"]
MOST_SERIES = len(_COLOURS)
_MOST_POINTS = 400
_SHORT_NAME = 14

_FRENCH_NUMBERS = {
    "decimal": ",",
    "thousands": "\u202f",
    "grouping": [3],
    "currency": ["", ""],
    "percent": "\u202f%",
}


@dataclass(frozen=True)
class Axis:
    title: str
    scale: Spec = field(default_factory=dict)
    options: Spec = field(default_factory=dict)

    @classmethod
    def labelled(cls, title: str, ticks: dict[float, str], domain: Sequence[float]) -> "Axis":
        """Ticks that show other numbers than those plotted. The labels are ours, not users'."""
        label = " : ".join(f"datum.value == {at!r} ? '{text}'" for at, text in ticks.items())
        options = {"values": list(ticks), "labelExpr": f"{label} : ''"} if ticks else {}
        return cls(title, {"domain": list(domain), "nice": False, "zero": False}, options)


class Plot:
    """Layers of named series on two axes. Charts given the same `series` share their colours."""

    def __init__(self, x: Axis, y: Axis, series: Sequence[str] = ()) -> None:
        self._x, self._y = x, y
        self._layers: list[Spec] = []
        self._series = list(dict.fromkeys(series))

    def line(self, series: str, x: ArrayLike, y: ArrayLike, *, steps: bool = False) -> None:
        mark = {"type": "line", "strokeWidth": 2, "interpolate": _interpolation(steps)}
        self._add(series, mark, {"x": x, "y": y}, {"strokeDash": _DASHES})

    def band(
        self, series: str, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, steps: bool = False
    ) -> None:
        mark = {"type": "area", "opacity": 0.14, "interpolate": _interpolation(steps)}
        self._add(series, mark, {"x": x, "y": lower, "y2": upper}, {})

    def points(
        self,
        series: str,
        x: ArrayLike,
        y: ArrayLike,
        tips: Sequence[str],
        items: Sequence[int] = (),
        *,
        bold: bool = False,
    ) -> None:
        """`items` are the ids of the equipment that a page opens on a click, or 0 for none.

        A `bold` point stands out from the line that it lies on.
        """
        mark = {"type": "point", "filled": True, "size": 36, "opacity": 0.75}
        mark |= {"size": 130, "opacity": 1} if bold else {}
        mark |= {"cursor": "pointer"} if any(items) else {}
        self._add(series, mark, {"x": x, "y": y}, {"shape": _SHAPES}, tips, items)

    def bars(
        self,
        series: str,
        left: ArrayLike,
        right: ArrayLike,
        bottom: ArrayLike,
        top: ArrayLike,
        tips: Sequence[str] = (),
        *,
        pale: bool = False,
    ) -> None:
        mark = {"type": "rect", "opacity": 0.14 if pale else 0.55, "stroke": "#ffffff"}
        self._add(series, mark, {"x": left, "x2": right, "y": bottom, "y2": top}, {}, tips)

    def spec(self) -> Spec:
        for layer in self._layers:
            for channel in ("color", "strokeDash", "shape"):
                if channel in layer["encoding"]:
                    scale = layer["encoding"][channel]["scale"]
                    scale.update(domain=self._series, range=scale["range"][: len(self._series)])
        # Two long names side by side would run off a phone's screen.
        columns = 2 if max(map(len, self._series), default=0) <= _SHORT_NAME else 1
        config: Spec = {
            "font": "system-ui, sans-serif",
            "view": {"stroke": None},
            "axis": {"gridColor": "#e8ebef", "labelFontSize": 12, "titleFontSize": 12},
            "legend": {
                "orient": "bottom",
                "columns": columns,
                "labelFontSize": 12,
                "labelLimit": 250,
            },
        }
        if language() == "fr":
            config["locale"] = {"number": _FRENCH_NUMBERS}
        return {
            "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
            "width": "container",
            "height": 320,
            "layer": self._layers,
            "config": config,
        }

    def _add(
        self,
        series: str,
        mark: Spec,
        columns: dict[str, ArrayLike],
        styles: dict[str, list[Any]],
        tips: Sequence[str] = (),
        items: Sequence[int] = (),
    ) -> None:
        if series not in self._series:
            self._series.append(series)
        table = np.column_stack([np.asarray(column, float) for column in columns.values()])
        values = [
            {
                "series": series,
                **{name: float(f"{v:.7g}") for name, v in zip(columns, table[at], strict=True)},
            }
            | ({"tip": tips[at]} if tips else {})
            | ({"item": items[at]} if items and items[at] else {})
            for at in np.flatnonzero(np.isfinite(table).all(axis=1)).tolist()
        ]
        encoding: Spec = {"x": _position("x", self._x), "y": _position("y", self._y)}
        encoding |= {end: {"field": end} for end in ("x2", "y2") if end in columns}
        if tips:
            encoding["tooltip"] = {"field": "tip"}
        for channel, choices in {"color": _COLOURS, **styles}.items():
            encoding[channel] = {"field": "series", "title": None, "scale": {"range": choices}}
            if mark["type"] in ("area", "rect"):  # or the legend would turn as pale as the band
                encoding[channel]["legend"] = {"symbolOpacity": 1}
        layer = {"data": {"values": values}, "mark": mark | {"clip": True, "aria": False}}
        self._layers.append(layer | {"encoding": encoding})


def thinned(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The indices of enough points to draw a long curve: even steps along both axes."""
    if len(x) <= _MOST_POINTS:
        return np.arange(len(x))
    way = sum(np.abs(np.diff(v, prepend=v[0])) / (np.ptp(v) or 1) for v in (x, y))
    travelled = np.cumsum(way)
    marks = np.searchsorted(travelled, np.linspace(0, travelled[-1], _MOST_POINTS))
    return np.unique(np.minimum(marks, len(x) - 1))


def _position(name: str, axis: Axis) -> Spec:
    options = {"title": axis.title, "labelOverlap": "greedy", "labelSeparation": 4, **axis.options}
    return {"field": name, "type": "quantitative", "scale": axis.scale, "axis": options}


def _interpolation(steps: bool) -> str:
    return "step-after" if steps else "linear"

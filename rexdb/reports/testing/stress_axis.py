"""How a stress model is named in a report, and drawn along a chart."""

from collections.abc import Sequence

import numpy as np

from rexdb.i18n import _
from rexdb.reports.charts import Axis
from rexdb.stats.results import Floats
from rexdb.stats.testing.stress import THERMAL, least_stress
from rexdb.studies.testing.stress_models import FORMULAS, MODEL_NAMES

_MARGIN = 0.08


def model_facts(model: str) -> list[tuple[str, str]]:
    return [
        (_("Stress model"), _(MODEL_NAMES[model])),
        (_("Life is proportional to"), FORMULAS[model]),
    ]


def stress_grid(model: str, stresses: Sequence[float], points: int) -> Floats:
    """A little beyond these stresses, but only where the model is defined."""
    low, high = min(stresses), max(stresses)
    if model == "power":
        stretch = min(max(high / low, 1.5), 1e6) ** _MARGIN
        return np.geomspace(low / stretch, high * stretch, points)
    margin = _MARGIN * (high - low or abs(high) or 1.0)
    return np.linspace(max(low - margin, (low + least_stress(model)) / 2), high + margin, points)


def stress_axis(model: str, name: str, grid: Floats) -> Axis:
    """The power law is drawn on a log scale, where it is straight."""
    scale = {"domain": [float(grid[0]), float(grid[-1])], "nice": False, "zero": False}
    if model == "power":
        return Axis(name, {"type": "log", "domain": scale["domain"], "nice": False})
    return Axis(f"{name} (°C)" if model in THERMAL else name, scale, {"tickCount": 8})

"""What the tests that show a requirement all say and draw."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from rexdb.figures import figure, percent
from rexdb.i18n import _
from rexdb.reports.analyses.common import Json
from rexdb.reports.charts import Axis, Plot, Spec
from rexdb.reports.layout import Cell, Column, Worded
from rexdb.stats.results import Floats
from rexdb.studies.notes import Unit
from rexdb.studies.testing.two_risks import TwoRisks


def time_needed(unit: Unit, time: float) -> str:
    """Rounded up, so that whoever runs for as long as it says has run long enough."""
    return unit.of(_rounded(time, 4, ROUND_CEILING), 4)


def time_needed_cell(time: float) -> Cell:
    return _rounded(time, 4, ROUND_CEILING)


def time_limit_cell(time: float | None) -> Cell:
    return time and _rounded(time, 4, ROUND_FLOOR)


def time_shown(unit: Unit, time: float | None) -> str:
    """Rounded down, so that a bound just under a requirement does not seem to meet it."""
    return unit.of(time and _rounded(time, 4, ROUND_FLOOR), 4)


def share_shown(share: float) -> str:
    digits = _digits(share)
    return percent(_rounded(share, digits, ROUND_FLOOR), digits)


def share_text(share: float) -> str:
    return percent(share, _digits(share))


def share_typed(share: float) -> str:
    return percent(share, 13)


def share_cell(share: float) -> Cell:
    return Worded.of(share_text(share), share)


def _digits(share: float) -> int:
    """Two digits of what it lacks to be 1, so that 0.9991 and 0.9999 do not look alike."""
    return min(max(3, 1 - math.floor(math.log10(1 - share))), 14) if share < 1 else 3


def _rounded(value: float, digits: int, way: str) -> float:
    return float(Context(digits, way).create_decimal(f"{value:.{max(digits + 1, 12)}g}"))


def chance_axis(title: str) -> Axis:
    return Axis(title, {"domain": [0, 1]}, {"format": ".0%"})


def reliability_axis(title: str) -> Axis:
    return Axis(title, {"zero": False, "nice": False}, {"format": "~%", "tickCount": 6})


def truth_column(options: TwoRisks, unit: Unit) -> Column:
    return Column(unit.heading(_("True MTTF")) if options.timed else _("True reliability"))


def truth_cell(options: TwoRisks, truth: float) -> Cell:
    return truth if options.timed else share_cell(truth)


def truth_axis(options: TwoRisks, unit: Unit) -> Axis:
    title = truth_column(options, unit).heading
    if not options.timed:
        return reliability_axis(title)
    return Axis(title, {"nice": False, "zero": False}, {"tickCount": 6})


def designs_in_words(options: TwoRisks, unit: Unit) -> tuple[str, str]:
    """The good and the bad."""
    good, bad = (
        _("an MTTF of %(time)s", time=unit.of(design, 8))
        if options.timed
        else _("a reliability of %(share)s", share=share_typed(design))
        for design in options.designs
    )
    return good, bad


def characteristic_chart(
    options: TwoRisks, unit: Unit, curve: tuple[Floats, Floats], risks: tuple[float, float]
) -> Spec:
    plot = Plot(truth_axis(options, unit), chance_axis(_("Chance of acceptance")))
    plot.line(_("Chance of acceptance"), *curve)
    names, chances = (_("Good design"), _("Bad design")), (1 - risks[0], risks[1])
    for name, design, chance in zip(names, options.designs, chances, strict=True):
        plot.points(
            name, [design], [chance], [f"{figure(design, 8)} · {share_text(chance)}"], bold=True
        )
    return plot.spec()


def two_risks_json(options: TwoRisks, unit: Unit) -> Json:
    return {
        "form": "time" if options.timed else "pass-fail",
        **dict(zip(options.flags, options.designs, strict=True)),
        "alpha": options.alpha,
        "beta": options.beta,
        "unit": unit.code,
    }

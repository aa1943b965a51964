"""A system's chances, blocks and laws in words."""

import math

from rexdb.figures import NOTHING, figure, in_a_row, percent
from rexdb.i18n import _
from rexdb.reports.layout import EXTRAPOLATED, Worded
from rexdb.stats import Quantity
from rexdb.studies.fitted_law import LAW_NAMES, PARAMETER_NAMES
from rexdb.studies.systems import SystemResult
from rexdb.studies.systems.sources import BlockSource

_SUREST = 1 - 1e-10


def chance(share: float | None) -> str:
    """With two digits of what it lacks, and never 100%."""
    if share is None:
        return NOTHING
    if share > _SUREST:
        return "> " + percent(_SUREST, 10)
    return percent(share, max(3, 1 - math.floor(math.log10(1 - share))))


def chance_range(quantity: Quantity) -> str:
    if quantity.lower is None or quantity.upper is None:
        return ""
    return _("%(lower)s to %(upper)s", lower=chance(quantity.lower), upper=chance(quantity.upper))


def chance_with_bounds(quantity: Quantity, extrapolated: bool = False) -> str:
    bounds = chance_range(quantity)
    return chance(quantity.value) + EXTRAPOLATED * extrapolated + (f" ({bounds})" if bounds else "")


def chance_cell(quantity: Quantity, extrapolated: bool = False) -> str:
    words = chance_with_bounds(quantity, extrapolated)
    return words if quantity.value is None else Worded.of(words, quantity.value)


def title_of(result: SystemResult) -> str:
    return result.definition.name or _("System reliability")


def named(result: SystemResult, name: str) -> str:
    label = result.definition.labels.get(name, name)
    return name if label == name else f"{label} ({name})"


def law_of(source: BlockSource) -> tuple[str | None, dict[str, Quantity]]:
    if source.shared:
        return source.shared.fit.distribution, source.shared.fit.parameters
    block = source.block
    return block.distribution, {name: Quantity(value) for name, value in block.parameters.items()}


def law_words(source: BlockSource) -> str:
    law, parameters = law_of(source)
    if law is None:
        return _("Fixed reliability of %(share)s", share=chance(source.block.reliability))
    values = (
        f"{_(PARAMETER_NAMES[name]) if name in PARAMETER_NAMES else name} {figure(each.value)}"
        for name, each in parameters.items()
    )
    clock = source.shared.clock if source.shared else source.clock
    return in_a_row([_(LAW_NAMES[law]), *values]) + (f" ({clock.words})" if clock else "")


def source_words(source: BlockSource) -> str:
    if not (source.shared and source.scope):
        return _("Typed")
    words = _(
        "%(population)s (failures: %(failures)s)",
        population=source.origin.get("study") or source.scope.title,
        failures=source.shared.fit.failures,
    )
    if "position" in source.origin:
        return _("%(equipment)s in %(position)s", **source.origin) + f" · {words}"
    return words

"""Degradation paths, their lives and the fleet's law."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from rexdb.figures import figure, percent, whole
from rexdb.i18n import N_, _, ngettext
from rexdb.reports.analyses.common import Json, notes_json, quantity_json
from rexdb.reports.analyses.fit import parameters_cell
from rexdb.reports.analyses.fit_json import law_json
from rexdb.reports.layout import (
    EXTRAPOLATED,
    Cell,
    Chart,
    Column,
    Estimate,
    Layout,
    Table,
    with_bounds,
)
from rexdb.reports.life_charts import probability_plot
from rexdb.reports.testing.degradation_charts import MOST_DRAWN, paths_chart
from rexdb.reports.testing.method import Data, Method
from rexdb.stats import Quantity
from rexdb.studies.fitted_law import FittedLaw
from rexdb.studies.notes import Unit
from rexdb.studies.testing.degradation import (
    DIRECTIONS,
    MODELS,
    DegradationOptions,
    DegradationResult,
)
from rexdb.studies.testing.degradation_notes import FAR, bends
from rexdb.studies.testing.paths import read_paths
from rexdb.studies.testing.unit_paths import Status, UnitPath

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

STATUS_LABELS = {
    Status.HEADING: N_("Heading for the threshold"),
    Status.UNSURE: N_("Trend not established"),
    Status.NEVER: N_("Never reaches the threshold"),
    Status.TOO_FEW: N_("Too few readings"),
    Status.PAST: N_("Past the threshold"),
}


def lay_out(result: DegradationResult) -> Layout:
    options, law, units = result.options, result.law, result.units
    caption = _("Each line is a unit's fitted path, run on to the threshold.")
    if len(units) > MOST_DRAWN:
        caption += " " + _("Only the %(shown)s most urgent are drawn.", shown=MOST_DRAWN)
    charts = [Chart(_("Paths"), lambda: paths_chart(result), caption)]
    tables = [_units_table(result)]
    if law:
        charts.append(
            Chart(
                _("Probability plot (%(law)s)", law=law.name),
                lambda: probability_plot([(law.name, result.sample, law)]),
                _("Where the law suits, the points follow its line."),
            )
        )
        tables.append(_law_table(result, law))
    figures = [
        (_("Paths"), whole(len(units))),
        (_("Readings"), whole(len(result.paths.rows))),
        (_("Threshold"), figure(options.threshold, 6)),
    ]
    facts = [
        *result.paths.facts,
        (_("Path"), _(MODELS[options.model])),
        (_("Direction"), _(DIRECTIONS[_direction(result)])),
        (_("Method"), _("Least squares for each path, maximum likelihood for the law")),
        (_("Bounds"), _("Two-sided: Fieller's for a unit, by likelihood for the law")),
        (_("Confidence"), percent(options.confidence)),
    ]
    tables += _parameters_table(result)
    return Layout(
        result.paths.name, _headline(result), figures, charts, tables, result.notes, facts
    )


def outlook(path: UnitPath, unit: Unit) -> str:
    """One unit's remaining life, claiming no more than its bounds support."""
    left, name = path.remaining, path.name
    if path.status is Status.PAST:
        return _("%(name)s is past the threshold.", name=name)
    if path.age is None:
        return _("%(name)s is not in service.", name=name)
    if path.status is Status.TOO_FEW:
        return _("%(name)s has too few readings for a path.", name=name)
    if path.status is not Status.HEADING:
        text = _("%(name)s shows no clear trend towards the threshold.", name=name)
        if left.lower:
            text += " " + _("It has at least %(life)s left.", life=unit.of(left.lower))
        elif left.lower == 0:
            text += " " + _("It may have reached it by now all the same.")
        return text
    if not left.value:
        return _("By its path, %(name)s has reached the threshold by now.", name=name)
    if path.is_bare:
        text = N_("%(name)s has very roughly %(life)s left: too few readings give no bounds.")
        return _(text, name=name, life=unit.of(left.value, 2))
    return _("%(name)s has %(life)s left.", name=name, life=with_bounds(left, unit))


def _headline(result: DegradationResult) -> str:
    units, law, sentences = result.units, result.law, []
    if len(units) == 1:
        return outlook(units[0], result.unit)
    if law and law.b_lives:
        first = law.b_lives[0]
        share, age = percent(first.asked / 100), with_bounds(first.quantity, result.unit)
        sentences.append(_("%(share)s reach the threshold by %(age)s.", share=share, age=age))
    in_service = [unit for unit in units if unit.age is not None]
    if past := sum(unit.status is Status.PAST for unit in in_service):
        sentences.append(
            ngettext(
                "%(num)s unit is past the threshold.", "%(num)s units are past the threshold.", past
            )
        )
    if heading := [unit for unit in in_service if unit.status is Status.HEADING]:
        sentences.append(_("Next: %(outlook)s", outlook=outlook(heading[0], result.unit)))
    return " ".join(sentences) or _("No unit shows a clear trend towards the threshold.")


def _units_table(result: DegradationResult) -> Table:
    unit, today = result.unit, result.paths.ages_today is not None
    columns = [
        Column(_("Equipment"), numeric=False),
        Column(unit.heading(_("Remaining life")), digits=3),
        Column(unit.heading(_("Life"))),
        Column(_("State"), numeric=False),
        Column(_("Last value")),
        Column(unit.heading(_("Since the last reading") if today else _("Last reading"))),
        Column(_("Readings")),
    ]
    rows: list[list[Cell]] = [
        [
            path.name,
            Estimate(path.remaining, path.reach > FAR and path.age is not None),
            Estimate(path.life, path.reach > FAR),
            _("Not in service") if path.age is None else _(STATUS_LABELS[path.status]),
            float(path.value[-1]),
            (None if path.age is None else path.age - path.last) if today else path.last,
            len(path.time),
        ]
        for path in result.units
    ]
    caption = (
        _("Remaining life counts from today.")
        if today
        else _("Remaining life counts from each unit's last reading.")
    )
    if any(path.reach > FAR for path in result.units):
        caption += " " + _("%(mark)s Extrapolated.", mark=EXTRAPOLATED)
    ids = result.paths.item_ids
    item_ids = [ids[path.name] for path in result.units] if ids else []
    return Table(_("Shortest remaining life first"), columns, rows, caption, item_ids=item_ids)


def _law_table(result: DegradationResult, law: FittedLaw) -> Table:
    columns = [
        Column(_("Law"), numeric=False),
        Column(_("Parameters")),
        Column(result.unit.heading(_("Mean life"))),
        *(Column(f"B{figure(life.asked)}") for life in law.b_lives),
        *(Column(f"R({figure(at.asked, 6)})") for at in law.reliability),
    ]
    cells = [Estimate(each.quantity, each.extrapolated) for each in law.all]
    caption = _(
        "Lives: %(lives)s. Suspensions: %(suspensions)s.",
        lives=whole(result.sample.data.failures),
        suspensions=whole(result.sample.data.suspensions),
    )
    if law.any_extrapolated:
        caption += " " + _("%(mark)s Extrapolated.", mark=EXTRAPOLATED)
    return Table(_("The fleet's law"), columns, [[law.name, parameters_cell(law), *cells]], caption)


def _parameters_table(result: DegradationResult) -> list[Table]:
    fitted = {unit.name: unit.path.parameters for unit in result.units if unit.path}
    if not fitted:
        return []
    columns = [Column(_("Equipment"), numeric=False), *map(Column, next(iter(fitted.values())))]
    rows: list[list[Cell]] = [
        [name, *_finite(parameters).values()] for name, parameters in fitted.items()
    ]
    return [Table(_("Parameters"), columns, rows, _(MODELS[result.options.model]), folded=True)]


def _finite(parameters: dict[str, float]) -> dict[str, float | None]:
    return {name: Quantity(value).value for name, value in parameters.items()}


def _direction(result: DegradationResult) -> str:
    return "rising" if result.rising else "falling"


def as_json(result: DegradationResult) -> Json:
    units = {
        unit.name: {
            "status": unit.status.value,
            "readings": len(unit.time),
            "last_time": unit.last,
            "last_value": float(unit.value[-1]),
            "age": unit.age,
            "parameters": unit.path and _finite(unit.path.parameters),
            "life": quantity_json(unit.life),
            "remaining": quantity_json(unit.remaining),
            "extrapolated": unit.reach > FAR,
            "poor_path": bends(unit, len(result.units)),
            "counted": {"time": unit.counted.time, "failed": unit.counted.failed},
        }
        for unit in result.units
    }
    return {
        "model": result.options.model,
        "threshold": result.options.threshold,
        "direction": _direction(result),
        "confidence": result.options.confidence,
        "unit": result.unit.code,
        "units": units,
        "failures": result.sample.data.failures,
        "suspensions": result.sample.data.suspensions,
        "fit": result.law and law_json(result.law),
        "notes": notes_json(result.notes),
    }


def _on_measurements(
    session: "Session", class_code: str, indicator_code: str, chosen: Mapping[str, Any]
) -> tuple[DegradationOptions, DegradationResult]:
    # Here, so that a study of a file need not load the database layer.
    from rexdb.records.catalogue import Catalogue
    from rexdb.studies.condition import class_paths, indicator_named, options_for

    _class, indicator = indicator_named(Catalogue(session), class_code, indicator_code)
    given = {name: value for name, value in chosen.items() if value is not None}
    options = options_for(indicator, **given)
    return options, options.run(class_paths(session, class_code, indicator_code, options.unit))


METHOD = Method(
    code="degradation",
    title=N_("Degradation"),
    question=N_("When will each unit wear to its threshold, and how long does the fleet last?"),
    basis=N_(
        "A path is fitted to each unit's readings by least squares, on their logarithms unless it "
        "is linear, and run on to the threshold. A unit's bounds take the kind of path as known, "
        "and the readings' errors as independent and normal. A law is then fitted to those lives "
        "by maximum likelihood. Units without an established life count as suspensions."
    ),
    options=DegradationOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={"threshold": 3.0, "model": "linear", "unit": "hours"},
    data=Data(
        read_paths,
        N_("A row for each reading, with the columns equipment, time and value."),
        example="brake-pads.csv",
    ),
    stored=_on_measurements,
)

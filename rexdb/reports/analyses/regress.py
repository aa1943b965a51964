"""A regression: life ratios, and which attributes matter."""

from rexdb.figures import NOTHING, figure
from rexdb.i18n import _
from rexdb.reports.analyses import common
from rexdb.reports.analyses.common import Json
from rexdb.reports.analyses.regress_headline import headline, ratio_name
from rexdb.reports.analyses.significance import p_cell
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Layout, Table
from rexdb.reports.ratio_chart import ratio_chart
from rexdb.stats import Quantity
from rexdb.stats.regression import ChiSquare
from rexdb.studies.factors import Factor
from rexdb.studies.fitted_law import LAW_NAMES, PARAMETER_NAMES
from rexdb.studies.regress import RegressionResult


def lay_out(result: RegressionResult) -> Layout:
    sample, fit = result.sample, result.fit
    caption = common.bounds_named(fit.bounds, fit.confidence)
    open_ends = _("A line that runs to the edge has no bound on that side.")
    return Layout(
        sample.scope.title,
        headline(result),
        [*common.sample_figures(sample), (_("Log-likelihood"), figure(fit.log_likelihood, 6))],
        [Chart(_("Life ratios"), lambda: ratio_chart(_drawn(result)), f"{caption} {open_ends}")],
        [_ratios(result, caption), _tests(result), _baseline(result)],
        result.notes,
        sample.scope.facts,
    )


def _drawn(result: RegressionResult) -> list[tuple[str, str, Quantity | None]]:
    rows: list[tuple[str, str, Quantity | None]] = []
    for factor in result.factors:
        name = factor.attribute.label
        if factor.reference:
            rows.append((name, factor.reference.label, None))
        rows += [(name, ratio_name(factor, each), each.ratio) for each in factor.ratios]
    return rows


def _ratios(result: RegressionResult, caption: str) -> Table:
    columns = [
        Column(_("Attribute"), numeric=False),
        Column(_("Value"), numeric=False),
        Column(_("Failures")),
        Column(_("Life ratio"), digits=3),
    ]
    rows: list[list[Cell]] = []
    for factor in result.factors:
        name = factor.attribute.label
        if factor.reference:
            rows.append([name, factor.reference.label, factor.reference_failures, _("reference")])
        rows += [
            [name, ratio_name(factor, each), each.effect.failures, Estimate(each.ratio)]
            for each in factor.ratios
        ]
    meaning = _("A ratio above 1 is a longer life.")
    return Table(_("Life ratios"), columns, rows, f"{meaning} {caption}")


def _tests(result: RegressionResult) -> Table:
    headings = (_("Chi-square"), _("Degrees of freedom"), _("p-value"))
    rows: list[list[Cell]] = []
    for factor in result.factors:
        test = factor.test
        cells: list[Cell] = [test.chi2, test.df, p_cell(test.p_value)] if test else [NOTHING] * 3
        rows.append([factor.attribute.label, *cells])
    return Table(
        _("Which attributes matter"),
        [Column(_("Attribute"), numeric=False), *map(Column, headings)],
        rows,
        _("Likelihood-ratio tests, each of leaving one attribute out and keeping the others."),
    )


def _baseline(result: RegressionResult) -> Table:
    fit, unit = result.fit, result.sample.scope.unit
    rows: list[list[Cell]] = []
    for name, quantity in fit.parameters.items():
        label = _(PARAMETER_NAMES[name]) if name in PARAMETER_NAMES else name
        rows.append([unit.heading(label) if name == "scale" else label, Estimate(quantity)])
    values = [
        f"{factor.attribute.label} = {factor.reference.label if factor.reference else 0}"
        for factor in result.factors
    ]
    return Table(
        _("%(law)s law of the reference", law=_(LAW_NAMES[fit.distribution])),
        [Column(_("Parameter"), numeric=False), Column(_("Estimate"))],
        rows,
        _("For a unit with %(values)s.", values=", ".join(values)),
    )


def as_json(result: RegressionResult) -> Json:
    fit = result.fit
    return {
        "method": "accelerated-failure-time",
        "distribution": fit.distribution,
        "bounds": fit.bounds,
        "confidence": fit.confidence,
        **common.sample_json(result.sample, result.notes),
        "effects": {
            each.key: {
                **common.quantity_json(each.effect.ratio),
                "label": each.term.label if each.term else factor.attribute.label,
                "failures": each.effect.failures,
            }
            for factor in result.factors
            for each in factor.ratios
        },
        "attributes": {factor.attribute.code: _factor_json(factor) for factor in result.factors},
        "parameters": {name: common.quantity_json(each) for name, each in fit.parameters.items()},
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
    }


def _factor_json(factor: Factor) -> Json:
    return {
        "label": factor.attribute.label,
        "reference": factor.reference.code if factor.reference else None,
        **_test_json(factor.test),
        "same_shape": _test_json(factor.shape_test) if factor.shape_test else None,
    }


def _test_json(test: ChiSquare | None) -> Json:
    return {name: getattr(test, name, None) for name in ("chi2", "df", "p_value")}

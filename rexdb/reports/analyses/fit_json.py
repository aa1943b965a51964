"""Fitted laws, for programs."""

from rexdb.reports.analyses import common
from rexdb.reports.analyses.common import Json
from rexdb.studies.curving import Curving
from rexdb.studies.fit import CombinedLaw, FitResult
from rexdb.studies.fitted_law import Figure, Figures, FittedLaw


def as_json(result: FitResult) -> Json:
    document = {
        "method": result.options.method,
        "bounds": result.laws[0].fit.bounds if result.laws else None,
        "confidence": result.options.confidence,
        **common.sample_json(result.sample, result.notes),
        "ranked_by": result.ranked_by,
        "fits": [law_json(law) for law in result.laws],
        "refused": [
            {"distribution": law.distribution, "code": law.code, "reason": law.reason}
            for law in result.refused
        ],
        "curvature": result.curving and _curvature(result.curving),
    }
    return document | ({"combined": _combined(result.combined)} if result.combined else {})


def law_json(law: FittedLaw) -> Json:
    fit, goodness = law.fit, law.goodness
    return {
        "distribution": fit.distribution,
        "method": fit.method,
        "bounds": fit.bounds,
        "parameters": {name: common.quantity_json(q) for name, q in fit.parameters.items()},
        "boundary": fit.boundary,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "aicc": fit.aicc,
        "r": fit.r,
        "goodness": {
            name: getattr(goodness, name) for name in ("p_value", "method", "statistic", "reason")
        },
        **_figures(law),
    }


def _combined(combined: CombinedLaw) -> Json:
    laws = zip(combined.codes, combined.law.modes, strict=True)
    return {
        "distributions": {code: mode.distribution for code, mode in laws},
        "bounds": combined.law.bounds,
        **_figures(combined),
    }


def _figures(law: Figures) -> Json:
    document = {
        "mean": _figure(law.mean),
        "b_lives": [{"percent": life.asked, **_figure(life)} for life in law.b_lives],
        "reliability": [{"time": at.asked, **_figure(at)} for at in law.reliability],
    }
    if law.remaining_life:
        document["remaining"] = {
            "age": law.remaining_life.asked,
            "mean": _figure(law.remaining_life),
            "reliability": [{"time": at.asked, **_figure(at)} for at in law.later_reliability],
        }
    return document


def _figure(figure: Figure) -> Json:
    return common.quantity_json(figure.quantity) | {"extrapolated": figure.extrapolated}


def _curvature(curving: Curving) -> Json:
    return {
        "p_value": curving.test.p_value,
        "shapes": list(curving.test.shapes),
        "better": curving.better and curving.better.code,
        "rivals": [
            {"name": rival.code, "aicc_gain": rival.gain, "reason": rival.reason or None}
            for rival in curving.rivals
        ],
    }

"""An accelerated life test, for programs."""

from rexdb.reports.analyses.common import Json, fields_json, notes_json, quantity_json
from rexdb.stats.regression import ChiSquare
from rexdb.studies.testing.accelerated_result import AcceleratedResult, Level


def as_json(result: AcceleratedResult) -> Json:
    fit, names = result.fit, result.stressed.names
    return {
        **result.sample.scope.settings,
        "model": result.model,
        **fields_json(fit, "distribution", "bounds", "confidence", "log_likelihood", "aic"),
        **fields_json(fit.lives.data, "failures", "suspensions"),
        "unit": result.unit.code,
        "stress": names[0],
        "use": result.use[0],
        "second_stress": names[1] if names[1:] else None,
        "second_use": result.use[1] if names[1:] else None,
        "parameters": {name: quantity_json(each) for name, each in result.parameters.items()},
        **fields_json(result, "energy_in_use", "mean"),
        "b_lives": [{"percent": at, **quantity_json(each)} for at, each in result.b_lives.items()],
        "reliability": [
            {"time": age, **quantity_json(each)} for age, each in result.reliability.items()
        ],
        "levels": [_level(level) for level in result.levels],
        "same_shape": _test(result.same_shape),
        "lack_of_fit": _test(result.lack_of_fit),
        "notes": notes_json(result.notes),
    }


def _level(level: Level) -> Json:
    return {
        "stress": level.condition[0],
        "second_stress": level.condition[1] if level.condition[1:] else None,
        **fields_json(level.data, "failures", "suspensions"),
        **fields_json(level, "factor", "median", "own_shape"),
    }


def _test(test: ChiSquare | None) -> Json | None:
    return fields_json(test, "chi2", "df", "p_value") if test else None

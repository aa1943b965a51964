"""A system's result for programs."""

from collections.abc import Sequence

from rexdb.reports.analyses.common import Json, notes_json, quantity_json
from rexdb.reports.systems.headline import best_to_improve, headline
from rexdb.reports.systems.wording import law_of
from rexdb.stats import Quantity
from rexdb.studies.systems import SystemResult
from rexdb.studies.systems.clocks import Clock


def as_json(result: SystemResult) -> Json:
    prediction, options, beyond = result.prediction, result.options, result.unwatched
    cuts, availability = result.cut_sets, result.availability
    reliability = zip(timed_json(result.times, prediction.reliability), beyond.times, strict=True)
    b_lives = zip(options.b_lives, prediction.b_lives, beyond.b_lives, strict=True)
    return {
        "name": result.definition.name,
        "headline": headline(result),
        **_clock(result.model.clock),
        "confidence": options.confidence,
        "seed": options.seed,
        "draws": prediction.draws,
        "reliability": [each | {"extrapolated": bool(far)} for each, far in reliability],
        "unreliability": timed_json(result.times, prediction.unreliability),
        "hazard": timed_json(result.times, prediction.hazard),
        "mttf": quantity_json(prediction.mttf) | {"extrapolated": bool(beyond.mttf)},
        "b_lives": [
            {"percent": percent, **quantity_json(life), "extrapolated": bool(far)}
            for percent, life, far in b_lives
        ],
        "availability": availability.up
        and quantity_json(availability.up) | {"is_lower_bound": availability.is_lower_bound},
        "unavailability": availability.down and quantity_json(availability.down),
        "improve_first": best_to_improve(result),
        "importance": {name: dict(vars(each)) for name, each in result.importance.items()},
        "cut_sets": cuts and [list(cut) for cut in cuts.smallest],
        "cut_sets_total": cuts and cuts.total,
        "curves": {
            "reliability": timed_json(prediction.curve_times, prediction.reliability_curve),
            "hazard": timed_json(prediction.curve_times, prediction.hazard_curve),
        },
        "blocks": {name: _block(result, name) for name in result.model.sources},
        "notes": notes_json(result.notes),
    }


def timed_json(times: Sequence[float], quantities: Sequence[Quantity]) -> list[Json]:
    return [{"time": t, **quantity_json(q)} for t, q in zip(times, quantities, strict=True)]


def _clock(clock: Clock | None) -> Json:
    return {"clock": clock and (clock.meter or "calendar"), "unit": clock and clock.unit.code}


def _block(result: SystemResult, name: str) -> Json:
    source, upkeep = result.model.sources[name], result.availability.blocks.get(name)
    law, parameters = law_of(source)
    own: Json = {
        "kind": source.block.kind,
        "label": result.definition.labels.get(name),
        "reliability": result.block_reliability(name),
    }
    if law is None:
        return own
    shared, age = source.shared, source.age
    if shared and source.clock and source.scope:
        age *= shared.clock.per(source.clock)
        own["source"] = {
            **source.origin,
            "title": source.scope.title,
            **source.scope.settings,
            "failures": shared.fit.failures,
            "suspensions": shared.result.sample.data.suspensions,
        }
    return own | {
        "distribution": law,
        "parameters": {key: quantity_json(value) for key, value in parameters.items()},
        **_clock(shared.clock if shared else source.clock or result.model.clock),
        "age": age,
        "duty": result.model.duty_used(name),
        "mtbf_hours": upkeep and upkeep.mtbf,
        "repair_hours": upkeep.repair if upkeep else source.block.repair_hours,
        "availability": upkeep and upkeep.availability,
    }

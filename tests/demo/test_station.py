import math

from rexdb.records.queries.systems import find_system
from rexdb.studies.systems import SystemOptions, read_definition
from rexdb.studies.systems.drafts import checked


def test_the_station_s_bounds_hold_what_the_true_laws_give(fixed_fleet):
    with fixed_fleet.reading() as session:
        draft = find_system(session, "Sea water pumping station").definition
        result = SystemOptions().run(read_definition(draft), session)
    assert checked(draft) == draft
    assert result.availability.up.value > 0.999

    def seal(source):
        ages = source.age, source.age + 4380 * source.duty
        return math.exp((ages[0] / 14_000) ** 2.4 - (ages[1] / 14_000) ** 2.4)

    a, b, c = (seal(result.model.sources[f"Seal of pump {each}"]) for each in "ABC")
    valve = math.exp(-((0.9 * 4380 / 70_000) ** 1.8))
    wash = 1 - 0.02 * (0.4 * 4380 / 65_000) ** 2  # both motors failing is under 1e-7
    true = math.exp(-4380e-6) * wash * (a * b + a * c + b * c - 2 * a * b * c) * valve
    (found,) = result.prediction.reliability
    assert found.lower < true < found.upper

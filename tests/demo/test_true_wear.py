"""The demo's measurements give back the laws of seed/demo-condition.toml."""

import pytest

from rexdb.records.catalogue import Catalogue
from rexdb.studies.condition import class_paths, options_for


@pytest.mark.parametrize(("code", "median"), [("vibration", 8), ("wall-thickness", 11)])
def test_the_median_life_lies_within_its_bounds(fixed_fleet, code, median):
    with fixed_fleet.reading() as session:
        indicator = Catalogue(session).classes["pump"].indicators[code]
        paths = class_paths(session, "pump", code, "years")
    result = options_for(indicator, distribution="lognormal", b_lives=(50,)).run(paths)
    found = result.law.b_lives[0].quantity
    assert 0.8 * median < found.lower < median < found.upper < 1.25 * median
    assert len(paths.ages_today) > 20

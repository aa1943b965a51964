from rexdb.web import create_app
from tools.public_names import offered, released


def test_no_released_name_has_gone(database):
    promised = released()
    assert {"rexdb fit --dist", "GET /e/*", "rexdb.stats.LifeData(failed) at 1"} <= promised
    assert promised - offered(create_app(database)) == set()

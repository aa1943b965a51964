"""A study sees the records as they stood at one instant, whatever is committed while it reads."""

import json
from itertools import count

from tests.deployment.analyses import transactions_on_the_plant, watching
from tests.support import save

RATES = "rates --class pump --until 2022-01-01 --json"


def a_pump_fails_before_each_query(database, then=lambda: None):
    """Each adds to the items, the exposure and the failures, so a mixed reading would show."""
    numbers = count(1)

    def write(query):
        if query.reads_the_plant:
            name = f"NEW-{next(numbers)}"
            save(database, "equipment", f"equipment,class,in_service\n{name},pump,2021-01-01")
            save(database, "events", f"equipment,kind,date\n{name},failure,2021-06-01")
            then()

    return write


def test_a_command_sees_nothing_that_is_committed_between_its_queries(plant, run):
    before = run(*RATES.split()).stdout
    with watching(a_pump_fails_before_each_query(plant)) as queries:
        during = run(*RATES.split()).stdout
    written = sum(query.reads_the_plant for query in queries)
    assert written >= 2
    assert during == before
    assert json.loads(before)["failures"] == 5
    assert json.loads(run(*RATES.split()).stdout)["failures"] == 5 + written


def test_nor_does_a_page(plant, client):
    url = "/study/lives.csv?class=pump&until=2022-01-01"
    before = client.get(url).text
    with watching(a_pump_fails_before_each_query(plant)):
        assert client.get(url).text == before
    assert "NEW-2" in client.get(url).text


def test_the_home_page_reads_in_one_transaction(plant, client):
    """test_replica.py shows the same of every other analysis."""
    with watching() as queries:
        assert client.get("/").status_code == 200
    assert len(transactions_on_the_plant(queries)) == 1

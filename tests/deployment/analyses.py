"""Every way to ask for an analysis of the six pumps, and a watch on the queries that it makes."""

from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Engine, event

SYSTEM = 'top = "pump"\nblocks.pump = { population = { class = "pump" } }\nmission = 1000\n'
PAGES = (
    "/study?class=pump",
    "/study.json?class=pump&question=trend",
    "/study/lives.csv?class=pump",
    "/study/report?class=pump&question=rates&format=xlsx",
    "/equipment/1/report?format=xlsx",
    "/handbook?format=xlsx",
)
CALLS = {
    "/api/v1/rates": {"class": "pump", "by": "site"},
    "/api/v1/system": {"data": SYSTEM},
}
COMMANDS = (
    *(f"{name} --class pump --json" for name in ("lives", "estimate", "rates", "trend")),
    "fit --class pump --dist weibull --json",
    "compare --class pump --by site --json",
    "regress --class pump --on site --json",
    "forecast --class pump --horizon 1000 --json",
    "replace --class pump --planned-cost 1 --failure-cost 9 --json",
    "report --class pump --dist exponential -o report.xlsx",
    "report --equipment P1 -o item.xlsx",
    "handbook -o handbook.xlsx",
    "system system.toml --json",
)


@dataclass(frozen=True)
class Query:
    host: str | None
    transaction: object
    text: str

    @property
    def reads_the_plant(self):
        return any(f"FROM {table}" in self.text for table in ("event", "installation", "equipment"))


@contextmanager
def watching(before=lambda _query: None):
    """Collects the queries of every engine. `before` is called ahead of each, but not its own."""
    queries, busy = [], []

    def note(connection, _cursor, text, *_rest):
        if not busy:
            host = connection.engine.url.query.get("host")
            queries.append(Query(host, connection.get_transaction(), text))
            busy.append(True)
            try:
                before(queries[-1])
            finally:
                busy.pop()

    event.listen(Engine, "before_cursor_execute", note)
    try:
        yield queries
    finally:
        event.remove(Engine, "before_cursor_execute", note)


def transactions_on_the_plant(queries):
    return {(query.host, query.transaction) for query in queries if query.reads_the_plant}

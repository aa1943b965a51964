"""What a server compiles once in its life, the tests also compile once, not once for each test.

Only code is shared: every test still has its own application, engine and database.
"""

from functools import partial

from sqlalchemy import create_engine
from sqlalchemy.util import LRUCache
from werkzeug.routing import Rule

from rexdb.records import engines


class _Statements:
    """SQLAlchemy files compiled SQL under the engine's own dialect; this, under its name."""

    def __init__(self):
        self._compiled = LRUCache(3000)

    def get(self, key):
        return self._compiled.get((key[0].name, *key[1:]))

    def __setitem__(self, key, compiled):
        self._compiled[key[0].name, *key[1:]] = compiled


def share_statements(monkeypatch):
    sharing = partial(create_engine, execution_options={"compiled_cache": _Statements()})
    monkeypatch.setattr(engines, "create_engine", sharing)


def share_url_builders(monkeypatch):
    compile_builder, builders = Rule._compile_builder, {}

    def builder(rule, append_unknown=True):
        if rule.defaults:  # they are compiled in
            return compile_builder(rule, append_unknown)
        key = (rule.rule, append_unknown, *rule._trace)
        if key not in builders:
            builders[key] = compile_builder(rule, append_unknown)
        return builders[key]

    monkeypatch.setattr(Rule, "_compile_builder", builder)

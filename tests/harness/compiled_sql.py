"""Lets the bots of one process share compiled SQL, which each would otherwise compile anew."""

from cachetools import LRUCache
from sqlalchemy import Engine, event


class _SharedCache:
    """SQLAlchemy's keys begin with the engine's own dialect object. Here only its class counts."""

    def __init__(self):
        self._compiled = LRUCache(2000)

    def get(self, key):
        return self._compiled.get(_for_any_engine(key))

    def __setitem__(self, key, compiled):
        self._compiled[_for_any_engine(key)] = compiled


def _for_any_engine(key):
    dialect, *rest = key
    return type(dialect), *rest


def share_compiled_sql():
    cache = _SharedCache()

    @event.listens_for(Engine, "engine_connect")
    def use_cache(connection):
        connection.execution_options(compiled_cache=cache)

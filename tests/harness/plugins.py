"""Makes a plugin that a test defines look installed."""

from types import SimpleNamespace

import pytest

from modbot.plugins import registry


@pytest.fixture
def install(monkeypatch):
    """`install("detector", "shouting", shouting)`."""

    def add(kind, name, plugin):
        monkeypatch.setitem(registry._installed(kind), name, SimpleNamespace(load=lambda: plugin))

    return add

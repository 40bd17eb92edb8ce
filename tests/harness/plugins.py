"""Makes a plugin that a test defines look installed."""

import contextlib

import pytest

from modbot.plugins import registry
from modbot.plugins.registry import registered


@pytest.fixture(autouse=True)
def _forget_plugin_files():
    """A process keeps a file's plugins for good, so another test's file could not use the names."""
    yield
    if registry.load_file.cache_info().currsize:
        registry._known.cache_clear()
        registry.load_file.cache_clear()


@pytest.fixture
def install():
    """`install("detector", "shouting", shouting)`."""
    with contextlib.ExitStack() as exits:

        def add(kind, name, plugin):
            assert plugin.kind == kind
            exits.enter_context(registered(plugin, name))

        yield add

"""Makes a plugin that a test defines look installed."""

import contextlib

import pytest

from modbot.plugins.registry import registered


@pytest.fixture
def install():
    """`install("detector", "shouting", shouting)`."""
    with contextlib.ExitStack() as exits:

        def add(kind, name, plugin):
            assert plugin.kind == kind
            exits.enter_context(registered(plugin, name))

        yield add

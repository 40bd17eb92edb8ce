"""Builds a provider by its name in the config, pointed at a stand-in."""

import pytest

from modbot.plugins.registry import load_plugin


@pytest.fixture
async def provider_for(clock, monkeypatch):
    """Pauses between retries take no time, and are kept in `pauses`."""
    providers = []

    async def skip(seconds):
        build.pauses.append(seconds)
        clock.skip(seconds=seconds)

    def build(name, stand_in, **settings):
        plugin = load_plugin("provider", name)
        checked = plugin.settings_model.model_validate(stand_in.settings | settings)
        providers.append(plugin(checked, clock))
        return providers[-1]

    build.pauses = []
    monkeypatch.setattr(clock, "sleep", skip)
    yield build
    for provider in providers:
        await provider.close()

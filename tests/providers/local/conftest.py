"""The built-in provider, asked about one text."""

import pytest

from modbot import Request
from modbot.providers.local import LocalProvider
from modbot.providers.local.settings import LocalSettings


@pytest.fixture
def ask(clock):
    def ask(text, links=(), **settings):
        provider = LocalProvider(LocalSettings.model_validate(settings), clock)
        return provider.moderate(Request(content=text, links=links))

    return ask

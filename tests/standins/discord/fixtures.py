"""The `discord` fixture. Traffic that breaks the spec fails the test at teardown."""

import pytest

from tests.standins.discord.standin import Discord


@pytest.fixture
async def discord(clock):
    async with Discord(clock) as standin:
        yield standin

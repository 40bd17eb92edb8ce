"""Gives a test its own stand-in for Telegram."""

import pytest

from tests.standins.telegram.server import TelegramStandin


@pytest.fixture
async def telegram(clock):
    """Fails the test at teardown if anything sent or received broke the Bot API's spec."""
    async with TelegramStandin(clock) as standin:
        yield standin

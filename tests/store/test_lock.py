"""One bot for each SQLite file, whatever path leads to it."""

import sys
from pathlib import Path

import pytest

from modbot import SetupError
from modbot.store import lock

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux")


@pytest.mark.parametrize("link", [Path.symlink_to, pytest.param(Path.hardlink_to, marks=on_linux)])
async def test_another_name_for_the_file_is_refused_until_the_bot_stops(
    link, on_telegram, database, monkeypatch
):
    monkeypatch.setattr(lock, "_WAIT_FOR_A_STOP", 0)
    bot = await on_telegram()
    link(other := Path("other.db"), database)

    with pytest.raises(SetupError, match=r"Another modbot is running on other\.db"):
        async with lock.sole_use_of(other):
            pass
    await bot.stop()
    async with lock.sole_use_of(other):
        pass

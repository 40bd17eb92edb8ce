"""Keeps every test on loopback, seeded, and apart from the machine's own settings."""

import os
import runpy
from pathlib import Path

import pytest
from hypothesis import settings

from modbot.testing import SkippingClock

pytest_plugins = [
    "tests.harness.bot",
    "tests.harness.command",
    "tests.harness.plugins",
    "tests.harness.scene",
    "tests.harness.platforms",
    "tests.standins.discord.fixtures",
    "tests.standins.telegram.fixtures",
]

GUARD = Path(__file__).parent / "loopback"
runpy.run_path(str(GUARD / "sitecustomize.py"))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith(("MODBOT_", "DISCORD_", "TELEGRAM_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("PYTHONPATH", str(GUARD))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def clock():
    return SkippingClock()

"""Keeps every test on loopback, seeded, and apart from the machine's own settings."""

import gc
import logging
import os
import runpy
from pathlib import Path

import pytest
from hypothesis import settings

from modbot.testing import SkippingClock
from tests.harness.compiled_sql import share_compiled_sql

pytest_plugins = [
    "tests.harness.bot",
    "tests.harness.browser",
    "tests.harness.command",
    "tests.harness.dashboard",
    "tests.harness.databases",
    "tests.harness.forking",
    "tests.harness.plugins",
    "tests.harness.scene",
    "tests.harness.sums",
    "tests.harness.verdicts",
    "tests.harness.platforms",
    "tests.standins.discord.fixtures",
    "tests.standins.telegram.fixtures",
]

GUARD = Path(__file__).parent / "loopback"
runpy.run_path(str(GUARD / "sitecustomize.py"))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
share_compiled_sql()


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_addoption(parser):
    parser.addoption("--postgresql", action="store_true", help="Run each bot on PostgreSQL.")
    parser.addoption("--stories", type=int, default=3, help="Random stories for each platform.")


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith(("MODBOT_", "DISCORD_", "TELEGRAM_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("PYTHONPATH", str(GUARD))
    monkeypatch.chdir(tmp_path)
    yield
    for handler in logging.root.handlers[:]:  # A command's own would write to a closed capture.
        if type(handler) is logging.StreamHandler:
            logging.root.removeHandler(handler)
    for package in ("modbot", "modbot_adapters"):  # A command's level would hide later tests' logs.
        logging.getLogger(package).setLevel(logging.NOTSET)


@pytest.fixture
def clock():
    return SkippingClock()

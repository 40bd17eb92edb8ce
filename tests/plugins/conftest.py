"""The guide's examples as files, and a registry that forgets what a test loads."""

import re
from pathlib import Path

import pytest

from modbot.plugins import registry

GUIDE = Path(__file__).parents[2] / "docs" / "plugins.md"


@pytest.fixture
def guide():
    """Writes each example whose first line names a file."""
    for name, text in re.findall(r"(?ms)^```\w+\n# (\S+)\n(.*?)^```", GUIDE.read_text("utf-8")):
        Path(name).write_text(text, encoding="utf-8")


@pytest.fixture(autouse=True)
def _forget_files():
    yield
    registry._known.cache_clear()
    registry._entry_points.cache_clear()
    registry.load_file.cache_clear()

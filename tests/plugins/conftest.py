"""The guide's examples as files, and a registry that forgets the packages that a test adds."""

import re
import sys
from pathlib import Path

import pytest

from modbot.plugins import registry

GUIDE = Path(__file__).parents[2] / "docs" / "plugins.md"


@pytest.fixture
def write_examples(monkeypatch):
    """Writes each example of a page whose first line names a file."""

    def write(page):
        for name, text in re.findall(r"(?ms)^```\w+\n# (\S+)\n(.*?)^```", page.read_text("utf-8")):
            Path(name).write_text(text, encoding="utf-8")
            monkeypatch.delitem(sys.modules, Path(name).stem, raising=False)

    return write


@pytest.fixture
def guide(write_examples):
    write_examples(GUIDE)


@pytest.fixture(autouse=True)
def _forget_packages():
    yield
    registry._known.cache_clear()
    registry._entry_points.cache_clear()

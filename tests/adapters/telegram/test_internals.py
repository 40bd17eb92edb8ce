"""The installed python-telegram-bot has all that internals.py uses, and no other module does."""

import inspect
import re
from pathlib import Path

import telegram
from telegram.request import BaseRequest

from modbot_adapters.telegram import internals

SOURCE = Path(internals.__file__)

UNDOCUMENTED = re.compile(r"\btelegram\.[\w.]*\b_\w+|^class \w+\(.*(?:Bot|Request)\)", re.MULTILINE)
"""A private module, or a subclass: both pass ruff's rule against private names."""


def missing_names():
    post = getattr(telegram.Bot, "_post", None)
    requests = inspect.getmodule(BaseRequest)
    loggers = {
        owner._LOGGER.name for owner in (telegram.Bot, requests) if hasattr(owner, "_LOGGER")
    }
    present = {
        "Bot._post": post,
        "Bot._post(read_timeout=)": not post
        or "read_timeout" in inspect.signature(post).parameters,
        f"the words {internals.BEFORE_RAW_ANSWER!r} in an error": (
            internals.BEFORE_RAW_ANSWER.lstrip(". ") in inspect.getsource(requests)
        ),
        **{f"the logger {name}": name in loggers for name in internals.LEAKING_LOGGERS},
    }
    return [name for name, found in present.items() if not found]


def test_the_library_has_every_undocumented_name_that_the_adapter_uses():
    missing = missing_names()
    assert not missing, f"python-telegram-bot {telegram.__version__} lacks: {', '.join(missing)}"


def test_each_name_that_goes_missing_is_listed(monkeypatch):
    monkeypatch.delattr(telegram.Bot, "_post")
    monkeypatch.delattr(telegram.Bot, "_LOGGER")
    assert missing_names() == ["Bot._post", "the logger telegram.Bot"]


def test_no_other_module_uses_the_undocumented_parts():
    assert UNDOCUMENTED.search("from telegram._utils.types import JSONDict")
    assert UNDOCUMENTED.search("class Client(telegram.Bot):")
    others = {x.name: x.read_text() for x in SOURCE.parent.glob("*.py") if x != SOURCE}
    assert [(name, x) for name, text in others.items() for x in UNDOCUMENTED.findall(text)] == []

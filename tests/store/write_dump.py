"""Writes the dump of a format that is not yet released: `pytest tests/store/write_dump.py`."""

import contextlib
import sqlite3

from modbot.store.tables import FORMAT
from tests.store import history


async def test_write_the_dump(scene, monkeypatch):
    monkeypatch.setenv("MODBOT_KEY", history.KEY)
    assert await history.play(scene)
    await scene.bot.stop()
    with contextlib.closing(sqlite3.connect("modbot.db")) as database:
        text = "".join(f"{statement}\n" for statement in database.iterdump())
    (history.FORMATS / f"{FORMAT}.sql").write_text(text, "utf-8")

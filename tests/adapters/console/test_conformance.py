"""The conformance suite, against a terminal."""

import os
import re
import sys
import threading
from datetime import timedelta

import pytest

from modbot import Restraints
from modbot.testing import AdapterConformance, AdapterDriver
from modbot_adapters.console import ConsoleAdapter


class ConsoleDriver(AdapterDriver):
    """It reads the transcript as a person does: a deletion or an edit is of the last message."""

    community, room, member, moderator = "console:demo", "general", "ann", "mod"

    def __init__(self, adapter, keyboard, capsys):
        self.adapter, self._keyboard, self._capsys, self._out = adapter, keyboard, capsys, ""

    def _entries(self):
        self._out += self._capsys.readouterr().out
        return [entry.strip() for entry in re.split(r"\n(?! {6})", self._out)]

    async def say(self, text):
        print(f"ann: {text}", file=self._keyboard, flush=True)

    async def shown(self):
        room = []
        for entry in self._entries():
            if entry.startswith(("ann: ", "[#general]")):
                room.append(entry)
            elif entry.startswith("(the card in #general"):
                room[-1] = entry
            elif entry == "(message deleted)":
                room.pop()
        return room

    async def told(self):
        return [entry for entry in self._entries() if entry.startswith("[to ann]")]

    async def restraints(self):
        # The transcript names no end, so that of the suite's sanctions is assumed.
        ends, end = {}, self.adapter.clock.now() + timedelta(hours=1)
        for entry in self._entries():
            if found := re.fullmatch(r"\(ann is (no longer )?(\w+)\)", entry):
                ends[found[2]] = None if found[1] else end
        return Restraints(
            muted_until=ends.get("muted"),
            banned_until=ends.get("banned"),
            present="kicked" not in ends,
        )

    async def command(self, name):
        await self.say(f"/{name}")

    async def press(self, label):
        await self.say(re.search(rf"\[{label}: (.+?)\]", (await self.shown())[-1])[1])


class TestConsole(AdapterConformance):
    @pytest.fixture
    def driver(self, clock, monkeypatch, capsys):
        read, write = os.pipe()
        earlier = set(threading.enumerate())
        with os.fdopen(read) as stdin, os.fdopen(write, "w", encoding="utf-8") as keyboard:
            monkeypatch.setattr(sys, "stdin", stdin)
            yield ConsoleDriver(
                ConsoleAdapter(ConsoleAdapter.settings_model(), clock), keyboard, capsys
            )
            # The adapter's reader must end before its descriptor can go to another test.
            keyboard.close()
            for thread in set(threading.enumerate()) - earlier:
                thread.join(ConsoleDriver.timeout)

"""Bad messages on both platforms, and what must hold of them after any fault."""

import asyncio
import contextlib
from collections import Counter
from datetime import timedelta
from pathlib import Path

import pytest

from modbot.store.store import Store
from modbot.store.vault import Vault
from tests.harness.command import logged
from tests.harness.platforms import BAD, LIBRARIES

STRIKES = 3


class Offences:
    """Each offender posts three bad messages, so the ladder mutes them once."""

    def __init__(self, discord, telegram, server, group, database):
        self.discord, self.telegram, self.server, self.group = discord, telegram, server, group
        self._database = database
        self._messages, self._mutes = [], {}

    def config(self, policy=""):
        return f"platforms:\n  {self.discord.config}\n  {self.telegram.config}\n{LIBRARIES}{policy}"

    def on_discord(self, server=None):
        server = server or self.server
        member = server.member()
        for number in range(STRIKES):
            sent = member.say(f"{BAD} {member.id} {number}")
            self._messages.append((server.community, sent.id, lambda sent=sent: sent.deleted))
        self._mutes[member.id] = lambda: member.muted_until
        return member

    def on_telegram(self):
        group, member = self.group, self.group.member()
        for number in range(STRIKES):
            sent = group.say(member, f"{BAD} {member.id} {number}")["message_id"]
            self._messages.append((group.community, str(sent), lambda x=sent: x in group.deleted))
        self._mutes[str(member.id)] = lambda: group.muted_until(member)

    def everywhere(self):
        self.on_discord()
        self.on_telegram()

    def are_answered(self):
        deleted = all(is_deleted() for _, _, is_deleted in self._messages)
        return deleted and all(until() for until in self._mutes.values())

    async def answered(self, timeout=20):
        """Wait for every deletion and mute, then check that nothing was counted twice."""
        self.telegram.before_answering = lambda method: self.discord.changed()
        await self.discord.until(self.are_answered, timeout)
        async with contextlib.aclosing(await Store.open(self._database, Vault(b""))) as store:
            cases = await store.read(lambda tx: tx.cases.page(0, 10_000))
        assert Counter((case.community, case.message, case.strikes) for case in cases) == Counter(
            (community, message, 1) for community, message, _ in self._messages
        )
        for member, until in self._mutes.items():
            jobs = [job for case in cases if case.member == member for job in case.jobs]
            [mute] = [job for job in jobs if job.order.name == "mute"]
            assert abs(until() - mute.created_at - timedelta(hours=1)) < timedelta(seconds=2)


@pytest.fixture
def offences(discord, telegram, server, group, database):
    return Offences(discord, telegram, server, group, database)


@pytest.fixture
def run_process(fork, database):
    """`await run_process(yaml, "discord")` returns once `modbot run` has connected to it."""

    async def run(config, *platforms, name="modbot.yaml"):
        Path(name).write_text(f"{config}\ndatabase: {database}")
        process = await fork("run", "--config", name)
        await logged(process, *(f"Connected to {each}" for each in platforms))
        return process

    return run


@pytest.fixture
async def hurried(clock):
    """Makes time pass twenty times as fast, and so the pauses between tries."""
    now, sleep, start = clock.now, asyncio.sleep, clock.now()
    clock.now = lambda: start + 20 * (now() - start)
    clock.sleep = lambda seconds: sleep(seconds / 20)

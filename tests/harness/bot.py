"""Runs the whole bot inside a test, on a real database in the test's folder."""

import asyncio
import contextlib
import shutil
import textwrap

import pytest

from modbot.config.load import load_config
from modbot.runtime.bot import Bot


class RunningBot:
    def __init__(self, bot, exits):
        self._bot = bot
        self._exits = exits
        self.store, self.clock, self.platforms = bot.store, bot.clock, bot.platforms
        self.alerts, self.metrics, self.upkeep = bot.alerts, bot.metrics, bot.upkeep
        self.operations = bot.operations
        self.task = asyncio.create_task(bot.run())

    async def started(self):
        waiting = asyncio.create_task(self._bot.started())
        await asyncio.wait([waiting, self.task], return_when=asyncio.FIRST_COMPLETED)
        waiting.cancel()

    async def idle(self):
        """Wait until what the adapters have handed over is judged, and nothing is due.

        An event still on its way from a stand-in is not waited for: wait on the stand-in first.
        """
        await asyncio.wait_for(self._bot.idle(), 20)

    async def cases(self):
        """Every `Case`, oldest first. Its `jobs` hold each action's `status` and `detail`."""
        return await self.store.read(lambda tx: tx.cases.page(0, 100_000))

    def metric(self, name, **labels):
        return self.metrics.registry.get_sample_value(name, labels)

    async def stop(self):
        """Stop at once, as a restart would find it."""
        self.task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await self.task
        await self._exits.aclose()


@pytest.fixture
async def start_bot(tmp_path, clock, database, empty_database):
    """`await start_bot(yaml)` returns once each adapter has connected or given up.

    A second call finds the first one's database. Warnings are not paced unless `paced` is set.
    """
    running = []

    async def start(config, *, paced=False):
        path = tmp_path / "modbot.yaml"
        path.write_text(textwrap.dedent(config), encoding="utf-8")
        exits = contextlib.AsyncExitStack()
        loaded = load_config(
            path, override={"database": database} if isinstance(database, str) else None
        )
        if loaded.database == database and not loaded.has_database:
            shutil.copyfile(empty_database, database)
        bot = await exits.enter_async_context(Bot.open(loaded, clock))
        if not paced:
            for adapter in bot.platforms.adapters.values():
                adapter.post_interval = 0
        running.append(RunningBot(bot, exits))
        await running[-1].started()
        return running[-1]

    yield start
    for bot in running:
        await bot.stop()

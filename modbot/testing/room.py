"""The real pipeline, policy and store, around a chat room in memory."""

import asyncio
import contextlib
import secrets
import tempfile
import textwrap
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from modbot.config.load import load_config
from modbot.plugins.base import Plugin
from modbot.plugins.registry import registered
from modbot.runtime.bot import Bot
from modbot.store.vault import Vault
from modbot.testing.adapter import MemoryAdapter
from modbot.testing.builders import message
from modbot.testing.clock import SkippingClock
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.chat import Message
from modbot.values.events import Event


class ChatRoom:
    """A running bot in a room in memory, for `async with`.

    `config` is YAML, and `plugins` need not be installed.
    """

    _bot: Bot
    _platform: MemoryAdapter

    def __init__(self, config: str = "", *, plugins: Sequence[type[Plugin[Any]]] = ()) -> None:
        self.clock = SkippingClock()
        self._config = textwrap.dedent(config)
        self._plugins: list[type[Plugin[Any]]] = [MemoryAdapter, *plugins]

    async def __aenter__(self) -> Self:
        async with contextlib.AsyncExitStack() as exits:
            for plugin in self._plugins:
                exits.enter_context(registered(plugin))
            folder = exits.enter_context(tempfile.TemporaryDirectory(prefix="modbot-test-"))
            override = {"database": str(Path(folder, "test.db")), "platforms": {"memory": {}}}
            config = load_config(
                Path("ChatRoom"), text=self._config, ignore={"monitoring"}, override=override
            )
            vault = Vault(secrets.token_bytes())
            self._bot = await exits.enter_async_context(Bot.open(config, self.clock, vault))
            platform = self._bot.platforms.adapters["memory"]
            assert isinstance(platform, MemoryAdapter)
            self._platform = platform
            running = asyncio.create_task(self._bot.run())
            exits.push_async_callback(lambda: running)
            exits.callback(self._bot.stop)
            await self._bot.started()
            self._exits = exits.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._exits.aclose()

    async def say(self, text: str, **fields: Any) -> Message:
        """Send a message, built as by `message`, and wait for all that the bot does about it."""
        sent = message(text, **{"sent_at": self.clock.now(), **fields})
        await self.send(sent)
        return sent

    async def send(self, *events: Event) -> None:
        await self._platform.host.handle(*events)
        await self._bot.idle()

    async def skip(self, **length: float) -> None:
        """Let `timedelta(**length)` pass, and wait for what comes due."""
        self.clock.skip(**length)
        await self._bot.idle()

    async def cases(self) -> list[Case]:
        return await self._bot.store.read(lambda tx: tx.cases.page(0, 10_000))

    def is_deleted(self, sent: Message) -> bool:
        return sent.id in self._platform.deleted

    def cards(self, to: str = "general") -> list[Card]:
        """What the bot has posted in a room, or told a member."""
        return [card for place, card in self._platform.cards if place == to]

    def muted_until(self, member: str) -> datetime | None:
        return self._platform.end("mute", member)

    def banned_until(self, member: str) -> datetime | None:
        return self._platform.end("ban", member)

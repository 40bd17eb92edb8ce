"""The delivery of what members type in their direct chats with the bot."""

import asyncio
import logging
import re

import discord

from modbot import Card, Host, Invocation
from modbot_adapters.discord.direct_messages import DirectMessages
from modbot_adapters.discord.errors import explain
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.messages import is_written
from modbot_adapters.discord.senders import outsider

log = logging.getLogger(__name__)

_MOST_WAITING = 1000
_COMMAND = re.compile(r"/([\w-]+)(?:\s+(.*))?", re.DOTALL)


class DirectReceiver:
    """A receiver of direct messages, which are never judged: each is an `Invocation`."""

    def __init__(self, client: discord.Client, host: Host, chats: DirectMessages) -> None:
        self._client = client
        self._host = host
        self._chats = chats
        self._arrived: asyncio.Queue[Payload] = asyncio.Queue(_MOST_WAITING)

    def receive(self, message: Payload) -> None:
        if message["author"].get("bot") or not is_written(message, None):
            return
        if self._arrived.full():
            self._host.dropped("overflow")
        else:
            self._arrived.put_nowait(message)

    async def serve(self) -> None:
        """Give each message a task of its own, until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            while True:
                tasks.create_task(self._hand_over(await self._arrived.get()))

    async def _hand_over(self, message: Payload) -> None:
        try:
            self._chats.note_chat(message["author"]["id"], message["channel_id"])
            await self._host.handle(self._read(message))
        except Exception as error:
            log.warning("Direct message %s failed: %s", message.get("id"), explain(error))

    def _read(self, message: Payload) -> Invocation:
        caller, text = outsider(message["author"], "user"), message["content"].strip()

        async def respond(card: Card) -> None:
            await self._chats.send(self._client, caller.id, card)

        # A command that is pasted, or typed without picking it from the list, arrives as text.
        typed = _COMMAND.fullmatch(text)
        return Invocation(
            id=message["id"],
            platform="discord",
            command=typed[1].lower() if typed else "",
            text=(typed[2] or "") if typed else text,
            caller=caller,
            discreet=True,
            respond=respond,
        )

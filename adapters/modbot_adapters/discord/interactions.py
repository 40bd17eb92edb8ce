"""The delivery of commands, presses and forms from the gateway to the bot."""

import asyncio
import contextlib
import logging

import aiohttp
import discord
from discord import InteractionType

from modbot import Card, Host, Refused, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.buttons import form_for
from modbot_adapters.discord.errors import explain
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.invocations import read_invocation
from modbot_adapters.discord.responder import InteractionResponder

log = logging.getLogger(__name__)

_PRESS = InteractionType.component.value
_KINDS = (InteractionType.application_command.value, _PRESS, InteractionType.modal_submit.value)


class InteractionReceiver:
    """A receiver of one shard's interactions, which bypass the queue of messages.

    Discord allows three seconds for an acknowledgement, so none waits for anything else.
    """

    def __init__(self, client: discord.Client, host: Host) -> None:
        self._client = client
        self._host = host
        self._arrived: asyncio.Queue[Payload] = asyncio.Queue()
        internals.replace_parser(client, "INTERACTION_CREATE", self._arrived.put_nowait)

    async def serve(self, connector: aiohttp.BaseConnector) -> None:
        """Give each interaction a task of its own, until cancelled."""
        session = aiohttp.ClientSession(
            connector=connector,
            headers={"User-Agent": internals.user_agent(self._client)},
        )
        async with session, asyncio.TaskGroup() as tasks:
            while True:
                tasks.create_task(self._answer(await self._arrived.get(), session))

    async def _answer(self, interaction: Payload, session: aiohttp.ClientSession) -> None:
        if interaction.get("type") not in _KINDS:
            return
        try:
            responder = InteractionResponder(self._client, session, interaction)
            if interaction["type"] == _PRESS and (form := form_for(interaction)):
                await responder.open(form)
                return
            # If this fails, the caller is told that the command failed, so it must not run.
            await responder.defer()
            await self._hand_over(interaction, responder)
        except Exception as error:
            log.warning("Interaction %s failed: %s", interaction.get("id"), explain(error))

    async def _hand_over(self, interaction: Payload, responder: InteractionResponder) -> None:
        try:
            commands = self._host.commands
            await self._host.handle(
                await read_invocation(self._client, interaction, commands, responder.send)
            )
        except Exception as error:
            with contextlib.suppress(Refused, Unavailable):
                await responder.send(Card(lines=((f"That did not work: {explain(error)}",),)))
            raise

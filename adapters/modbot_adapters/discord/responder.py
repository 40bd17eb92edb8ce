"""The answers to an interaction."""

import asyncio
from typing import Any

import aiohttp
import discord
from discord import InteractionResponseType

from modbot import Card, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import DiscordRefusal, ErrorCode, ask
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.posting import body

_WEBHOOK = "/webhooks/{webhook_id}/{webhook_token}"
_CALLBACK = "/interactions/{interaction_id}/{webhook_token}/callback"
_EPHEMERAL = discord.MessageFlags(ephemeral=True).value


class InteractionResponder:
    """The sender of one interaction's acknowledgement and answers."""

    def __init__(
        self, client: discord.Client, session: aiohttp.ClientSession, interaction: Payload
    ) -> None:
        self._client = client
        self._session = session
        self._address = {
            "interaction_id": interaction["id"],
            "webhook_id": interaction["application_id"],
            "webhook_token": interaction["token"],
        }
        self._sending = asyncio.Lock()
        self._answered = False

    async def defer(self) -> None:
        """Show the caller, and nobody else, that an answer is on its way."""
        kind = InteractionResponseType.deferred_channel_message
        await self._acknowledge({"type": kind.value, "data": {"flags": _EPHEMERAL}})

    async def open(self, form: Payload) -> None:
        await self._acknowledge({"type": InteractionResponseType.modal.value, "data": form})

    async def send(self, card: Card) -> None:
        """The first card fills in the deferred answer, and others follow it."""
        message = body(card)
        async with self._sending:
            if self._answered:
                await self._call(
                    "POST", _WEBHOOK, message | {"flags": message["flags"] | _EPHEMERAL}
                )
            else:
                await self._call("PATCH", f"{_WEBHOOK}/messages/@original", message)
                self._answered = True

    async def _acknowledge(self, response: dict[str, Any]) -> None:
        try:
            try:
                await self._call("POST", _CALLBACK, response)
            except Unavailable:  # Most often a kept connection that Discord has closed.
                await self._call("POST", _CALLBACK, response)
        except DiscordRefusal as error:
            if error.code != ErrorCode.ALREADY_ACKNOWLEDGED:
                raise

    async def _call(self, method: str, path: str, payload: dict[str, Any]) -> None:
        request = internals.call_webhook(self._session, method, path, self._address, payload)
        await ask(self._client, request)

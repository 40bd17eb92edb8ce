"""The search for the message that a command is about."""

import re

import discord

from modbot import Message, Refused
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import FORBIDDEN, DiscordRefusal, ask
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.messages import is_written, read_message
from modbot_adapters.discord.resolver import Resolver
from modbot_adapters.discord.rights import lacking_in
from modbot_adapters.discord.senders import Channel

_REFERENCE = re.compile(
    r"""
    <? (?: https:// (?: \w+\. )? discord (?:app)? \.com/channels/ (?P<server> \d{1,20} ) / )?
    (?: (?P<channel> \d{1,20} ) [/-] )? (?P<message> \d{1,20} ) >?
    """,
    re.VERBOSE | re.ASCII,
)
"""A link, an id, or the `channel-message` that Discord copies while Shift is held."""


async def from_menu(client: discord.Client, interaction: Payload) -> Message | None:
    """Return the message whose menu was used. It comes with the interaction."""
    channel = await Resolver(client).channel(interaction)
    data = interaction["data"]
    return await _read(client, data["resolved"]["messages"][data["target_id"]], channel)


async def from_reference(
    client: discord.Client, guild: discord.Guild, interaction: Payload, reference: str
) -> Message | None:
    """Return a message by its link or id. One that the caller may not read is not found."""
    match = _REFERENCE.fullmatch(reference.strip())
    if not match or int(match["server"] or guild.id) != guild.id:
        return None
    place = {"guild_id": guild.id, "channel_id": match["channel"] or interaction["channel_id"]}
    try:
        channel = await Resolver(client).channel(place)
    except Refused:
        return None
    if channel.guild.id != guild.id or not _may_read(interaction, channel):
        return None
    try:
        message = await ask(client, internals.get_message(client, channel.id, match["message"]))
    except DiscordRefusal as error:
        if error.code in FORBIDDEN:
            raise Refused(lacking_in(channel, "read_message_history")) from None
        return None
    return await _read(client, message, channel)


def _may_read(interaction: Payload, channel: Channel) -> bool:
    caller = internals.build_member(channel.guild, interaction["member"])
    held = channel.permissions_for(caller)
    if not (held.view_channel and held.read_message_history):
        return False
    if isinstance(channel, discord.Thread) and channel.is_private():
        return held.manage_threads or str(channel.id) == interaction["channel_id"]
    return True


async def _read(client: discord.Client, message: Payload, channel: Channel) -> Message | None:
    if not is_written(message, channel):
        return None
    author = await Resolver(client).sender(message, channel)
    return read_message(message, channel, author, is_update=False)

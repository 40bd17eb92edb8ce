"""The conversion of a slash command, a menu choice, a press or a form into an `Invocation`."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace

import discord
from discord import AppCommandType, InteractionType

from modbot import Card, Command, Invocation, Room, Unavailable
from modbot_adapters.discord import target_messages
from modbot_adapters.discord.buttons import answers_in, command_in
from modbot_adapters.discord.errors import SERVER_DOWN
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.messages import community_of, room_of
from modbot_adapters.discord.resolver import known_channel
from modbot_adapters.discord.senders import member_in, outsider
from modbot_adapters.discord.slash_commands import menu_name


async def read_invocation(
    client: discord.Client,
    interaction: Payload,
    commands: Sequence[Command],
    respond: Callable[[Card], Awaitable[None]],
) -> Invocation:
    data = interaction["data"]
    if interaction["type"] == InteractionType.application_command.value:
        name, text = _name(data, commands), ""
        options = {option["name"]: str(option["value"]) for option in data.get("options") or ()}
    else:
        (name, text), options = command_in(data), answers_in(data)
    invocation = Invocation(
        id=interaction["id"],
        platform="discord",
        command=name,
        text=text,
        options=options,
        names=_names(data.get("resolved") or {}),
        caller=outsider(interaction.get("member", interaction)["user"], "user"),
        bot=str(client.user.id) if client.user else "",
        language=interaction.get("locale", ""),
        discreet=True,
        respond=respond,
    )
    # A member's own install of the bot also works in servers that do not have it.
    guild = client.get_guild(int(interaction.get("guild_id") or 0))
    if guild is None:
        return invocation
    if guild.unavailable:
        raise Unavailable(SERVER_DOWN)

    target = None
    if "target_id" in data:
        target = await target_messages.from_menu(client, interaction)
    elif reference := options.get(_message_option(name, commands)):
        target = await target_messages.from_reference(client, guild, interaction, reference)
    channel = known_channel(client, interaction)
    return replace(
        invocation,
        caller=member_in(guild, interaction["member"], channel),
        community=community_of(guild),
        room=room_of(channel) if channel else _unlisted_room(guild, interaction["channel"]),
        target=target,
    )


def _name(data: Payload, commands: Sequence[Command]) -> str:
    given: str = data["name"]
    if data["type"] != AppCommandType.message.value:
        return given
    return next((command.name for command in commands if menu_name(command) == given), given)


def _message_option(name: str, commands: Sequence[Command]) -> str:
    parameters = (x for command in commands if command.name == name for x in command.parameters)
    return next((x.name for x in parameters if x.kind == "message"), "")


def _names(resolved: Payload) -> dict[str, str]:
    members = resolved.get("members") or {}
    return {
        user_id: members.get(user_id, {}).get("nick") or outsider(user, "user").name
        for user_id, user in (resolved.get("users") or {}).items()
    }


def _unlisted_room(guild: discord.Guild, thread: Payload) -> Room:
    """Describe a thread that is archived, or hidden from the bot. Commands work there too."""
    parent = guild.get_channel(int(thread.get("parent_id") or 0))
    outer = room_of(parent).scopes if parent else ()
    return Room(id=thread["id"], name=thread.get("name") or "", scopes=(thread["id"], *outer))

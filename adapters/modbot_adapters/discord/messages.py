"""The conversion of Discord's messages, servers and channels into the bot's own values."""

import functools
from datetime import datetime, timedelta

import discord

from modbot import Community, Member, Message, Room
from modbot_adapters.discord.content import Content
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.senders import Channel

_WRITTEN = frozenset(
    kind.value
    for kind in (
        discord.MessageType.default,
        discord.MessageType.reply,
        discord.MessageType.chat_input_command,
        discord.MessageType.context_menu_command,
    )
)
RENAMED = discord.MessageType.channel_name_change.value
_TITLE = "-title"

_FRESH = timedelta(minutes=16)
"""An app has 15 minutes to fill in its response."""


def is_written(message: Payload, channel: Channel | None) -> bool:
    """Tell what somebody wrote from Discord's own notices."""
    if message["author"].get("system"):
        return False
    # The notice of a thread's new title is the only event that says who wrote it.
    renames = message["type"] == RENAMED and isinstance(channel, discord.Thread)
    return renames or message["type"] in _WRITTEN


def is_title(message: str) -> bool:
    """Whether a `Message` with this id stands for a thread's title."""
    return message.endswith(_TITLE)


def snowflake_of(message: str) -> int:
    return int(message.removesuffix(_TITLE))


def first_title(thread: discord.Thread) -> Payload:
    """Give a new thread's name the form of a rename by whoever opened it."""
    return {
        "id": str(thread.id),
        "channel_id": str(thread.id),
        "guild_id": str(thread.guild.id),
        "type": RENAMED,
        "author": {"id": str(thread.owner_id)},
        "content": thread.name,
    }


def is_post(thread: discord.Thread) -> bool:
    return isinstance(thread.parent, discord.ForumChannel)


def may_have_changed(update: Payload, now: datetime) -> bool:
    """Tell an edit, a new preview or an app's late response from a pin or a new thread.

    Discord sends the same event for them all, without saying what is different.
    """
    edited = update.get("edited_timestamp")
    if not (edited or update.get("embeds") or update.get("interaction_metadata")):
        return False
    return now - datetime.fromisoformat(edited or update["timestamp"]) < _FRESH


def read_message(message: Payload, channel: Channel, author: Member, *, is_update: bool) -> Message:
    content = Content()
    renames, is_first = message["type"] == RENAMED, message["id"] == message["channel_id"]
    sent_at = discord.utils.snowflake_time(int(message["id"]))
    if renames and is_first:
        # A thread has the id of the message that it starts from, which may be far older.
        sent_at = channel.created_at or sent_at
    elif is_first and not is_update:
        # A forum post shares its first message's id, and its title is judged with that message.
        # Not at an edit: by then somebody else may have changed the title.
        content.add_text(channel.name)
    content.add_message(
        message, writes_embeds="webhook_id" in message or message["author"].get("bot", False)
    )
    app = ""
    if "interaction_metadata" in message and author.id != message["author"]["id"]:
        content.contains.append("inline_bot")  # An app wrote it, and a member answers for it.
        app = message["author"].get("global_name") or message["author"]["username"]
    replied = message.get("referenced_message")
    return Message(
        id=message["id"] + _TITLE * renames,
        community=community_of(channel.guild),
        room=room_of(channel),
        author=author,
        sent_at=sent_at,
        text="\n".join(content.lines),
        links=tuple(content.links),
        attachments=tuple(content.attachments),
        preview="\n".join(content.previews),
        edited=bool(message.get("edited_timestamp")) or (renames and not is_first),
        reply_to=replied["author"]["id"] if replied else None,
        mentions=tuple(user["id"] for user in message.get("mentions") or ()),
        url=channel.jump_url if renames else f"{channel.jump_url}/{message['id']}",
        contains=tuple(dict.fromkeys(content.contains)),
        inline_bot=app,
        unread=tuple(dict.fromkeys(content.unread)),
    )


def community_of(guild: discord.Guild) -> Community:
    return _community(guild.id, guild.name)


def room_of(channel: Channel) -> Room:
    parent = channel.parent_id if isinstance(channel, discord.Thread) else None
    return _room(channel.name, channel.id, parent, channel.category_id)


# The detectors keep thousands of messages, so sharing these two objects saves memory.
@functools.lru_cache(maxsize=1000)
def _community(server: int, name: str) -> Community:
    return Community(id=f"discord:{server}", name=name)


@functools.lru_cache(maxsize=1000)
def _room(name: str, *scopes: int | None) -> Room:
    return Room(id=str(scopes[0]), name=name, scopes=tuple(str(x) for x in scopes if x))


def welcome_room(guild: discord.Guild) -> Room:
    """Return the first channel where the bot can post and a member without roles can read it."""
    for channel in filter(None, (guild.system_channel, *guild.text_channels)):
        own = channel.permissions_for(guild.me)
        if own.send_messages and channel.permissions_for(guild.default_role).view_channel:
            # No scopes: a member joins the server, so one channel's policy has no say.
            return Room(id=str(channel.id), name=channel.name)
    return Room(id="")

"""Turns one Telegram update into the bot's events."""

from collections import OrderedDict
from datetime import UTC, datetime

from modbot import Community, Joined, Message, Moved, Room
from modbot_adapters.telegram import fields
from modbot_adapters.telegram.connection import Connection, Json
from modbot_adapters.telegram.content import read_content
from modbot_adapters.telegram.ids import GENERAL_TOPIC, community_id
from modbot_adapters.telegram.rosters import Rosters
from modbot_adapters.telegram.senders import author_of, replied_to, sender_of, user_as_member

KINDS = ("message", "edited_message", "chat_member", "my_chat_member")
"""The updates to ask for. Telegram sends `chat_member` only to a bot that names it."""

Event = Message | Joined | Moved

_ADMINS = ("creator", "administrator")
_USERNAMES_KEPT = 20_000


class UpdateReader:
    def __init__(self, connection: Connection, rosters: Rosters) -> None:
        self._connection = connection
        self._rosters = rosters
        # A mention by username carries no id, and the Bot API has no way to look one up.
        self._usernames: OrderedDict[str, str] = OrderedDict()

    async def read(self, update: Json) -> list[Event]:
        kind = next((kind for kind in KINDS if kind in update), None)
        if kind is None or not _is_group(update[kind]["chat"]):
            return []
        body = update[kind]
        if kind in ("chat_member", "my_chat_member"):
            return await self._membership(body, own=kind == "my_chat_member")
        if not fields.SERVICE.isdisjoint(body):
            return await self._service(body)
        if body.get("from", {}).get("id") == await self._connection.own_id():
            return []
        return [await self._message(body, edited=kind == "edited_message")]

    async def _membership(self, change: Json, *, own: bool) -> list[Event]:
        chat = change["chat"]["id"]
        old, new = change["old_chat_member"], change["new_chat_member"]
        if own or old["status"] in _ADMINS or new["status"] in _ADMINS:
            self._rosters.forget(chat)
        if own and _is_present(new):
            # Reports missing rights now: without them, the bot may never see a message here.
            await self._rosters.if_obtainable(chat)
        if _is_present(new) and not _is_present(old):
            return await self._joins(change, [new["user"]])
        return []

    async def _service(self, message: Json) -> list[Event]:
        chat = message["chat"]["id"]
        old = message.get("migrate_from_chat_id", chat)
        new = message.get("migrate_to_chat_id", chat)
        if old != new:
            self._rosters.forget(old)
            return [Moved(old=community_id(old), new=community_id(new))]
        return await self._joins(message, message.get("new_chat_members", []))

    async def _joins(self, notice: Json, users: list[Json]) -> list[Event]:
        bot = await self._connection.own_id()
        return [
            Joined(
                community=_community(notice["chat"]),
                member=user_as_member(
                    user, await self._rosters.if_obtainable(notice["chat"]["id"])
                ),
                at=datetime.fromtimestamp(notice["date"], UTC),
            )
            for user in users
            if user["id"] != bot
        ]

    async def _message(self, message: Json, *, edited: bool) -> Message:
        chat = message["chat"]
        content = read_content(message, edited=edited)
        self._remember(sender_of(message))
        mentioned = (
            self._usernames.get(name[1:].lower()) if name.startswith("@") else name
            for name in content.mentions
        )
        return Message(
            id=str(message["message_id"]),
            community=_community(chat),
            room=_room(message),
            author=author_of(message, await self._rosters.if_obtainable(chat["id"])),
            sent_at=datetime.fromtimestamp(message["date"], UTC),
            text=_joined(content.lines),
            links=tuple(dict.fromkeys(content.links)),
            preview=_joined(content.borrowed),
            edited=edited,
            reply_to=replied_to(message),
            mentions=tuple(dict.fromkeys(filter(None, mentioned))),
            album=message.get("media_group_id"),
            url=_url(message),
            unread=tuple(dict.fromkeys(content.unread)),
        )

    def _remember(self, sender: Json) -> None:
        if username := sender.get("username", "").lower():
            self._usernames[username] = str(sender["id"])
            self._usernames.move_to_end(username)
            if len(self._usernames) > _USERNAMES_KEPT:
                self._usernames.popitem(last=False)


def _is_group(chat: Json) -> bool:
    # A channel's direct messages come as a supergroup, but are private.
    return chat["type"] in ("group", "supergroup") and not chat.get("is_direct_messages")


def _is_present(member: Json) -> bool:
    return member["status"] in (*_ADMINS, "member") or bool(member.get("is_member"))


def _joined(lines: list[str]) -> str:
    # JSON can carry half of a surrogate pair, which nothing downstream could encode.
    return "\n".join(lines).encode("utf-8", "replace").decode()


def _community(chat: Json) -> Community:
    return Community(id=community_id(chat["id"]), name=chat.get("title", ""))


def _room(message: Json) -> Room:
    chat = message["chat"]
    # Outside forums, `message_thread_id` marks a chain of replies, which is no place to post in.
    if message.get("is_topic_message"):
        topic = message["message_thread_id"]
        opener = message.get("reply_to_message", {}).get("forum_topic_created", {})
        return Room(id=f"{chat['id']}/{topic}", name=opener.get("name", ""), scopes=(str(topic),))
    if chat.get("is_forum"):
        return Room(id=str(chat["id"]), name="General", scopes=(str(GENERAL_TOPIC),))
    return Room(id=str(chat["id"]))


def _url(message: Json) -> str | None:
    chat = message["chat"]
    if chat["type"] != "supergroup":
        return None
    group = chat.get("username") or "c/" + str(chat["id"]).removeprefix("-100")
    topic = f"{message['message_thread_id']}/" if message.get("is_topic_message") else ""
    return f"https://t.me/{group}/{topic}{message['message_id']}"

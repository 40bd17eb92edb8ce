"""The conversion of a message in a Telegram group into the bot's own."""

from datetime import UTC, datetime

from modbot import Community, ContentKind, Message, Room
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.content import encodable, read_content
from modbot_adapters.telegram.groups import GroupInfo
from modbot_adapters.telegram.ids import GENERAL_TOPIC, comments_id, community_id
from modbot_adapters.telegram.senders import author_of, inline_bot_of, replied_to
from modbot_adapters.telegram.usernames import Usernames

_KINDS: dict[str, ContentKind] = {
    "poll": "poll",
    "story": "story",
    "contact": "contact",
    "location": "location",  # A venue has this field too.
    "reply_markup": "buttons",
    "via_bot": "inline_bot",
    "guest_bot_caller_user": "inline_bot",
    "guest_bot_caller_chat": "inline_bot",
}


def read_message(
    message: Json, group: GroupInfo | None, usernames: Usernames, *, edited: bool
) -> Message:
    content = read_content(
        message, edited=edited, own_channel=group.linked_channel if group else None
    )
    mentioned = {mention.lower(): _id_of(mention, usernames) for mention in content.mentions}
    return Message(
        id=str(message["message_id"]),
        community=community_of(message["chat"]),
        room=room_of(message, group),
        author=author_of(message, group),
        sent_at=time_of(message),
        text=encodable("\n".join(content.lines)),
        links=tuple(dict.fromkeys(content.links)),
        attachments=tuple(dict.fromkeys(content.attachments)),
        preview=encodable("\n".join(content.previews)),
        edited=edited,
        reply_to=replied_to(message),
        mentions=tuple(dict.fromkeys(filter(None, mentioned.values()))),
        unknown_mentions=tuple(name for name, member in mentioned.items() if member is None),
        forwarded="forward_origin" in message,
        album=message.get("media_group_id"),
        url=_url(message),
        contains=tuple(kind for key, kind in _KINDS.items() if key in message),
        inline_bot=encodable(inline_bot_of(message)),
        unread=tuple(dict.fromkeys(content.unread)),
    )


def time_of(event: Json) -> datetime:
    return datetime.fromtimestamp(event["date"], UTC)


def community_of(chat: Json) -> Community:
    return Community(id=community_id(chat["id"]), name=chat.get("title", ""))


def topic_of(message: Json) -> int | None:
    # Outside forums, `message_thread_id` marks a chain of replies, which is no place to post in.
    return message["message_thread_id"] if message.get("is_topic_message") else None


def room_of(message: Json, group: GroupInfo | None = None) -> Room:
    chat = message["chat"]
    if post := _post_commented_on(message, group):
        return Room(id=comments_id(chat["id"], post), admits_outsiders=True)
    if topic := topic_of(message):
        opener = message.get("reply_to_message", {}).get("forum_topic_created", {})
        return Room(id=f"{chat['id']}/{topic}", name=opener.get("name", ""), scopes=(str(topic),))
    if chat.get("is_forum"):
        return Room(id=str(chat["id"]), name="General", scopes=(str(GENERAL_TOPIC),))
    return Room(id=str(chat["id"]))


def _post_commented_on(message: Json, group: GroupInfo | None) -> int | None:
    """Return the id that a channel's post has in its group, for a message among its comments."""
    parent, thread = message.get("reply_to_message", {}), message.get("message_thread_id")
    if message["chat"].get("is_forum"):
        return None
    if parent.get("is_automatic_forward"):
        return int(thread or parent["message_id"])
    # An answer to a comment does not show its thread's first message, so it may be any chain's.
    is_deeper = group and group.linked_channel and parent.get("message_id") != thread
    return thread if is_deeper else None


def _id_of(mention: str, usernames: Usernames) -> str | None:
    if not mention.startswith("@"):
        return mention
    return owner.id if (owner := usernames.owner(mention)) else None


def _url(message: Json) -> str | None:
    chat = message["chat"]
    if chat["type"] != "supergroup":
        return None
    path = chat.get("username") or "c/" + str(chat["id"]).removeprefix("-100")
    topic = f"{topic_of(message)}/" if topic_of(message) else ""
    return f"https://t.me/{path}/{topic}{message['message_id']}"
